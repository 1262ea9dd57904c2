# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What a suite in scripts/suites or scripts/soaks starts with:
#
#   # shellcheck source=scripts/lib/suite.sh
#   . "$(dirname "$0")/../lib/suite.sh"
#
# It gives all of host.sh (set -euo pipefail, $top, die, userspace) and tap.sh
# (check, equal, skip...), changes to $top, and makes $tmp, a directory that is
# removed on exit.

# shellcheck source=scripts/lib/host.sh
. "$(dirname "${BASH_SOURCE[0]}")/host.sh"
# shellcheck source=scripts/lib/tap.sh
. "$top/scripts/lib/tap.sh"

cd "$top" || exit
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT
