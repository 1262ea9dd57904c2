# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2034 # the parts use these variables
#
# Hosts in network namespaces. A host is the number of a process in it; the guest is 1.

on()
{
	local host="$1"

	shift
	nsenter -t "$host" -n "$@"
}

# Print a new host, which forwards packets. It lasts until it is killed.
namespace()
{
	{
		unshare -n sh -c 'ip link set lo up; cd /proc/sys/net
			echo 0 >ipv6/conf/default/accept_dad
			echo 1 >ipv4/ip_forward; echo 1 >ipv6/conf/all/forwarding
			echo $$; exec sleep 9999 >/dev/null' &
	} | head -n 1
}

# link HOST HOST PREFIX4 PREFIX6: the first is .1 and fe80::1, and the other's router.
link()
{
	on "$1" ./ip -batch - <<-END
		link add name inner type veth peer name outer netns $2
		address add $3.1/24 dev inner
		address add $4::1/64 dev inner
		address add fe80::1/64 dev inner
		link set dev inner up
	END
	on "$2" ./ip -batch - <<-END
		address add $3.2/24 dev outer
		address add $4::2/64 dev outer
		link set dev outer up
		route add 0.0.0.0/0 via $3.1
		route add ::/0 via $4::1
	END
}

# $client is behind $router, and asks the guest's resolver at $server4 and $server6.
build_network()
{
	echo 0 >/proc/sys/net/ipv6/conf/default/accept_dad
	router=$(namespace) client=$(namespace) server4=192.0.2.1 server6=2001:db8:1::1
	link 1 "$router" 192.0.2 2001:db8:1
	link "$router" "$client" 198.51.100 2001:db8:2
	./ip route add 198.51.100.0/24 via 192.0.2.2
	./ip route add 2001:db8:2::/64 via 2001:db8:1::2
}

remove_network()
{
	./ip link delete dev inner
	kill "$router" "$client"
}
