/* SPDX-License-Identifier: GPL-2.0 */
/* Tables: the tries that user space and BPF programs can reach. */
#ifndef _RTRIE_TABLE_H
#define _RTRIE_TABLE_H

#include <linux/hrtimer.h>
#include <linux/irq_work.h>
#include <linux/kfifo.h>
#include <linux/kref.h>
#include <linux/llist.h>
#include <linux/workqueue.h>

#include "trie/ops.h"

/* Charge the caller's cgroup, and fail in preference to waking the OOM killer. */
#define RTRIE_GFP (GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

struct mem_cgroup;
struct pid;
struct rtrie_deadlines;
struct rtrie_table_owner;

/* Of a table that learns. It lies in the table, since callers may hold that by RCU alone. */
struct rtrie_queue {
	raw_spinlock_t lock;		/* guards the next three */
	DECLARE_KFIFO_PTR(fifo, u8);
	bool wake_pending;		/* the worker will come */
	bool closed;
	struct irq_work irq_work;
	atomic_t wakes;			/* runs of that which have yet to end */
	atomic_long_t dropped;
	u8 *key;			/* of the update that is being applied */
	u8 *buf;			/* the kfifo's */
	unsigned int size;		/* of that; 0 until the module's cap has room for it */
	unsigned int wanted;		/* the size that its creator chose, or 0 */
};

struct rtrie_table {
	struct rtrie trie;
	unsigned int epoch;		/* see rtrie_epoch_begin() */
	bool privileged;		/* its creator was */
	bool public;			/* anyone may read it now */
	bool wants_public;		/* the option; see rtrie_table_open_up() */
	bool destroyed;
	bool learns;
	bool persists;
	unsigned long max_bytes;	/* 0 for the module's default */
	struct mem_cgroup *memcg;	/* its creator's, if it learns or is unprivileged */
	struct kref ref;
	union {				/* once it has no references */
		struct llist_node unused;
		struct rcu_head rcu;
	};
	char name[RTRIE_NAME_SIZE];
	atomic64_t timeout;		/* of a key that is stored without one; 0 for none */

	/* These change under the registry's lock. */
	struct hlist_node by_id;
	u64 id;				/* 0 for a private table */
	u64 unborn;			/* if not 0, nobody finds it while this is its generation */
	unsigned long pins;
	const struct rtrie_table_owner *owner;
	struct list_head owned;		/* among that one's tables */
	struct pid *owner_pid;

	/* The trie's mutex guards these. */
	struct rtrie_writer writer;
	struct rtrie_deadlines __rcu *deadlines;
	long deadline_bytes;
	unsigned long next_slice;	/* steps of expiry, if that has left keys due; or 0 */
	u64 timer_expires;		/* U64_MAX if the timer is not set */
	bool closed;			/* the worker is to do no more */

	struct hrtimer timer;
	struct workqueue_struct *wq;
	struct delayed_work work;
	struct rtrie_queue queue;
};

/* NULL unless @trie is a table's. No other trie has ops. */
static inline struct rtrie_table *rtrie_table_of(const struct rtrie *trie)
{
	return trie && trie->ops ? container_of(trie, struct rtrie_table, trie) : NULL;
}

/* What counts towards its cap. */
static inline unsigned long rtrie_table_bytes(const struct rtrie_table *table)
{
	return READ_ONCE(table->trie.counts.bytes) + READ_ONCE(table->deadline_bytes);
}

/* Queue the table's work after @delay, a jiffy at most, unless it is pending. */
static inline void rtrie_table_wake(struct rtrie_table *table, unsigned long delay)
{
	queue_delayed_work(table->wq, &table->work, delay);
}

/*
 * A table's epoch is a sequence count of its swaps: it is odd while keys, deadlines and
 * options are exchanged. What is read between these two calls is of one epoch, unless the
 * second says otherwise.
 */
static inline unsigned int rtrie_epoch_begin(const struct rtrie_table *table)
{
	/* Pairs with the release in end_swap(). Litmus: swap-epoch. */
	return smp_load_acquire(&table->epoch) & ~1U;
}

static inline bool rtrie_epoch_changed(const struct rtrie_table *table, unsigned int epoch)
{
	/* Pairs with the releases that follow the odd epoch. Litmus: swap-deadlines. */
	smp_rmb();
	return READ_ONCE(table->epoch) != epoch;
}

#endif /* _RTRIE_TABLE_H */
