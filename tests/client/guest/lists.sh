# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Lists and exceptions in real tables. The suite client-lists has each format's details.

# shellcheck disable=SC2016,SC2154 # lists have dollar signs, and run sets variables
set_up rtrie create d --kind domain
printf '%s\n' w.ads.example tracker.example cdn.example printer.local >names
for format in wildcard etc-hosts adblock dnsmasq unbound clash rpz; do
	set_up rtrie -t d load --replace --strict /data/$format.txt
	gives "$format.txt lists its names and no others" 0 "ads.example=0|tracker.example=0|-|-" \
		rtrie -t d test --file names
done
gives "test prints the entry that lists a key" 0 "ads.example=0" rtrie -t d test W.ads.example.
gives "or the exception" 1 "ok.ads.example=nomatch" rtrie -t d test w.ok.ads.example
gives "or nothing" 1 "" rtrie -t d test other.example
gives "test --json" 1 '{"key": "ok.ads.example", "value": "18446744073709551615"}' \
	rtrie -t d test --json ok.ads.example
gives "to longest an exception is an entry like any other" 0 \
	"ok.ads.example=18446744073709551615" rtrie -t d longest w.ok.ads.example
set_up rtrie -t d insert cdn.ads.example nomatch
gives "insert reads nomatch" 1 "cdn.ads.example=nomatch" rtrie -t d test cdn.ads.example

printf '%s\n' a.example x.ok.a.example 'b.example 2' >one
printf '%s\n' '||c.example^' '||y.b.example^' >two
printf '%s\n' ok.a.example '@@||ok*.example^' >allow-a
echo b.example >allow-b
printf '%s\n' x.ok.a.example y.b.example z.a.example c.example >names
verdicts='ok.a.example=nomatch|b.example=nomatch|a.example=7|c.example=7'
says "a note counts the rules that a table cannot hold" 0 "allow-a:2: note: skipped an exception" \
	rtrie -t d load --replace --except allow-a one --value 7 two --except allow-b
gives "several files are one load, and exceptions win" 0 "$verdicts" rtrie -t d test --file names
set_up rtrie -t d load --replace --value 7 one two
contains "exceptions may be added later" "exceptions overruled 1" \
	"$(rtrie -t d load --except allow-b 2>&1)"
set_up rtrie -t d load --except allow-a
gives "and win over the keys that are there" 0 "$verdicts" rtrie -t d test --file names

before=$(rtrie -t d dump)
echo 'two words' >bad
says "a bad line in a later file" 2 "bad:1:" rtrie -t d load --replace one bad
says "--min-keys" 2 "read 3 keys, and --min-keys asks for 4" \
	rtrie -t d load --replace --min-keys 4 one --except allow-b
says "--min-keys on an empty download" 2 "unchanged" rtrie -t d load --replace --min-keys 1 /dev/null
printf '%s\n' a.example A.example. '||a.example^' 'ads.*' 192.0.2.1 >repeats
check_not "--min-keys on repeats and dead keys" "read 1 key, and" \
	rtrie -t d load --replace --min-keys 2 repeats
for line in 'server=/a.example/192.0.2.1#5353' '||ad*.example^' '@@||ok*.example^'; do
	echo "$line" >unheld
	contains "--replace with nothing but $line" "none that a table can hold|2" \
		"$(rtrie -t d load --replace unheld --except allow-b 2>&1 | tail -n 1)|$(
			rtrie -t d load --replace unheld 2>/dev/null; echo $?)"
done
for line in '0.0.0.0 a.example0.0.0.0 b.example' "Total${tab}3"; do
	printf '%s\n' c.example "$line" >junk
	says "--strict on $line" 2 "junk:2: note" rtrie -t d load --strict junk
done
says "--strict" 2 "allow-a:2: note" rtrie -t d load --strict --replace allow-a
says "--strict on a key below an old exception" 2 "overrules an exception" \
	rtrie -t d load --strict two
says "--skip-bad on nothing but bad lines" 2 "no line gave a key" \
	rtrie -t d load --replace --skip-bad bad
says "--replace with exceptions alone" 2 "load needs FILE" rtrie -t d load --replace --except one
says "standard input twice" 2 "only once" rtrie -t d load - --except -
gzip <one >one.gz
head -c -3 one.gz >cut.gz
says "a packed file that is cut off" 2 "gzip data is damaged" \
	rtrie -t d load --replace --skip-bad cut.gz
