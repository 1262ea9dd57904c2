// SPDX-License-Identifier: GPL-2.0
/* Calls that the verifier must refuse, and programs that it must take. */
#include <linux/bpf.h>

#define RTRIE_KFUNCS_REQUIRED
#include <rtrie.bpf.h>

char key[16];

SEC("xdp")
int sound(struct xdp_md *ctx)
{
	return bpf_rtrie_lookup(1, key, sizeof(key), NULL);
}

SEC("cgroup_skb/egress")
int cgroup_with_call(struct __sk_buff *skb)
{
	return bpf_rtrie_lookup(1, key, sizeof(key), NULL) == 0;
}

SEC("xdp")
int key_past_map_value(struct xdp_md *ctx)
{
	return bpf_rtrie_lookup(1, key, sizeof(key) + 1, NULL);
}

SEC("xdp")
int key_past_packet(struct xdp_md *ctx)
{
	return bpf_rtrie_longest(1, (void *)(long)ctx->data, 1, NULL);
}

SEC("xdp")
int value_past_map_value(struct xdp_md *ctx)
{
	return bpf_rtrie_longest(1, key, 1, (__u64 *)(key + sizeof(key) - 4));
}

SEC("xdp")
int covers_past_map_value(struct xdp_md *ctx)
{
	return bpf_rtrie_covering(1, NULL, 0, key, sizeof(key) + 1);
}

SEC("xdp")
int writable_name(struct xdp_md *ctx)
{
	return bpf_rtrie_lookup_by_name(key, key, 1, NULL);
}

SEC("xdp")
int name_on_stack(struct xdp_md *ctx)
{
	char name[] = "a";

	return bpf_rtrie_longest_by_name(name, key, 1, NULL);
}

SEC("xdp")
int null_name(struct xdp_md *ctx)
{
	return bpf_rtrie_lookup_by_name(NULL, key, 1, NULL);
}

/* In a section of its own, so that no NUL follows it. */
const char endless[4] SEC(".rodata.endless") = { 'n', 'a', 'm', 'e' };

SEC("xdp")
int endless_name(struct xdp_md *ctx)
{
	return bpf_rtrie_longest_by_name(endless, key, 1, NULL);
}

char LICENSE[] SEC("license") = "GPL";
