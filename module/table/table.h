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

/* The users of tables get these too. None of them shows the layout of a node. */
#include "trie/cursor.h"
#include "trie/inspect.h"
#include "trie/quota.h"
#include "trie/resched.h"
#include "trie/swap.h"

/* Charge the caller's cgroup, and fail in preference to waking the OOM killer. */
#define RTRIE_GFP (GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

struct mem_cgroup;
struct rtrie_deadlines;

/* Of a table that learns. It lies in the table, since callers may hold that by RCU alone. */
struct rtrie_queue {
	raw_spinlock_t lock;		/* guards the next three */
	DECLARE_KFIFO_PTR(fifo, u8);
	bool announced;			/* the worker will come */
	bool closed;
	struct irq_work irq_work;
	atomic_t wakes;			/* runs of that which have yet to end */
	atomic_long_t dropped;
	u8 *key;			/* of the update that is being applied */
};

struct rtrie_table {
	struct rtrie trie;
	struct rtrie_quota quota;
	unsigned long max_bytes;	/* 0 for the module's default */
	struct mem_cgroup *payer;	/* for its worker, if it is unprivileged: its creator's */
	struct kref ref;
	union {				/* once it has no references */
		struct llist_node unused;
		struct rcu_head rcu;
	};
	u64 id;				/* 0 for a private table */
	unsigned long pins;		/* under the registry's lock */
	bool public;
	bool destroyed;
	bool learns;
	char name[RTRIE_NAME_SIZE];
	u64 timeout;			/* of a key that is stored without one; 0 for none */

	/* The trie's mutex guards these. */
	struct rtrie_deadlines __rcu *deadlines;
	u64 alarm;			/* when the timer is set for */
	bool closed;			/* the worker is to do no more */

	struct hrtimer timer;
	struct delayed_work work;
	struct rtrie_queue queue;
};

/* For unprivileged tables and for the others, so that users cannot take up all workers. */
extern struct workqueue_struct *rtrie_table_wqs[2];

/* Have the table's worker come after @delay, a jiffy at most, unless it is due already. */
static inline void rtrie_table_wake(struct rtrie_table *table, unsigned long delay)
{
	queue_delayed_work(rtrie_table_wqs[table->quota.privileged], &table->work, delay);
}

static inline struct rtrie_table *rtrie_table_of(const struct rtrie *trie)
{
	return trie ? container_of(trie, struct rtrie_table, trie) : NULL;
}

void rtrie_quota_init(void);
void rtrie_quota_info(struct rtrie_info *info);
int rtrie_table_charge(const struct rtrie_quota *quota, long held, long more);

int rtrie_tables_init(void);
void rtrie_tables_exit(void);

struct rtrie_table *rtrie_table_create(const struct rtrie_table_ext *ext, bool privileged);
void rtrie_table_put_sync(struct rtrie *trie);
int rtrie_table_configure(struct rtrie_table *table, const struct rtrie_table_spec *spec);
void rtrie_table_describe(const struct rtrie_table *table, struct rtrie_table_spec *spec);
void rtrie_table_describe_ext(const struct rtrie_table *table, struct rtrie_table_ext *ext);
int rtrie_table_destroy(const char *name);
int rtrie_table_next(struct rtrie_table_spec *spec, bool public_only);
struct rtrie *rtrie_table_by_id(u64 id);
struct rtrie *rtrie_table_by_name(const char *name);

#endif /* _RTRIE_TABLE_H */