equal "none of these changed anything" "$before" "$(rtrie -t d dump)"
says "--min-keys with enough" 0 "loaded 3 keys" rtrie -t d load --replace --min-keys 3 one
cat bad two >mixed
says "--skip-bad" 0 "mixed:1: note: went on past" rtrie -t d load --replace --skip-bad mixed
gives "keeps the good lines" 0 "y.b.example=0|c.example=0" rtrie -t d dump
says "an empty file empties the table" 0 "now has 0" rtrie -t d load --replace /dev/null
printf '0.0.0.0 ads.exa' >short
says "--strict lets a last line without a newline pass" 0 "may be cut" rtrie -t d load --strict short
says "and a new value" 0 "changed the value of 1 stored key" rtrie -t d load --strict --value 5 - <<-END
	ads.exa
	new.example
END

# adds NAME KEYS OLD NEW: loading the line NEW after the line OLD leaves KEYS.
adds()
{
	echo "$3" | set_up rtrie -t d load --replace -
	echo "$4" | set_up rtrie -t d load -
	gives "$1" 0 "$2" rtrie -t d dump
}
nomatch=18446744073709551615
adds "a rule for a name alone leaves the stored verdict below it" "x=5|a.x=0|.a.x=5" '*.x 5' '|a.x^'
adds "so does an exception" "x=5|a.x=$nomatch|.a.x=5" '*.x 5' '@@|a.x^'
adds "a rule for a whole domain widens one for the name" "x=0" '|x^' '||x^'
adds "also if it has holes" "x=0|a.x=$nomatch" '|x^' '||x^$denyallow=a.x'
adds "a key in rtrie's own form does not" "x=1|.x=$nomatch" '|x^' "x${tab}1"
adds "a resolver's exception leaves the keys below it" "x=$nomatch|a.x=0" a.x 'server=/x/#'
adds "an important rule leaves a stored exception" "x=0|a.x=$nomatch" '@@||a.x^' '||x^$important'
printf '%s\n' 'server=/a.x/#' 'local=/b.a.x/' >nested
says "a list may go below its own exception" 0 "loaded 2 keys" rtrie -t d load --strict nested

set_up rtrie -t d load --replace /data/wildcard.txt
equal "a key with a leading dot has no note" "" "$(outcome rtrie -t d insert .w.ads.example 3)"
set_up rtrie -t d insert a.w.ads.example 4
gives "it covers the names below" 0 "ads.example=0|.w.ads.example=3" \
	rtrie -t d longest --all b.w.ads.example
gives "and not the name" 0 "ads.example=0" rtrie -t d longest --all w.ads.example
set_up rtrie -t d insert w.ads.example
gives "also as a prefix" 0 ".w.ads.example=3|a.w.ads.example=4" rtrie -t d prefix .w.ads.example
set_up rtrie -t d delete --prefix .w.ads.example
gives "and when it is deleted as one" 0 "w.ads.example=0" rtrie -t d prefix w.ads.example

set_up rtrie create small --max-bytes 1M
says "an endless input is refused" 2 "more than 1001024 repeated lines" \
	sh -c 'yes "" | rtrie -t small load -'
set_up rtrie destroy small

# These were written by the first release, and their keys look like lines of lists.
set_up rtrie -t d load --replace /data/release-1.dump
check "a released dump loads unchanged" sh -c 'rtrie -t d dump | cmp - /data/release-1.dump'
set_up rtrie destroy d
set_up rtrie restore /data/release-1.save
check "and so does a released save file" sh -c 'rtrie save | cmp - /data/release-1.save'

set_up rtrie create p --kind path
mkdir real
ln -s real link
printf '%s\n' "$PWD/real/a" "$PWD/link/absent" "$PWD/link" "\"$PWD/link/b\"" >linked
says "a path through a symbolic link is told" 0 "does (2 lines; the first: '$PWD/link/absent')" \
	rtrie -t p load --strict linked
printf '%s\n' "$PWD/lin/a/b" "$PWD/lin/c" "$PWD/link/d" >linked
says "also after paths in a missing directory" 0 "does (1 line: '$PWD/link/d')" \
	rtrie -t p load linked
says "also by insert" 0 "symbolic link" rtrie -t p insert "$PWD/link/c"
says "insert of a wildcard name" 0 "note: '*.a.example': a leading" rtrie -t d insert '*.a.example'
gives "stores it as it is" 0 0 rtrie -t d lookup '*.a.example'
says "insert of a wildcard path" 0 "no wildcards" rtrie -t p insert '/var/log/*'
says "delete --prefix of one" 1 "no wildcards" rtrie -t p delete --prefix '/var/*'
for table in default d p; do
	says "insert of an unset variable: $table" 0 "covers every key" rtrie -t $table insert ""
	says "delete --prefix of one: $table" 0 "covers every key" rtrie -t $table delete --prefix ""
	gives "empties the table: $table" 1 0 rtrie -t $table prefix --count
done
says "insert of the root" 0 "covers every key" rtrie -t d insert .
equal "a sound key has no note" "" \
	"$(outcome sh -ec "rtrie -t d insert _a.B-1.example.; rtrie -t p insert /; rtrie insert '*'")"
