# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Usage: service.sh ROUNDS MILLISECONDS
#
# In a guest: time rtrie-block with the hosts files list.1 to list.5. Prints a line of JSON
# for each figure. The peer "ours" is the service.

set -e
rounds=$1 time=$2

figure()
{
	echo "{\"work\": \"$1\", \"peer\": \"$2\", \"figure\": $3}"
}

# timed WORK PEER COMMAND...
timed()
{
	local work="$1" peer="$2"

	shift 2
	./loading exit "$@" >result 2>said || { cat said >&2; exit 1; }
	figure "$work" "$peer" "$(sed -n 's/.*"load": \([0-9.]*\).*/\1/p' result)"
}

# add_host NET: print a process in a new host at 192.0.NET.2.
add_host()
{
	local host

	host=$({ unshare -n sh -c 'echo $$; exec sleep 99999 >/dev/null' & } | head -n 1)
	./ip link add name "link$1" type veth peer name link0 netns "$host"
	./ip address add "192.0.$1.1/24" dev "link$1"
	./ip link set dev "link$1" up
	printf '%s\n' "address add 192.0.$1.2/24 dev link0" 'link set dev link0 up' 'link set lo up' |
		nsenter -t "$host" -n ./ip -batch -
	echo "$host"
}

# Those that did the service's work in release 1.3.
add_rules()
{
	local block='-m rtrie --dns blocklist' answer='-j RTRIE --answer null' chain

	{
		printf '%s\n' '*filter' ':block -' \
			'-A block -m rtrie --dns blocklist-pass --unreadable skip -j RETURN' \
			"-A block -p udp $block --unreadable drop $answer" \
			"-A block -p tcp $block --unreadable skip $answer"
		for chain in INPUT OUTPUT; do
			printf "%s -p %s --dport 53 -j block\n" "-I $chain" udp "-I $chain" tcp
		done
		echo COMMIT
	} | nsenter -t "$1" -n iptables-legacy-restore
}

service()
{
	nsenter -t "$hooked" -n rtrie-block "$@"
}

httpd -p 127.0.0.1:8080 -h "$PWD"
hooked=1 bare=$(add_host 2) ruled=$(add_host 3)
{
	echo 'chains = INPUT OUTPUT'
	printf 'list = http://127.0.0.1:8080/%s\n' list.?
} >/etc/rtrie/block.conf
service start 2>/dev/null
rtrie create plain --kind domain

for round in $(seq "$rounds"); do
	for list in list.?; do
		echo "0.0.0.0 round$round.$list.example" >>"$list"
	done
	timed changed ours /usr/bin/rtrie-block reload
	timed unchanged ours /usr/bin/rtrie-block reload
	timed changed plain /usr/bin/rtrie -t plain load --replace list.?
	figure unchanged plain "$(sed -n 's/.*"load": \([0-9.]*\).*/\1/p' result)"
	timed why ours /usr/bin/rtrie-block why "round$round.list.1.example"
	rtrie -t blocklist insert changed.example
	timed why plain /usr/bin/rtrie-block start
done

# From here on the hook is in a host of its own, as the rules are.
service stop
hooked=$(add_host 4)
service start 2>/dev/null
add_rules "$ruled"
# The service has skipped the names that are public suffixes.
rtrie -t blocklist dump | awk '$2 == 0 { print $1 }' >blocked
# These differ by less than the machine's speed does, so their turns are many and short.
peers="ours/4/$hooked plain/3/$ruled"
for round in $(seq $((5 * rounds))); do
	peers="${peers#* } ${peers% *}"
	for peer in $peers; do
		net=192.0.$(echo "$peer" | cut -d/ -f2)
		figure others "${peer%%/*}" "$(./queries "$net.2" blocked 64 "$time" "$round")"
		figure own "${peer%%/*}" \
			"$(nsenter -t "${peer##*/}" -n ./queries "$net.1" blocked 1 "$time" "$round")"
	done
	# shellcheck disable=SC2046 # three numbers
	set -- $(./passing $((time / 4 + 1)) "$bare" "$hooked" "$ruled")
	figure passing ours $(($2 - $1))
	figure passing plain $(($3 - $1))
done
