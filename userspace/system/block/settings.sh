# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2034,SC2154 # the variables are shared with rtrie-block
#
# read_settings FILE: set $chains, $interfaces, $ports, $answer, $ttl and $count. Write
# the names that are excepted to $work/names, and "LINE list|except URL|PATH" for each
# source to $work/sources. At the first mistake, exit.

mistake()
{
	die "$settings:$line: $*"
}

# each_word REGEX ADVICE: every word of $value must match.
each_word()
{
	local word

	for word in $value; do
		printf '%s\n' "$word" | grep -qxE "$1" || mistake "$key takes $2, not '$word'"
	done
}

# number MIN MAX WORD
number()
{
	[ $(($1 <= $3 && $3 <= $2)) = 1 ] || mistake "$key takes $1 to $2, not '$3'"
}

is_source()
{
	case $value in
	http://*[[:space:]]* | https://*[[:space:]]*) mistake "give one URL on each line" ;;
	http://?* | https://?* | /*) ;;
	*) return 1 ;;
	esac
}

add_source()
{
	printf '%s\n' "$line $key $value" >>"$work/sources"
}

read_setting()
{
	local word

	case $key in
	list)
		is_source || mistake "list takes an http or https URL, or a full path, not '$value'"
		add_source
		return
		;;
	except)
		if is_source; then
			add_source
		else
			each_word '([*]?[.])?([^].,/:*?^|@#!$="[]+[.]?)+' "names, a URL or a full path"
			printf '%s\n' "$value" | tr -s '[:blank:]' '\n' >>"$work/names"
		fi
		return
		;;
	chains) each_word 'INPUT|FORWARD|OUTPUT' "INPUT, FORWARD or OUTPUT" ;;
	interfaces) each_word '[[:alnum:]_][[:alnum:]_.:@+-]{0,14}' "names of interfaces" ;;
	ports)
		each_word '[1-9][0-9]{0,4}' numbers
		for word in $value; do
			number 1 65535 "$word"
		done
		;;
	answer)
		[ "$value" = null ] || [ "$value" = nxdomain ] ||
			mistake "answer takes null or nxdomain, not '$value'"
		;;
	ttl)
		printf '%s\n' "$value" | grep -qxE '0|[1-9][0-9]{0,9}' ||
			mistake "ttl takes a number of seconds, not '$value'"
		number 0 2147483647 "$value"
		;;
	count)
		[ "$value" = yes ] || [ "$value" = no ] || mistake "count takes yes or no, not '$value'"
		;;
	*)
		mistake "no setting '$key'; there are list, except, chains, interfaces, ports," \
			"answer, ttl, count"
		;;
	esac
	case " $seen " in
	*" $key "*) mistake "$key is set twice" ;;
	esac
	seen="$seen $key"
	eval "$key=\$value"
}

# As "KEY=VALUE" or an empty line, whatever editor saved it.
plain_lines()
{
	sed -E "1s/^$(printf '\357\273\277')//"'
		s/(^|[[:space:]])#.*//
		s/^[[:space:]]+|[[:space:]]+$//g
		s/^([^=]*[^=[:space:]])[[:space:]]*=[[:space:]]*/\1=/
		s/^([^=]*=)"(.*)"$/\1\2/' "$1"
	echo
}

read_settings()
{
	local settings="$1" line=0 seen='' text key value

	chains=OUTPUT interfaces='' ports=53 answer=null ttl=10 count=no
	: >"$work/sources"
	: >"$work/names"
	[ -f "$1" ] || die "there is no file $1"
	plain_lines "$1" >"$work/lines"
	while IFS= read -r text; do
		line=$((line + 1))
		[ -n "$text" ] || continue
		key=${text%%=*} value=${text#*=}
		[ "$key" != "$text" ] || mistake "a line is 'SETTING = VALUE', not '$text'"
		[ -n "$value" ] || mistake "$key has no value"
		read_setting
	done <"$work/lines"
	grep -q '^[0-9]* list ' "$work/sources" || die "$1 names no list; add a line 'list = URL'"
}
