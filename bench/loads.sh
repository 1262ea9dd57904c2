# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Usage: loads.sh PEER:KIND:FILE...
#
# In a guest: let each PEER in turn load its FILE, and print a line of JSON for each, after
# one for the kernel. A PEER is rtrie, baseline, dnsmasq or unbound, and KIND is that of
# rtrie's table. The peer must then know the key in FILE.last, which is that of the last line.

set -e

# load_table MODULE CLIENT: a module that is loaded afresh has nothing left to free.
load_table()
{
	insmod "$1"
	"$2" create list --kind "$kind"
	./loading exit "$2" -t list load --replace "$file" 2>said || { cat said >&2; exit 1; }
	"$2" -t list longest -- "$key" >/dev/null
	"$2" destroy list
	rmmod rtrie
}

load_rtrie()
{
	load_table /lib/modules/rtrie.ko rtrie
}

load_baseline()
{
	load_table baseline-6.12.ko ./baseline
}

load_dnsmasq()
{
	./loading answer pids "$key" ./dnsmasq --keep-in-foreground --conf-file="$PWD/$file" \
		--pid-file="$PWD/pids/dnsmasq" --user=root --no-resolv --no-hosts --no-poll \
		--cache-size=0 --bind-interfaces --listen-address=127.0.0.1
}

load_unbound()
{
	printf '%s\n' server: 'interface: 127.0.0.1' 'do-ip6: no' 'do-tcp: no' 'username: ""' \
		'chroot: ""' 'directory: ""' "pidfile: $PWD/pids/unbound" 'use-syslog: no' \
		'logfile: /dev/null' 'module-config: iterator' 'so-sndbuf: 0' 'outgoing-range: 1' \
		'num-queries-per-thread: 1' "include: $file" >unbound.conf
	rm -f pids/unbound
	./loading answer pids "$key" ./unbound -d -c unbound.conf
}

# As a service would, all run in a memory cgroup. The root one is never charged.
echo +memory >/sys/fs/cgroup/cgroup.subtree_control
mkdir /sys/fs/cgroup/loads pids
echo $$ >/sys/fs/cgroup/loads/cgroup.procs
rmmod rtrie

echo "{\"kernel\": \"$(uname -r)\"}"
for step; do
	file=${step##*:} kind=${step#*:}
	kind=${kind%:*} key=$(cat "$file.last")
	"load_${step%%:*}"
done
