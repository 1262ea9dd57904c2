# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
#
# In a guest whose module has kfuncs: them, and the samples that use them.
# The argument says whether the kernel has "allowed" or "refused" BTF that does not fit.

# shellcheck source=tests/lib/tap.sh
. /lib/tap.sh
# shellcheck source=tests/bpf/unload.sh
. ./unload.sh

has_kfuncs()
{
	rtrie info | sed -n 's/^kfuncs\t//p'
}

# refused PROGRAM REASON NAME
refused()
{
	check_not "the verifier refuses $3" "$2" ./loads refused.bpf.o "$1"
}

# loads_with CAPABILITIES OBJECT PROGRAM: the loader has no others.
loads_with()
{
	./setpriv --bounding-set "-all,$1" ./loads "$2" "$3"
}

equal "the module reports kfuncs" yes "$(has_kfuncs)"
refused key_past_map_value 'invalid access to map value' "a key that runs past a map value"
refused key_past_packet 'invalid access to packet' "a key that runs past the packet"
refused value_past_map_value 'invalid access to map value' "too little room for the value"
refused covers_past_map_value 'invalid access to map value' "or for the covering keys"
refused writable_name 'does not point to a readonly map' "a name that could change"
refused name_on_stack "doesn't point to a const string" "a name on the stack"
refused null_name 'program load failed' "NULL for a name"
refused endless_name 'not zero-terminated' "a name that does not end"

for type in fexit fmod_ret iter tracepoint perf_event uprobe; do
	check "a program of type $type may call them" ./loads types.bpf.o may_$type
done
refusing=socket
case $(uname -r) in
6.12.*) refusing="$refusing raw_tp sockops sk_msg sk_lookup sk_reuseport flow_dissector lwt_in" ;;
esac
for type in $refusing; do
	check_not "one of type $type may not" "bpf_rtrie_generation is not allowed" \
		./loads types.bpf.o "may_not_$type"
done

lesser=+bpf,+perfmon,+net_admin
check "CAP_BPF, CAP_PERFMON and CAP_NET_ADMIN load a cgroup program" \
	loads_with $lesser no_call.bpf.o cgroup_without_call
check_not "but not one that calls a kfunc" "not found in kernel or module BTFs" \
	loads_with $lesser refused.bpf.o cgroup_with_call
check_not "nor does every capability but CAP_SYS_ADMIN" "not found in kernel or module BTFs" \
	loads_with +all,-sys_admin refused.bpf.o cgroup_with_call
check "CAP_SYS_ADMIN alone does" loads_with +sys_admin refused.bpf.o cgroup_with_call

check "a program is pinned" ./loads refused.bpf.o sound /sys/fs/bpf/sound
check_not "rmmod is refused while a BPF program uses rtrie" "Resource temporarily unavailable" \
	rmmod rtrie
rm /sys/fs/bpf/sound
rtrie create reloaded
old_id=$(rtrie tables | sed -n 's/^reloaded\tid=\([0-9]*\).*/\1/p')
check "rmmod works once the program has gone" unload
check "a program that can do without rtrie then loads" ./loads optional.bpf.o cgroup_that_might_call

without_kfuncs="no-btf bad-btf"
if [ "$1" = refused ]; then
	check_not "bad-btf.ko is refused, as the kernel is configured" \
		"failed to validate module [rtrie] BTF" with_log insmod bad-btf.ko
	without_kfuncs=no-btf
fi
for module in $without_kfuncs; do
	check "$module.ko loads" insmod "$module.ko"
	equal "it reports no kfuncs" no "$(has_kfuncs)"
	check_not "and indeed a program cannot call one" "not found in kernel or module BTFs" \
		./loads refused.bpf.o sound
	check "its tables work" rtrie insert key
	check "it unloads" rmmod rtrie
done

insmod /lib/modules/rtrie.ko
./kfuncs "${old_id:?}" || fail "kfuncs runs to its end"
timeout 200 ./learns || fail "learns runs to its end"

rtrie create guarded --kind path
./file_guard guarded ./guarded_opens || fail "guarded_opens runs to its end"
check_not "a loader names a table of the wrong kind" "'default' is of the wrong kind" \
	./file_guard default true
check_not "a loader names a missing table" "no table 'none'" ./dns_block none a

# shellcheck source=tests/bpf/policy.sh
. ./policy.sh

rtrie create hosts --kind domain
rtrie -t hosts load hosts 2>/dev/null
equal "100,000 rules are loaded" 100000 "$(rtrie -t hosts prefix --count)"
equal "under them A.Ads.Example is dropped and bads.example passes" \
	"A.Ads.Example drop bads.example pass www.h99999.example drop h100000.example pass" \
	"$(./dns_block hosts A.Ads.Example bads.example www.h99999.example h100000.example | xargs)"
./dns_block hosts --device lo ./dns_frames || fail "dns_frames runs to its end"

check "rmmod works after all these programs" unload
insmod /lib/modules/rtrie.ko
