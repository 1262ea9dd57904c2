/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Readers in every context against writers, in tasks or in every context too.
 *
 * All threads draw on one pool of keys. Some are stable: they are in every trie
 * at all times, though their values change. The others come and go. A value
 * names its key and carries a check on itself, so a reader can judge any answer
 * without knowing what the writers have done.
 */
#ifndef _RTRIE_KUNIT_TORTURE_H
#define _RTRIE_KUNIT_TORTURE_H

#include <linux/hrtimer.h>

#include "fixture.h"

enum tally {
	TALLY_PROCESS_LISTINGS,
	TALLY_SOFTIRQ_LISTINGS,
	TALLY_HARDIRQ_LISTINGS,
	TALLY_SEARCHES,
	TALLY_UPDATES,
	TALLY_SOFTIRQ_UPDATES,
	TALLY_HARDIRQ_UPDATES,
	TALLY_COUNTS,
	TALLY_PREFIX_DELETES,
	TALLY_FAULTS,
	TALLY_SWAPS,
	TALLY_RELOADS,
	TALLY_TABLES_OUTLIVED,
	TALLIES
};

struct role {
	bool stable;
	bool prunable;	/* it covers several keys, and no stable one */
	int floor;	/* the length of the longest stable key that covers it, or -ENOENT */
};

struct torture {
	struct fixture *f;
	struct role *roles;		/* for each entry of the pool */
	unsigned int marker;		/* a stable key, whose stamp says whose contents it is in */
	unsigned int before_marker;	/* the last stable key below it */
	struct rtrie *tries[2];
	const char *table;		/* if not NULL, use this table and not @tries */
	bool failing;			/* writers lack memory now and then */
	spinlock_t *locks;		/* if not NULL, one for the writers of each trie */
	unsigned int counter;		/* a stable key, whose stamp writers raise by cmpxchg */
	u16 counts_destroyed;		/* the sum of its stamps in contents that have gone */

	/* The marker in tries[i] is stamped (i + swaps) % 2. */
	atomic_t swaps_begun;
	atomic_t swaps_done;

	atomic_t tallies[TALLIES];
	atomic_t failed;
	char failure[200];
};

#define READER_BATCH 20

/* A worker has an actor for its own thread, and one each for a soft and a hard interrupt. */
#define CONTEXTS 3

/* A reader or a writer in one context. */
struct actor {
	struct torture *t;
	struct rtrie *trie;
	struct rnd_state rnd;
	void (*turn)(struct actor *a);
	struct hrtimer timer;

	/* The rest is for readers. */
	u8 *next_key;
	struct rtrie_query queries[READER_BATCH];
	unsigned int asked[READER_BATCH];
	struct rtrie_cursor watcher;	/* of swaps */

	/* A listing spans many turns. */
	bool listing;
	struct str prefix;
	int next;
	int direction;
	struct rtrie_cursor cursor;
};

static inline u32 draw(struct rnd_state *rnd, u32 limit)
{
	return reciprocal_scale(prandom_u32_state(rnd), limit);
}

/* Each half depends on all of the other, so no mix of two values passes for one. */
static inline u64 make_value(u16 entry, u16 stamp)
{
	u32 low = (u32)stamp << 16 | entry;

	return (u64)~(low * GOLDEN_RATIO_32) << 32 | low;
}

static inline u16 value_entry(u64 value)
{
	return value;
}

static inline u16 value_stamp(u64 value)
{
	return value >> 16;
}

static inline bool value_is_of(u64 value, unsigned int entry)
{
	return value == make_value(entry, value_stamp(value));
}

static inline void tally(struct torture *t, enum tally what)
{
	atomic_inc(&t->tallies[what]);
}

/* torture_actor.c */
void torture_fail(struct torture *t, const char *what, unsigned int entry, s64 got);
void actor_start_timer(struct actor *a, bool hard);

/* torture_learn.c */
void torture_learning(struct kunit *test, unsigned int seconds);
void torture_learning_lifetimes(struct kunit *test, unsigned int seconds);
void learning_table_that_goes_under_a_caller(struct kunit *test);

/* torture_reader.c */
void reader_turn(struct actor *r);

/* torture_writer.c */
void torture_plant(struct torture *t, struct rtrie *trie, u16 stamp);
u16 torture_count(struct torture *t, const struct rtrie *trie);
void writer_turn(struct actor *w);
void swapper_turn(struct torture *t, struct rnd_state *rnd);

#endif /* _RTRIE_KUNIT_TORTURE_H */
