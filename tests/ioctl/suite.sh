# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the suites of tests/ioctl start with: suite.sh, the programs
# built in $programs, and
#
#   guest KERNEL [VM-OPTION]... 'COMMAND'
#
# which runs COMMAND beside ioctl-test64 and ioctl-test32.

# shellcheck source=tests/lib/suite.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib/suite.sh"

programs=$top/build/ioctl

make_in tests/ioctl

# Many ioctls wait for a grace period, which takes long unless it is expedited.
guest()
{
	local status=0

	scripts/vm --kernel "$1" --append rcupdate.rcu_expedited=1 --timeout 1500 \
		--put "$programs/ioctl-test64" --put "$programs/ioctl-test32" "${@:2}" ||
		status=$?
	equal "$1: the guest ends cleanly" 0 $status
}
