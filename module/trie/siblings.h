/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One view of a sibling tree, whether a branch holds it or a block.
 *
 * A child is named by its first byte in a branch, and by the number of its
 * record in a block. Either way, names are in the order of the tree.
 */
#ifndef _RTRIE_SIBLINGS_H
#define _RTRIE_SIBLINGS_H

#include "trie/branch.h"

struct rtrie_siblings {
	struct rtrie_branch *branch;	/* the owner, or NULL if the rest applies */
	struct rtrie_record *records;
	const u32 *prios;
	unsigned int owner;
	int nil;			/* the paper's, of priority 0; below all names */
};

static inline struct rtrie_siblings rtrie_in_branch(struct rtrie_branch *owner)
{
	return (struct rtrie_siblings){ .branch = owner, .nil = RTRIE_NIL };
}

static inline struct rtrie_siblings rtrie_in_block(struct rtrie_block *block, unsigned int owner)
{
	return (struct rtrie_siblings){
		.records = block->record,
		.prios = rtrie_block_prios(block),
		.owner = owner,
	};
}

/* The owner's middle child. */
static __always_inline int rtrie_root(const struct rtrie_siblings *s)
{
	if (s->branch)
		return rtrie_trailer(s->branch)->root;
	return rtrie_record_mid(&s->records[s->owner]);
}

static __always_inline void rtrie_set_root(const struct rtrie_siblings *s, int x)
{
	if (s->branch)
		WRITE_ONCE(rtrie_trailer(s->branch)->root, x);
	else
		rtrie_record_set_mid(&s->records[s->owner], x);
}

static __always_inline int rtrie_side(const struct rtrie_siblings *s, int x, bool side)
{
	int y;

	if (!s->branch)
		return s->records[x].link[side];
	y = rtrie_sibling(s->branch, x)->side[side];
	return y == x ? RTRIE_NIL : y;
}

static __always_inline void rtrie_set_side(const struct rtrie_siblings *s, int x, bool side, int y)
{
	if (s->branch)
		WRITE_ONCE(rtrie_sibling(s->branch, x)->side[side], y == RTRIE_NIL ? x : y);
	else
		s->records[x].link[side] = y;
}

static __always_inline u32 rtrie_prio(const struct rtrie_siblings *s, int x)
{
	if (x == s->nil)
		return 0;
	if (s->branch)
		return rtrie_sibling(s->branch, x)->prio;
	return rtrie_record_prio(s->records, s->prios, x);
}

#endif /* _RTRIE_SIBLINGS_H */
