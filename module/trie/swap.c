// SPDX-License-Identifier: GPL-2.0
/* Exchanging the contents of two tries at one instant. */
#include <linux/export.h>

#include "trie/head.h"
#include "trie/ops.h"
#include "trie/reclaim.h"

/* Readers may be at @handover and @done until a grace period has passed. */
static void exchange(struct rtrie *tries[2], struct rtrie_handover handover[2], bool *done)
{
	const struct rtrie_counts counts[2] = { tries[0]->counts, tries[1]->counts };
	int i;

	for (i = 0; i < 2; i++) {
		const struct rtrie_writer writer = rtrie_mutex_writer(tries[i]);

		handover[i].head[0] = rtrie_writer_head(&writer);
		handover[!i].head[1] = handover[i].head[0];
		handover[i].done = done;
	}
	for (i = 0; i < 2; i++) {
		/* While this is odd, cursors trust no node that they remember. */
		atomic64_inc(&tries[i]->version);
		/* Litmus: swap-handover. */
		rcu_assign_pointer(tries[i]->head, (void *)&handover[i] + RTRIE_REF_BLOCK);
	}
	/* The instant of the swap. Pairs with rtrie_head(). Litmus: swap, swap-cursor. */
	smp_store_release(done, true);
	for (i = 0; i < 2; i++) {
		rcu_assign_pointer(tries[i]->head, handover[i].head[1]);	/* Litmus: swap. */
		rtrie_invalidate_cursors(tries[i]);
		rtrie_set_counts(tries[i], &counts[!i]);
	}
}

static int swap_locked(struct rtrie *a, struct rtrie *b)
{
	struct rtrie_handover handover[2];
	struct rtrie *tries[2] = { a, b };
	bool done = false;
	int err;

	err = a->ops ? a->ops->begin_swap(a, b) : 0;
	if (err)
		return err;
	exchange(tries, handover, &done);
	if (a->ops)
		a->ops->end_swap(a, b);

	/*
	 * Readers may still be at the handover, or in their trie's old contents,
	 * where a write to the other trie must not reach them. Litmus: swap-handover.
	 */
	synchronize_rcu();
	return 0;
}

/**
 * rtrie_swap() - Exchange the contents of two tries.
 * @a: One trie.
 * @b: Another of the same kind.
 *
 * Both change at one instant for every reader. To reload a set of keys with no
 * gap, build the new set aside, swap, and destroy what you get back.
 *
 * Context: Process context. Holds both mutexes over a grace period.
 * Return: 0, or -EINVAL if the kinds differ or only one is a named table, which
 * would show user space your values. Named tables can also give -ENOSPC if
 * contents do not fit their new cap, and -EINTR as for rtrie_store().
 */
int rtrie_swap(struct rtrie *a, struct rtrie *b)
{
	int err;

	rtrie_assert_external_lock(a);
	rtrie_assert_external_lock(b);

	if (a->kind != b->kind || a->ops != b->ops)
		return -EINVAL;
	if (a == b)
		return 0;
	if (a > b)
		swap(a, b);

	err = rtrie_lock(a, 0);
	if (err)
		return err;
	err = rtrie_lock(b, SINGLE_DEPTH_NESTING);
	if (!err) {
		err = swap_locked(a, b);
		mutex_unlock(&b->lock);
	}
	mutex_unlock(&a->lock);
	return err;
}
EXPORT_SYMBOL_GPL(rtrie_swap);
