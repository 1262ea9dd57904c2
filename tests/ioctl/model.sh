# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034 # the suites use the lists of groups
#
# What the suites that check every ioctl against a model start with.
#
#   run KERNEL 'ARGUMENTS OF THE 64-BIT PROGRAM' 'OF THE 32-BIT ONE'
#
# runs both, and the program in docs/ioctl.md.

# shellcheck source=tests/ioctl/suite.sh
. "$(dirname "${BASH_SOURCE[0]}")/suite.sh"
# shellcheck source=tests/ioctl/samples.sh
. tests/ioctl/samples.sh

make_samples
# shellcheck disable=SC2016 # Markdown's backquotes
sed -n '/^```text$/,/^```$/{/^```/!p}' docs/ioctl.md >"$tmp/example.out"

# The caller's word size means nothing to the groups that only $all has.
most="basics arguments queries tables swaps owners build expiry access leaks edges fuzz"
all="$most reload caps deadlines"

run()
{
	guest "$1" --put "$tmp/words" --put "$tmp/paths" --put "$tmp/suffixes" \
		--put "$programs/example64" --put "$programs/example32" \
		--put "$tmp/example.out" "
		. /lib/tap.sh
		for bits in 64 32; do
			equal \"\$bits-bit example prints what docs/ioctl.md says\" \
				\"\$(cat example.out)\" \"\$(./example\$bits)\"
		done
		./ioctl-test64 $2 && ./ioctl-test32 $3"
}
