# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the variables are those of scripts/kernel
#
# How scripts/kernel fills $dir with what tests need besides a kernel.
#
#   fetch_program PACKAGE NAME
#                          a program that is better not installed: busybox-static would
#                          displace busybox, and others would bring a service
#   fetch_herd7            bin/herd7, which checks litmus tests against a memory model
#
# A guest on another CPU needs busybox, and lib/ with static libraries for the client:
#
#   fetch_tools ARCH       from Debian's packages for that architecture
#   build_tools TRIPLET    from their source, where Debian has no packages

fetch_program()
{
	local lacking libraries

	apt_refresh
	lacking=$(apt_closure -o Dir::State::Status=/var/lib/dpkg/status "$1")
	mapfile -t libraries < <(grep ^lib <<<"$lacking")
	apt_unpack "$dir/root" "$1" "${libraries[@]}" >"$dir/version"
	mkdir "$dir/bin" "$dir/lib"
	find "$dir/root" -type f -path "*bin/$2" -exec cp {} "$dir/bin" \;
	find "$dir/root" -name 'lib*.so.*' -exec cp -P {} "$dir/lib" \;
	rm -r "$dir/root"
}

# Neither Debian 12 nor 13 has it. Unstable's needs that C library, so it runs on a copy.
fetch_herd7()
{
	apt_switch deb unstable
	[ -n "$(apt_offers '^herdtools7$')" ] || die_status=$unavailable \
		die "Debian unstable does not offer herdtools7"
	apt_unpack "$dir/root" herdtools7 libc6 libgmp10 >"$dir/version"
	mkdir "$dir/bin" "$dir/lib" "$dir/models"
	cp "$dir/root/usr/bin/herd7" "$dir/lib"
	cp -P "$dir"/root/usr/lib/x86_64-linux-gnu/*.so.* "$dir/lib"
	cp "$dir"/root/usr/share/herdtools7/herd/*.cat "$dir/models"
	rm -r "$dir/root"
	cat >"$dir/bin/herd7" <<-'EOF'
		#!/bin/sh
		dir=$(dirname "$0")/..
		exec "$dir/lib/ld-linux-x86-64.so.2" --library-path "$dir/lib" \
			"$dir/lib/herd7" -set-libdir "$dir/models" "$@"
	EOF
	chmod +x "$dir/bin/herd7"
}

fetch_tools()
{
	apt_switch deb "${debian_release:-bookworm}" "$1"
	apt_unpack "$dir/root" busybox-static libidn2-dev libunistring-dev >/dev/null
	mkdir "$dir/lib"
	find "$dir/root" -type f -path '*bin/busybox' -exec cp {} "$dir" \;
	cp "$dir"/root/usr/lib/*/lib{idn2,unistring}.a "$dir/lib"
	rm -r "$dir/root"
}

build_busybox()
{
	local make=(make -C "$dir/source" -j"$(nproc)" CROSS_COMPILE="$1-")

	apt_unpack_source "$dir/source" busybox
	quietly "$dir/log" "${make[@]}" allnoconfig
	wanted_config >"$dir/config"
	sed 's|\(.*\)=y|s/^# \1 is not set/&/|' "$dir/config" | sed -i -f - "$dir/source/.config"
	quietly "$dir/log" "${make[@]}" oldconfig </dev/null
	check_config "$dir/source/.config"
	quietly "$dir/log" "${make[@]}" busybox
	cp "$dir/source/busybox" "$dir"
	rm -r "$dir/source"
}

# With its own copy of libunistring.
build_libidn2()
{
	local part

	apt_unpack_source "$dir/source" libidn2
	quietly "$dir/log" env -C "$dir/source" ./configure --host="$1" CFLAGS=-O1 \
		--disable-{shared,doc,nls,dependency-tracking} --with-included-libunistring
	for part in gl unistring lib; do
		quietly "$dir/log" make -C "$dir/source/$part" -j"$(nproc)"
	done
	mkdir "$dir/lib"
	cp "$dir/source/lib/.libs/libidn2.a" "$dir/lib"
	rm -r "$dir/source"
}

build_tools()
{
	apt_switch deb-src "${debian_release:-bookworm}"
	say "building BusyBox and libidn2 for $1, once"
	build_busybox "$1"
	build_libidn2 "$1"
}
