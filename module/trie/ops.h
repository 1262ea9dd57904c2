/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A layer that builds on a trie, and hands that trie to other modules, has to take part
 * in the exported calls that change it. It sets the trie's ops. Any other trie has none.
 */
#ifndef _RTRIE_OPS_H
#define _RTRIE_OPS_H

#include "trie/writer.h"

struct rtrie_party;
struct rtrie_store;

struct rtrie_ops {
	/* In place of rtrie_mutex_writer(), and of taking the mutex. */
	struct rtrie_writer (*writer)(struct rtrie *trie);
	int (*lock)(struct rtrie *trie, unsigned int subclass);
	/* An error refuses rtrie_build(). */
	int (*check_build)(const struct rtrie *trie);

	/*
	 * The rest are called under the mutex. An error from this one refuses any change.
	 * The layer passes a @caller when it writes by itself; the exported calls pass NULL.
	 */
	int (*check_caller)(const struct rtrie *trie, const void *caller);
	/* In place of rtrie_writer_store(). */
	int (*store)(struct rtrie *trie, const void *key, size_t len, struct rtrie_store *store);
	void (*deleted)(struct rtrie *trie, const void *key, size_t len, bool prefix);
	/* An error refuses the swap. Otherwise nothing sleeps until end_swap(). */
	int (*begin_swap)(const struct rtrie_party *parties, size_t count);
	void (*end_swap)(const struct rtrie_party *parties, size_t count);
};

static inline struct rtrie_writer rtrie_writer_of(struct rtrie *trie)
{
	return trie->ops ? trie->ops->writer(trie) : rtrie_mutex_writer(trie);
}

static inline int rtrie_lock(struct rtrie *trie, unsigned int subclass)
{
	if (trie->ops)
		return trie->ops->lock(trie, subclass);
	mutex_lock_nested(&trie->lock, subclass);
	return 0;
}

static inline void rtrie_assert_external_lock(const struct rtrie *trie)
{
	lockdep_assert(rtrie_external_lock_held(trie));
}

/* Take the mutex in order to change keys, unless @caller may not. */
static inline int rtrie_lock_for(struct rtrie *trie, const void *caller)
{
	int err = rtrie_lock(trie, 0);

	rtrie_assert_external_lock(trie);
	if (err || !trie->ops)
		return err;
	err = trie->ops->check_caller(trie, caller);
	if (err)
		mutex_unlock(&trie->lock);
	return err;
}

/* For a caller with a lock of its own. A trie with ops has other writers, and refuses that. */
static inline int rtrie_locked_writer(struct rtrie_writer *writer, struct rtrie *trie, gfp_t gfp)
{
	rtrie_assert_external_lock(trie);
	*writer = (struct rtrie_writer){ .trie = trie, .gfp = gfp | __GFP_NOWARN };
	return trie->ops ? -EINVAL : 0;
}

#endif /* _RTRIE_OPS_H */
