// SPDX-License-Identifier: GPL-2.0
/* Each run of one of these programs puts every query once, and counts those that are found. */
#include <linux/bpf.h>
#include <rtrie.bpf.h>

#include "policies.h"

struct query queries[QUERIES];
__u64 first_id, second_id, hits;

enum work { TWO_BARE, TWO_IN_LOOP, LONGEST };

static __always_inline int in_both(const char *key, __u64 len)
{
	int first = bpf_rtrie_lookup(first_id, key, len, NULL);

	return !(first | bpf_rtrie_lookup(second_id, key, len, NULL));
}

static __always_inline long ask(enum work work, __u64 i)
{
	const char *key;
	int found = 0, stable = 1;
	__u64 len;

	barrier_var(i);
	if (i >= QUERIES)
		return 1;
	key = queries[i].key;
	len = queries[i].len;
	if (len > QUERY_MAX)
		return 1;
	if (work == LONGEST)
		found = bpf_rtrie_longest(first_id, key, len, NULL) >= 0;
	else if (work == TWO_BARE)
		found = in_both(key, len);
	else
		stable = bpf_rtrie_ask(bpf_rtrie_generation(first_id) +
				       bpf_rtrie_generation(second_id), found = in_both(key, len));
	hits += found & stable;
	return 0;
}

static long two_bare_step(__u32 i, void *unused)
{
	return ask(TWO_BARE, i);
}

SEC("syscall")
int two_bare(void *ctx)
{
	return bpf_loop(QUERIES, two_bare_step, NULL, 0);
}

static long two_in_loop_step(__u32 i, void *unused)
{
	return ask(TWO_IN_LOOP, i);
}

SEC("syscall")
int two_in_loop(void *ctx)
{
	return bpf_loop(QUERIES, two_in_loop_step, NULL, 0);
}

static long longest_step(__u32 i, void *unused)
{
	return ask(LONGEST, i);
}

SEC("syscall")
int longest(void *ctx)
{
	return bpf_loop(QUERIES, longest_step, NULL, 0);
}

char LICENSE[] SEC("license") = "GPL";
