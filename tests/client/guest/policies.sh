# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Generations, swaps of many tables, restores that are cut short, and tables with owners.

# contents TABLE...
contents()
{
	for table; do
		rtrie -t "$table" dump
	done
}

fill a bytes 'a\t1'
fill b bytes 'b\t2'
fill c path '/c\t3'
fill d path '/d\t4'
generation=$(field generation rtrie -t c stat)
says "swap needs pairs" 2 "'c' has no partner" rtrie swap a b c
says "of different tables" 2 "'b' is given twice" rtrie swap a b b a
says "that exist" 2 "table 'e': no such table" rtrie swap a b c e
says "and are of one kind" 2 "'c' is a path table" rtrie swap a b c default
gives "none of these has swapped a pair" 0 "a=1|b=2|/c=3|/d=4" contents a b c d
equal "or changed a generation" "${generation:?}" "$(field generation rtrie -t c stat)"
gives "a swap of two pairs" 0 "" rtrie swap a b c d
gives "exchanges both" 0 "b=2|a=1|/d=4|/c=3" contents a b c d
check "and raises the generation" test "$(field generation rtrie -t c stat)" -gt "$generation"

says "a queue needs a table that learns" 2 "goes with --learn" rtrie create e --queue-bytes 8K
says "and has a limit" 2 "16M at most" rtrie create e --learn --queue-bytes 17M
set_up rtrie create e --learn --max-bytes 64K
equal "by default it suits the cap" 16384 "$(field queue_bytes rtrie -t e stat)"
gives "sync" 0 "" rtrie -t e sync

# The new state differs in keys and in each option, and has a table more.
set_up rtrie configure a --max-bytes 1M --timeout 1h
set_up rtrie configure c --public
set_up rtrie -t d insert /new
new=$(rtrie save | tee new)
go_back()
{
	rtrie destroy e
	rtrie configure a --max-bytes 2M --timeout never --public
	rtrie configure c --no-public
	rtrie -t d delete /new
}
go_back
old=$(rtrie save)

# cut_short HOW STATUS: restore, cut short at each step in turn. Prints the steps at which
# that left a third state, or the new one though it failed; and whether there were many.
cut_short()
{
	local step=0 status state

	while step=$((step + 1)); do
		status=0
		meddled "$1=$step" restore new 2>errors || status=$?
		state=$(rtrie save)
		case $status in
		0) [ "$state" = "$new" ] && go_back ;;
		"$2") [ "$state" = "$old" ] ;;
		*) false ;;
		esac || echo "step $step: status $status"
		[ $status != 0 ] || grep -q struck errors || break
	done 2>/dev/null
	[ $step -lt 20 ] || echo many
}
equal "a restore that is killed at any step changes nothing" many "$(cut_short KILL 137)"
equal "SIGTERM ends it as well" many "$(cut_short TERM 143)"
equal "so does a failure of any allocation or ioctl" many "$(cut_short FAIL 2)"
equal "and no private table is left" "$(rtrie tables | cut -f 7 | awk -F = '{ sum += $2 }
	END { print sum }')" "$(field bytes rtrie info)"

fill one bytes 'k\t1'
fill two bytes 'k\t2'
for swaps in 6 7 9; do
	equal "a save that meets $swaps swaps has each table's contents once" "1 2" \
		"$(meddled SWAP=$swaps save | sed -n "s/^k\t//p" | sort | xargs)"
done
says "after endless swaps it says so" 0 "different moments" meddled SWAP=9999 save moving

set_up rtrie create held
set_up rtrie save with-held
set_up rtrie destroy held
for job in "-t held insert k" "-t held flush" "-t held load --replace /dev/null" "destroy held" \
	"configure held --public" "swap a held" "swap c d held a"; do
	# shellcheck disable=SC2086 # it is several words
	run /data/own held rtrie $job
	# shellcheck disable=SC2154 # run sets them
	equal "$job names the owner" \
		"2 rtrie: table 'held': only its owner may change it, which is process N ('own')" \
		"$status $(echo "$errors" | sed 's/[0-9][0-9]*/N/')"
done
gives "others can read an owned table" 0 mine=1 /data/own held rtrie -t held dump
# shellcheck disable=SC2016 # the inner shell expands it
check "stat shows the owner" /data/own held sh -c 'rtrie -t held stat | grep -x "owner.$PPID"'
equal "save leaves the table out" "$(rtrie save)" "$(/data/own held rtrie save)"
equal "unless it is asked for" "mine" "$(/data/own held rtrie -t held save | grep -o ^mine)"
says "the table goes with its owner" 2 "no such table" rtrie -t held dump

set_up /data/own --persist held true
gives "one that persists stays without an owner" 0 "owned=no|persist=yes|owner=0" \
	sh -c 'rtrie -t held stat | tail -n 3'
says "restore leaves it alone" 0 "'held' belongs to a program" rtrie restore with-held
gives "with its keys" 0 mine=1 rtrie -t held dump
gives "an administrator can destroy it" 0 "" rtrie destroy held
