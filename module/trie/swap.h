/* SPDX-License-Identifier: GPL-2.0 */
/* Changing all the contents of one or more tries at one instant. */
#ifndef _RTRIE_SWAP_H
#define _RTRIE_SWAP_H

#include "trie/head.h"

/* One of the tries in a swap. The caller sets the first three fields. */
struct rtrie_party {
	struct rtrie *trie;
	struct rtrie *other;		/* whose contents it gets; a party too */
	const void *arg;		/* for the trie's ops */
	struct rtrie_counts counts;	/* of those contents */
	struct rtrie_handover handover;
};

static inline void rtrie_pair_up(struct rtrie_party parties[2], struct rtrie *a, struct rtrie *b)
{
	parties[0] = (struct rtrie_party){ .trie = a, .other = b };
	parties[1] = (struct rtrie_party){ .trie = b, .other = a };
}

int __rtrie_swap(struct rtrie_party *parties, size_t count, const void *caller);
struct rtrie_ref *rtrie_take_contents(const struct rtrie_writer *writer);

#endif /* _RTRIE_SWAP_H */
