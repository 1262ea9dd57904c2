# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034,SC2154 # scripts/vm uses these; host.sh sets $top
#
# The machines that guests run on.
#
#   choose_machine KERNEL     set $hypervisor, qemu or uml, and $triplet, empty on x86-64.
#                             For QEMU, set $machine, an array that starts it; $console,
#                             the kernel's name for its serial line; and $ports, the
#                             device for virtio ports
#   cross_make KERNEL DIR FILE [ARGUMENT]...
#                             make FILE in DIR, for the CPU of that kernel, and
#                             print its path

# /dev/kvm can be there and still hang the guest if the CPU lacks these flags.
accelerator()
{
	if [[ ${RTRIE_ACCEL:-} != tcg && -w /dev/kvm ]] &&
		grep -qwE 'vmx|svm' /proc/cpuinfo; then
		echo kvm
	else
		echo tcg,thread=multi
	fi
}

choose_machine()
{
	hypervisor=qemu triplet='' console=ttyS0 ports=virtio-serial-pci
	case $1 in
	kunit) hypervisor=uml ;;
	port-arm64)
		triplet=aarch64-linux-gnu console=ttyAMA0 ports=virtio-serial-device
		machine=(qemu-system-aarch64 -machine virt -cpu cortex-a53 -accel "tcg,thread=multi")
		;;
	port-powerpc)
		# The 32-bit emulator would let the CPUs only take turns.
		triplet=powerpc-linux-gnu
		machine=(qemu-system-ppc64 -machine ppce500 -cpu e500mc -accel "tcg,thread=multi")
		;;
	*)
		# The default machine's ACPI code takes half a minute under a sanitizer.
		machine=(qemu-system-x86_64 -machine q35 -cpu "max,la57=off" -accel "$(accelerator)")
		;;
	esac
}

cross_make()
(
	local output=$top/build/$1-${2##*/}

	choose_machine "$1"
	lock "$output.lock"
	quietly "$output.log" make -j"$(nproc)" -C "$top/$2" O="$output" CFLAGS="-O2 -Werror" \
		CC="$triplet-gcc" AR="$triplet-ar" "${@:4}" "$output/$3"
	echo "$output/$3"
)
