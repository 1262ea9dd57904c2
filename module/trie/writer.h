/* SPDX-License-Identifier: GPL-2.0 */
/* Who changes a trie, and what that writer may do to get memory. */
#ifndef _RTRIE_WRITER_H
#define _RTRIE_WRITER_H

#include <linux/gfp.h>

#include "trie/quota.h"

struct rtrie_store;

struct rtrie_writer {
	struct rtrie *trie;
	gfp_t gfp;
	bool may_sleep;		/* and so may wait for a grace period */
};

/* With @effort, __GFP_NORETRY or __GFP_RETRY_MAYFAIL. */
static inline gfp_t rtrie_gfp(const struct rtrie *trie, gfp_t effort)
{
	return (trie->accounted ? GFP_KERNEL_ACCOUNT : GFP_KERNEL) | __GFP_NOWARN | effort;
}

/* It gives up early, since a delete can do without memory and a store tries again. */
static inline struct rtrie_writer rtrie_sleeping_writer(struct rtrie *trie)
{
	return (struct rtrie_writer){ trie, rtrie_gfp(trie, __GFP_NORETRY), true };
}

/* For a table that keeps more than its keys. All of these are called under the mutex. */
struct rtrie_hooks {
	void (*locked)(struct rtrie *trie);
	/* Called in place of rtrie_store_held(). */
	int (*store)(struct rtrie *trie, const void *key, size_t len, struct rtrie_store *store);
	void (*deleted)(struct rtrie *trie, const void *key, size_t len, bool prefix);
	/* Called at the instant of the swap, if either has hooks. It must not sleep. */
	void (*swapped)(struct rtrie *a, struct rtrie *b);
};

static inline const struct rtrie_hooks *rtrie_hooks_of(const struct rtrie *trie)
{
	return trie->quota ? READ_ONCE(trie->quota->hooks) : NULL;
}

/* User space can hold the lock of a trie with a quota for long, so SIGKILL ends that wait. */
static inline int rtrie_lock(struct rtrie *trie, unsigned int subclass)
{
	if (!trie->quota)
		mutex_lock_nested(&trie->lock, subclass);
	else if (mutex_lock_killable_nested(&trie->lock, subclass))
		return -EINTR;
	if (rtrie_hooks_of(trie))
		rtrie_hooks_of(trie)->locked(trie);
	return 0;
}

static inline void rtrie_assert_external_lock(const struct rtrie *trie)
{
#ifdef CONFIG_LOCKDEP
	lockdep_assert(!trie->external_lock ||
		       lock_is_held_type(trie->external_lock, 0) != LOCK_STATE_NOT_HELD);
#endif
}

#endif /* _RTRIE_WRITER_H */
