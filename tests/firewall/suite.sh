# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the suites that boot a firewall share.
#
#   guest KERNEL COMMAND FILE...   scripts/vm, with guest/, a resolver, dig and ip.
#                                  A FILE that starts with -- is an option

# shellcheck source=tests/lib/suite.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib/suite.sh"

make_in tests/firewall guest

guest()
{
	local each options=()

	for each in tests/firewall/guest/* $(type -P dnsmasq dig ip) "${@:3}"; do
		[[ $each = --* ]] || each=--put=$each
		options+=("$each")
	done
	scripts/vm --kernel "$1" --firewall --timeout 3600 "${options[@]}" "$2"
}
