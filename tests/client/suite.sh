# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the client's suites start with, in place of tests/lib/suite.sh.

# shellcheck source=tests/lib/suite.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib/suite.sh"

tests=tests/client
userspace tests
mkdir "$tmp/data"
cp $tests/guest/* $tests/data/* build/userspace/{{library,search}-test,meddle.so,on-terminal,own} \
	"$tmp/data"

# guest KERNEL COMMAND: run COMMAND with all of $tmp/data in /data. One processor
# is the cheapest to emulate, and enough unless COMMAND reloads tables under their readers.
guest()
{
	local file options=()

	[[ $2 = *reload.sh* ]] || options=(--cpus 1)
	for file in "$tmp"/data/*; do
		options+=(--put "$file")
	done
	scripts/vm --kernel "$1" --timeout 1800 "${options[@]}" "$2"
}
