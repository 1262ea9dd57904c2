/* SPDX-License-Identifier: GPL-2.0 */
/* The paper's updates. Callers keep other writers out. */
#ifndef _RTRIE_CORE_H
#define _RTRIE_CORE_H

#include <linux/random.h>

#include "trie/block.h"
#include "trie/writer.h"

/* What deletions took out, for the caller to dispose of after a grace period. */
struct rtrie_removed {
	struct rtrie_branch *tree;	/* still counted in the trie, and to be freed */
	unsigned int count;
	u64 *values;			/* of the other keys: one, or a block's for a wider scope */
};

enum rtrie_scope {
	RTRIE_SCOPE_KEY,	/* the key alone */
	RTRIE_SCOPE_PREFIX,	/* all keys that start with it */
	RTRIE_SCOPE_BELOW,	/* all that start with it and a separator */
};

/* What to store under a key. */
struct rtrie_store {
	u64 value;
	u32 prio;		/* if the key is new */
	unsigned int flags;	/* RTRIE_INSERT_* */
	bool compare;		/* replace a value only if it is *old */
	u64 *old;		/* if not NULL, gets the value that was there */
};

static inline u32 rtrie_random_prio(void)
{
	u32 prio;

	do {
		prio = get_random_u32();
	} while (!prio);
	return prio;
}

int rtrie_core_insert(const struct rtrie_writer *writer, const struct rtrie_key *key,
		      const struct rtrie_store *store);
int rtrie_core_insert_leaf(const struct rtrie_writer *writer, const struct rtrie_key *key,
			   struct rtrie_ref *leaf);
void rtrie_core_delete(const struct rtrie_writer *writer, const struct rtrie_key *key,
		       enum rtrie_scope scope, struct rtrie_removed *removed);
void rtrie_core_purge(const struct rtrie_writer *writer, struct rtrie_branch *owner,
		      struct rtrie_ref *ref);

#endif /* _RTRIE_CORE_H */
