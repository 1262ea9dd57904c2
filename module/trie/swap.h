/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Noticing a swap. A trie's epoch counts its swaps twice, and is odd for the
 * instant in which contents are exchanged. What is read between these two calls
 * is of one epoch unless the second says otherwise.
 */
#ifndef _RTRIE_SWAP_H
#define _RTRIE_SWAP_H

#include <linux/rtrie.h>

static inline unsigned int rtrie_epoch_begin(const struct rtrie *trie)
{
	/* Pairs with the release in exchange_heads(). Litmus: swap-epoch. */
	return smp_load_acquire(&trie->epoch) & ~1U;
}

static inline bool rtrie_epoch_changed(const struct rtrie *trie, unsigned int epoch)
{
	/* Pairs with the releases that follow the odd epoch. Litmus: swap-deadlines. */
	smp_rmb();
	return READ_ONCE(trie->epoch) != epoch;
}

#endif /* _RTRIE_SWAP_H */
