# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Usage: answers.sh ROUNDS MILLISECONDS WINDOW...
#
# In a guest: time the answers for the names in the file "listed". Each peer is a host
# in a network namespace, on its own link to the guest. Prints a line of JSON for each run.

set -e
rounds=$1 time=$2
shift 2

# add_host NET: print a process in a new host at 192.0.NET.2.
add_host()
{
	local host

	host=$({ unshare -n sh -c 'echo $$; exec sleep 99999 >/dev/null' & } | head -n 1)
	./ip link add name "link$1" type veth peer name link0 netns "$host"
	./ip address add "192.0.$1.1/24" dev "link$1"
	./ip link set dev "link$1" up
	nsenter -t "$host" -n ./ip address add "192.0.$1.2/24" dev link0
	nsenter -t "$host" -n ./ip link set dev link0 up
	echo "$host"
}

rtrie create listed --kind domain
rtrie -t listed load --replace listed 2>/dev/null
nsenter -t "$(add_host 2)" -n \
	iptables -A INPUT -p udp --dport 53 -m rtrie --dns listed -j RTRIE --answer null

sed 's|.*|address=/&/#|' listed >dnsmasq.conf
nsenter -t "$(add_host 3)" -n ./dnsmasq --user=root --conf-file="$PWD/dnsmasq.conf" --pid-file= \
	--no-resolv --no-hosts --no-poll --bind-interfaces --listen-address=192.0.3.2

echo "{\"kernel\": \"$(uname -r)\"}"
peers='rtrie:2 dnsmasq:3'
for round in $(seq "$rounds"); do
	for window; do
		for peer in $peers; do
			rate=$(./queries "192.0.${peer#*:}.2" listed "$window" "$time" "$round")
			echo "{\"peer\": \"${peer%:*}\", \"window\": $window, \"rate\": $rate}"
		done
	done
	peers="${peers#* } ${peers% *}"
done
