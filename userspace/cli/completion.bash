# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Completion for rtrie. Commands and options come from its help, so they cannot
# go out of date.

# _rtrie_help PATTERN [COMMAND]: the help's commands or options that start with PATTERN.
_rtrie_help()
{
	"${COMP_WORDS[0]}" "${@:2}" --help 2>/dev/null | sed -n "s/^  \($1[a-z-]*\) .*/\1/p"
}

_rtrie_tables()
{
	"${COMP_WORDS[0]}" tables 2>/dev/null | cut -f1
}

_rtrie()
{
	local current=${COMP_WORDS[COMP_CWORD]#=} word command='' option='' words=''

	# Find the command, and any option that still waits for its argument.
	for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		case $option:$word in
		*:=) ;; # bash makes three words of --option=value
		:-t | :--table | :--kind | :--file | :--except | :--value | :--min-keys | \
			:--timeout | :--queue-bytes)
			option=$word ;;
		:-*) ;;
		:*) command=${command:-$word} ;;
		*) option='' ;;
		esac
	done

	case $option:$command:$current in
	-t:* | --table:*) words=$(_rtrie_tables) ;;
	--kind:*) words='bytes path domain suffix' ;;
	--value:*) words=nomatch ;;
	--timeout:*) words=never ;;
	:*:-*) words=$(_rtrie_help -- ${command:+"$command"}) ;;
	::* | :help:*) words=$(_rtrie_help '[a-z]') ;;
	:configure:* | :destroy:* | :swap:* | :list:*) words=$(_rtrie_tables) ;;
	--file:* | --except:* | :load:* | :save:* | :restore:*) compopt -o default ;;
	esac
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -F _rtrie rtrie
