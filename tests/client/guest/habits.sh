# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# What administrators expect from ipset and from filters.

gives "create --exist makes a table" 0 "" rtrie create --exist ads --kind domain
gives "add" 0 "" rtrie -t ads add a.example 1
gives "create --exist meets it" 0 "" rtrie create --exist ads --kind domain
says "but not as another kind" 2 "as a domain table" rtrie create --exist ads
says "and notes other options" 0 "other options" rtrie create --exist ads --kind domain --public
gives "add --exist adds" 0 "" rtrie -t ads add --exist b.example 2
gives "list" 0 "a.example=1|b.example=2" rtrie -t ads list
gives "del" 0 "" rtrie -t ads del b.example
gives "del misses" 1 "" rtrie -t ads del b.example
gives "del --exist does not" 0 "" rtrie -t ads del --exist b.example
gives "list takes the table" 0 "a.example=1" rtrie list ads
equal "help and version" "$(rtrie --help; rtrie load --help; rtrie --version)" \
	"$(rtrie help; rtrie help load; rtrie version)"

for option in --e --ex --exi --exis --exist; do
	gives "insert $option is --existing" 1 "" rtrie insert $option absent
done
says "and a miss says so, since to ipset it means otherwise" 1 "use 'rtrie add --exist'" \
	rtrie insert --exist absent
says "--st is --stats" 1 fetched rtrie match --st a
gives "--m is --max-bytes" 0 "" rtrie configure ads --m 0
gives "--t is --table, and --l is --limit" 0 "a.example=1" rtrie --t ads prefix --l 1
gives "--d is --distance" 0 "a.example=1" rtrie -t ads near --d 2 a.examp
equal "--v is --version" "$(rtrie --version)" "$(rtrie --v)"

for slip in lokup:lookup dupm:dump LOAD:load conf:configure tabels:tables; do
	says "${slip%:*} gets a suggestion" 2 "did you mean '${slip#*:}'?" rtrie "${slip%:*}"
done
says "frob gets none" 2 "'frob'; see" rtrie frob
says "dump TABLE mentions -t" 2 "'rtrie -t ads dump'" rtrie dump ads
says "so does test TABLE KEY" 2 "'rtrie -t ads test'" rtrie test ads a.example
says "and add TABLE KEY" 2 "after -t" rtrie add ads a.example

fill b bytes a ab abc abd b
gives "match --limit" 0 "a=0|ab=0" rtrie -t b match 'a*' --limit 2
gives "match --limit 0" 1 "" rtrie -t b match 'a*' --limit 0
gives "match --count" 0 4 rtrie -t b match 'a*' --count
gives "match --count of nothing" 1 0 rtrie -t b match 'x*' --count
gives "near --limit" 0 "ab=0" rtrie -t b near abx --limit 1
gives "near --count stops at --limit" 0 2 rtrie -t b near abx --count --limit 2

fill d domain a.example x.a.example b.example c.example
printf '%s\n' '||a.example^' '*.b.example' absent.example >gone
printf '%s\n' c.example 'two words' >bad
says "delete --file meets a bad line" 2 "bad:2:" rtrie -t d delete --file bad
says "delete --file" 0 "deleted 2 keys" rtrie -t d delete --file gone
gives "leaves the rest" 0 "x.a.example=0|c.example=0" rtrie -t d dump
says "delete --file finds nothing" 1 "deleted 0 keys" rtrie -t d delete --file gone
says "delete --file --prefix" 0 "now has 1" rtrie -t d delete --prefix --file - <gone

# Each answer is awaited before the next line is written, so a client that holds them times out.
mkfifo questions answers
for command in lookup longest test; do
	timeout 60 rtrie -t d $command --file - <questions >answers 2>/dev/null &
	exec 3>questions 4<answers
	heard=
	for line in 'c.example\n' 'two words\r\n' 'C.example\r'; do
		printf '%b' "$line" >&3
		read -r answer _ <&4
		heard="$heard$answer "
	done
	exec 3>&- 4<&-
	wait $!
	equal "$command --file - answers as lines arrive" "0: c.example - c.example " "$?: $heard"
done

printf '%b\n' . '!x.c.example' ';x.c.example' 'a/b.c.example' '\0374.c.example' 'a..' 'a\0b' \
	"$(printf %070000d 0)" '"open' '{' '127.0.0.1 localhost' '*.c.example' >log
hit=c.example=0
gives "each odd name has its answer" 0 "-|$hit|$hit|$hit|$hit|-|-|-|-|-|-|$hit" \
	rtrie -t d longest --file - <log
contains "and a note counts the bad lines" "standard input:4: note: went on past a bad line (6 l" \
	"$(cat /run/errors)"
gives "--strict ends the run at one" 2 "$hit" rtrie -t d lookup --strict --file - <bad
says "so does a file that is named" 2 "bad:2:" rtrie -t d lookup --file bad
gives "unless --skip-bad is given" 0 "$hit|-" rtrie -t d lookup --skip-bad --file bad
