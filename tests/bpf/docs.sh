# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# In a guest: the commands of docs/bpf.md, and what its program then does.

# shellcheck source=tests/lib/tap.sh
. /lib/tap.sh
# shellcheck source=tests/bpf/unload.sh
. ./unload.sh

PATH=$PATH:$PWD

# Which of three sysctls the cgroup can write. It must be able to read them all.
writable()
(
	echo 0 >/sys/fs/cgroup/box/cgroup.procs
	for name in kernel/hostname kernel/domainname vm/swappiness; do
		value=$(cat /proc/sys/$name) || echo "unreadable"
		echo "$value" 2>/dev/null >/proc/sys/$name && echo "${name#*/}"
	done | xargs
)

check "the commands that attach the program work" sh -e attach.sh
equal "a rule is enforced, and so is its exception" "hostname swappiness" "$(writable)"
check "other cgroups are not bound" sysctl -w kernel.domainname=example
check_not "rmmod is refused while the program is attached" "Resource temporarily unavailable" \
	rmmod rtrie

echo /proc/sys/vm | rtrie -t sysctls load --replace - 2>/dev/null
equal "the program follows a reload" "hostname domainname" "$(writable)"
rtrie save saved
rtrie destroy sysctls
equal "it refuses every write once the table is destroyed" "" "$(writable)"
rtrie restore saved 2>/dev/null
equal "it finds the restored table" "hostname domainname" "$(writable)"

check "the commands that detach it work" sh -e detach.sh
equal "the cgroup is free again" "hostname domainname swappiness" "$(writable)"
check "and so is the module" unload

insmod /lib/modules/rtrie.ko
rmdir /sys/fs/cgroup/box
check "the same object is attached to a module that was loaded anew" sh -e attach.sh
equal "and finds its table there" "hostname swappiness" "$(writable)"

type_console policy.console >typed
check "a policy is learnt and enforced as the page shows" \
	sh -c "test -s typed && diff policy.console typed"
