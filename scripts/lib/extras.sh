# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154 # the variables are those of scripts/vm
#
# What scripts/vm adds, on request, to the $root of a guest.
#
#   add_firewall          iptables with our match and target, and rtrie-block; extends $drivers
#   add_drivers NAME...   these modules and all that they need, for modprobe

add_service()
{
	local dir=/usr/libexec/rtrie suffixes=/usr/share/publicsuffix/public_suffix_list.dat name

	mkdir -p "$root"{$dir,${suffixes%/*},/etc/rtrie}
	for name in rtrie-block rtrie-block-fetch; do
		add "$top/build/userspace/$name" $dir/$name
	done
	cp "$top/userspace/system/block/old-rules" "$root$dir"
	cp "$top/userspace/system/block/block.conf" "$root/etc/rtrie"
	cp $suffixes "$root$suffixes"
	ln -s $dir/rtrie-block "$root/usr/bin"
}

add_firewall()
{
	local extensions back_end command

	extensions=$(pkg-config --variable=xtlibdir xtables)
	mkdir -p "$root$extensions"
	cp -r "$extensions/." "$root$extensions"
	cp "$top"/build/iptables/libxt_{rtrie,RTRIE}.so "$root$extensions"
	add "$(dirname "$module")/xt_rtrie.ko" /lib/modules/xt_rtrie.ko

	for back_end in legacy nft; do
		add "$(command -v xtables-$back_end-multi)" /usr/bin/xtables-$back_end-multi
	done
	for command in ip{,6}tables{,-legacy,-nft}{,-save,-restore}; do
		back_end=nft
		[[ $command != *legacy* ]] || back_end=legacy
		ln -s xtables-$back_end-multi "$root/usr/bin/$command"
	done

	add_service

	# The debug kernel has its share built in.
	[ "$kernel" != debug ] || return 0
	drivers+=(ip{,6}table_{filter,mangle,nat,raw} ip{,6}t_REJECT nf_log_syslog veth
		nft_{chain_nat,compat,limit}
		xt_{LOG,MASQUERADE,NFLOG,REDIRECT,comment,conntrack,limit,mark,multiport}
		xt_{nat,owner,state,tcpudp})
}

# add_driver NAME: fails if the kernel has no such module.
add_driver()
{
	local file=$modules/${1//-/_}.ko packed needed

	[ ! -e "$file" ] || return 0
	packed=$(grep -m1 "/${1//[-_]/[-_]}\.ko" <<<"$available") || return
	xz -dcf "$packed" >"$file"
	for needed in $(modinfo -F depends "$file" | tr , ' '); do
		add_driver "$needed"
	done
}

add_drivers()
{
	local release modules available name

	release=$(cut -d'"' -f2 "$kernel_dir/build/include/generated/utsrelease.h")
	modules=$root/lib/modules/$release
	available=$(find "$kernel_dir" -path "$kernel_dir/root/*.ko*")
	mkdir "$modules" "$root/sbin"
	for name; do
		add_driver "$name" || die "the $kernel kernel has no module '$name'"
	done
	# ext4 and nf_tables ask for this by name as they start, unless it is built in.
	add_driver crc32c_generic || :

	ln "$root"/lib/modules/*.ko "$modules"
	touch "$modules"/modules.{order,builtin,builtin.modinfo}
	depmod -b "$root" "$release"
	ln -s ../bin/busybox "$root/sbin/modprobe"
}
