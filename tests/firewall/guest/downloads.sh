# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# What rtrie-block makes of bad downloads and strange lists.

# shellcheck source=tests/firewall/guest/block.sh
. ./block.sh

raw=$url/cgi-bin/raw

# respond STATUS HEADER...: $raw answers so, with standard input as its body.
respond()
{
	{ printf '%s\r\n' "HTTP/1.1 $1"; shift; printf '%s\r\n' 'Connection: close' "$@" ''; cat; } \
		>/tmp/response
}

# serve [HEADER]: the same for a sound response.
serve()
{
	cat >/tmp/body
	respond '200 OK' "Content-Length: $(wc -c </tmp/body)" "$@" </tmp/body
}

hosts()
{
	seq "$2" | sed "s/.*/0.0.0.0 h&.$1.example/"
}

# spoils NAME MESSAGE: the second list is now bad.
spoils()
{
	block reload
	contains "$1 is refused" "$2" "$said"
	equal "which fails the reload, and changes nothing" "status 1 $before" \
		"${said%%:*} $(snapshot)"
}

# takes NAME LISTED: the second list is now good, and has that name.
takes()
{
	block reload
	equal "$1" "status 0 $2" "${said%%:*} $(listed "$2")"
	before=$(snapshot)
}

generation()
{
	rtrie -t blocklist stat | grep ^generation
}

# The wait that is planned, in whole minutes.
next_try()
{
	rtrie-block status --json | sed -n 's/.*"next_try": \([0-9a-z]*\).*/\1/p' |
		awk '{ print $1 == "null" ? "none" : int(($1 + 59) / 60) }'
}

# While the download waits, the script notes what can be seen of the fetcher.
cat >/tmp/www/cgi-bin/raw <<'END'
#!/bin/sh
if [ -e /tmp/spy ]; then
	cat /proc/[0-9]*/cmdline >/tmp/spy
	for pid in $(pidof rtrie-block-fetch); do
		grep -E '^(Uid|CapEff|NoNewPrivs)' /proc/$pid/status
		ls -l /proc/$pid/fd | grep -o /dev/rtrie
	done | sort -u | xargs >/tmp/fetcher
fi
cat /tmp/response
END
chmod +x /tmp/www/cgi-bin/raw
publish a ads.example 100
publish c more.example 10

configure "list = $url/a" 'list = http://127.0.0.1:8081/b' "list = $url/c"
block start
equal "with one of three sources dead at the first start, two block" \
	"status 0 blocked blocked" "${said%%:*} $(fates ads.example more.example)"
contains "the third is named" "$conf:2: cannot use http://127.0.0.1:8081/b" "$said"
waits=$(next_try)
for _ in 1 2; do
	date -s "@$(($(date +%s) + 600))" >/dev/null
	rtrie-block retry 2>/dev/null
	waits="$waits $(next_try)"
done
equal "it is tried again after one, two and four minutes" "1 2 4" "$waits"
publish b late.example 10
httpd -p 127.0.0.1:8081 -h /tmp/www
: >/tmp/requests
rtrie-block retry 2>/dev/null &
sleep 1
equal "and not before" "" "$(listed late.example)"
date -s "@$(($(date +%s) + 600))" >/dev/null
wait $!
equal "once it is back it blocks, and the others were not asked again" "blocked none 0" \
	"$(fates late.example) $(next_try) $(wc -l </tmp/requests)"

before=$(generation)
block reload
equal "lists that have not changed are asked for on condition, and not loaded again" \
	"status 0:  304 304 $before" "$said $(sed -n 's/.*response://p' /tmp/requests | xargs) $(generation)"
touch /tmp/www/a
block reload
equal "nor is one that comes again with the same bytes" "$before" "$(generation)"
rtrie -t blocklist flush
takes "but a table that was changed by hand is" ads.example

configure "list = $url/a" "list = $raw"
hosts raw 100 | serve
takes "a sound response is taken" h1.raw.example
{ hosts new 100; printf '0.0.0.0 com'; } | respond '200 OK'
spoils "a body without a length" "gives no length, so the list may be cut short"
contains "the line is named" "$conf:2: cannot use $raw; keeping its last good copy" "$said"
contains "the status has the error" "  last error: $raw: the server gives no length" \
	"$(rtrie-block status)"
