// SPDX-License-Identifier: GPL-2.0
/* A program of each type that Linux 6.1 offers kfuncs to, but for struct_ops. */
#include <linux/bpf.h>
#include <rtrie.bpf.h>

char key[1];

static __always_inline int ask(void)
{
	struct bpf_rtrie_cover cover;
	__u64 value;

	bpf_rtrie_ask(bpf_rtrie_generation(1),
		      bpf_rtrie_covering(1, key, sizeof(key), &cover, sizeof(cover)));
	bpf_rtrie_lookup(1, key, sizeof(key), &value);
	bpf_rtrie_longest(1, key, sizeof(key), &value);
	bpf_rtrie_add(1, key, sizeof(key), 1);
	bpf_rtrie_or(1, key, sizeof(key), 1);
	bpf_rtrie_store(1, key, sizeof(key), 1);
	bpf_rtrie_delete(1, key, sizeof(key));
	return 0;
}

SEC("lsm/file_open")
int in_lsm(void *ctx)
{
	return ask();
}

SEC("syscall")
int in_syscall(void *ctx)
{
	return ask();
}

SEC("xdp")
int in_xdp(void *ctx)
{
	return ask();
}

SEC("tc")
int in_tc(void *ctx)
{
	return ask();
}

char LICENSE[] SEC("license") = "GPL";
