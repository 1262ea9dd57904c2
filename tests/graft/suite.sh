# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # tests/lib/suite.sh sets $tmp
#
# A grafted kernel tree, $tree, and building it in $out. Source tests/lib/suite.sh first,
# and set $arch, $image, which is the file to boot, and $fragments, its configuration.
#
# The tree is in the cache, as hard links to the kernel's source, so a later run builds
# only what has changed.

source=$(scripts/kernel source)
tree=$cache/graft-$arch-$(cksum <"$source/version" | cut -d' ' -f1)/linux
out=${tree%/*}/build
make_args=("ARCH=$arch" CFLAGS_KERNEL=-O1)

# What sample_guards_files in guest.sh expects.
# shellcheck disable=SC2034 # for the suites
rules="lsm=rtrie_guard rtrie_guard.deny=/srv,/tie,relative rtrie_guard.allow=/srv/www,/tie"

lock "${tree%/*}.lock"
if [ ! -e "$tree.ready" ]; then
	rm -rf "$tree"
	mkdir -p "$out"
	cp -al "$source/linux" "$tree"
	touch "$tree.ready"
fi
scripts/graft "$tree"

kmake()
{
	make -s -C "$tree" O="$out" -j"$(nproc)" "${make_args[@]}" "$@"
}

# configure OPTION=VALUE...: nothing but the fragments and these. Each must take effect.
configure()
{
	{ grep -h ^CONFIG_ "${fragments[@]}"; printf 'CONFIG_%s\n' "$@"; } >"$tmp/wanted"
	kmake KCONFIG_ALLCONFIG="$tmp/wanted" allnoconfig
	! grep -vxFf "$out/.config" "$tmp/wanted" | sed 's/$/ did not take effect/' | grep .
}

# A small kernel lacks two of its own kfuncs, and says so.
configure_and_make()
{
	configure "$@" && kmake "${image##*/}" modules 2>&1 |
		sed -E '/^  LINK linux$|unresolved symbol bpf_(crypto_ctx|send_signal_task)$/d'
}

# build OPTION=VALUE...: link a kernel and its modules, which must be silent.
build()
{
	equal "$* builds with no warning" "" "$(outcome configure_and_make "$@")"
}

# boot MACHINE COMMAND [OPTION]...: run a function of guest.sh on what was built last.
boot()
{
	local modules

	mapfile -t modules < <(sed -n "/rtrie/s|\(.*\)\.o\$|--put=$out/\1.ko|p" "$out/modules.order")
	scripts/vm --kernel "$1" --image "$out/$image" --append kunit.enable=0 "${modules[@]}" \
		--put tests/graft/guest.sh "${@:3}" ". ./guest.sh; $2"
}

all_as()
{
	echo {RTRIE,RTRIE_DEV,RTRIE_BPF,NETFILTER_XT_RTRIE}"=$1"
}

# kunit_py NAME ARGUMENT...: the kernel's own runner, which must not skip the failing allocations.
# With its defaults, some of the kernel's own files have warnings.
kunit_py()
{
	local log=$tmp/kunit.log

	if env -C "$tree" PYTHONDONTWRITEBYTECODE=1 tools/testing/kunit/kunit.py run \
		--kunitconfig lib/rtrie --jobs "$(nproc)" "${@:2}" >"$log" 2>&1 &&
		! grep -E '(lib/rtrie/|/rtrie\.h:).*warning:|WARNING:' "$log" &&
		grep -q 'PASSED.* rtrie_memory' "$log"; then
		pass "$1"
		echo "#$(grep -o ' Ran [0-9]* tests.*' "$log")"
	else
		fail "$1" "$(grep -v PASSED "$log")"
	fi
}
