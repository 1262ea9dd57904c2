# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What every script on the host starts with.
#
#   $top           the root of the source tree
#   $cache         where kernels are kept between runs
#   $stock         the stock kernel that tests boot: $RTRIE_STOCK, by default 6.12
#   $module_sources
#                  an array of the files and directories that make the modules
#   $unavailable   the exit status for what this host cannot get: see can_have
#   say TEXT       report progress on standard error
#   die TEXT       report an error and exit with $die_status (default 1)
#   usage          print the comment at the top of the calling script
#   debian_codename
#                  print that of this host, such as bookworm, or nothing if it is no Debian
#   can_have COMMAND...
#                  run scripts/kernel or scripts/deps. If that ends with $unavailable,
#                  set $reason and fail; after another error, exit
#   lock FILE      wait for an exclusive lock, held on descriptor 9
#   quietly LOG COMMAND...
#                  run COMMAND into LOG, and show the end of LOG if it fails
#   userspace TARGET...
#                  make these in userspace/, into $top/build/userspace
#   extension TARGET...
#                  the same in userspace/iptables/, into $top/build/iptables
#   make_in DIR TARGET...
#                  the same in DIR, into the directory of its last name in build/

set -euo pipefail

# shellcheck disable=SC2034 # for the scripts that source this one
{
	top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
	cache=${RTRIE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/rtrie}
	stock=${RTRIE_STOCK:-6.12}
	unavailable=3
	module_sources=(Kbuild rtrie_core.c rtrie_dev.c module include)
}

# Debian keeps depmod, bpftool and others out of an ordinary user's path.
PATH=$PATH:/usr/sbin:/sbin

# Variables and job slots of a calling make mean nothing to the ones we start.
unset MAKEFLAGS MAKELEVEL MFLAGS

say()
{
	printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die()
{
	say "$@"
	exit "${die_status:-1}"
}

usage()
{
	sed -n '4,/^$/s/^# \?//p' "$0"
}

debian_codename()
{
	! grep -qsx ID=debian /etc/os-release || sed -n 's/^VERSION_CODENAME=//p' /etc/os-release
}

can_have()
{
	local status=0

	reason=$("$@" 2>&1 >/dev/null | tee >(cat >&2) | tail -n 1) || status=$?
	[ $status = 0 ] || [ $status = $unavailable ] || exit $status
	reason=${reason#*: }
	return $status
}

lock()
{
	mkdir -p "${1%/*}"
	exec 9>"$1"
	flock -w 3 9 && return
	say "waiting for another process that holds $1"
	flock 9
}

quietly()
{
	local log=$1

	shift
	"$@" >"$log" 2>&1 && return
	tail -n 40 "$log" >&2
	die "$1 failed; all of its output is in $log"
}

make_in()
(
	local output=$top/build/${1##*/}

	lock "$output.lock"
	quietly "$output.log" make -sj"$(nproc)" -C "$top/$1" O="$output" "${@:2}"
)

userspace()
{
	make_in userspace "$@"
}

extension()
{
	make_in userspace/iptables "$@"
}
