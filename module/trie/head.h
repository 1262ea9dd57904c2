/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The way into a trie. Above the paper's root sits the head, a branch with an
 * empty run, which holds the empty key. An empty trie has no head.
 */
#ifndef _RTRIE_HEAD_H
#define _RTRIE_HEAD_H

#include "trie/reclaim.h"
#include "trie/ref.h"

/*
 * While two tries swap, each one's head pointer leads to one of these instead.
 * Both share @done, so both change at one instant. A head is never a block, so
 * a handover borrows that mark, and the same defence against speculation.
 */
struct rtrie_handover {
	struct rtrie_ref *head[2];
	const bool *done;
} __aligned(RTRIE_REF_BITS + 1);

/* For a caller that holds the RCU read lock. */
static __always_inline struct rtrie_ref *rtrie_head(const struct rtrie *trie)
{
	const struct rtrie_handover *handover;
	struct rtrie_ref *head;

	rtrie_announce_reader(trie);
	/* Pairs with the stores in exchange_heads(); orders reads of two tries. Litmus: swap. */
	head = (__force struct rtrie_ref *)smp_load_acquire(&trie->head);
	handover = (const struct rtrie_handover *)rtrie_as_block(head);
	if (likely(!handover))
		return head;
	/* Pairs with the release in exchange_heads(). Litmus: swap. */
	return handover->head[smp_load_acquire(handover->done)];
}

/* For a caller that keeps writers out. */
static inline struct rtrie_ref *rtrie_head_locked(const struct rtrie *trie)
{
	return rcu_dereference_protected(trie->head, true);
}

#endif /* _RTRIE_HEAD_H */
