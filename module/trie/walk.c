// SPDX-License-Identifier: GPL-2.0
/* Visiting the blocks and branches of a subtree: to count them, or to free them. */
#include <linux/sched.h>
#include <linux/slab.h>

#include "trie/alloc.h"
#include "trie/walk.h"

/* The next block or branch, or NULL. The caller may free it, or replace it in walk->owner. */
struct rtrie_ref *rtrie_walk_next(struct rtrie_walk *walk)
{
	struct rtrie_branch *branch = walk->owner;
	struct rtrie_ref *child;

	if (!branch)
		return NULL;
	while ((child = rtrie_branch_next(branch, &walk->byte, 1))) {
		if (rtrie_as_block(child)) {
			walk->owner = branch;
			walk->byte++;
			return child;
		}
		branch = rtrie_as_branch(child);
		rtrie_prefetch_children(branch);
		walk->byte = 0;
	}
	walk->owner = branch == walk->top ? NULL : rtrie_owner(branch);
	walk->byte = branch->run[0] + 1;
	return rtrie_branch_ref(branch);
}

/* The memory of a block or a branch, as allocated. */
size_t rtrie_ref_bytes(const struct rtrie_ref *ref)
{
	const struct rtrie_block *block = rtrie_as_block(ref);

	return rtrie_roundup(block ? rtrie_block_bytes(block) :
				     rtrie_branch_bytes(rtrie_as_branch(ref)));
}

/* Add the nodes and bytes of @ref to @counts, or with a @sign of -1 take them away. */
void rtrie_ref_count_nodes(struct rtrie_counts *counts, const struct rtrie_ref *ref, int sign)
{
	const struct rtrie_block *block = rtrie_as_block(ref);

	counts->nodes += sign * (block ? block->nodes : 1);
	counts->bytes += sign * (long)rtrie_ref_bytes(ref);
}

/* The same, with its keys and tombstones too. */
void rtrie_ref_count(struct rtrie_counts *counts, const struct rtrie_ref *ref, int sign)
{
	const struct rtrie_block *block = rtrie_as_block(ref);
	int keys = block ? rtrie_block_live_keys(block) : rtrie_as_branch(ref)->live;

	counts->keys += sign * keys;
	if (block)
		counts->tombstones += sign * ((int)rtrie_block_keys(block) - keys);
	rtrie_ref_count_nodes(counts, ref, sign);
}

/* Call @release, if there is one, for each value in @ref. */
void rtrie_ref_release(const struct rtrie_ref *ref, rtrie_release_t release, void *arg)
{
	const struct rtrie_branch *branch = rtrie_as_branch(ref);
	const struct rtrie_block *block = rtrie_as_block(ref);

	if (release && branch && branch->live)
		release(atomic64_read(&branch->value), arg);
	for (unsigned int x = 0; release && block && x < block->nodes; x++)
		if (rtrie_record_live(&block->record[x]))
			release(atomic64_read(rtrie_block_value(block, x)), arg);
}

void rtrie_free_refs(struct rtrie_ref *const *refs, unsigned int count)
{
	while (count--)
		kfree(rtrie_ref_address(*refs++));
}

/* Free @top and all below it, and take that off @change. Either may be NULL. */
void rtrie_free_tree(struct rtrie_branch *top, struct rtrie_counts *change, bool may_sleep,
		     rtrie_release_t release, void *arg)
{
	struct rtrie_walk walk = rtrie_walk_from(top);
	struct rtrie_ref *ref;

	for (unsigned int freed = 1; (ref = rtrie_walk_next(&walk)); freed++) {
		rtrie_ref_release(ref, release, arg);
		if (change)
			rtrie_ref_count(change, ref, -1);
		kfree(rtrie_ref_address(ref));
		if (may_sleep && freed % 32 == 0)
			cond_resched();
	}
}
