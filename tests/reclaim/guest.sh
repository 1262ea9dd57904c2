# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# Playing the scenes of scenes.ko, and judging their counts.

# shellcheck source=tests/lib/tap.sh
. /lib/tap.sh

scenes=/sys/module/scenes/parameters

count()
{
	cat "$scenes/$1"
}

# charged SCENE: the KiB of slab that playing it costs a new cgroup.
charged()
{
	local cgroup="/sys/fs/cgroup/$1"

	mkdir "$cgroup"
	sh -c "echo 0 >$cgroup/cgroup.procs; echo $1 >$scenes/play"
	awk '$1 == "slab" { print int($2 / 1024) }' "$cgroup/memory.stat"
}

insmod scenes.ko

echo drain >$scenes/play
equal "a drain under a spinlock takes every key" 0 "$(count keys)"
check "it meets tombstones" test "$(count tombstones)" -gt 0
check "it passes fewer than a block's for each key" test "$(count tombstones)" -lt $((70000 * 63))
equal "stores into other tries succeed straight after it" 0 "$(count refused)"

echo store-among-tombstones >$scenes/play
check "deletes under a spinlock leave tombstones" test "$(count tombstones)" -gt 10000
equal "atomic stores among them succeed" "0 29000" "$(count refused) $(count keys)"

echo +memory >/sys/fs/cgroup/cgroup.subtree_control
check "a module's trie is not charged to its writer" test "$(charged fill)" -lt 500
equal "though it holds every key" 50000 "$(count keys)"
check "it is charged if the module asks" test "$(charged fill-accounted)" -gt 1500

rmmod scenes
