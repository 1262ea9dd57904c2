# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What a suite or a soak starts with:
#
#   # shellcheck source=tests/lib/suite.sh
#   . "$(dirname "$0")/../lib/suite.sh"
#
# It gives all of host.sh (set -euo pipefail, $top, die, userspace) and tap.sh
# (check, equal, skip...), changes to $top, and makes $tmp, a directory that is
# removed on exit. Most suites boot $stock. Not every host can get every kernel or package:
#
#   has kernel|deps NAME
#
# prepares it with that script, or reports a skip with the reason and fails.

# shellcheck source=scripts/lib/host.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../scripts/lib/host.sh"
# shellcheck source=tests/lib/tap.sh
. "$top/tests/lib/tap.sh"

has()
{
	can_have "$top/scripts/$1" "$2" && return
	skip "the part of ${0##*/} that needs $2" "$reason"
	return 1
}

# recipe PAGE HEADING: the shell code from that heading of a Markdown page to the next.
recipe()
{
	awk -v heading="$2" '/^##/ { here = $0 == heading }
		/^```/ { code = $0 == "```sh"; next }
		here && code' "$1" | grep .
}

cd "$top" || exit
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT
