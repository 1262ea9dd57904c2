# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # $back_end is from run.sh
#
# Making, showing, saving and removing rules, and their hold on a table.

# refuses MESSAGE OPTION...
refuses()
{
	local message=$1

	shift
	check_not "'$*' is refused" "$message" iptables -A OUTPUT -m rtrie "$@"
}

# lacks NAME CHAIN OPTION...: -C finds no such rule. It has two ways of saying so.
lacks()
{
	local name="$1"

	shift
	equal "$name" "status 1" "$(outcome iptables -C "$@" |
		sed '/^iptables: Bad rule/d; /^iptables: No chain.target.match/d')"
}

saved()
{
	"$1-save" -t filter | grep '^-A'
}

long=$(printf %063d 0)
rtrie create "$long" --kind domain
cat >/tmp/canonical <<END
-A INPUT -m rtrie --dns $long
-A FORWARD -p tcp -m tcp --dport 53 -m rtrie ! --dns ads --exact -j DROP
-A OUTPUT -m rtrie --dns ads --exact --value 18446744073709551614 --unreadable skip
-A OUTPUT -m rtrie --dns ads --value 0x100000000/0xff00000000 --unreadable match
-A OUTPUT -m rtrie --dns ads --value 0 -m rtrie ! --dns ads --exact --unreadable drop
-A OUTPUT -m rtrie --dns ads --type A,AAAA,HTTPS,0,65535 -j RTRIE --answer null
-A OUTPUT -m rtrie ! --dns ads ! --type PTR --unreadable skip -j RTRIE --answer nxdomain
-A OUTPUT -m rtrie --dns ads -j RTRIE --answer null --ttl 2147483647
-A OUTPUT -m rtrie --dns ads -j RTRIE --answer null --ttl 0
END
for tool in iptables ip6tables; do
	{ echo '*filter'; cat /tmp/canonical; echo COMMIT; } | $tool-restore
	equal "$tool-save gives back what was restored" "$(cat /tmp/canonical)" "$(saved $tool)"
done
contains "a listing shows a rule" "dpt:53 rtrie ! dns ads exact" "$(iptables --exact -nvL FORWARD)"
check "-C finds a rule" iptables -C FORWARD -p tcp --dport 53 -m rtrie --exact ! --dns ads -j DROP
lacks "but not its negation" FORWARD -p tcp --dport 53 -m rtrie --exact --dns ads -j DROP
contains "a listing shows types and the answer" "dns ads type A,AAAA,HTTPS,0,65535 RTRIE answer null" \
	"$(iptables -nL OUTPUT)"
check "-C finds types in any spelling, and the default --ttl" iptables -C OUTPUT -m rtrie \
	--dns ads --type a,28,TYPE65,0,65535 -j RTRIE --ttl 010 --answer null
lacks "but no other types" OUTPUT -m rtrie --dns ads --type A -j RTRIE --answer null
lacks "nor another --ttl" OUTPUT -m rtrie --dns ads -j RTRIE --answer null --ttl 1

check_not "a table in use cannot be destroyed, and the client says why" "firewall rule" \
	rtrie destroy "$long"
check_not "nor can the match be unloaded" "Resource temporarily unavailable" rmmod xt_rtrie
iptables -D INPUT -m rtrie --dns "$long"
ip6tables -D INPUT -m rtrie --dns "$long"
check "it can be as soon as its last rule is deleted" rtrie destroy "$long"

rules filter '-A OUTPUT -p udp --dport 5353 -m rtrie --dns ads --value 010' \
	'-A OUTPUT -p udp -m rtrie --dns ads --dport 5353' \
	'-A OUTPUT -p tcp --dport 5353 -m rtrie --dns ads --unreadable skip' \
	'-A OUTPUT -p tcp --dport 5353 -m rtrie --dns ads' \
	'-A OUTPUT -p tcp ! --dport 22 -m rtrie --dns ads' \
	'-A OUTPUT -p udp -m multiport --dports 53,5353 -m rtrie --dns ads'
equal "what is unreadable is dropped on the ports that a rule picks ahead of the match" \
	"drop - skip drop - drop" \
	"$(saved iptables | sed 's/.*--unreadable //; s/^-A.*/-/' | xargs)"
contains "a value with a leading 0 is decimal, as in the client" "--value 10 " "$(saved iptables)"

rules filter
refuses "there is no table 'none'" --dns none
refuses "'default' is not a domain table" --dns default
refuses '"--dns" must be specified' --exact
refuses "only be used once" --dns ads --dns ads
refuses "is no table name" --dns "${long}0"
refuses "is no table name" --dns 'a b'
refuses "below 2^64" --dns ads --value 18446744073709551616
refuses "N or N/MASK" --dns ads --value -1
refuses "N or N/MASK" --dns ads --value 1/
refuses "outside its mask" --dns ads --value 3/1
refuses "an exception is not listed" --dns ads --value nomatch
refuses "cannot be inverted" --dns ads ! --value 1
refuses "drop, match or skip" --dns ads --unreadable accept
refuses "not 'AAA'" --dns ads --type A,AAA
refuses "not ''" --dns ads --type A,
refuses "below 65536" --dns ads --type 65536
refuses "at most 15" --dns ads --type "$(seq -s, 16)"
refuses "--answer or --count must be specified" --dns ads -j RTRIE
refuses "nxdomain or null" --dns ads -j RTRIE --answer refused
refuses "0 to 2147483647 seconds" --dns ads -j RTRIE --answer null --ttl 2147483648
refuses "0 to 2147483647 seconds" --dns ads -j RTRIE --answer null --ttl -1
refuses "--ttl is for the address" --dns ads -j RTRIE --answer nxdomain --ttl 5
check_not "the target is only for the filter table" "only valid in filter table" \
	with_log iptables -t mangle -A OUTPUT -j RTRIE --answer null
equal "none of these made a rule" "" "$(saved iptables)"

options=$(for extension in '-m rtrie' '-j RTRIE'; do
	# shellcheck disable=SC2086 # two words
	iptables $extension --help | sed -n '/^rtrie match\|^RTRIE target/,$p'
done | grep -o -e '--[a-z]*' | awk '!seen[$0]++' | xargs)
equal "--help has the options" \
	"--dns --exact --value --type --unreadable --answer --ttl --count" "$options"
equal "and so has the manual page" "$options" \
	"$(for option in $options; do grep -om1 -e "$option" manual; done | xargs)"

if [ "$back_end" = legacy ]; then
	tap_prefix="$RTRIE_KERNEL, 64-bit caller: " ./raw_rules || fail "raw_rules runs to its end"
	# Later kernels of Debian take no rules from a 32-bit caller, so this is firewall-old's.
	if [ "$RTRIE_KERNEL" = 6.1 ]; then
		tap_prefix="$RTRIE_KERNEL, 32-bit caller: " ./raw_rules32 ||
			fail "raw_rules32 runs to its end"
	fi
fi
