// SPDX-License-Identifier: GPL-2.0
/* Exchanging the contents of two tries at one instant. */
#include <linux/export.h>

#include "trie/head.h"
#include "trie/quota.h"

static void exchange_heads(struct rtrie *tries[2])
{
	struct rtrie_handover handover[2];
	bool done = false;
	int i;

	for (i = 0; i < 2; i++)
		handover[i] = (struct rtrie_handover){
			.head = { rtrie_head_locked(tries[i]), rtrie_head_locked(tries[!i]) },
			.done = &done,
		};

	/* Listings retry while the epoch is odd, so keep that short. */
	preempt_disable();
	for (i = 0; i < 2; i++) {
		WRITE_ONCE(tries[i]->epoch, tries[i]->epoch + 1);
		rcu_assign_pointer(tries[i]->head, (void *)&handover[i] + RTRIE_REF_BLOCK);
	}
	/* The instant of the swap. Pairs with the acquire in rtrie_head(). */
	smp_store_release(&done, true);
	for (i = 0; i < 2; i++) {
		rcu_assign_pointer(tries[i]->head, handover[i].head[1]);
		rtrie_invalidate_cursors(tries[i]);
		/* Pairs with the acquire in rtrie_epoch_begin(). */
		smp_store_release(&tries[i]->epoch, tries[i]->epoch + 1);
	}
	preempt_enable();

	/*
	 * Readers may still be at the handover, or in their trie's old contents,
	 * where a write to the other trie must not reach them.
	 */
	synchronize_rcu();
}

static int swap_locked(struct rtrie *a, struct rtrie *b)
{
	struct rtrie_counts to_a = b->counts, to_b = a->counts;
	struct rtrie *tries[2] = { a, b };

	if (rtrie_quota_charge(a, to_a.bytes, 0) || rtrie_quota_charge(b, to_b.bytes, 0))
		return -ENOSPC;
	rtrie_set_counts(a, &to_a);
	rtrie_set_counts(b, &to_b);
	exchange_heads(tries);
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

	if (a->kind != b->kind || !a->quota != !b->quota)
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
