// SPDX-License-Identifier: GPL-2.0
/* Publishing a step of an update as a whole, or forgetting it as a whole. */
#include "trie/alloc.h"
#include "trie/reclaim.h"
#include "trie/txn.h"
#include "trie/walk.h"

/*
 * Count the step, unless it would grow the trie past a limit. If this succeeds, nothing
 * can fail any more: the caller makes its stores, and calls rtrie_txn_finish().
 */
int rtrie_txn_prepare(struct rtrie_txn *txn)
{
	struct rtrie_counts change = txn->change;

	for (unsigned int i = 0; i < txn->made; i++)
		rtrie_ref_count_nodes(&change, txn->refs[i], 1);
	for (unsigned int i = RTRIE_STEP_MAX - txn->dropped; i < RTRIE_STEP_MAX; i++)
		rtrie_ref_count_nodes(&change, txn->refs[i], -1);
	if (rtrie_txn_is_private(txn)) {
		txn->change = change;
		return 0;
	}
	if (rtrie_add_counts(&txn->writer, &change))
		return -ENOSPC;
	txn->change = (struct rtrie_counts){};
	return 0;
}

void rtrie_txn_finish(struct rtrie_txn *txn)
{
	struct rtrie_ref *const *dropped = txn->refs + RTRIE_STEP_MAX - txn->dropped;

	while (txn->made) {
		struct rtrie_branch *branch = rtrie_as_branch(txn->refs[--txn->made]);

		if (branch)
			rtrie_branch_adopt(branch);
	}
	if (rtrie_txn_is_private(txn)) {
		rtrie_free_refs(dropped, txn->dropped);
	} else {
		rtrie_invalidate_cursors(txn->writer.trie);
		rtrie_retire(&txn->writer, dropped, txn->dropped);
	}
	txn->dropped = 0;
}

/* Forget the step that was begun. */
void rtrie_txn_abort(struct rtrie_txn *txn)
{
	rtrie_free_refs(txn->refs, txn->made);
	txn->made = 0;
	txn->dropped = 0;
}

/* End a step by putting @new in the place of @old: below @owner, or else at the top. */
int rtrie_txn_replace(struct rtrie_txn *txn, struct rtrie_branch *owner,
		      struct rtrie_ref *old, struct rtrie_ref *new)
{
	int err;

	if (old)
		rtrie_txn_drop(txn, old);
	err = rtrie_txn_prepare(txn);
	if (err)
		return err;
	if (owner)
		rtrie_branch_replace(owner, old, new);
	else
		rcu_assign_pointer(*txn->top, new);	/* Litmus: head. */
	rtrie_txn_finish(txn);
	return 0;
}

/*
 * The same for a step that has made nothing but @block, in the place of another. Nearly
 * every update is one such step, so it goes without the lists.
 */
int rtrie_txn_replace_block(struct rtrie_txn *txn, struct rtrie_branch *owner,
			    struct rtrie_ref *old, struct rtrie_block *block)
{
	struct rtrie_size size = rtrie_block_size(block);
	struct rtrie_size old_size = rtrie_block_size(rtrie_ref_address(old));
	long old_bytes = rtrie_roundup(rtrie_block_bytes(rtrie_ref_address(old)));
	struct rtrie_counts change = txn->change;

	if (unlikely(rtrie_txn_is_private(txn) || txn->writer.unshared)) {
		rtrie_txn_made(txn, rtrie_block_ref(block));
		return rtrie_txn_replace(txn, owner, old, rtrie_block_ref(block));
	}
	change.nodes += size.nodes - old_size.nodes;
	change.bytes += rtrie_roundup(rtrie_block_bytes(block)) - old_bytes;
	if (rtrie_add_counts(&txn->writer, &change)) {
		rtrie_txn_made(txn, rtrie_block_ref(block));
		return -ENOSPC;
	}
	txn->change = (struct rtrie_counts){};
	rtrie_size_add(&size, old_size, -1);
	rtrie_size_add(&rtrie_trailer(owner)->below, size, 1);
	/* Litmus: rotation. */
	rcu_assign_pointer(rtrie_children(owner)[rtrie_slot(owner, block->record[0].byte)],
			   rtrie_block_ref(block));
	rtrie_invalidate_cursors(txn->writer.trie);
	rtrie_retire_tree(&txn->writer, old, old_bytes);
	return 0;
}
