# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The target, before whole packets: see wire.h. Every packet from the link meets the
# match and then the target, so that neither shields the other.

router=$(namespace)
on "$router" ./ip -batch - <<END
link add name link0 address 02:00:00:00:00:01 type veth peer name wire
address add 192.0.2.1/24 dev link0
address add 2001:db8:1::1/64 dev link0
link set dev link0 up
link set dev wire up
neighbour add 192.0.2.2 lladdr 02:00:00:00:00:02 dev link0
neighbour add 2001:db8:1::2 lladdr 02:00:00:00:00:02 dev link0
route add 0.0.0.0/0 via 192.0.2.2
route add ::/0 via 2001:db8:1::2
END

# wire_rules RULE...: these too.
wire_rules()
{
	rules_on "$router" filter ':caught -' "$@" '-A INPUT -i link0 -j caught' \
		'-A FORWARD -j caught' '-A OUTPUT -m mark --mark 1 -j caught' \
		'-A caught -m rtrie --dns ads ! --type AAAA --unreadable skip' \
		'-A caught -p udp --dport 5353 -j RTRIE --answer nxdomain' \
		'-A caught -j RTRIE --answer null'
}

wire_rules
on "$router" ./answers || fail "answers runs to its end"
on "$router" ./malformed "${SEED:-1}" "${PACKETS:-3000}" || fail "malformed runs to its end"

tap_prefix="${tap_prefix%: }, tracked: "
wire_rules '-A INPUT -m conntrack --ctstate NEW'
on "$router" ./malformed $((${SEED:-1} + 1)) "${PACKETS:-3000}" ||
	fail "malformed runs to its end"

rules_on "$router" filter
kill "$router"
