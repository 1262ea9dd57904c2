# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Usage: run.sh PART...
#
# In a guest: run each PART.sh once for each back end, or for those in $BACK_ENDS, with a
# resolver on every address. It has no upstream, answers for all of .example, and logs
# each query. Then run the parts in $ONCE, which use no iptables.

# shellcheck source=tests/lib/tap.sh
. /lib/tap.sh
# shellcheck source=tests/firewall/guest/network.sh
. ./network.sh

# use BACK-END: make it the one that iptables and its kin run.
use()
{
	local command

	mkdir "/tmp/$1"
	for command in iptables ip6tables iptables-save iptables-restore ip6tables-save \
		ip6tables-restore; do
		ln -s "/usr/bin/xtables-$1-multi" "/tmp/$1/$command"
	done
	PATH=/tmp/$1:$PATH
}

# rules_on HOST TABLE RULE...: make these the only rules in TABLE, for IPv4 and IPv6.
rules_on()
{
	local host="$1" table="$2"

	shift 2
	printf '%s\n' "*$table" "$@" COMMIT >/tmp/rules
	on "$host" sh -ec 'iptables-restore /tmp/rules; ip6tables-restore /tmp/rules' ||
		fail "set-up: the rules are taken" "$(cat /tmp/rules)"
}

rules()
{
	rules_on 1 "$@"
}

# eventually COMMAND...: for what the kernel does in the background.
eventually()
{
	for _ in $(seq 300); do
		! "$@" || return 0
		sleep 0.1
	done
	return 1
}

# heard: the names that the resolver has been asked for since the last call.
heard()
{
	sed -n 's/.* query\[A\] \([^ ]*\) .*/\1/p' /tmp/queries | sort -u | xargs
	: >/tmp/queries
}

./dnsmasq --user=root --conf-file=/dev/null --pid-file=/tmp/dnsmasq.pid --no-resolv --no-hosts \
	--address=/example/192.0.2.99 --local=/example/ \
	--log-queries --log-facility=/tmp/queries
rtrie create ads --kind domain
printf '%s\t%s\n' ads.example 0 ok.ads.example nomatch bad.ok.ads.example 0 \
	wide.example 0x100000005 five.wide.example 5 .below.example 0 |
	rtrie -t ads load - 2>/dev/null

equal "the match is not loaded until a rule needs it" rtrie "$(grep -o '^[a-z_]*rtrie' /proc/modules)"
for back_end in ${BACK_ENDS:-nft legacy}; do
	use "$back_end"
	for part; do
		tap_prefix="$RTRIE_KERNEL, $back_end: "
		# shellcheck source=/dev/null
		(. "./$part.sh") || fail "$part.sh runs to its end"
		rules filter
	done
done

tap_prefix="$RTRIE_KERNEL: "
for part in ${ONCE:-}; do
	# shellcheck source=/dev/null
	(. "./$part.sh") || fail "$part.sh runs to its end"
done
check "with the rules gone, the match unloads" eventually rmmod xt_rtrie
check "and no pin is left" rtrie destroy ads
check "and rtrie unloads" rmmod rtrie
