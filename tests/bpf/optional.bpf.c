// SPDX-License-Identifier: GPL-2.0
/* A program that would call kfuncs only if its loader said so. It loads where they are absent. */
#include <linux/bpf.h>
#include <rtrie.bpf.h>

const int has_rtrie;

SEC("cgroup_skb/egress")
int cgroup_that_might_call(struct __sk_buff *skb)
{
	const int *flag = &has_rtrie;

	/* The verifier is to know its value, but not the compiler. */
	barrier_var(flag);
	return !*flag || bpf_rtrie_generation(1) || bpf_rtrie_generation_by_name("a");
}

char LICENSE[] SEC("license") = "GPL";
