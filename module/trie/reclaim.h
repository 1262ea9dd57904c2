/* SPDX-License-Identifier: GPL-2.0 */
/* Freeing blocks and branches that have left a trie. */
#ifndef _RTRIE_RECLAIM_H
#define _RTRIE_RECLAIM_H

#include <linux/sizes.h>

#include "trie/writer.h"

/* Beyond this backlog a writer waits or, if it cannot, deletes without making copies. */
#define RTRIE_BACKLOG_HIGH	SZ_8M
/* Beyond this one, which only writers that cannot wait reach, no key is added. */
#define RTRIE_BACKLOG_MAX	SZ_32M

/*
 * Make cursors drop the nodes that they remember. A writer calls this after it
 * unlinks nodes, and before it starts the grace period for them. The version goes
 * to the next even number. It is odd only during a swap.
 */
static inline void rtrie_invalidate_cursors(struct rtrie *trie)
{
	/* Pairs with the acquire in take_step(). Litmus: cursor-version. */
	atomic64_set_release(&trie->version, (atomic64_read(&trie->version) | 1) + 1);
}

bool rtrie_backlog_allows(const struct rtrie_writer *writer, long limit);
void rtrie_retire(const struct rtrie_writer *writer, struct rtrie_ref *const *refs,
		  unsigned int count);
void rtrie_retire_tree(const struct rtrie_writer *writer, struct rtrie_ref *ref, long bytes);
bool rtrie_retire_all(const struct rtrie_writer *writer);
void rtrie_reclaim_flush(void);
int rtrie_reclaim_init(void);
void rtrie_reclaim_exit(void);

#endif /* _RTRIE_RECLAIM_H */
