# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154,SC2016 # the hosts are from network.sh; zones have dollars
#
# The service's replies reach real clients, and are believed. Each client gets one try.

# shellcheck source=tests/firewall/guest/block.sh
. ./block.sh
# shellcheck source=tests/firewall/guest/network.sh
. ./network.sh

# blocks_on HOST SETTING...
blocks_on()
{
	local host="$1"

	shift
	configure 'list = /tmp/ads' "$@"
	on "$host" rtrie-block start 2>/tmp/said || fail "set-up: it starts" "$(cat /tmp/said)"
}

# ask HOST ARGUMENT...: what dig hears, on one line.
ask()
{
	local host="$1"

	shift
	on "$host" ./dig +short +tries=1 +time=10 "$@" 2>&1 |
		sed '/no servers/d; s/.*: connection //' | xargs
}

# asks NAME HOST SERVER...: at each, a listed name over UDP and TCP, and another name.
asks()
{
	local name="$1" host="$2" server queries='' wanted=''

	shift 2
	for server; do
		queries="$queries ads.example @$server ads.example @$server +tcp a.example @$server"
		wanted="$wanted 0.0.0.0 reset 192.0.2.99"
	done
	# shellcheck disable=SC2086 # separate words
	equal "$name" "${wanted# }" "$(ask "$host" $queries)"
}

# firewall HOST: standard input is all its rules.
firewall()
{
	{ echo flush ruleset; cat; } | on "$1" ./nft -f - || fail "set-up: the rules are taken"
}

stubs()
{
	local library

	blocks_on "$client"
	printf '%s\n' "nameserver $server4" 'options timeout:30 attempts:1' >/etc/resolv.conf
	for library in glibc musl; do
		equal "$library gets null addresses at once, and the real one for another name" \
			"2 0.0.0.0 1 192.0.2.99 2 ::" "$(on "$client" "./lookup-$library" ads.example \
				w.ads.example a.example | sort | uniq -c | xargs)"
	done
	asks "so does dig" "$client" "$server4" "$server6"
	equal "also at a link-local address" 0.0.0.0 \
		"$(ask "$client" @fe80::1%outer ads.example)"
	contains "EDNS version 1 gets BADVERS" "status: BADVERS" \
		"$(on "$client" ./dig +edns=1 +noednsnegotiation "@$server4" ads.example)"
	equal "after which dig asks again" 0.0.0.0 \
		"$(ask "$client" +edns=1 "@$server4" ads.example | sed 's/.* //')"

	firewall "$client" <<-END
		table inet nat {
			chain output {
				type nat hook output priority -100
				ip daddr 203.0.113.1 dnat ip to $server4
				ip6 daddr 2001:db8:3::1 dnat ip6 to $server6
			}
		}
	END
	asks "through DNAT the reply is from the server that was asked" "$client" \
		203.0.113.1 2001:db8:3::1
}

