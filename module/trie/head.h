/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The way into a trie. Above the paper's root sits the head, a branch with an
 * empty run, which holds the empty key. An empty trie has no head.
 */
#ifndef _RTRIE_HEAD_H
#define _RTRIE_HEAD_H

#include "trie/ref.h"
#include "trie/writer.h"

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

	/* Pairs with the stores in exchange(); orders reads of two tries. Litmus: swap. */
	head = (__force struct rtrie_ref *)smp_load_acquire(&trie->head);
	handover = (const struct rtrie_handover *)rtrie_as_block(head);
	if (likely(!handover))
		return head;
	/* Pairs with the release in exchange(). Litmus: swap. */
	return handover->head[smp_load_acquire(handover->done)];
}

static inline struct rtrie_ref *rtrie_writer_head(const struct rtrie_writer *writer)
{
	return rcu_dereference_protected(writer->trie->head, rtrie_excludes_others(writer));
}

#endif /* _RTRIE_HEAD_H */
