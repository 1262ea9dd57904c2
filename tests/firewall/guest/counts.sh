# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# The target's --count, with dig as the client.

# ask SERVER NAME [OPTION]
ask()
{
	./dig +short +tries=1 +time=60 "@$1" "$2" ${3:+"$3"}
}

counts()
{
	rtrie -t "$1" sync && rtrie -t "$1" dump | xargs
}

rtrie create asked --kind domain --learn
rtrie create blocked --kind domain --learn --public
rules filter '-A OUTPUT -p udp --dport 53 -j RTRIE --count asked' \
	'-A OUTPUT -p tcp --dport 53 -j RTRIE --count asked' \
	'-A OUTPUT -p udp --dport 53 -m rtrie --dns ads -j RTRIE --answer null --count blocked'
contains "the option is saved" "-j RTRIE --answer null --count blocked" "$(iptables-save)"
equal "a rule that only counts lets queries go on" "192.0.2.99 192.0.2.99 0.0.0.0 0.0.0.0" \
	"$({ ask 127.0.0.1 news.example; ask ::1 news.example +tcp
	     ask 127.0.0.1 a.ads.example; ask ::1 A.Ads.example; } | xargs)"
ask 127.0.0.1 . >/dev/null
equal "it counts each name, but not the root" "a.ads.example 2 news.example 2" "$(counts asked)"
equal "one that answers counts too" "a.ads.example 2" "$(counts blocked)"
check_not "a table that is counted in cannot be destroyed" "in use by a firewall rule" \
	rtrie destroy asked

check_not "a table that does not learn is refused" "does not learn" \
	iptables -A OUTPUT -j RTRIE --count ads
check_not "also without the device to ask" "was not created with --learn" with_log \
	unshare -m sh -c 'mount -t tmpfs dev /dev && iptables -A OUTPUT -j RTRIE --count ads'
check_not "a container cannot count, even in a public table" "container cannot write" with_log \
	unshare -Urn iptables -A OUTPUT -j RTRIE --count blocked
check_not "nor one that only lacks CAP_SYS_ADMIN" "container cannot write" with_log \
	unshare -n ./setpriv --bounding-set -sys_admin iptables -A OUTPUT -j RTRIE --count blocked

rules filter
check "the pins go with the rules" sh -c 'rtrie destroy asked && rtrie destroy blocked'
heard >/dev/null