# The rules are those that each program writes, with "outer" as its device.
tunnels()
{
	local host direction to from

	firewall "$client" <<-END
		table inet wg-quick {
			chain preraw {
				type filter hook prerouting priority -300
				iifname != outer ip daddr 198.51.100.2 fib saddr type != local drop
				iifname != outer ip6 daddr 2001:db8:2::2 fib saddr type != local drop
			}
		}
	END
	asks "the reply gets past wg-quick's rules" "$client" "$server4" "$server6"

	firewall "$client" </dev/null
	./ip address add 100.100.100.100/32 dev lo
	on "$router" ./ip route add 100.100.100.100 via "$server4"
	on "$client" iptables-restore <<-END
		*filter
		:ts-input -
		-A INPUT -j ts-input
		-A ts-input -s 198.51.100.2 -i lo -j ACCEPT
		-A ts-input -s 100.115.92.0/23 ! -i outer -j RETURN
		-A ts-input -s 100.64.0.0/10 ! -i outer -j DROP
		-A ts-input -i outer -j ACCEPT
		COMMIT
	END
	asks "and Tailscale's" "$client" 100.100.100.100

	firewall "$client" <<-END
		table inet vpn {
			chain input {
				type filter hook input priority 0
				th sport 53 meta ipsec missing drop
			}
		}
	END
	for pair in "198.51.100.2 $server4" "2001:db8:2::2 $server6"; do
		for host in "$client" 1; do
			from=${pair% *} to=${pair#* }
			[ "$host" != 1 ] || from=${pair#* } to=${pair% *}
			for direction in "src $from dst $to/out" "src $to dst $from/in"; do
				echo "xfrm state add ${direction%/*} proto esp spi 256 mode tunnel" \
					"enc cipher_null '' auth digest_null ''"
				for protocol in 17 6; do
					echo "xfrm policy add ${direction%/*} proto $protocol" \
						"dir ${direction#*/} tmpl ${direction%/*} proto esp mode tunnel"
				done
			done | on "$host" ./ip -batch - || fail "set-up: IPsec"
		done
	done
	asks "and an IPsec policy, with a rule that wants IPsec too" "$client" "$server4" "$server6"
	for host in "$client" 1; do
		on "$host" ./ip xfrm policy flush
	done
	firewall "$client" </dev/null
	on "$client" rtrie-block stop
}

# One BIND is both ends: it forwards what comes to port 5300 to its own port 53.
bind()
{
	local server='@127.0.0.1 -p 5300' before

	printf '%s\n' '$TTL 60' '@ SOA ns root 1 1 1 1 1' '@ NS ns' '* A 192.0.2.99' >/tmp/zone
	cat >/tmp/named.conf <<-END
		options {
			directory "/tmp"; pid-file none; session-keyfile none; dnssec-validation no;
			listen-on port 5300 { 127.0.0.1; }; listen-on { 198.51.100.2; };
			listen-on-v6 { none; }; max-cache-size 4M;
		};
		controls { };
		view server {
			match-destinations { 198.51.100.2; }; recursion no;
			zone example { type primary; file "zone"; };
		};
		view forwarder { forward only; forwarders { 198.51.100.2; }; empty-zones-enable no; };
	END
	nsenter -t "$client" -n ./named -g -n 1 -c /tmp/named.conf 2>/tmp/named.log &
	for _ in $(seq 600); do
		! grep -q ' running$' /tmp/named.log || break
		sleep 0.2
	done
	blocks_on "$client" 'ttl = 1h'
	# shellcheck disable=SC2086 # separate words
	{
		contains "BIND's server sends cookies" "(good)" \
			"$(on "$client" ./dig @198.51.100.2 a.example)"
		equal "BIND believes us after that server's answer" "192.0.2.99 0.0.0.0" \
			"$(ask "$client" $server a.example ads.example)"
		before=$(blocked)
		ask "$client" $server ads.example MX ads.example MX >/dev/null
		blocks_on "$client" 'ttl = 1h' 'answer = nxdomain'
		equal "it keeps an empty answer and NXDOMAIN for ttl, and asks once for each" \
			"NXDOMAIN 35 NXDOMAIN 35 2" "$(on "$client" ./dig $server w.ads.example \
				w.ads.example | sed -n 's/.*status: \([A-Z]*\).*/\1/p
					s/.*\s3600\s*IN\s*SOA.*/35/p; s/.*\s\(35\)..\s*IN\s*SOA.*/\1/p' |
				xargs) $(($(blocked) - before))"
	}
	kill -KILL $!
	on "$client" rtrie-block stop
}

blocked()
{
	on "$client" rtrie-block status | sed -n 's/.* \([0-9]*\) blocked$/\1/p'
}

routing()
{
	blocks_on "$router" 'chains = FORWARD INPUT' 'interfaces = inn+'
	firewall "$router" <<-END
		table inet raw {
			chain prerouting {
				type filter hook prerouting priority -300
				th dport 53 notrack
				th sport 53 notrack
			}
			chain output {
				type filter hook output priority 0
				meta l4proto { udp, tcp } ct state != untracked counter
			}
		}
	END
	asks "a router answers for its clients" "$client" "$server4" "$server6"
	equal "with port 53 untracked, so are the replies" "packets 0" \
		"$(on "$router" ./nft list ruleset | grep -o 'packets [0-9]*'
		on "$router" grep port=53 /proc/net/nf_conntrack)"
	equal "a stranger gets no answer" refused "$(ask 1 @192.0.2.2 ads.example)"
	firewall "$router" <<-END
		table inet closed {
			chain forward {
				type filter hook forward priority 10
				udp dport 53 reject
			}
		}
	END
	equal "nor does a client whom the firewall refuses" refused \
		"$(ask "$client" "@$server4" ads.example)"
	firewall "$router" </dev/null
}

vrf()
{
	on "$router" ./ip -batch - <<-END
		link add name blue up type vrf table 7
		link set dev inner master blue
		address add 2001:db8:2::1/64 dev inner
		address add fe80::1/64 dev inner
		link set dev outer master blue
		address add 2001:db8:1::2/64 dev outer
	END
	asks "'interfaces' may name a member of a VRF" "$client" "$server4" "$server6"
	equal "also for the router's own addresses" "0.0.0.0 0.0.0.0 0.0.0.0" \
		"$(ask "$client" ads.example @198.51.100.1 ads.example @2001:db8:2::1 \
			ads.example @fe80::1%outer)"
	equal "and the other members stay out" refused "$(ask 1 @192.0.2.2 ads.example)"
	on "$router" ./ip link delete dev blue
}

# The router's inner side becomes a bridge with more ports. No host has the address .9.
bridge()
{
	modprobe br_netfilter
	on "$router" ./ip -batch - <<-END
		address flush dev inner
		link add name spare0 up type veth peer name spare1
		link add name spare2 up type veth peer name spare3
		link add name bridge0 up promisc on type bridge mcast_snooping 0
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
	blocks_on "$router" 'chains = FORWARD'
	firewall "$client" <<-END
		table inet count {
			chain input {
				type filter hook input priority 0
				udp sport 53 counter
			}
		}
	END
	equal "a bridge in promiscuous mode answers" "0.0.0.0 0.0.0.0" \
		"$(ask "$client" ads.example @198.51.100.9 ads.example @fe80::9%outer)"
	contains "once, although it floods each query to two ports" "packets 2 " \
		"$(on "$client" ./nft list ruleset)"
}

echo ads.example >/tmp/ads
build_network
stubs
tunnels
bind
routing
vrf
bridge
