# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# rtrie-block is killed at each step of a refresh, and is given lists without an end.

# shellcheck source=tests/firewall/guest/block.sh
. ./block.sh

# Which of its versions each list is, by its copy and by the table.
versions()
{
	local list

	for list in a b; do
		for age in old new; do
			! cmp -s "/tmp/$list.$age" "$(copy_of "$url/$list")" || echo "$age"
		done
	done | xargs
	rtrie -t blocklist dump | sed -n 's/^\(old\|new\)[.]\([ab]\)[.]example.*/\1/p' | xargs
}

for age in old new; do
	for list in a b; do
		publish $list $age.$list.example 20
		[ $age = old ] || echo '0.0.0.0 com' >>/tmp/www/$list
		cp -p /tmp/www/$list /tmp/$list.$age
	done
	[ $age = old ] || break
	configure "list = $url/a" "list = $url/b" "list = /tmp/dropped"
	echo dropped.example >/tmp/dropped
	block start
	cp -a $copies /tmp/before
done
configure "list = $url/a" "list = $url/b"

step=0 wrong='' met=''
while step=$((step + 1)); do
	rm -rf $copies /run/rtrie-block
	cp -a /tmp/before $copies
	! (CRASH_AT=$step LD_PRELOAD=./crash.so setsid rtrie-block reload; exit) 2>/dev/null || break

	# As at a boot, with no network: what was in /run is gone.
	rm -r /run/rtrie-block
	block start
	now=$(versions | uniq)
	case "${said%%:*} $now $(listed a.com)" in
	'status 0 old old ' | 'status 0 new old ' | 'status 0 new new ') met="$met,$now" ;;
	*) wrong="$wrong step $step: $now: $said" ;;
	esac

	[ "$now" = 'new new' ] || block reload
	[ "$(versions | uniq)" = 'new new' ] || wrong="$wrong step $step: no refresh after it"
	[ $step -lt 99 ] || break
done
equal "killed at any of $((step - 1)) steps, it starts with whole copies, and is refreshed" "" "$wrong"
equal "the steps go through each state" "old old,new old,new new" \
	"$(echo "${met#,}" | tr , '\n' | uniq | tr '\n' , | sed 's/,$//')"
equal "and leave no file behind" "" "$(find $copies -name '*.new')"

before=$(snapshot)
cp bomb.gz /tmp/www/a
block reload
contains "a small body that unpacks to 300 MiB is refused" "unpacks to more than 256 MiB" "$said"
cat >/tmp/www/cgi-bin/bomb <<'END'
#!/bin/sh
printf 'Content-Encoding: gzip\r\n\r\n'
cat /data/bomb.gz
END
chmod +x /tmp/www/cgi-bin/bomb
cp -p /tmp/a.new /tmp/www/a
echo "list = $url/cgi-bin/bomb" >>$conf
block reload
contains "so is one that was packed for the way" "more than 256 MiB, the limit for a list" "$said"
equal "neither changes the table, or is stored" "$before" \
	"$(snapshot; find /run $copies -size +100k -type f)"
