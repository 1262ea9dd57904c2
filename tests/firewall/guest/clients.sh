# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the hosts are from network.sh
#
# Real clients behind a router that has the rules of docs/firewall.md, as printed there.
# Each gets one try, so an answer that is late or not understood is no answer.

# recipe NAME: make it all that the router has.
recipe()
{
	rules_on "$router" nat
	rules_on "$router" filter
	on "$router" sh -e "$1.recipe" || fail "set-up: the recipe '$1' runs"
}

# use_servers ADDRESS...: more lines of resolv.conf are on standard input.
use_servers()
{
	{ printf 'nameserver %s\n' "$@"; echo options timeout:30 attempts:1; cat; } >/etc/resolv.conf
}

# look_up LIBRARY NAME...: how often each address or error came.
look_up()
{
	local library="$1"

	shift
	on "$client" "./lookup-$library" "$@" | sort | uniq -c | xargs
}

# ask HOST ARGUMENT...: what dig hears, on one line.
ask()
{
	local host="$1"

	shift
	on "$host" ./dig +short +tries=1 +time=30 "$@" 2>&1 |
		sed '/no servers/d; s/.*: connection //' | xargs
}

# asks NAME HOST SERVER...: at each, a listed name and an exception, over UDP and TCP.
asks()
{
	local name="$1" host="$2" server queries='' wanted=''

	shift 2
	for server; do
		queries="$queries x.ads.example @$server ok.ads.example @$server"
		queries="$queries x.ads.example @$server +tcp ok.ads.example @$server +tcp"
		wanted="$wanted 0.0.0.0 192.0.2.99 reset 192.0.2.99"
	done
	# shellcheck disable=SC2086 # separate words
	equal "$name" "${wanted# }" "$(ask "$host" $queries)"
}

# start_unbound HOST OPTION...: set $unbound. Its only other server is the guest's dnsmasq.
start_unbound()
{
	local host="$1"

	shift
	printf '%s\n' server: 'username: ""' 'chroot: ""' 'directory: /tmp' 'use-syslog: no' \
		'pidfile: /tmp/unbound.pid' 'module-config: iterator' 'so-sndbuf: 0' \
		'interface: 0.0.0.0' 'interface: ::' 'interface-automatic: yes' \
		'access-control: 0.0.0.0/0 allow' 'access-control: ::/0 allow' \
		'infra-cache-min-rtt: 10000' "$@" >/tmp/unbound.conf
	rm -f /tmp/unbound.pid
	on "$host" ./unbound -c /tmp/unbound.conf
	eventually test -s /tmp/unbound.pid
	unbound=$(cat /tmp/unbound.pid)
}

is_gone()
{
	! grep -qs '^State:.[^Z]' "/proc/$1/status"
}

stop_unbound()
{
	kill -KILL "$unbound"
	eventually is_gone "$unbound"
}

# Of the resolver's, in any state but listening.
no_connections()
{
	grep -E '^ *[0-9]+: [0-9A-F]+:0035 [0-9A-F:]+ 0[1-58]' /proc/net/tcp /proc/net/tcp6
	[ $? = 1 ]
}

# numbered DOMAIN COUNT: so many names in it.
numbered()
{
	seq "$2" | sed "s/.*/h&.$1/"
}

stubs()
{
	local library

	recipe block
	for library in glibc musl; do
		use_servers "$server" </dev/null
		# shellcheck disable=SC2046 # separate names
		equal "$library gets null addresses for 12 listed names at once" "12 0.0.0.0 12 ::" \
			"$(look_up $library $(numbered ads.example 12))"
		equal "and the real one for another" "1 192.0.2.99" "$(look_up $library bads.example)"
	done
	equal "the resolver has heard only that" bads.example "$(heard)"

	# The second server is the same resolver, at an address that has no rule.
	use_servers "$server" "$other" </dev/null
	rules_on "$router" filter '-A FORWARD -p udp -m rtrie --dns ads -j RTRIE --answer nxdomain'
	on "$router" "$other_iptables" -F
	equal "glibc takes nxdomain" "1 no-such-name" "$(look_up glibc ads.example)"
	equal "and asks no other server" "" "$(heard)"

	recipe allow
	printf '%s\n' 'search svc.cluster.example cluster.example' 'options ndots:5' |
		use_servers "$server"
	for library in glibc musl; do
		equal "with an allow list and search domains, $library finds an allowed name, and no other" \
			"1 192.0.2.99 1 no-such-name" "$(look_up $library www.good.example bad.example)"
	done
	equal "the resolver has heard only that" www.good.example "$(heard)"
}

pipelining()
{
	local number

	recipe block
	for number in $(seq 101 180); do
		printf '\0\35\0\1\1\0\0\1\0\0\0\0\0\0\3%s\7example\0\0\1\0\1' "$number"
	done >/tmp/pipelined
	on "$router" "$iptables" -I FORWARD -p tcp --dport 53 -m rtrie --dns ads --unreadable match
	equal "80 pipelined queries are all answered with 192.0.2.99" 80 \
		"$(on "$client" timeout 60 nc "$server" 53 </tmp/pipelined | xxd -p | tr -d '\n' |
			grep -o c0000263 | wc -l)"
	check "although segments have ended inside them" test "$(on "$router" "$iptables-save" -c |
		sed -n 's/^\[\([0-9]*\):.*unreadable match.*/\1/p')" -gt 0
	heard >/dev/null
}

