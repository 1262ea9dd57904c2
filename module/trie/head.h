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
 * While tries swap, each one's head pointer leads to one of these instead. All
 * share @done, so all change at one instant. A head is never a block, so a
 * handover borrows that mark, and the same defence against speculation.
 */
struct rtrie_handover {
	struct rtrie_ref *head[2];
	u64 generation;		/* until it is done; then one more */
	const bool *done;
} __aligned(RTRIE_REF_BITS + 1);

/* For a caller that holds the RCU read lock, or keeps writers out. */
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

/* rtrie_generation() for a caller that is in an RCU read-side critical section. */
static __always_inline u64 rtrie_read_generation(const struct rtrie *trie)
{
	const struct rtrie_handover *handover;
	struct rtrie_ref *head;

	/* As in rtrie_head(), whose acquire puts earlier searches first. Litmus: generation. */
	head = (__force struct rtrie_ref *)smp_load_acquire(&trie->head);
	handover = (const struct rtrie_handover *)rtrie_as_block(head);
	if (unlikely(handover))
		/* Pairs with the release in exchange(). Litmus: generation. */
		return handover->generation + smp_load_acquire(handover->done);
	/* Pairs with rtrie_next_generation(). Litmus: generation, generation-change. */
	return atomic64_read_acquire(&trie->generation);
}

static inline struct rtrie_ref *rtrie_writer_head(const struct rtrie_writer *writer)
{
	return rcu_dereference_protected(writer->trie->head, rtrie_excludes_others(writer));
}

#endif /* _RTRIE_HEAD_H */
