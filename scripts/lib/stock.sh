# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # $dir is that of scripts/kernel
#
# How scripts/kernel fills $dir with one of Debian's own kernels.
#
#   choose_stock NAME    set $wanted to the packages of 6.1, 6.12 or next
#   fetch_stock NAME     fetch them. They stay in root/debs, as the archive will move on
#   need_compiler        install the compiler that built the kernel in $dir

# Debian's headers expect to be under /usr; point them at where they are.
relocate_headers()
{
	local root=$1 link

	find "$root/usr/src" -maxdepth 2 -type l -lname '/*' | while read -r link; do
		ln -sfn "$root$(readlink "$link")" "$link"
	done
	sed -i "s| /usr/src/| $root/usr/src/|" "$root"/usr/src/*-amd64/Makefile
}

# What the guest needs to reach the host, numbered in order of loading.
pick_drivers()
{
	local n=0 driver module

	mkdir "$dir/drivers"
	for driver in virtio_ring virtio virtio_pci_{legacy_dev,modern_dev} \
		virtio_pci virtio_console; do
		module=$(find "$dir/root" -name "$driver.ko*")
		n=$((n + 1))
		[ -z "$module" ] || xz -dcf "$module" >"$dir/drivers/$n-$driver.ko"
	done
}

choose_stock()
{
	if [ "$1" = next ]; then
		apt_switch deb unstable
		wanted=$(choose_release any)
	else
		apt_find "Linux $1" "$(kernel_packages "$1")"
		wanted=$(choose_release "$1")
	fi
}

# The headers of next need a compiler, and so a C library, that the host lacks.
# root/usr gets all that kbuild runs, and scripts/kbuild mounts it over /usr.
fetch_stock()
{
	local root=$dir/root all packages

	[ -v wanted ] || choose_stock "$1"
	mapfile -t packages <<<"$wanted"
	if [ "$1" = next ]; then
		all=$(apt_closure "${packages[0]}" \
			bash binutils coreutils dash diffutils findutils grep make mawk sed)
		mapfile -tO ${#packages[@]} packages < <(grep -v ^linux- <<<"$all")
	fi
	apt_unpack "$root" "${packages[@]}" >"$dir/version"
	if [ "$1" = next ]; then
		ln -s mawk "$root/usr/bin/awk"
	else
		relocate_headers "$root"
	fi
	ln -s "root/usr/src/${packages[0]%=*}" "$dir/build"
	ln -s "$(cd "$dir" && find root -type f -name 'vmlinuz*')" "$dir/vmlinuz"
	pick_drivers
	echo "$wanted" >"$dir/packages"
}

need_compiler()
{
	local compiler

	compiler=$(sed -n 's/^CONFIG_CC_VERSION_TEXT=[^ ]*\(gcc-[0-9]*\) .*/\1/p' \
		"$dir/build/.config")
	[ -z "$compiler" ] || command -v "$compiler" >/dev/null || "$top/scripts/deps" "$compiler"
}
