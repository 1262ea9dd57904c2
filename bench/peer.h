/* SPDX-License-Identifier: GPL-2.0 */
/* A peer is a structure under test. Each has one instance, and one caller at a time. */
#ifndef BENCH_PEER_H
#define BENCH_PEER_H

#include <linux/string.h>
#include <linux/unaligned.h>

#include "protocol.h"

#define BENCH_BATCH_SIZE	64

typedef u64 (*answer_fn)(struct bench_record *rec);

/**
 * struct peer - the operations of a peer; those that it lacks are NULL
 * @name: the name by which struct bench_setup asks for it.
 * @create: make an empty table.
 * @destroy: free the table with all of its keys.
 * @finish: wait for work that the peer has deferred in a way of its own.
 * @stat: report the table's size and shape.
 * @answer: a function for each enum bench_op, which does what a record asks and
 *	returns the record's answer if all is well.
 * @batch: look up @count records, add the wrong answers to @wrong, and return the next record.
 * @build: fill the empty table from sorted keys.
 * @add: add a record's answer to the value of its key, which is stored unless @is_new.
 * @drain: sleep until a worker has applied all adds.
 */
struct peer {
	const char *name;
	int (*create)(const struct bench_setup *setup);
	void (*destroy)(void);
	void (*finish)(void);
	int (*stat)(struct rtrie_stat *stat);
	answer_fn answer[BENCH_FREE];
	struct bench_record *(*batch)(struct bench_record *rec, unsigned int count, u64 *wrong);
	int (*build)(rtrie_source_t next, void *arg);
	int (*add)(struct bench_record *rec, bool is_new);
	int (*drain)(void);
};

extern const struct peer peer_rtrie, peer_charged, peer_baseline;
extern const struct peer peer_rbtree, peer_rhashtable, peer_lpm, peer_hash;

/*
 * A faster memcmp() for the peers. It reads the last bytes as part of the word that
 * ends with them, so the 7 bytes before each key must be readable.
 */
static __always_inline int compare_words(const u8 *a, const u8 *b, u32 len)
{
	u64 x, y;

	for (; len >= 8; a += 8, b += 8, len -= 8) {
		x = get_unaligned_be64(a);
		y = get_unaligned_be64(b);
		if (x != y)
			return x < y ? -1 : 1;
	}
	if (!len)
		return 0;
	x = get_unaligned_be64(a + len - 8) << (64 - 8 * len);
	y = get_unaligned_be64(b + len - 8) << (64 - 8 * len);
	return x < y ? -1 : x > y;
}

extern u8 listed_key[RTRIE_KEY_MAX];

/* Every peer lists an entry in this way, so that each pays for copying the key out. */
static inline u64 copy_out(u64 digest, const u8 *key, u32 len, u64 value)
{
	memcpy(listed_key, key, len);
	return bench_digest(digest, key, len, value);
}

#endif /* BENCH_PEER_H */