equal "and the next try is in a minute" 1 "$(next_try)"
hosts new 100 | respond '200 OK' 'Content-Length: 9999'
spoils "a body that is shorter than its length" "bytes"
{ printf '%x\r\n' "$(hosts new 100 | wc -c)"; hosts new 100; printf '\r\n'; } >/tmp/chunk
respond '200 OK' 'Transfer-Encoding: chunked' </tmp/chunk
spoils "one without its last chunk" "transfer closed"
hosts new 9000 | gzip | head -c 9000 | respond '200 OK'
spoils "a packed one that is cut off" "gzip data is damaged or cut off"
respond '304 Not Modified' </dev/null
spoils "a 304 that nobody asked for" "the server answers 304"
hosts new 100 | respond '206 Partial Content' "Content-Length: $(hosts new 100 | wc -c)"
spoils "a part that nobody asked for" "the server answers 206"
respond '302 Found' 'Location: file:///etc/passwd' 'Content-Length: 0' </dev/null
spoils "a redirect to a file" 'Protocol "file"'
echo Forbidden | serve
spoils "an error page of one word" "lists no names"
printf '<!DOCTYPE html>\n<html><body>Log in first</body></html>\n' | serve
spoils "a web page" "$raw:1: this is HTML"
serve </dev/null
spoils "an empty list" "lists no names"
hosts new 40 | serve
spoils "a list that has lost half its names" "has shrunk from 100 names to 40"
{ hosts new 100; seq 101 | sed 's/.*/bad line &/'; } | serve
spoils "a list that is mostly bad" "is mostly bad: 101 such lines, and 100 names"

{ cat /tmp/chunk; printf '0\r\n\r\n'; } | respond '200 OK' 'Transfer-Encoding: chunked'
takes "a body in chunks is taken" h1.new.example
equal "and nothing is left to try again" none "$(next_try)"
hosts gzip 100 | gzip | respond '200 OK'
takes "so is list.txt.gz, which needs no length" h1.gzip.example
serve <list.xz
takes "and xz" h1.xz.example
hosts twice 100 | gzip | gzip | serve 'Content-Encoding: gzip'
takes "and one that is packed again for the way" h1.twice.example

{ hosts odd 3000; printf '%s\n' 'two words' '0.0.0.0 com' co.uk '*.ck' a.ck github.io '""' \
	'0.0.0.0 ZIP.' '||mov^' a.github.io '192.0.2.7 mail.search.example'; } | serve
takes "one bad line among thousands is skipped" h1.odd.example
contains "a rule for a whole suffix gets a warning" \
	"$raw:3002: note: skipped a rule for a whole top-level domain or public suffix" "$said"
names='a.com a.co.uk b.a.ck b.github.io a.zip a.mov a.github.io mail.search.example'
# shellcheck disable=SC2086 # separate names
equal "and is skipped, unless it is an Adblock rule" "a.mov a.github.io" "$(listed $names)"
equal "the status counts all three sorts" "$(printf '  skipped %s\n' '1 bad line' \
	'7 rules for a whole public suffix' '1 hosts line with a real address')" \
	"$(rtrie-block status | grep skipped)"
printf '%s\n' 'suffixes = .zip CO.UK' 'any-sink = yes' >>$conf
block reload
# shellcheck disable=SC2086 # separate names
equal "the settings can ask for them" "a.co.uk a.zip a.mov a.github.io mail.search.example" \
	"$(listed $names)"
echo Forbidden | serve
configure "list = $raw" 'suffixes = all'
start_anew
contains "with all suffixes allowed, one word is still no list" "status 1" "$said"
configure "list = $url/a" "except = $raw"
start_anew
contains "a page of one word is no list of exceptions either" "$raw lists no names" "$said"

configure "list = http://www.lists.example:8080/cgi-bin/raw"
respond '302 Found' 'Location: http://cdn.lists.example:8080/self' 'Content-Length: 0' </dev/null
publish self lists.example 10
start_anew
publish self lists.example 11
takes "a list that names its own hosts can be refreshed" h11.self.example
equal "only those hosts are freed" "lists.example a.www.lists.example" \
	"$(listed lists.example www.lists.example a.www.lists.example cdn.lists.example)"
