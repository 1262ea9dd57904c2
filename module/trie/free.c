// SPDX-License-Identifier: GPL-2.0
/* Counting blocks and branches, and freeing those that no reader can reach. */
#include <linux/sched.h>
#include <linux/slab.h>

#include "trie/free.h"

/* The memory of a block or a branch, as allocated. */
size_t rtrie_ref_bytes(const struct rtrie_ref *ref)
{
	const struct rtrie_block *block = rtrie_as_block(ref);

	return kmalloc_size_roundup(block ? rtrie_block_size(block) :
					    rtrie_branch_size(rtrie_as_branch(ref)));
}

/* Add the nodes and bytes of @ref to @counts, or with a @sign of -1 take them away. */
void rtrie_ref_count_nodes(struct rtrie_counts *counts, const struct rtrie_ref *ref, int sign)
{
	const struct rtrie_block *block = rtrie_as_block(ref);

	counts->nodes += sign * (block ? block->nodes : 1);
	counts->bytes += sign * (long)rtrie_ref_bytes(ref);
}

/* The same, with its keys and ghosts too. */
void rtrie_ref_count(struct rtrie_counts *counts, const struct rtrie_ref *ref, int sign)
{
	const struct rtrie_block *block = rtrie_as_block(ref);
	int keys = block ? rtrie_block_live_keys(block) : rtrie_as_branch(ref)->live;

	counts->keys += sign * keys;
	if (block)
		counts->ghosts += sign * ((int)rtrie_block_keys(block) - keys);
	rtrie_ref_count_nodes(counts, ref, sign);
}

void rtrie_free_refs(struct rtrie_ref *const *refs, unsigned int count)
{
	while (count--)
		kfree(rtrie_ref_address(*refs++));
}

static void free_one(struct rtrie_ref *ref, struct rtrie_counts *change,
		     rtrie_release_t release, void *arg)
{
	const struct rtrie_branch *branch = rtrie_as_branch(ref);
	const struct rtrie_block *block = rtrie_as_block(ref);
	unsigned int x;

	if (release && branch && branch->live)
		release(atomic64_read(&branch->value), arg);
	for (x = 0; release && block && x < block->nodes; x++)
		if (rtrie_record_live(&block->record[x]))
			release(atomic64_read(rtrie_block_value(block, x)), arg);
	rtrie_ref_count(change, ref, -1);
	kfree(rtrie_ref_address(ref));
}

static struct rtrie_branch *start_on(struct rtrie_branch *branch)
{
	rtrie_prefetch_children(branch);
	rtrie_family(branch)->width = branch->slots;
	return branch;
}

/*
 * Free @top and all below it, and take that off @change. This needs no memory and
 * no stack: each branch's width counts the slots that are left to empty.
 */
void rtrie_free_tree(struct rtrie_branch *top, struct rtrie_counts *change, bool may_sleep,
		     rtrie_release_t release, void *arg)
{
	struct rtrie_branch *branch = start_on(top);
	unsigned int freed = 0;

	while (branch) {
		struct rtrie_family *family = rtrie_family(branch);
		struct rtrie_ref *ref = rtrie_branch_ref(branch);

		if (family->width) {
			ref = rcu_dereference_raw(*rtrie_slot_link(branch, --family->width));
			if (!ref)
				continue;
			if (rtrie_as_branch(ref)) {
				branch = start_on(rtrie_as_branch(ref));
				continue;
			}
		} else {
			branch = branch == top ? NULL : rtrie_owner(branch);
		}
		free_one(ref, change, release, arg);
		if (may_sleep && ++freed % 32 == 0)
			cond_resched();
	}
}
