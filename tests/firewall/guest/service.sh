# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# rtrie-block, in a guest that is its own resolver and web server.

# shellcheck source=tests/lib/tap.sh
. /lib/tap.sh

conf=/etc/rtrie/block.conf url=http://127.0.0.1:8080
PATH=$PATH:$PWD

# publish FILE NAME COUNT: a hosts file with NAME and so many more.
publish()
{
	{ echo "0.0.0.0 $2"; seq "$3" | sed "s/.*/0.0.0.0 h&.$1.example/"; } >"/tmp/www/$1"
}

# block COMMAND: set $said to its status and its messages.
block()
{
	said=$(./rtrie-block "$1" 2>&1)
	said="status $?: $said"
}

# fates NAME...: what dig hears. If IPv4 and IPv6 differ, both.
fates()
{
	local four six

	four=$(./dig +short +tries=1 +time=60 @127.0.0.1 "$@" | xargs)
	six=$(./dig +short +tries=1 +time=60 @::1 "$@" | xargs)
	[ "$four" = "$six" ] || four="$four, but $six"
	echo "$four" | sed 's/0.0.0.0/blocked/g; s/192.0.2.99/free/g'
}

all_rules()
{
	for save in iptables-legacy iptables-nft ip6tables-legacy ip6tables-nft; do
		"$save-save" 2>/dev/null | grep rtrie | sed "s/^/$save /"
	done
}

snapshot()
{
	all_rules
	rtrie -t blocklist dump | md5sum
}

# refuses MESSAGE LINE: as the third of the file.
refuses()
{
	printf '%s\n' '# A comment.' "list = $url/a" "$2" >$conf
	block reload
	contains "'$2' is refused, with its line" "status 1: rtrie-block: $conf:3: $1" "$said"
}

# spoils NAME MESSAGE: the list a is now bad.
spoils()
{
	block reload
	contains "$1 is told of" "$2" "$said"
	contains "with its line" "$conf:2: cannot use $url/a; keeping its last good copy" "$said"
	equal "it fails the reload, and changes nothing" "status 1 $before" "${said%%:*} $(snapshot)"
}

mkdir -p /etc/rtrie /tmp/www
./dnsmasq --user=root --conf-file=/dev/null --pid-file= --no-resolv --no-hosts \
	--address=/example/192.0.2.99
httpd -p 127.0.0.1:8080 -h /tmp/www
publish a ads.example 100
echo '||tracker.example^' >'/tmp/my list'
echo ok.tracker.example >/tmp/www/allowed

cp block.conf $conf
block start
contains "the file as it is shipped names no list" "status 1: rtrie-block: $conf names no list" "$said"
echo "list = http://me:secret@${url#*//}/none" >>$conf
block start
contains "a first download that fails, fails the start" "status 1: curl: (22)" "$said"
contains "the message has no password" "cannot use $url/none" "$said"
equal "and leaves no rule" "" "$(all_rules)"

# As Notepad would save it.
printf '\357\273\277' >/tmp/good
printf '%s\r\n' '# Lists' "list=$url/a # ads" '  list = "/tmp/my list"' '' \
	"except = $url/allowed" 'except = ok.ads.example	bücher.ads.example' >>/tmp/good
cp /tmp/good $conf
block start
contains "it starts" "status 0" "$said"
equal "a URL and a file are blocked, but for exceptions of both sorts" \
	"blocked blocked free free free free" "$(fates x.ads.example tracker.example \
		ok.ads.example xn--bcher-kva.ads.example ok.tracker.example other.example)"
before=$(snapshot)
equal "the rules are in the back end that iptables is not" "ip6tables-legacy iptables-legacy" \
	"$(all_rules | cut -d' ' -f1 | sort -u | xargs)"
block start
equal "starting twice adds none" "status 0 $before" "${said%%:*} $(snapshot)"
contains "and keeps their counters" "[2:" "$(iptables-legacy-save -c | grep 'udp.*RTRIE')"

echo 'nameserver 127.0.0.1' >/etc/resolv.conf
printf '%s\n' '#!/bin/sh' "exec $PWD/rtrie-block \$1 2>/dev/null" >systemctl
chmod +x systemctl
check_not "it counts nothing unless it is asked to" "no such table" rtrie -t blocklist-count stat
check "the docs show counting" grep -q top counting
equal "and it goes as they print it" "$(cat counting)" "$(type_console counting)"
contains "each count expires" "deadlines 2" "$(rtrie -t blocklist-count stat | xargs)"
cp /tmp/good $conf
block reload
check_not "without its line, the counts go" "no such table" rtrie -t blocklist-count stat

