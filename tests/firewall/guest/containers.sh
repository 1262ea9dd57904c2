# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Which tables a rule may name. The containers have no /dev/rtrie.

# contained COMMAND: as root of new user, network and mount namespaces.
contained()
{
	unshare -Urnm sh -c "mount -t tmpfs dev /dev && ./ip link set lo up && $1" 2>&1
}

# As root of a container that shares the machine's user namespace.
without_sys_admin()
{
	./setpriv --bounding-set -sys_admin "$@"
}

rtrie create open --kind domain --public
rtrie -t open insert ads.example
printf '%s\n' '*filter' '-A OUTPUT -p udp -m rtrie --dns ads -j REJECT' COMMIT >/tmp/private
sed 's/ads/open/' /tmp/private >/tmp/public
sed 's/ads/none/' /tmp/private >/tmp/missing

# Only the machine's root can load the modules that the legacy back end needs.
iptables-restore /tmp/public
check "the machine's firewall needs no CAP_SYS_ADMIN to name any table" \
	without_sys_admin iptables-restore /tmp/private
rules filter
check "with it, so may a network namespace" unshare -n iptables-restore /tmp/private

check_not "a container cannot name a private table" "table 'ads' is not public" \
	with_log contained 'iptables-restore /tmp/private'
check_not "nor a missing one" "table 'none' does not exist" \
	with_log contained 'iptables-restore /tmp/missing'
check_not "nor can one that only lacks CAP_SYS_ADMIN" "table 'ads' is not public" \
	with_log unshare -n ./setpriv --bounding-set -sys_admin iptables-restore /tmp/private

# The container's rule stays while the table is made private, by way of a pipe.
mkfifo /tmp/go /tmp/done
{ read -r _ </tmp/go; rtrie configure open --no-public; echo >/tmp/done; } &
echo ads.example >/tmp/listed
echo other.example >/tmp/other
# shellcheck disable=SC2016 # the container expands it
equal "a container's rule on a public table works, and drops all once that is private" \
	"listed:0 other:1 listed:0 other:0" "$(contained '
	ask() {
		for name in listed other; do
			./flood /tmp/$name 1 true | awk "{ print \"$name:\" (\$3 > 0) }"
		done
	}
	iptables-restore /tmp/public && ip6tables-restore /tmp/public
	iptables -A INPUT -j DROP; ip6tables -A INPUT -j DROP
	ask; echo >/tmp/go; read -r _ </tmp/done; ask' | xargs)"
rm /tmp/go /tmp/done
check "its pin goes with the container" eventually rtrie destroy open
