/* SPDX-License-Identifier: GPL-2.0 */
/* Visiting every block and branch of a subtree that no other writer can change. */
#ifndef _RTRIE_WALK_H
#define _RTRIE_WALK_H

#include "trie/branch.h"

/* A walk in postorder. It needs no memory and no stack, since each branch knows its owner. */
struct rtrie_walk {
	const struct rtrie_branch *top;
	struct rtrie_branch *owner;	/* of what was visited last */
	int byte;			/* the first of its children that are left */
};

static inline struct rtrie_walk rtrie_walk_from(struct rtrie_branch *top)
{
	return (struct rtrie_walk){ .top = top, .owner = top };
}

struct rtrie_ref *rtrie_walk_next(struct rtrie_walk *walk);

size_t rtrie_ref_bytes(const struct rtrie_ref *ref);
void rtrie_ref_count_nodes(struct rtrie_counts *counts, const struct rtrie_ref *ref, int sign);
void rtrie_ref_count(struct rtrie_counts *counts, const struct rtrie_ref *ref, int sign);
void rtrie_ref_release(const struct rtrie_ref *ref, rtrie_release_t release, void *arg);
void rtrie_free_refs(struct rtrie_ref *const *refs, unsigned int count);
void rtrie_free_tree(struct rtrie_branch *top, struct rtrie_counts *change, bool may_sleep,
		     rtrie_release_t release, void *arg);

#endif /* _RTRIE_WALK_H */
