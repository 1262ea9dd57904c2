/* SPDX-License-Identifier: GPL-2.0 */
/* Counting what a trie holds. A trie that user space can reach also has a quota. */
#ifndef _RTRIE_QUOTA_H
#define _RTRIE_QUOTA_H

#include <linux/rtrie.h>

struct rtrie_hooks;

struct rtrie_quota {
	/*
	 * Count @more bytes for a trie that has @held, or return -ENOSPC. Giving bytes
	 * back never fails, and a @more of 0 only asks whether @held fits.
	 */
	int (*charge)(const struct rtrie_quota *quota, long held, long more);
	const struct rtrie_hooks *hooks;
	long extra_bytes;	/* that the hooks keep beside the keys */
	bool no_builds;		/* the hooks must see each key stored */
	bool privileged;
};

static inline int rtrie_quota_charge(const struct rtrie *trie, long held, long more)
{
	const struct rtrie_quota *quota = trie->quota;

	return quota ? quota->charge(quota, held + READ_ONCE(quota->extra_bytes), more) : 0;
}

/* Counts are written by one writer at a time, and read by anyone. */
static inline void rtrie_set_counts(struct rtrie *trie, const struct rtrie_counts *counts)
{
	WRITE_ONCE(trie->counts.keys, counts->keys);
	WRITE_ONCE(trie->counts.nodes, counts->nodes);
	WRITE_ONCE(trie->counts.bytes, counts->bytes);
	WRITE_ONCE(trie->counts.ghosts, counts->ghosts);
}

/* Add @change to @trie's counts. Growth past a cap gets -ENOSPC and counts nothing. */
static inline int rtrie_charge(struct rtrie *trie, const struct rtrie_counts *change)
{
	const struct rtrie_counts *counts = &trie->counts;

	if (change->bytes && rtrie_quota_charge(trie, counts->bytes, change->bytes))
		return -ENOSPC;
	rtrie_set_counts(trie, &(struct rtrie_counts){
		.keys = counts->keys + change->keys,
		.nodes = counts->nodes + change->nodes,
		.bytes = counts->bytes + change->bytes,
		.ghosts = counts->ghosts + change->ghosts,
	});
	return 0;
}

#endif /* _RTRIE_QUOTA_H */
