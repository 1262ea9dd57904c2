# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Keys that expire, and the options of tables that learn. This needs the simulated clock
# of the kunit kernel.

# hours TABLE: each key with the hours that it has left, rounded, or with "never".
hours()
{
	rtrie -t "$1" dump --deadlines |
		awk -F '\t' '{ print $1 "=" ($3 == "never" ? $3 : int($3 / 3600 + 0.5)) }'
}

# options TABLE: what stat says of learning and expiry.
options()
{
	rtrie -t "$1" stat | sed -n '/^learn/,/^dropped/p'
}

for time in -1 5x '' s 1.5 1h30 ' 1' 0x10 1hh 1H; do
	says "the time '$time' is refused" 2 "needs a time such as" rtrie insert a --timeout "$time"
done
says "so is 0" 2 "at least a second" rtrie create t --timeout 0s
for time in 53376d 4611686019 18446744073709551617; do
	says "$time is too long" 2 "at most 53375d" rtrie load --timeout $time /dev/null
done

for time in 7200 10800s 240m 5h 1d 53375d never; do
	set_up rtrie insert $time --timeout $time
done
gives "each unit" 0 "10800s=3|1d=24|240m=4|53375d=1281000|5h=5|7200=2|never=never" hours default
for time in 2h59m59.9s 0.125d 10800000ms; do
	set_up rtrie insert 7200 --timeout $time
	equal "a time may be $time" 7200=3 "$(hours default | grep ^7200)"
done
set_up rtrie insert 5h 9
gives "storing again takes a deadline away" 0 "5h=9=never" rtrie prefix 5h --deadlines
gives "which is null in JSON" 0 '[|  {"key": "5h", "value": 9, "timeout": null}|]' \
	rtrie prefix 5h --deadlines --json
check "and otherwise a number" sh -c 'rtrie list --deadlines --json | grep -q "timeout\": [0-9]*}"'
gives "a plain listing has no deadlines" 0 "1d=0" rtrie prefix 1d
says "nor has a count" 2 "not both" rtrie prefix --count --deadlines
equal "one deadline calls for format 3" "rtrie-save 3" "$(rtrie save | head -n 1)"
set_up rtrie flush
equal "and none for format 1" "rtrie-save 1" "$(rtrie save | head -n 1)"

set_up rtrie insert brief 7 --timeout 1m
sleep 59.9
gives "a key stays until its deadline" 0 7 rtrie lookup brief
sleep 1.1
gives "and a second later it has gone" 1 "" rtrie lookup brief

gives "create" 0 "" rtrie create t --learn --timeout 2h
equal "create --exist meets it in silence" "0" \
	"$(rtrie create --exist t --learn --timeout 120m 2>&1; echo $?)"
says "but not without --learn" 2 "differs in --learn" rtrie create --exist t --timeout 2h
says "nor with another queue" 2 "differs in --queue-bytes" \
	rtrie create --exist t --learn --queue-bytes 8K
says "another time gets a note" 0 "other options" rtrie create --exist t --learn
set_up rtrie configure t --timeout never
equal "configure takes the default away" 0 "$(field timeout rtrie -t t stat)"
set_up rtrie configure t --timeout 2h
set_up rtrie configure t --public
set_up rtrie insert -t t a
gives "configure keeps the options" 0 "learn=yes|timeout=7200|deadlines=1|dropped=0" options t
gives "tables has them last" 0 "default=learn=no=timeout=0|t=learn=yes=timeout=7200" \
	sh -c 'rtrie tables | cut -f 1,8-'