contains "why tells of it" "decides  $conf:1: the service fetches" "$(rtrie-block why cdn.lists.example)"
echo '<html>For sale</html>' >/tmp/www/self
block reload
equal "a host that sends no list is freed no longer" cdn.lists.example "$(listed cdn.lists.example)"
publish self lists.example 12
block reload
takes "and if it is needed again, the second try gets through" h12.self.example

configure "list = $url/a" "list = $url/c"
block reload
rtrie configure blocklist --max-bytes 4K
publish c grown.example 2000
block reload
contains "a list that the table cannot hold changes nothing" "status 1 more.example" \
	"${said%%:*} $(listed more.example grown.example)"
rtrie configure blocklist --max-bytes 0
date -s "@$(($(date +%s) + 600))" >/dev/null
block retry
equal "and is tried again" grown.example "$(listed more.example grown.example)"

printf '\037\213\010\0' >"$(copy_of $url/c)"
rm /tmp/www/c
publish a later.example 100
block reload
equal "a damaged copy whose source is gone holds up no other list" "status 1 later.example" \
	"${said%%:*} $(listed later.example)"
publish a ads.example 100

# With -HTTP, each file is a whole response.
mkdir /tmp/tls
(cd /tmp/tls && exec openssl s_server -accept 127.0.0.1:8443 -cert /data/server.pem -HTTP \
	>/tmp/tls.log 2>&1) &
hosts tls 20 | serve
cp /tmp/response /tmp/tls/list
until grep -qs ACCEPT /tmp/tls.log; do
	sleep 0.1
done
configure 'list = https://127.0.0.1:8443/list'
before=$(snapshot)
spoils "a certificate that is not trusted" "certificate"
export CURL_CA_BUNDLE=/data/server.pem
takes "one that is, is taken" h1.tls.example
respond '302 Found' "Location: $url/a" 'Content-Length: 0' </dev/null
cp /tmp/response /tmp/tls/list
spoils "a redirect from https to http" "refused a redirect from https to plain http"

secret="http://me:hunter2secret@${raw#*//}?token=t0ps3cret&x=1"
configure "list = $secret"
{ hosts secret 10; echo 'token t0ps3cret expires'; } | serve
touch /tmp/spy
takes "a URL may have secrets" h1.secret.example
rm -f /tmp/seen
mv /tmp/spy /tmp/seen
equal "it is fetched without privilege or the device" \
	"CapEff: 0000000000000000 NoNewPrivs: 1 Uid: 65534 65534 65534 65534" "$(cat /tmp/fetcher)"
{
	echo "$said"
	echo 'Bad token: T0PS3CRET' | serve
	rtrie-block reload
	printf '%0192d t0ps3cret!\n' 0 | tr 0 / | serve
	rtrie-block reload
	rtrie-block status
	rtrie-block status --json
	rtrie-block why h1.secret.example
	for line in "$secret" "list $secret" "list = ht$secret" "list = ${secret#*@}" "ttl = $secret" \
		'list https://me:hunter2==@lists.example/'; do
		configure "$line"
		rtrie-block reload
	done
} >>/tmp/seen 2>&1
equal "they are in no message, status or command line, though the source is" "0 1" \
	"$(grep -ciE 't0ps3|hunter2' /tmp/seen) $(grep -c "^list $raw: 10 names" /tmp/seen)"

configure "list = $url/a" 'list = /tmp/own'
echo own.example >/tmp/own
start_anew
rtrie-block stop
mv $copies /tmp/copies
mkdir $copies
mount -t tmpfs -o size=64k full $copies
cp -p /tmp/copies/* $copies
cat /dev/zero >$copies/filler 2>/dev/null
echo edited.example >>/tmp/own
echo 'ttl = 5' >>$conf
block start
equal "with the disk full it starts, and blocks by its copies and files" \
	"status 0 blocked blocked" "${said%%:*} $(fates ads.example edited.example)"
contains "the status tells of the disk" "No space left" "$(rtrie-block status)"
rm $copies/filler
block reload
equal "once there is room, a reload stores the rest" "status 0 $(cat /tmp/own)" \
	"${said%%:*} $(cat "$(copy_of /tmp/own)")"