resolvers()
{
	local names

	recipe block
	names=$(numbered ads.example 20)
	start_unbound "$client" forward-zone: 'name: .' "forward-addr: $server"
	# shellcheck disable=SC2046,SC2086 # separate names
	equal "Unbound, forwarding through the router, resolves 7 names after 20 that are listed" \
		"20 0.0.0.0 7 192.0.2.99" "$(ask "$client" @127.0.0.1 $names ads.example HTTPS \
			$(numbered example 7) | tr ' ' '\n' | uniq -c | xargs)"
	stop_unbound
	heard >/dev/null

	recipe resolver
	start_unbound "$router" 'qname-minimisation: yes' 'qname-minimisation-strict: yes' \
		stub-zone: 'name: .' "stub-addr: $server" \
		stub-zone: 'name: example' "stub-addr: $server"
	asks "in front of a recursive Unbound, the rule lets it reach an exception" \
		"$client" "$gateway" ${link_local:+"$link_local"}
	equal "for which it has asked about the listed name above" \
		"ads.example ok.ads.example" "$(heard)"
	stop_unbound

	recipe redirect
	start_unbound "$router" 'port: 5353' forward-zone: 'name: .' "forward-addr: $server"
	asks "the rule for a redirected port answers as the server that was asked" "$client" "$server"
	stop_unbound
	heard >/dev/null
}

# The client asks an address that does not exist, from one port, and the router has a
# strict firewall of its own.
translation()
{
	local name

	recipe block
	on "$router" sh -ec "
		$iptables -t nat -A PREROUTING -d $nowhere -j DNAT --to-destination $server
		$iptables -t nat -A POSTROUTING -o outer -j MASQUERADE
		$iptables -A OUTPUT -m conntrack --ctstate RELATED,ESTABLISHED -j ACCEPT
		$iptables -A OUTPUT -p udp -j DROP
		$iptables -A OUTPUT -p tcp -j DROP"
	equal "through DNAT and MASQUERADE, one flow takes listed and other names in turn" \
		"0.0.0.0 192.0.2.99 0.0.0.0 192.0.2.99" "$(for name in a.ads a b.ads b; do
			ask "$client" -b "$own#4000" "@$nowhere" $name.example
		done | xargs)"
	equal "over TCP the client is reset" reset "$(ask "$client" "@$nowhere" +tcp ads.example)"
	check "and so is the server" eventually no_connections
	heard >/dev/null
}

# counted HOST: how many packets its first rule in INPUT has counted.
counted()
{
	on "$1" iptables-save -c | sed -n 's/^\[\([0-9]*\):.*-A INPUT.*/\1/p'
}

# The router's inner side becomes a bridge with more ports. No host has the address .9.
bridged()
{
	modprobe br_netfilter
	on "$router" ./ip -batch - <<-END
		address flush dev inner
		link add name spare0 up type veth peer name spare1
		link add name spare2 up type veth peer name spare3
		link add name bridge0 up type bridge mcast_snooping 0
		link set dev spare1 up
		link set dev spare3 up
		link set dev spare0 master bridge0
		link set dev spare2 master bridge0
		link set dev inner master bridge0
		address add 198.51.100.1/24 dev bridge0
		address add fe80::1/64 dev bridge0
	END
	on "$client" ./ip -batch - <<-END
		neighbour add 198.51.100.9 lladdr 02:00:00:00:00:09 dev outer
		neighbour add fe80::9 lladdr 02:00:00:00:00:09 dev outer
	END
	recipe block
	rules_on "$client" filter '-A INPUT -p udp --sport 53'
	equal "a bridge answers queries that pass through it, also on link-local addresses" \
		"0.0.0.0 0.0.0.0" "$(ask "$client" ads.example @198.51.100.9 ads.example @fe80::9%outer)"
	equal "once, although it floods them to two ports" 1 "$(counted "$client")"
	rules_on "$client" filter
}

# Another rule clears the bit that marks a reply. Answering that would never end.
rewritten()
{
	rules_on "$client" filter '-A OUTPUT -p udp -m rtrie --dns ads -j RTRIE --answer null'
	on "$client" ./nft -f - <<-END
		table ip rewrite {
			chain output {
				type filter hook output priority -150
				meta l4proto udp @th,80,16 set 0x0100 udp checksum set 0 counter
			}
		}
	END
	on "$client" ./dig +tries=1 +time=1 @127.0.0.1 ads.example >/dev/null
	contains "a reply that is made into a query again is not answered" "packets 2 " \
		"$(on "$client" ./nft list table ip rewrite)"
}

rtrie create --exist allowed --kind domain
rtrie -t allowed insert good.example
build_network
on "$client" ./ip link set dev outer gso_max_segs 1
prefix=${tap_prefix%: }

tap_prefix="$prefix, IPv4: "
server=$server4 other=$server6 iptables=iptables other_iptables=ip6tables
own=198.51.100.2 gateway=198.51.100.1 nowhere=203.0.113.1 link_local=
stubs
pipelining
resolvers
translation

tap_prefix="$prefix, IPv6: "
server=$server6 other=$server4 iptables=ip6tables other_iptables=iptables
own=2001:db8:2::2 gateway=2001:db8:2::1 nowhere=2001:db8:3::1 link_local=fe80::1%outer
stubs
pipelining
resolvers
translation

tap_prefix="$prefix: "
rules_on "$router" nat
rules_on "$router" filter
sed s/FORWARD/OUTPUT/ block.recipe | sh -e
asks "a machine's own queries are answered" 1 127.0.0.1 ::1 fe80::1%inner
check "and its own resolver is reset" eventually no_connections
rules filter
sed s/FORWARD/OUTPUT/ block.recipe | on "$client" sh -e
asks "so are those for a server elsewhere" "$client" "$server4" "$server6"
sed s/FORWARD/INPUT/ block.recipe | sh -e
asks "and those that come in" "$router" "$server4" "$server6" fe80::1%outer
check "both reset the server too" eventually no_connections
heard >/dev/null

rules_on "$client" filter
rules filter
bridged
rewritten
rules_on "$router" filter
remove_network
rtrie destroy allowed
