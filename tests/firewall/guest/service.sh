# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2016 # lists and scripts have dollar signs
#
# The settings and commands of rtrie-block, and that it leaves the firewall alone.

# shellcheck source=tests/firewall/guest/block.sh
. ./block.sh

# refuses MESSAGE LINE: as the third of the file.
refuses()
{
	configure '# A comment.' "list = $url/a" "$2"
	block reload
	contains "'$2' is refused, with its line" "status 1: rtrie-block: $conf:3: $1" "$said"
}

# whys NAME LINE...: the status and the output.
whys()
{
	block why "$1"
	equal "why $1" "$(shift; printf '%s\n' "$@")" "$said"
}

mkdir /tmp/hidden
mv /usr/bin/*tables* /tmp/hidden
publish a ads.example 100
printf '%s\n' '! Trackers' '||tracker.example^' '||x.ads.example^' '@@|api.tracker.example^' \
	'||gone.example^' '||gone.example^$badfilter' >'/tmp/my list'
echo ok.tracker.example >/tmp/www/allowed

block start
contains "the file as it is shipped names no list" "status 1: rtrie-block: $conf names no list" "$said"
echo "list = $url/none" >>$conf
block start
contains "with no list to be had, a start fails" "status 1: rtrie-block: $url/none: " "$said"
block status
equal "and the status says why" "$(printf '%s\n' 'status 3: not blocking: the service is not started' \
	"list $url/none: no copy" \
	"  last error: $url/none: The requested URL returned error: 404")" "$said"
check_not "there is nothing to reload" "not started" rtrie-block reload
check_not "or to pause" "not started" rtrie-block pause 1m

# As Notepad would save it.
printf '\357\273\277' >/tmp/good
printf '%s\r\n' '# Lists' "list=$url/a # ads" '  list = "/tmp/my list"' '' \
	"except = $url/allowed" 'except = ok.ads.example	bücher.ads.example' >>/tmp/good
cp /tmp/good $conf
block start
contains "it starts, with no iptables program" "status 0" "$said"
names='x.ads.example tracker.example ok.ads.example xn--bcher-kva.ads.example ok.tracker.example
	other.example'
# shellcheck disable=SC2086 # separate names
equal "a URL and a file are blocked, but for exceptions of both sorts" \
	"blocked blocked free free free free" "$(fates $names)"
equal "over IPv6 too" "blocked free" "$(fates @::1 x.ads.example other.example)"
before=$(snapshot)
block start
equal "starting twice changes nothing" "status 0:  $before" "$said $(snapshot)"
equal "mend has nothing to do" "" "$(outcome rtrie-block mend)"

block status
equal "the status has the queries and the lists" "$(printf '%s\n' 'status 0: blocking' \
	'queries: 8 seen, 3 blocked' "list $url/a: 101 names" 'list /tmp/my list: 4 names' \
	"except $url/allowed: 1 name")" "$(echo "$said" | sed 's/, in a copy that is [0-9ms]* old$//')"
date -s "@$(($(date +%s) + 9000))" >/dev/null
contains "and the age of each copy" "101 names, in a copy that is 2h3" "$(rtrie-block status)"

whys www.x.ads.example 'status 0: www.x.ads.example is blocked' \
	"decides  /tmp/my list:3: '||x.ads.example^'" "blocks   $url/a:1: '0.0.0.0 ads.example'"
whys 'https://Bücher.ads.example/a?b' 'status 1: xn--bcher-kva.ads.example is not blocked' \
	"decides  $conf:6: except 'xn--bcher-kva.ads.example'" \
	"blocks   $url/a:1: '0.0.0.0 ads.example'"
whys ok.tracker.example. 'status 1: ok.tracker.example is not blocked' \
	"decides  $url/allowed:1: 'ok.tracker.example'" "blocks   /tmp/my list:2: '||tracker.example^'"
whys w.api.tracker.example 'status 0: w.api.tracker.example is blocked' \
	"decides  /tmp/my list:2: '||tracker.example^'"
whys gone.example 'status 1: gone.example is not blocked' \
	"decides  /tmp/my list:6: '||gone.example^\$badfilter'" "blocks   /tmp/my list:5: '||gone.example^'"
whys other.example 'status 1: other.example is not blocked' 'no list or exception has a rule for it'
whys 'a b' "status 2: rtrie-block: 'a b' is not a name"
rtrie -t blocklist-pass insert shop.ads.example
whys shop.ads.example 'status 1: shop.ads.example is not blocked' \
	"decides  the table blocklist-pass has the key 'shop.ads.example'" \
	"blocks   $url/a:1: '0.0.0.0 ads.example'"
equal "which is so" free "$(fates www.shop.ads.example)"

rtrie-block pause 1h0m0.5s
equal "a pause lets all queries pass, and leaves no process" free \
	"$(fates ads.example; pidof rtrie-block)"
block status
contains "the status tells of it" "status 3: not blocking: paused for another " "$said"
block why ads.example
contains "and so does why" "status 1: ads.example is not blocked for another " "$said"
rtrie-block reload
equal "it lasts through a reload" free "$(fates ads.example)"
rtrie-block resume
equal "until resume" blocked "$(fates ads.example)"
rtrie-block pause 1
sleep 1
equal "or until its time is up" blocked "$(fates ads.example)"
for time in 0 never 5x; do
	check_not "pause $time is refused" "needs a time such as" rtrie-block pause $time
done
check_not "a user is told to be root" "run as root" su nobody -c 'rtrie-block status'

printf '%s\n' '#!/bin/sh' 'exec rtrie-block "$1" 2>/dev/null' >systemctl
chmod +x systemctl
check_not "it counts nothing unless it is asked to" "no such table" rtrie -t blocklist-count stat
check "the docs show counting" grep -q top counting
equal "and it goes as they print it" "$(cat counting)" "$(type_console counting)"
contains "each count expires" "deadlines 2" "$(rtrie -t blocklist-count stat | xargs)"
printf '%s\t%s\n' a.site.co.uk 5 b.site.co.uk 2 other.co.uk 4 '"\x1b\"q.example"' 1 |
	rtrie -t blocklist-count load - 2>/dev/null
equal "the status adds the names up by site, and keeps them text" \
	'most blocked: 7 site.co.uk 4 other.co.uk 3 ads.example 1 "\x1b\"q.example"' \
	"$(rtrie-block status | sed -n '/^most/,$p' | tr -s '\n ' ' ' | sed 's/ $//')"
rtrie-block status --json | sed 's/^/json /'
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
refuses "interfaces takes names of interfaces, not '\$(reboot)'" 'interfaces = $(reboot)'
refuses "ports takes 1 to 65535" 'ports = 53 65536'
refuses "answer takes null or nxdomain" 'answer = refused'
refuses "ttl takes a number of seconds" 'ttl = 1 h'
refuses "ttl takes 0 to 2147483647" 'ttl = 2147483648'
refuses "suffixes takes names" 'suffixes = zip, mov'
configure 'ttl = 1' 'ttl = 2'
block reload
contains "so is a setting that is there twice" "$conf:2: ttl is set twice" "$said"
configure "list = $url/a" 'list = /tmp/none'
block reload
contains "and a file that is not there" "$conf:2: cannot use /tmp/none" "$said"
equal "none of these has changed a key" "$before" "$(snapshot)"

block stop
equal "stopping turns it off" "status 0:  free" "$said $(fates ads.example)"
check "and nothing holds the module then" rmmod xt_rtrie
mv /tmp/www/a /tmp/a
block start
contains "if the file cannot be followed, a start says so" "$conf:2: cannot use" "$said"
equal "and blocks as it last did, with no download" "status 0 $before" "${said%%:*} $(snapshot)"
mv /tmp/a /tmp/www/a

configure "list = $url/a" 'chains = INPUT FORWARD' 'interfaces = lan0 l+' 'ports = 53 5353' \
	'answer = nxdomain' 'ttl = 1m30s'
block reload
contains "new settings take effect" "NXDOMAIN" "$(./dig +tries=1 +time=60 @::1 -p 5353 ads.example)"
equal "copies of lists that are no longer named are gone" \
	"$(copy_of $url/a)" "$(find $copies -name 'list-*')"
configure "list = $url/a" 'chains = INPUT' 'interfaces = l loo'
block reload
equal "another interface's queries go on" free "$(fates ads.example)"

# A closed firewall, as Debian's wiki has it for a workstation.
configure "list = $url/a" 'chains = OUTPUT INPUT'
block stop
./nft -f - <<END
table inet filter {
	chain input {
		type filter hook input priority 0; policy drop;
		iif lo accept
		ct state established,related accept
	}
	chain forward {
		type filter hook forward priority 0; policy drop;
	}
}
END
./nft list ruleset >/tmp/ruleset
block start
equal "behind a closed firewall it blocks" "blocked free" "$(fates ads.example other.example)"
equal "nft lists what it did before" "$(cat /tmp/ruleset)" "$(./nft list ruleset)"
check "and loads that again" sh -c '{ echo flush ruleset; ./nft list ruleset; } | ./nft -f -'
printf '%s\n' ads.example h1.a.example >/tmp/staying
./nft flush ruleset
seen()
{
	rtrie-block status | sed -n 's/^queries: \([0-9]*\) seen, \([0-9]*\) blocked/\1 - \2/p'
}
passed=$(($(seen)))
./nft -f - <<END
table inet count {
	chain late {
		type filter hook postrouting priority 0
		udp dport 53 counter
	}
}
END
publish a ads.example 101
contains "flushes, loads and a reload go on under a flood of queries" "0 failed" \
	"$(./flood /tmp/staying 2 './nft -f /tmp/ruleset && ./nft delete table inet filter &&
		rtrie -t blocklist insert x && rtrie-block reload 2>/dev/null')"
contains "none of which gets through" "packets 0 " "$(./nft list table inet count)"
./flood /tmp/staying 1 './nft flush ruleset' >/dev/null
equal "nor during 'nft flush ruleset'" "$passed blocked" "$(($(seen))) $(fates ads.example)"

# What 1.3 leaves: rules, files about them, and a copy with no record.
mv /tmp/hidden/* /usr/bin
for back_end in -legacy -nft; do
	block stop
	rm -r $copies
	mkdir $copies
	configure "list = $url/old" 'list = /tmp/own'
	echo '10.9.8.7 own.example' | tee /tmp/own >"$(copy_of /tmp/own)"
	printf '10.9.8.7 %s\n' old.example zip >"$(copy_of $url/old)"
	rtrie create blocklist --kind domain
	rtrie -t blocklist insert old.example
	echo $back_end >/run/rtrie-block/back-end
	printf '%s\n' '-A rtrie-block -p udp -m rtrie --dns blocklist -j RTRIE --answer null' \
		'-I OUTPUT -p udp --dport 53 -j rtrie-block' >/run/rtrie-block/rules
	/usr/libexec/rtrie/old-rules in
	for command in iptables ip6tables; do
		$command$back_end -t mangle -A POSTROUTING -p udp --dport 53
	done
	echo old.example >/tmp/staying
	contains "$back_end: a start takes over from the old rules" "0 failed" \
		"$(./flood /tmp/staying 1 'rtrie-block start 2>/dev/null')"
	equal "$back_end: they are gone, and no query got through meanwhile" "[0:0] [0:0]" \
		"$({ iptables$back_end-save -c; ip6tables$back_end-save -c; } 2>/dev/null |
			grep -e rtrie -e 'dport 53' | cut -d' ' -f1 | xargs)"
done
equal "the old copies block all that they did" "old.example a.zip own.example" \
	"$(listed old.example a.zip own.example)"
printf '10.9.8.7 %s\n' new.example zip com >/tmp/www/old
block reload
equal "and so may the next, but no new suffix" "new.example a.zip" \
	"$(listed old.example new.example a.zip a.com)"
