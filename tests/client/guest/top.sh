# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The top command.

gives "top of an empty table" 1 "" rtrie top

fill d domain 'a.ads.example\t2' 'b.ads.example\t1' 'ok.ads.example\tnomatch' 'z.com\t2' \
	'bads.example\t2' '.ads.example\t4' 'example\t1'
gives "top: ties are in the table's order, and exceptions are left out" 0 \
	".ads.example=4|a.ads.example=2|bads.example=2|z.com=2|example=1|b.ads.example=1" \
	rtrie -t d top
gives "--depth counts labels" 0 "ads.example=7|bads.example=2|z.com=2|example=1" \
	rtrie -t d top --depth 2
gives "--depth 0 is the total" 0 '""=12' rtrie -t d top --depth 0
gives "a prefix chooses the keys" 0 "example=7" rtrie -t d top ADS.example. --depth 1
gives "--limit 0" 1 "" rtrie -t d top --limit 0
gives "--json" 0 '[|  {"key": "example", "value": 10}|]' rtrie -t d top --depth 1 --limit 1 --json
says "a bad depth" 2 "--depth needs a whole number" rtrie -t d top --depth -1

fill p path '/\t1' '/a\t1' '/a.b\t2' '/a.b-c/d\t1' '/a.b/c\t1' '/a/c\t2' '/b.c\t5' '/b//c/d\t5' \
	'e/f\t1'
gives "the keys of a component need not be adjacent" 0 \
	"/b=5|/b.c=5|/a=3|/a.b=3|/=1|/a.b-c=1|e=1" rtrie -t p top --depth 1
gives "a tie at the limit goes by the sum's own key" 0 "/b=5" rtrie -t p top --depth 1 --limit 1
gives "an empty component does not count" 0 "/b//c=5" rtrie -t p top /b --depth 2

fill b bytes 'ab\t0xfffffffffffffff0' 'ac\t0xff' 'é\t1' 'è\t2' '""\t1'
gives "a sum does not wrap, and half a character is quoted" 0 \
	'a=18446744073709551614|"\xc3"=3|""=1' rtrie -t b top --depth 1

seq 5000 | awk '{ print $1 "\t" $1 * 7919 % 101 }' | set_up rtrie load -
rtrie dump | awk '{ printf "%03d %04d %s\n", 100 - $2, NR, $0 }' | sort | cut -c 10- >sorted
set_up test "$(wc -l <sorted)" = 5000
for limit in 1 2 77 4999 5000 5001; do
	equal "--limit $limit agrees with sort" "$(head -n $limit sorted)" \
		"$(rtrie top --limit $limit)"
done

# These keys take 8 MB, which is twice what the client may have.
seq 2000 | awk '{ printf "%4000s\t%d\n", $1, $1 }' | set_up rtrie load --replace -
equal "--limit needs no memory for the table" "2000 1999" \
	"$(sh -c 'ulimit -d 4096; rtrie top --limit 2' | cut -f 2 | xargs)"
says "as all of it does" 2 "out of memory" sh -c 'ulimit -d 4096; rtrie top'