refuses "count takes yes or no" 'count = 1'
refuses "no setting 'lsit'" 'lsit = /tmp/x'
refuses "a line is 'SETTING = VALUE'" 'ads.example'
refuses "list has no value" 'list ='
refuses "list takes an http or https URL, or a full path, not 'a.txt'" 'list = a.txt'
refuses "give one URL on each line" "list = $url/a $url/b"
refuses "except takes names, a URL or a full path, not 'b.example,'" 'except = a.example b.example,'
refuses "chains takes INPUT, FORWARD or OUTPUT, not 'output'" 'chains = INPUT output'
# shellcheck disable=SC2016 # no shell may expand it
refuses "interfaces takes names of interfaces, not '\$(reboot)'" 'interfaces = $(reboot)'
refuses "ports takes 1 to 65535" 'ports = 53 65536'
refuses "answer takes null or nxdomain" 'answer = refused'
refuses "ttl takes a number of seconds" 'ttl = 1 h'
refuses "ttl takes 0 to 2147483647" 'ttl = 2147483648'
printf '%s\n' 'ttl = 1' 'ttl = 2' >$conf
block reload
contains "so is a setting that is there twice" "$conf:2: ttl is set twice" "$said"
printf '%s\n' "list = $url/a" 'list = /tmp/none' >$conf
block reload
contains "and a file that is not there" "$conf:2: cannot use /tmp/none" "$said"
equal "none of these has changed a rule or a key" "$before" "$(snapshot)"

cp /tmp/good $conf
publish a short.example 40
spoils "a list that has lost half its names" "has shrunk from 101 names to 41"
: >/tmp/www/a
spoils "an empty list" "lists no names"
printf '<!DOCTYPE html>\n<html><body>Log in first</body></html>\n' >/tmp/www/a
spoils "a web page" "$url/a:1: "
rm /tmp/www/a
spoils "a list that is gone" "404"

rtrie -t blocklist-pass insert shop.new.example
publish a new.example 60
: >'/tmp/my list'
block reload
equal "a good refresh replaces the lists, and keeps what was let through for a while" \
	"status 0 free free blocked free" \
	"${said%%:*} $(fates ads.example tracker.example new.example www.shop.new.example)"

before=$(snapshot)
iptables-legacy -F
ip6tables-legacy -D OUTPUT 1
block mend
equal "rules that were removed come back" "$before" "$(snapshot)"

block stop
block mend
equal "stopping takes them out, for good" "status 0 free" \
	"${said%%:*} $(all_rules)$(fates new.example)"

mv /tmp/www/a /tmp/a
block start
equal "a start needs no download" "status 0 $before" "${said%%:*} $(snapshot)"
block stop
echo "list = $url/none" >>$conf
block start
contains "if the file cannot be followed, it says so" "$conf:7: cannot use" "$said"
equal "and blocks as it last did" "status 0 $before" "${said%%:*} $(snapshot)"

mv /tmp/a /tmp/www/a
printf '%s\n' "list = $url/a" 'chains = INPUT FORWARD' 'interfaces = lo lan+' 'ports = 53 5353' \
	'answer = nxdomain' >$conf
block reload
equal "new settings replace the old rules" "8 FORWARD 8 INPUT 3 rtrie-block" \
	"$(iptables-legacy -S | sed -n 's/^-A \([^ ]*\).*/\1/p' | sort | uniq -c | xargs)"
contains "and take effect" NXDOMAIN "$(./dig +tries=1 +time=60 @::1 -p 5353 new.example)"
equal "copies of lists that are no longer named are gone" 1 \
	"$(find /var/lib/rtrie-block -name 'list-*' | wc -l)"

block stop
ln -sf xtables-legacy-multi /usr/bin/iptables
block start
equal "where iptables is legacy, the rules are in nft" "ip6tables-nft iptables-nft" \
	"$(all_rules | cut -d' ' -f1 | sort -u | xargs)"
iptables-nft -F
block mend
contains "and come back there too" NXDOMAIN "$(./dig +tries=1 +time=60 @127.0.0.1 new.example)"
block stop
equal "and go" "" "$(all_rules)"