printf 'a\nb\n' >keys
set_up rtrie create plain
for how in '' --replace; do
	for case in t::2 t:5h:5 t:never:never plain::never plain:5h:5; do
		table=${case%%:*} left=${case##*:} time=${case#*:}
		time=${time%:*}
		set_up rtrie -t "$table" flush
		set_up rtrie -t "$table" load $how ${time:+--timeout=$time} keys
		gives "load $how into '$table' with the time '$time'" 0 "a=$left|b=$left" \
			hours "$table"
	done
done
echo b | set_up rtrie -t plain load --timeout 7h -
gives "a load renews only its own keys" 0 "a=5|b=7" hours plain

printf 'c\t23h55m50s\nd\t1\tnever\ne\n' >bans
set_up rtrie create copy
for how in '' --replace; do
	for case in :never 5h:5; do
		set_up rtrie -t copy flush
		time=${case%:*}
		set_up rtrie -t copy load $how ${time:+--timeout=$time} bans
		gives "load $how gives each line its own time, and the rest '$time'" 0 \
			"c=24|d=never|e=${case#*:}" hours copy
	done
done
rtrie -t plain dump --deadlines | set_up rtrie -t copy load -
gives "so a dump with deadlines loads" 0 "a=5|b=7|c=24|d=never|e=5" hours copy
set_up rtrie destroy copy

seq 3000 >many
set_up rtrie configure t --max-bytes 4K
says "a replacement with deadlines obeys the cap" 2 "unchanged: the table has reached its cap" \
	rtrie -t t load --replace many
gives "and leaves the old keys" 0 "a=never|b=never" hours t

# More than one batch and one page of a listing, with keys that stay among the others.
set_up rtrie configure t --max-bytes 0
set_up rtrie -t t load many
seq 1 7 3000 | set_up rtrie -t t load --timeout never -
seq 1 11 3000 | set_up rtrie -t t load --timeout 9h -
before=$(hours t; hours plain; options t)
set_up rtrie save saved
reload_module
gives "restore" 0 "" rtrie restore saved
equal "brings back options and deadlines" "$before" "$(hours t; hours plain; options t)"
rtrie save | paste saved - | awk -F '\t' 'NF == 6 { print ($6 >= $3) }' | uniq >later
equal "none of which is earlier than it was" 1 "$(cat later)"

# The sample's deadlines are at the start of 2100, but for one in 2001.
sample=/data/format-2.save
set_up rtrie destroy plain
gives "restore reads format 2" 0 "" rtrie restore $sample
left=$(((4102444800 - $(date +%s)) / 86400))
equal "a key that is due is left out, and the rest end at their time of day" \
	"\"\" 1 \"a\\tb\" 1 last 1 stays never " \
	"$(rtrie -t bans dump --deadlines | awk -F '\t' -v days=$left '{
		off = $3 / 86400 - days
		printf "%s %s ", $1, ($3 == "never" ? $3 : (off > -1 && off < 2)) }')"
gives "a default may have a fraction" 0 "learn=yes|timeout=1.5|deadlines=0|dropped=0" options seen
equal "save writes that table as it was" "$(grep -A 1 '^table seen' $sample)" \
	"$(rtrie -t seen save | sed -n 2,3p)"

set_up rtrie destroy seen
set_up rtrie create seen --kind domain --timeout 1h
says "restore notes other fixed options" 0 "'seen' differs from the saved one in --learn" \
	rtrie restore $sample
gives "which stay, unlike the default timeout" 0 "learn=no|timeout=1.5|deadlines=0|dropped=0" \
	options seen
gives "while the keys are as saved" 0 "ads.example=never" hours seen
set_up rtrie create hosts --kind domain --timeout 1
says "restore notes a default timeout that goes" 0 "loses its own" rtrie restore /data/format-1.save
equal "so are those of format 1" "4 0" \
	"$(field keys rtrie -t hosts stat) $(field deadlines rtrie -t hosts stat)"

sed 's/4102444801000/99999999999999/' $sample >damaged
says "a deadline that overflows is refused" 2 "damaged:6: the file is damaged: a bad deadline" \
	rtrie restore damaged
sed 's/4102444801000/4102444801001/' $sample >damaged
says "so is one that was changed" 2 "wrong checksum" rtrie restore damaged

# This sample was saved at the start of 2100.
sample=/data/format-3.save
gives "restore reads format 3" 0 "" rtrie restore $sample
gives "with our clock behind, keys get what they had left" 0 "soon=2|stays=never" hours bans
equal "a queue has the size that was saved, rounded up" 32768 \
	"$(field queue_bytes rtrie -t endings stat)"
equal "save writes that table as it was" "$(grep -A 2 '^table endings' $sample)" \
	"$(rtrie -t endings save | sed -n 2,4p)"
now=$(date +%s)
set_up rtrie -t bans save saved
date -s @$((now - 10 * 365 * 86400)) >/dev/null
set_up rtrie restore saved
gives "the same holds after the clock has been set back" 0 "soon=2|stays=never" hours bans
date -s @$((now + 3600)) >/dev/null
set_up rtrie restore saved
gives "while time that has passed counts" 0 "soon=1|stays=never" hours bans
