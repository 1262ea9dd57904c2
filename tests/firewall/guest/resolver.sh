# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the hosts are from network.sh
#
# dig asks dnsmasq through rules that REJECT: on loopback, and from behind a router.

udp='-p udp --dport 53 -m rtrie --dns ads -j REJECT'
tcp='-p tcp --dport 53 -m rtrie --dns ads -j REJECT --reject-with tcp-reset'
wanted='refused answered answered reset answered answered'

# ask SERVER SERVER [COMMAND...]: a listed name, an exception and another name, over
# UDP and then TCP. A query that is lost, and not refused, shows as "timed out".
ask()
{
	local server transport name queries=''

	for server in "$1" "$2"; do
		for transport in +notcp +tcp; do
			for name in x.Ads.example x.ok.ads.example bads.example; do
				queries="$queries $name @$server $transport"
			done
		done
	done
	shift 2
	# shellcheck disable=SC2086 # separate words
	"$@" ./dig +short +tries=1 +time=60 $queries 2>&1 |
		sed '/no servers/d; s/.*: connection //; s/^192.0.2.99$/answered/' | xargs
}

# judged WHERE SERVER SERVER [COMMAND...]
judged()
{
	local where=$1

	shift
	equal "$where, over IPv4 and IPv6, UDP and TCP, only a listed name is refused" \
		"$wanted $wanted" "$(ask "$@")"
	equal "and the resolver never hears it" "bads.example x.ok.ads.example" "$(heard)"
}

# in_two_writes LABEL [COMMAND...]: the length first, as some clients send it. The rest
# follows once those two bytes have gone out alone, and wait in vain to be acknowledged.
in_two_writes()
{
	local label=$1

	shift
	{
		printf '\0\35'
		eventually "$@" grep -q ':0035 01 00000002:' /proc/net/tcp || exit
		printf '\0\1\1\0\0\1\0\0\0\0\0\0\3%s\7example\0\0\1\0\1' "$label"
	} | "$@" nc 192.0.2.1 53 >/dev/null 2>&1
}

# A reset reaches only the client, and dnsmasq waits on no more than 20 connections.
read -r pid </tmp/dnsmasq.pid
xargs -r kill -ALRM <"/proc/$pid/task/$pid/children"

heard >/dev/null
rules filter "-A OUTPUT $udp" "-A OUTPUT $tcp"
judged "in OUTPUT" 127.0.0.1 ::1
equal "the rules count their hits" "1 1 1 1" \
	"$({ iptables-save -c; ip6tables-save -c; } | sed -n 's/^\[\([0-9]*\):.*rtrie.*/\1/p' | xargs)"

rules filter "-A OUTPUT ${udp%--dns*} ! --dns ${udp#*--dns}" \
	"-A OUTPUT ${tcp%--dns*} ! --dns ${tcp#*--dns}"
allowed='answered refused refused answered reset reset'
equal "negated rules make an allow list" "$allowed $allowed" "$(ask 127.0.0.1 ::1)"
heard >/dev/null

build_network

rules filter "-A INPUT $udp" "-A INPUT $tcp"
judged "in INPUT" 192.0.2.1 2001:db8:1::1 on "$client"

in_two_writes ads on "$client"
in_two_writes adz on "$client"
equal "a query in two segments is judged when TCP sends it again in one" adz.example "$(heard)"

rules filter
rules_on "$router" filter "-A FORWARD $udp" "-A FORWARD $tcp"
judged "in FORWARD" 192.0.2.1 2001:db8:1::1 on "$client"

remove_network
