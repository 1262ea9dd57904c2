/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Moving through a trie in the order of its keys or in reverse. The caller holds the RCU
 * read lock, or keeps writers out.
 *
 * In that order a node comes before all below it, and children come in the order of
 * their bytes. An iterator needs no stack: it climbs from a branch to its owner. It reports
 * each branch and block that it enters, and spells a key only if it is asked to.
 */
#ifndef _RTRIE_ITER_H
#define _RTRIE_ITER_H

#include "trie/branch.h"

/* As iter->byte, this stands for the branch's own key, which comes before its children. */
#define RTRIE_OWN_KEY (-1)

enum rtrie_move {
	RTRIE_AT_END,
	RTRIE_INTO_BRANCH,	/* iter->branch is new */
	RTRIE_INTO_BLOCK,	/* iter->block is new */
	RTRIE_AT_BRANCH,	/* where the run of iter->branch ends; there may be a key */
	RTRIE_AT_RECORD,	/* the same for iter->record of iter->block */
};

void rtrie_iter_seek(struct rtrie_iter *iter, const struct rtrie *trie,
		     const struct rtrie_key *key, enum rtrie_where where, int step);
const atomic64_t *rtrie_iter_next(struct rtrie_iter *iter, int step);
int rtrie_iter_spell(const struct rtrie_iter *iter, enum rtrie_kind kind, void *buf, size_t size);

/* After RTRIE_AT_RECORD. Behind the records lie a user's bytes, which must not pass for one. */
static __always_inline unsigned int rtrie_iter_record(const struct rtrie_iter *iter)
{
	return array_index_nospec((unsigned int)iter->record, (unsigned int)iter->block->nodes);
}

/* Go into @child, a child of iter->branch, at the end at which @step starts. */
static __always_inline enum rtrie_move rtrie_iter_enter(struct rtrie_iter *iter,
							const struct rtrie_ref *child, int step)
{
	iter->block = rtrie_as_block(child);
	if (iter->block) {
		iter->record = step > 0 ? -1 : iter->block->nodes;
		return RTRIE_INTO_BLOCK;
	}
	iter->branch = rtrie_as_branch(child);
	iter->depth += iter->branch->run_len;
	iter->byte = step > 0 ? RTRIE_OWN_KEY : U8_MAX;
	return RTRIE_INTO_BRANCH;
}

/*
 * Move on by @step, 1 or -1. A caller that wants only the keys under a prefix gives
 * @prefix_len: a branch that ends sooner has no other child with such keys.
 */
static __always_inline enum rtrie_move rtrie_iter_move(struct rtrie_iter *iter, int step,
						       unsigned int prefix_len)
{
	const struct rtrie_ref *child = iter->pending;

	if (iter->block) {
		iter->record += step;
		if ((unsigned int)iter->record < iter->block->nodes)
			return RTRIE_AT_RECORD;
		iter->block = NULL;
	}
	iter->pending = NULL;
	while (!child) {
		const struct rtrie_branch *branch = iter->branch;

		if (!branch || iter->depth < prefix_len)
			return RTRIE_AT_END;
		if (iter->byte == RTRIE_OWN_KEY) {
			iter->byte += step;
			return RTRIE_AT_BRANCH;
		}
		child = rtrie_branch_next(branch, &iter->byte, step);
		if (child) {
			if (!rtrie_starts_with(child, iter->byte))
				child = NULL;
			iter->byte += step;
		} else if (step < 0 && iter->byte >= 0) {
			iter->byte = RTRIE_OWN_KEY;
		} else if (!rtrie_is_head(branch)) {
			iter->byte = branch->run[0] + step;
			iter->depth -= branch->run_len;
			iter->branch = rtrie_owner(branch);
		} else {
			iter->branch = NULL;
		}
	}
	return rtrie_iter_enter(iter, child, step);
}

#endif /* _RTRIE_ITER_H */
