# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2016 # containers expand their own commands
#
# The hook's interface: its requests, its rights, and namespaces that come and go.

rtrie create counts --kind domain --learn --public
unshare -n sh -c "./ip link set lo up; ./hook fuzz ${SEED:-1} ${REQUESTS:-2000}" ||
	fail "the fuzzer runs to its end"

rtrie create open --kind domain --public
rtrie -t open insert ads.example
check_not "the hook takes CAP_NET_ADMIN" "not permitted" \
	./setpriv --bounding-set -net_admin ./hook set open
check_not "and root of a user namespace cannot set the machine's" "not permitted" \
	unshare -Ur ./hook set open
check_not "a container cannot name a private table" "not permitted" unshare -Urn ./hook set ads
check_not "nor can one that only lacks CAP_SYS_ADMIN" "not permitted" \
	unshare -n ./setpriv --bounding-set -sys_admin ./hook set ads
check_not "nor count, even in a public one" "not permitted" unshare -Urn ./hook set open counts

mkfifo /tmp/go /tmp/done
{ read -r _ </tmp/go; rtrie configure open --no-public; echo >/tmp/done; } &
echo other.example >/tmp/other
equal "its hook on a public table works, and drops all once that is private" "blocked 1 0" \
	"$(unshare -Urn sh -c './ip link set lo up; ./hook set open
		{ ./hook storm 127.0.0.1 & echo $! >/tmp/storm; } | cat; kill "$(cat /tmp/storm)"
		through() { ./flood /tmp/other 1 true | awk "{ print (\$3 > 0) }"; }
		through; echo >/tmp/go; read -r _ </tmp/done; through' | xargs)"
rm /tmp/go /tmp/done
check "its pin goes with the container" eventually rtrie destroy open

# Each host ends with its hook on, while queries come in over the link and its own go out.
echo 0 >/proc/sys/net/ipv6/conf/default/accept_dad
for round in $(seq "${ROUNDS:-3}"); do
	host=$(namespace) storms=''
	link 1 "$host" 192.0.2 2001:db8:1
	on "$host" ./hook set ads counts
	mkfifo /tmp/storms
	exec 3<>/tmp/storms
	for way in 1/192.0.2.2 1/2001:db8:1::2 "$host/192.0.2.1" "$host/2001:db8:1::1"; do
		nsenter -t "${way%/*}" -n ./hook storm "${way#*/}" >&3 &
		storms="$! $storms"
	done
	equal "round $round: a new host blocks, both ways and for both versions of IP" "4 blocked" \
		"$(timeout 120 head -n 4 <&3 | uniq -c | xargs)"
	if [ "$round" = 1 ]; then
		equal "and resets its own clients' connections" "reset reset" \
			"$(on "$host" ./dig +short +tcp +tries=1 +time=60 ads.example @192.0.2.1 \
				ads.example @2001:db8:1::1 2>&1 | grep -o 'reset$' | xargs)"
		equal "the guest's own namespace has no hook" 192.0.2.99 \
			"$(./dig +short +tries=1 +time=60 @127.0.0.1 ads.example)"
		check_not "the hook holds the module" "xt_rtrie" rmmod xt_rtrie
	fi
	# shellcheck disable=SC2086 # separate numbers
	set -- $storms
	kill "$1" "$2" "$host"
	eventually test ! -e /sys/class/net/inner || fail "round $round: the host goes"
	kill "$3" "$4"
	rm /tmp/storms
done
check "their pins go with them" eventually rtrie destroy counts
heard >/dev/null
