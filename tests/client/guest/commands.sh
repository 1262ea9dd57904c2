# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Each command on each kind of table.

gives "insert prints nothing" 0 "" rtrie insert go
gives "its value is 0" 0 0 rtrie lookup go
set_up rtrie insert got 0xffffffffffffffff
gives "a value has 64 bits" 0 18446744073709551615 rtrie lookup got
gives "a miss is status 1" 1 "" rtrie lookup g
gives "--new meets a key" 1 "" rtrie insert --new go 5
gives "--existing misses" 1 "" rtrie insert gone 5 --existing
gives "--existing replaces" 0 "" rtrie insert go 010 --existing
set_up rtrie insert -- --help 1
set_up rtrie insert '"a\tb"' 2
set_up rtrie insert "" 3
gives "arguments are literal, and 010 is ten" 0 \
	'""=3|"\"a\\tb\""=2|--help=1|go=10|got=18446744073709551615' rtrie dump
gives "longest" 0 "go=10" rtrie longest gone
gives "delete" 0 "" rtrie delete go
gives "delete misses" 1 "" rtrie delete go
gives "longest falls back to the empty key" 0 '""=3' rtrie longest gone
gives "flush" 0 "" rtrie flush
gives "dump of an empty table succeeds" 0 "" rtrie dump

fill b bytes 'a\t1' 'ab\t2' 'abc\t3' 'abd\t4' 'b\t5' 'café\t6'
gives "prefix" 0 "ab=2|abc=3|abd=4" rtrie -t b prefix ab
gives "prefix finds nothing" 1 "" rtrie -t b prefix abx
gives "bounds are exclusive" 0 "abc=3|abd=4" rtrie prefix --after ab --before b --table=b
gives "--reverse with --limit" 0 "abd=4|abc=3" rtrie -t b prefix a --reverse --limit 2
gives "--limit 0" 1 "" rtrie -t b prefix --limit 0
gives "--count" 0 3 rtrie -t b prefix a --after aa --count
gives "--count of nothing" 1 0 rtrie -t b prefix x --count
gives "match" 0 "abc=3|abd=4" rtrie -t b match 'a?*?'
gives "? is a character" 0 "café=6" rtrie -t b match 'caf?'
gives "match finds nothing" 1 "" rtrie -t b match '*x'
gives "near" 0 "ab=2|abc=3|abd=4" rtrie -t b near abx
gives "--hamming" 0 "abc=3|abd=4" rtrie -t b near abx --hamming
gives "--distance" 0 "café=6" rtrie -t b near cake --distance 2
printf 'abc\nabcd\t9\nx\n' >keys
gives "lookup --file" 0 "abc=3|-|-" rtrie -t b lookup --file keys
gives "longest --file" 0 "abc=3|abc=3|-" rtrie -t b longest --file keys
gives "--file finds nothing" 1 "-|-|-" rtrie lookup --file keys
gives "verify" 0 "ok: 6 keys, 6 nodes" rtrie -t b verify
equal "stat" 15 "$(field key_bytes rtrie -t b stat)"

fill p path '/\t1' '/etc/pass\t2' '/etc//\t3' '/etc.d\t4'
gives "a path covers whole components" 0 "/etc=3" rtrie -t p longest /etc/passwd/
gives "longest --all" 0 "/=1|/etc=3|/etc/pass=2" rtrie -t p longest --all /etc/pass/x/
gives "leaves out a part of a component" 0 "/=1|/etc=3" rtrie -t p longest --all /etc/passwd
gives "and may find nothing" 1 "" rtrie -t p longest --all etc
equal "in JSON it is a list" '[{"key":"/","value":1},{"key":"/etc","value":3}]' \
	"$(rtrie -t p longest --all --json /etc | tr -d ' \n')"
gives "--a is still --after" 0 "/etc/pass=2" rtrie -t p prefix /etc --a /etc
gives "prefix on paths" 0 "/etc=3|/etc/pass=2" rtrie -t p prefix /etc/
gives "delete --prefix" 0 "" rtrie -t p delete --prefix /etc
gives "leaves the sibling" 0 "/=1|/etc.d=4" rtrie -t p dump
gives "delete --prefix misses" 1 "" rtrie -t p delete --prefix -- -etc

fill d domain 'X.com.\t1' 'a.x.com\t2' 'a-x.com\t3' 'bücher.example\t4'
gives "a name covers whole labels" 1 "" rtrie -t d longest ax.com
gives "longest prints the stored name" 0 "x.com=1" rtrie -t d longest B.X.Com.
gives "so does longest --all" 0 "x.com=1|a.x.com=2" rtrie -t d longest --all B.A.X.Com.
gives "prefix on names" 0 "x.com=1|a.x.com=2" rtrie -t d prefix x.com
gives "a pattern is folded" 0 "a.x.com=2|a-x.com=3" rtrie -t d match '*?X.COM.'
says "an international argument gets a hint" 1 xn--bcher-kva.example \
	rtrie -t d lookup bücher.example

fill e bytes 'other\t9'
gives "swap" 0 "" rtrie swap b e
gives "exchanges contents" 0 "other=9" rtrie -t b dump
set_up rtrie destroy b
set_up rtrie destroy p
set_up rtrie configure d --public --max-bytes 2M
set_up rtrie configure d --max-bytes 1k
set_up rtrie configure e --public
set_up rtrie configure e --no-public
gives "tables, after destroy and configure" 0 \
	"d=kind=domain=public=yes=max_bytes=1024=keys=4|default=kind=bytes=public=no=max_bytes=0=keys=0|e=kind=bytes=public=no=max_bytes=0=keys=6" \
	sh -c 'rtrie tables | cut -f 1,3-6'

check "the library's own tests run" sh -c '/data/library-test >library.tap'
cat library.tap
fill endings suffix '.so\t1' 'c.so\t2' '/passwd\t4' 'a.\t8' '-so\t16'
gives "suffixes are in order from the right" 0 "a.=8|/passwd=4|-so=16|.so=1|c.so=2" \
	rtrie -t endings dump
gives "a suffix covers all that end in it" 0 ".so=1|c.so=2" \
	rtrie -t endings longest --all /lib/libc.so
gives "with no folding" 1 "" rtrie -t endings test /lib/libc.SO
gives "prefix lists what it covers" 0 ".so=1|c.so=2" rtrie -t endings prefix .so
gives "top adds up by the last bytes" 0 "so=19|a.=8|wd=4" rtrie -t endings top --depth 2
says "a star in a suffix gets a note" 0 "no wildcards" rtrie -t endings insert '*.ko'
echo c.so >spared
set_up rtrie -t endings load --except spared
gives "an exception holds for what ends in it" 1 "c.so=nomatch" rtrie -t endings test libc.so

for kind in bytes path domain suffix; do
	check "match and near agree with brute force on random $kind keys" \
		/data/search-test $kind 60
done
