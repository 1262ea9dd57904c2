/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A trie beside two models of it: a sorted pool of the keys that a test may use,
 * which answers every query by brute force, and the paper's tree.
 */
#ifndef _RTRIE_KUNIT_FIXTURE_H
#define _RTRIE_KUNIT_FIXTURE_H

#include <kunit/test.h>
#include <linux/prandom.h>

#include "failslab.h"
#include "kinds.h"
#include "paper.h"

/* A probe is a key to ask for. It lasts until this many more have been made. */
#define PROBES 48

struct entry {
	struct str key;		/* normalized */
	u64 value;		/* its low half is the entry's place in the pool */
	u32 prio;		/* 0 if the module drew it */
	bool stored;
};

/* A node of the module's tree, as rtrie_shape() told it. */
struct shape_node {
	const struct rtrie_shape_node *record;
	struct shape_node *child[RTRIE_LINK_MID + 1];
	const struct paper_node *twin;	/* the paper's node for its first byte */
};

struct shape {
	struct shape_node *nodes;	/* the head first */
	unsigned int count;
	void *records;
	size_t room;
	u64 size;
};

struct fixture {
	struct kunit *test;
	enum rtrie_kind kind;
	struct rtrie trie;
	spinlock_t *lock;	/* if not NULL, held for each update */
	long cap;
	long peak;	/* the most bytes that the cap has allowed */
	struct rtrie_cursor *cursor;

	struct entry *pool;
	unsigned int count;
	struct paper *paper;	/* NULL where the trees cannot be compared */
	struct shape shape;

	u32 r;			/* priorities are 1 to r; with 0, all distinct */
	u32 draws;
	struct rnd_state rnd;
	struct fault fault;	/* for each update of the trie */

	u8 *probes[PROBES];
	unsigned int probe_size;
	unsigned int probes_made;
	u8 *next_key;		/* room for a probe */
	u8 spelling[PAPER_KEY_MAX];
};

#define for_each_entry(f, e) \
	for (struct entry *(e) = (f)->pool; (e) < (f)->pool + (f)->count; (e)++)

/* The start of a key, escaped for a failure's message. */
struct shown {
	char text[64];
};

extern unsigned int fixture_seed;

struct shown show(struct str key);
void *must_alloc(struct kunit *test, size_t size);
struct fixture *fixture_new(struct kunit *test, enum rtrie_kind kind, unsigned int max_keys);
void fixture_add(struct fixture *f, const void *key, unsigned int len);
void fixture_seal(struct fixture *f);
void fixture_seal_sorted(struct fixture *f, unsigned int bytes);
struct fixture *fixture_twin(struct fixture *f);
void fixture_use_spinlock(struct fixture *f);
void fixture_cap(struct fixture *f, long bytes);

u8 *new_probe(struct fixture *f, unsigned int len);
struct str normalized(struct fixture *f, struct str key);

u32 random_below(struct fixture *f, u32 limit);
u32 random_prio(struct fixture *f);
u64 random_value(struct fixture *f, const struct entry *e);
struct entry *random_entry(struct fixture *f);
struct entry **shuffled_entries(struct fixture *f);
struct entry *entry_of(struct fixture *f, const char *key);
struct entry *entry_by_value(struct fixture *f, u64 value);
unsigned int entry_sidesteps(struct fixture *f, const struct entry *e);

int fixture_store(struct fixture *f, struct entry *e, u32 prio);
void fixture_delete(struct fixture *f, struct entry *e);
void fixture_toggle(struct fixture *f, struct entry *e);
void fixture_fill(struct fixture *f, unsigned int percent);
long fixture_delete_prefix(struct fixture *f, struct str prefix);
void fixture_destroy(struct fixture *f);

#endif /* _RTRIE_KUNIT_FIXTURE_H */
