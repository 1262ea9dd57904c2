// SPDX-License-Identifier: GPL-2.0
/* A policy that takes two questions: a file may be opened if its directory may, and it is free. */
#include <linux/bpf.h>
#include <linux/errno.h>
#include <rtrie.bpf.h>

char directory[] = "/vault", file[] = "/vault/key";
__u64 allow_id, deny_id;	/* they may be the same */
__u64 verdicts, allowed;
int with_loop;

static long do_nothing(__u32 index, void *unused)
{
	return 0;
}

static __always_inline int judge(void)
{
	int listed = !bpf_rtrie_lookup(allow_id, directory, sizeof(directory) - 1, NULL);

	/* So that most reloads fall between the questions. */
	bpf_loop(100, do_nothing, NULL, 0);
	return bpf_rtrie_lookup(deny_id, file, sizeof(file) - 1, NULL) == -ENOENT && listed;
}

SEC("xdp")
int ask_twice(struct xdp_md *ctx)
{
	int verdict = 0, settled = 1;

	if (with_loop)
		settled = bpf_rtrie_ask(bpf_rtrie_generation(allow_id) +
					bpf_rtrie_generation(deny_id), verdict = judge());
	else
		verdict = judge();
	allowed += verdict && settled;
	verdicts += settled;
	return XDP_PASS;
}

char LICENSE[] SEC("license") = "GPL";
