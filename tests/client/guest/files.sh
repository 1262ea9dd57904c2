# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Files as people save them, and files that are wrong.

clean='192.0.2.1=7|_dmarc.xn--fa-hia.example=0|xn--bcher-kva.example=0'
clean="$clean|spaced.example=0|valued.example=16|zone.example=0|xn--e28h.example=0"
clean="$clean|plain.example=0|tracker.example=0|pixel.tracker.example=0|ads.example=0"
clean="$clean|six.example=0|xn--r8jz45g.xn--zckzah=0"
set_up rtrie create d --kind domain
for file in /data/hosts.txt /data/hosts-*; do
	set_up rtrie -t d load --replace "$file"
	gives "${file##*/} gives the clean list" 0 "$clean" rtrie -t d dump
done

# bad NAME MESSAGE LINE: the line follows a good one.
bad()
{
	printf 'good.example\r\n\r\n%b\r\nlast.example\r\n' "$3" >bad.txt
	says "$1 is named" 2 "bad.txt:3: $2" rtrie -t "$table" load bad.txt
}
table=d
bad "a name with a space" "'two' is followed by 'words'" 'two words'
bad "a bad address" "'0.0.0' is followed by" '0.0.0 ads.example'
bad "a value on a hosts line" "a hosts line has no value" '0.0.0.0 ads.example\t5'
bad "a URL" "'http://x.example/' is not a host name" 'http://x.example/'
bad "a line with no name" "'.' has no name" '.'
bad "a name with two final dots" "'x.example..' ends in two dots" 'x.example..'
bad "Latin-1" '"b\xfccher.example" is not UTF-8' 'b\0374cher.example'
bad "a name that maps to nothing" "'$(printf '\302\255')' is not a valid" '\0302\0255'
bad "a control character" '"a\x1b[2j" is not a host name' 'a\033[2j'
gives "a bad line changes nothing" 0 "$clean" rtrie -t d dump
table=default
bad "a value that is a word" "bad value 'one'" 'key\tone'
bad "a negative value" "bad value '-1'" 'key\t-1'
bad "a value of 2^64" "bad value" 'key\t18446744073709551616'
bad "a third column that is no time" 'bad value "1\tx"' 'key\t1\tx'
bad "a missing key" "no key" '\t1'
bad "an open quote" "no closing quote" '"key\t1'
bad "a bad escape" "bad escape '\\q'" '"\\q"'
bad "text after a quote" "'b' follows the closing quote" '"a"b'
bad "a NUL" "a NUL byte" 'a\0b'
bad "a key of 4097 bytes" "the key is too long" "$(printf %04097d 0)"
printf '\377\376a\0\n\0\0\330b\0' >half
says "half a surrogate pair is named" 2 "half:2: this UTF-16 is damaged" rtrie load half
says "so is a bad line in a pipe" 2 "standard input:40001: bad value" \
	sh -c '(seq 40000; printf "a\tb") | rtrie load -'
says "a directory is refused" 2 "cannot read: Is a directory" rtrie load --replace /tmp
says "a missing file is named" 2 "cannot open 'absent'" rtrie load absent
gives "none of these stored a key" 1 0 rtrie prefix --count

# The writer can only finish if all of the line is read.
says "a 1 GiB line is refused in 16 MiB" 2 ":1: the line is longer than" sh -c \
	'(head -c 1073741824 /dev/zero | tr "\0" a && touch all-read) | (ulimit -v 16384; rtrie load -)'
check "and at once" test ! -e all-read

printf '#a\t1\n  \n b \t 0X1f \nb\\n\t\n\357\273\277c\t1\n"c"\t"2"' >plain
set_up rtrie load plain
gives "a bytes table takes keys as they are, and the last value" 0 ' b =31|#a=1|b\n=0|c=2' rtrie dump
fill p path '# comment' '  # indented' '/a#b' '/c d/\t1'
gives "a path table skips comments" 0 "/a#b=0|/c d=1" rtrie -t p dump
printf 'a\nb\374cher\n' >latin1
says "bytes that are not UTF-8 get a note" 0 "latin1:2: note: not UTF-8" rtrie load latin1
echo 'apple,1' >csv
says "so does a CSV file" 0 "csv:1: note: all of the line is the key" rtrie load csv
echo 'apple ' >space
says "so does a stray space" 0 "space:1: note: a space" rtrie load space
printf '*.example\t1\n' >star
says "so does a wildcard in rtrie's own form" 0 "star:1: note: a leading '*'" rtrie -t d load star

for kind in bytes path domain suffix; do
	set_up rtrie create "$kind" --kind "$kind"
	set_up rtrie create "$kind-copy" --kind "$kind"
	set_up rtrie -t "$kind" load /data/awkward.txt
	set_up sh -c "rtrie -t $kind dump | tee /tmp/$kind.dump | rtrie -t $kind-copy load -"
	rtrie -t "$kind-copy" dump --json >"/tmp/$kind.json"
	set_up rtrie -t "$kind" dot >"/tmp/$kind.dot"
done
rtrie stat --json >/tmp/stat.json
rtrie tables --json >/tmp/tables.json
printf '/c d/e\n/x\n' | rtrie -t p longest --file - --json >/tmp/answers.json
rtrie -t p prefix /x --json >/tmp/empty.json

set_up rtrie create small --max-bytes 4K
seq 1000 >many
run rtrie -t small load many
# shellcheck disable=SC2154 # run sets them
contains "a load into an empty table fails as a whole" "2 rtrie: table 'small' is unchanged" \
	"$status $errors"
gives "and leaves it empty" 1 0 rtrie -t small prefix --count
set_up rtrie -t small insert 1
run rtrie -t small load many
count=$(rtrie -t small prefix --count)
contains "a load that fails part-way says how many keys went in" \
	"2 rtrie: table 'small': only the first $count of 1000 keys" "$status $errors"
contains "and names the next" "(at the key '$(sort many | sed -n "$((count + 1))p")')" "$errors"

seq 40000 >many
says "a long load shows no progress in a pipe" 0 "rtrie: loaded 40000" rtrie load many
contains "but does on a terminal" "rtrie: loading: 32768 keys" "$(/data/on-terminal rtrie load many)"
