// SPDX-License-Identifier: GPL-2.0
/*
 * Joining the queue and the deadlines to a table's writers, and the worker that both need.
 *
 * Modules write to a table with the calls that they use for any trie, so this goes by
 * the trie's hooks. A table has none until it needs them.
 */
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>

#include "table/expiry.h"
#include "table/hooks.h"
#include "table/learn.h"

static void swapped(struct rtrie *a, struct rtrie *b);

static const struct rtrie_hooks hooks = {
	.locked = rtrie_learn_catch_up,
	.store = rtrie_expiry_store,
	.deleted = rtrie_expiry_forget,
	.swapped = swapped,
};

static void set_hooks(struct rtrie *trie)
{
	if (!rtrie_hooks_of(trie))
		WRITE_ONCE(trie->quota->hooks, &hooks);
}

static void swapped(struct rtrie *a, struct rtrie *b)
{
	set_hooks(a);
	set_hooks(b);
	rtrie_expiry_swap(rtrie_table_of(a), rtrie_table_of(b));
}

/* What the ioctl RTRIE_IOC_INSERT_TIMED does, with @key copied in. */
int rtrie_table_store(struct rtrie *trie, const void *key, const struct rtrie_timed_item *timed)
{
	struct rtrie_store store = {
		.value = timed->item.value, .flags = timed->item.flags, .extra = timed->timeout,
	};
	int ret;

	if (store.flags && store.flags != RTRIE_INSERT_NEW && store.flags != RTRIE_INSERT_EXISTING)
		return -EINVAL;
	if (timed->timeout && timed->timeout != RTRIE_FOREVER) {
		if (timed->timeout > RTRIE_TIMEOUT_MAX)
			return -EINVAL;
		set_hooks(trie);
	}
	ret = rtrie_store_as(trie, key, timed->item.key_len, &store);
	return min(ret, 0);
}

static void work_on_table(struct work_struct *work)
{
	struct rtrie_table *table = container_of(work, struct rtrie_table, work.work);
	struct task_struct **place = table->learns ? rtrie_learn_enter() : NULL;
	struct mem_cgroup *own;

	/* Or a user could have the worker take a table's blocks off that user's cgroup. */
	own = set_active_memcg(table->payer);
	mutex_lock(&table->trie.lock);
	if (!table->closed && table->learns && !place) {
		rtrie_table_wake(table, 1);
	} else if (!table->closed) {
		/* Read first, so that a key whose renewal was queued in time is not due. */
		u64 now = ktime_get_boottime_ns();

		rtrie_learn_catch_up(&table->trie);
		rtrie_expire(table, now);
	}
	mutex_unlock(&table->trie.lock);
	set_active_memcg(own);
	if (place)
		WRITE_ONCE(*place, NULL);
}

/* For a new table. @timeout is its default, or 0. */
int rtrie_hooks_init(struct rtrie_table *table, bool learns, u64 timeout)
{
	if (timeout > RTRIE_TIMEOUT_MAX)
		return -EINVAL;
	INIT_DELAYED_WORK(&table->work, work_on_table);
	rtrie_expiry_init(table);
	table->timeout = timeout;
	table->quota.no_builds = timeout;
	if (learns || timeout)
		set_hooks(&table->trie);
	return learns ? rtrie_learn_init(table) : 0;
}

/* For a table with no references. First nothing is left that could wake the worker. */
void rtrie_hooks_close(struct rtrie_table *table)
{
	if (!rtrie_hooks_of(&table->trie))
		return;
	mutex_lock(&table->trie.lock);
	table->closed = true;
	mutex_unlock(&table->trie.lock);
	rtrie_learn_close(table);
	hrtimer_cancel(&table->timer);
	cancel_delayed_work_sync(&table->work);
	rtrie_expiry_free(table);
}
