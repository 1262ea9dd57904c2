// SPDX-License-Identifier: GPL-2.0
/* A table's worker, which applies its queue and deletes its expired keys. */
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>

#include "layer.h"
#include "table/expiry.h"
#include "table/learn.h"
#include "table/worker.h"

/* For unprivileged tables and for the others, so that users cannot take up all workers. */
static struct workqueue_struct *workqueues[2] __ro_after_init;

/*
 * Delete a slice of the keys that are due by @now, and come again if there are more. The
 * mutex is free in between. A waiter that wakes too late for that asks for a handoff, and
 * gets the mutex after the next slice.
 */
static void expire_slice(struct rtrie_table *table, u64 now)
{
	bool done = rtrie_expire(table, now, table->next_slice ?: RTRIE_EXPIRY_SLICE);

	table->next_slice = done ? 0 : RTRIE_EXPIRY_SLICE;
	/* At once, even if the queue has asked for a tick later. */
	if (!done)
		mod_delayed_work(table->wq, &table->work, 0);
}

static void work_on_table(struct work_struct *work)
{
	struct rtrie_table *table = container_of(work, struct rtrie_table, work.work);
	struct task_struct **slot = table->learns ? rtrie_learn_enter() : NULL;
	struct mem_cgroup *own;

	/*
	 * A delete copies a block, and a worker's own cgroup is the root. Were that charged,
	 * a user could move a table's memory out of a cgroup by letting some keys expire.
	 */
	own = set_active_memcg(table->memcg);
	mutex_lock(&table->trie.lock);
	if (!table->closed && table->learns && !slot) {
		rtrie_table_wake(table, 1);
	} else if (!table->closed) {
		/* Read first, so that a key whose renewal was queued in time is not due. */
		u64 now = ktime_get_boottime_ns();

		rtrie_learn_drain(table);
		expire_slice(table, now);
	}
	mutex_unlock(&table->trie.lock);
	set_active_memcg(own);
	if (slot)
		WRITE_ONCE(*slot, NULL);
}

void rtrie_worker_init(struct rtrie_table *table)
{
	table->wq = workqueues[table->privileged];
	INIT_DELAYED_WORK(&table->work, work_on_table);
	rtrie_expiry_init(table);
}

/* For a table with no references. First nothing is left that could wake the worker. */
void rtrie_worker_stop(struct rtrie_table *table)
{
	mutex_lock(&table->trie.lock);
	table->closed = true;
	mutex_unlock(&table->trie.lock);
	rtrie_learn_close(table);
	hrtimer_cancel(&table->timer);
	cancel_delayed_work_sync(&table->work);
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_worker_stop);

int __init rtrie_workers_init(void)
{
	for (int i = 0; i < ARRAY_SIZE(workqueues); i++) {
		workqueues[i] = alloc_workqueue("rtrie_tables%d", WQ_UNBOUND, 0, i);
		if (!workqueues[i])
			return -ENOMEM;
	}
	return 0;
}

/* Also after a failure of rtrie_workers_init(). */
void rtrie_workers_exit(void)
{
	for (int i = 0; i < ARRAY_SIZE(workqueues) && workqueues[i]; i++)
		destroy_workqueue(workqueues[i]);
}
