/* SPDX-License-Identifier: GPL-2.0 */
/* A writer: who changes a trie, how others are kept out, and where its memory comes from. */
#ifndef _RTRIE_WRITER_H
#define _RTRIE_WRITER_H

#include <linux/gfp.h>
#include <linux/rtrie.h>

/* How hard an allocation tries. Only a new key fails for lack of one. */
enum rtrie_need {
	RTRIE_NEEDED,		/* after a failure, wait for retired nodes and try again */
	RTRIE_OPTIONAL,		/* try once */
	RTRIE_SHRINKS,		/* it replaces a larger one, and so may use reserves */
};

struct rtrie_writer {
	struct rtrie *trie;
	/* At most one of these. With neither, the caller has a lock of its own. */
	struct mutex *mutex;	/* it holds this */
	bool unshared;		/* nobody else can reach the trie, not even a reader */

	bool shares_backlog;	/* what it retires counts towards a global limit */
	enum rtrie_need need;
	gfp_t gfp;

	/* If not NULL, may refuse growth by @bytes. Negative bytes uncharge, and never fail. */
	int (*charge)(const struct rtrie_writer *writer, long bytes);
	void *arg;
};

static inline gfp_t rtrie_gfp(const struct rtrie *trie)
{
	return (trie->accounted ? GFP_KERNEL_ACCOUNT : GFP_KERNEL) | __GFP_NOWARN;
}

/* For a caller that holds the trie's mutex. */
static inline struct rtrie_writer rtrie_mutex_writer(struct rtrie *trie)
{
	return (struct rtrie_writer){ .trie = trie, .mutex = &trie->lock, .gfp = rtrie_gfp(trie) };
}

/* May it wait for a grace period? The caller's own lock may be a spinlock. */
static inline bool rtrie_may_wait(const struct rtrie_writer *writer)
{
	return writer->mutex || writer->unshared;
}

/* True also if the trie has no such lock, or has not named it. */
static inline bool rtrie_external_lock_held(const struct rtrie *trie)
{
#ifdef CONFIG_LOCKDEP
	if (trie->external_lock)
		return lock_is_held_type(trie->external_lock, 0) != LOCK_STATE_NOT_HELD;
#endif
	return true;
}

/* Only for lockdep's conditions. */
static inline bool rtrie_excludes_others(const struct rtrie_writer *writer)
{
	if (writer->mutex)
		return lockdep_is_held(writer->mutex);
	return writer->unshared || rtrie_external_lock_held(writer->trie);
}

/* A writer calls this after each change that readers can see, before it returns. */
static inline void rtrie_next_generation(struct rtrie *trie)
{
	/* Pairs with rtrie_read_generation(). Litmus: generation, generation-change. */
	atomic64_set_release(&trie->generation, atomic64_read(&trie->generation) + 1);
}

/* Counts are written by one writer at a time, and read by anyone. */
static inline void rtrie_set_counts(struct rtrie *trie, const struct rtrie_counts *counts)
{
	WRITE_ONCE(trie->counts.keys, counts->keys);
	WRITE_ONCE(trie->counts.nodes, counts->nodes);
	WRITE_ONCE(trie->counts.bytes, counts->bytes);
	WRITE_ONCE(trie->counts.tombstones, counts->tombstones);
}

/* Add @change to the trie's counts. Growth that is refused gets -ENOSPC and counts nothing. */
static inline int rtrie_add_counts(const struct rtrie_writer *writer,
				   const struct rtrie_counts *change)
{
	const struct rtrie_counts *counts = &writer->trie->counts;

	if (change->bytes && writer->charge && writer->charge(writer, change->bytes))
		return -ENOSPC;
	rtrie_set_counts(writer->trie, &(struct rtrie_counts){
		.keys = counts->keys + change->keys,
		.nodes = counts->nodes + change->nodes,
		.bytes = counts->bytes + change->bytes,
		.tombstones = counts->tombstones + change->tombstones,
	});
	return 0;
}

#endif /* _RTRIE_WRITER_H */
