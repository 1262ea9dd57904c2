// SPDX-License-Identifier: GPL-2.0
/* Exchanging the contents of two tries at one instant. */
#include <linux/export.h>

#include "trie/head.h"
#include "trie/quota.h"

static void exchange_heads(struct rtrie *tries[2])
{
	const struct rtrie_hooks *hooks = rtrie_hooks_of(tries[0]) ?: rtrie_hooks_of(tries[1]);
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
		/* Litmus: swap-handover. */
		rcu_assign_pointer(tries[i]->head, (void *)&handover[i] + RTRIE_REF_BLOCK);
	}
	/* The instant of the swap. Pairs with rtrie_head(). Litmus: swap, swap-cursor. */
	smp_store_release(&done, true);
	if (hooks)
		hooks->swapped(tries[0], tries[1]);
	for (i = 0; i < 2; i++) {
		rcu_assign_pointer(tries[i]->head, handover[i].head[1]);	/* Litmus: swap. */
		rtrie_invalidate_cursors(tries[i]);
		/* Pairs with rtrie_epoch_begin(), take_step(). Litmus: swap-epoch, swap-cursor. */
		smp_store_release(&tries[i]->epoch, tries[i]->epoch + 1);
	}
	preempt_enable();

	/*
	 * Readers may still be at the handover, or in their trie's old contents,
	 * where a write to the other trie must not reach them. Litmus: swap-handover.
	 */
	synchronize_rcu();
}

static bool fits(const struct rtrie *from, const struct rtrie_quota *to)
{
	return !to || !to->charge(to, from->counts.bytes + from->quota->extra_bytes, 0);
}

static int swap_locked(struct rtrie *a, struct rtrie *b)
{
	struct rtrie_counts to_a = b->counts, to_b = a->counts;
	struct rtrie *tries[2] = { a, b };

	if (!fits(a, b->quota) || !fits(b, a->quota))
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
