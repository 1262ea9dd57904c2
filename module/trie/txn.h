/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An update in the making. It takes one or more steps. Each step prepares its
 * blocks and branches in private, and is then published whole or not at all.
 */
#ifndef _RTRIE_TXN_H
#define _RTRIE_TXN_H

#include "trie/branch.h"
#include "trie/writer.h"

/*
 * The largest step joins a branch to a full block. It makes a branch and a block
 * for each key, and drops the first two.
 */
#define RTRIE_STEP_MAX (1 + RTRIE_BLOCK_KEYS + 2)

struct rtrie_txn {
	struct rtrie_writer writer;
	struct rtrie_ref __rcu **top;	/* the link to what has no owner */
	struct rtrie_counts change;	/* not yet in the trie's counts */

	/* First what to free if the step fails; last what to retire if it succeeds. */
	unsigned int made;
	unsigned int dropped;
	struct rtrie_ref *refs[RTRIE_STEP_MAX];
};

static inline void rtrie_txn_begin(struct rtrie_txn *txn, const struct rtrie_writer *writer,
				   enum rtrie_need need)
{
	txn->writer = *writer;
	txn->writer.need = need;
	txn->top = &writer->trie->head;
	txn->change = (struct rtrie_counts){};
	txn->made = 0;
	txn->dropped = 0;
}

/*
 * A writer may point txn->top at a subtree of its own. Steps then change only
 * that, and their counts add up until a last step puts it in the trie.
 */
static inline bool rtrie_txn_is_private(const struct rtrie_txn *txn)
{
	return txn->top != &txn->writer.trie->head;
}

static inline void rtrie_txn_made(struct rtrie_txn *txn, struct rtrie_ref *ref)
{
	WARN_ON_ONCE(txn->made + txn->dropped >= RTRIE_STEP_MAX);
	txn->refs[txn->made++] = ref;
}

/* These two note what has just been allocated, unless it is NULL, and pass it on. */
static inline struct rtrie_block *rtrie_txn_block(struct rtrie_txn *txn, struct rtrie_block *block)
{
	if (block)
		rtrie_txn_made(txn, rtrie_block_ref(block));
	return block;
}

static inline struct rtrie_branch *rtrie_txn_branch(struct rtrie_txn *txn,
						    struct rtrie_branch *branch)
{
	if (branch)
		rtrie_txn_made(txn, rtrie_branch_ref(branch));
	return branch;
}

static inline void rtrie_txn_drop(struct rtrie_txn *txn, struct rtrie_ref *ref)
{
	WARN_ON_ONCE(txn->made + txn->dropped >= RTRIE_STEP_MAX);
	txn->refs[RTRIE_STEP_MAX - ++txn->dropped] = ref;
}

int __must_check rtrie_txn_prepare(struct rtrie_txn *txn);
void rtrie_txn_finish(struct rtrie_txn *txn);
void rtrie_txn_abort(struct rtrie_txn *txn);
int __must_check rtrie_txn_replace(struct rtrie_txn *txn, struct rtrie_branch *owner,
				   struct rtrie_ref *old, struct rtrie_ref *new);
int __must_check rtrie_txn_replace_block(struct rtrie_txn *txn, struct rtrie_branch *owner,
					 struct rtrie_ref *old, struct rtrie_block *block);

#endif /* _RTRIE_TXN_H */
