/* SPDX-License-Identifier: GPL-2.0 */
/* Freeing blocks and branches that have left a trie. */
#ifndef _RTRIE_RECLAIM_H
#define _RTRIE_RECLAIM_H

#include <linux/sizes.h>

#include "compat.h"
#include "trie/writer.h"

/* Beyond this backlog a writer waits or, if it cannot, deletes without making copies. */
#define RTRIE_BACKLOG_HIGH	SZ_8M
/* Beyond this one, which only writers that cannot wait reach, no key is added. */
#define RTRIE_BACKLOG_MAX	SZ_32M
/* How far above its limit the copies of deletes may take a memory cgroup. */
#define RTRIE_FORCED_MAX	SZ_8M

/*
 * Make cursors drop the nodes that they remember. A writer calls this after it
 * unlinks nodes, and before it starts the grace period for them.
 */
static inline void rtrie_invalidate_cursors(struct rtrie *trie)
{
	/* Pairs with the acquire in take_step(). Litmus: cursor-version. */
	atomic64_set_release(&trie->version, atomic64_read(&trie->version) + 1);
}

void rtrie_first_reader(struct rtrie *trie);

/* Every reader calls this before it reads the head. */
static __always_inline void rtrie_announce_reader(const struct rtrie *trie)
{
	/* Pairs with the release in rtrie_first_reader(). Litmus: second-reader. */
	if (unlikely(!smp_load_acquire(&trie->writers_know)))
		rtrie_first_reader((struct rtrie *)trie);
}

int rtrie_reclaim_init(void);
void rtrie_reclaim_exit(void);
bool rtrie_backlog_allows(const struct rtrie_writer *writer, long limit);
bool rtrie_wait_for_memory(struct rtrie_writer *writer);
void rtrie_retire(const struct rtrie_writer *writer, struct rtrie_ref *const *refs,
		  unsigned int count);
bool rtrie_retire_all(struct rtrie *trie);

#endif /* _RTRIE_RECLAIM_H */
