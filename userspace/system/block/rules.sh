# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash disable=SC2154 # the variables are those of rtrie-block
#
# The rules of rtrie-block: one chain, and jumps to it.
#
#   print_rules       print them for iptables-restore, as the settings want them
#   put_rules FILE    make those in FILE our only ones, in one step for each IP version

chain=rtrie-block

print_rules()
{
	local builtin interface port protocol target="-j RTRIE --answer $answer" from

	[ "$answer" != null ] || target="$target --ttl $ttl"
	[ "$count" = no ] || target="$target --count $count_table"
	echo "-A $chain -m rtrie --dns $pass_table --unreadable skip -j RETURN"
	echo "-A $chain -p udp -m rtrie --dns $table --unreadable drop $target"
	echo "-A $chain -p tcp -m rtrie --dns $table --unreadable skip $target"
	for builtin in $chains; do
		from=${interfaces:-+}
		[ "$builtin" != OUTPUT ] || from=+
		for interface in $from; do
			[ "$interface" != + ] || interface=
			for port in $ports; do
				for protocol in udp tcp; do
					echo "-I $builtin ${interface:+-i $interface} -p $protocol" \
						"--dport $port -j $chain"
				done
			done
		done
	done
}

# A firewall that reloads wipes the back end that "iptables" stands for, and one that is
# saved would take our rules along, to fail without their tables. So we use the other.
back_end()
{
	local other=-nft

	if [ ! -e "$run/back-end" ]; then
		iptables --version | grep -qv nf_tables || other=-legacy
		"iptables$other" -w -S OUTPUT >/dev/null 2>&1 || other=
		echo "$other" >"$run/back-end"
	fi
	cat "$run/back-end"
}

# our_rules COMMAND
our_rules()
{
	"$1" -w -S 2>/dev/null | grep -E -e "^-[AN] $chain( |$)| -j $chain$" || :
}

put_rules()
{
	local command suffix now

	suffix=$(back_end)
	for command in "iptables$suffix" "ip6tables$suffix"; do
		[ "$command" = "iptables$suffix" ] || [ -e /proc/net/if_inet6 ] || continue

		# Rules that are as we left them keep their counters.
		now=$(our_rules "$command")
		! { cat "$1"; echo "$now"; } | cmp -s - "$run/$command" || continue
		{
			printf '%s\n' '*filter' ":$chain - [0:0]"
			echo "$now" | sed -n "s/^-A\( .* -j $chain\)$/-D\1/p"
			if [ -s "$1" ]; then cat "$1"; else echo "-X $chain"; fi
			echo COMMIT
		} | "$command-restore" -w --noflush ||
			die "$command refuses the rules; dmesg may say why"
		{ cat "$1"; our_rules "$command"; } >"$run/$command"
	done
}
