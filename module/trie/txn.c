// SPDX-License-Identifier: GPL-2.0
/* Publishing a step of an update as a whole, or forgetting it as a whole. */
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
	unsigned int i;

	for (i = 0; i < txn->made; i++)
		rtrie_ref_count_nodes(&change, txn->refs[i], 1);
	for (i = RTRIE_STEP_MAX - txn->dropped; i < RTRIE_STEP_MAX; i++)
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
