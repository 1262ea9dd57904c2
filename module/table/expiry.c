// SPDX-License-Identifier: GPL-2.0
/*
 * Keys that expire.
 *
 * Deadlines lie beside the table's trie, whose readers know nothing of them. A second
 * trie, the index, gives each key's deadline, and an rbtree has the keys in the order
 * of their deadlines. No two deadlines of a table are equal, so the index leads into
 * the rbtree without holding a pointer, and listings can read it with no lock.
 *
 * A key gets its deadline before it is stored, and loses it after it is deleted.
 * Times are those of CLOCK_BOOTTIME, which cannot be set and runs on in suspend.
 */
#include <linux/random.h>
#include <linux/rbtree.h>
#include <linux/slab.h>
#include <linux/timekeeping.h>

#include "compat.h"
#include "table/expiry.h"
#include "trie/reclaim.h"

/* How much later a deadline may be put to make it unique, and the timer may come. */
#define SPREAD_NS	(100 * NSEC_PER_MSEC)
#define SLACK_NS	(200 * NSEC_PER_MSEC)

/* Keys that the worker deletes before it lets other writers in: more than a full queue brings. */
#define KEYS_AT_ONCE	100000

struct deadline {
	struct rb_node node;
	u64 when;
	u16 len;
	u8 key[];
};

/* These go with the table's contents, and so can pass to another table. */
struct rtrie_deadlines {
	struct rtrie_table *table;
	struct rtrie index;
	struct rtrie_quota quota;
	struct rb_root by_time;
	unsigned long removals;
};

static struct rtrie_deadlines *deadlines_of(struct rtrie_table *table)
{
	return rcu_dereference_protected(table->deadlines,
					 lockdep_is_held(&table->trie.lock) || table->closed);
}

static struct deadline *deadline_at(const struct rb_node *node)
{
	return rb_entry_safe(node, struct deadline, node);
}

static int compare_time(const void *when, const struct rb_node *node)
{
	u64 a = *(const u64 *)when, b = deadline_at(node)->when;

	return a < b ? -1 : a > b;
}

static int compare_deadlines(struct rb_node *a, const struct rb_node *b)
{
	return compare_time(&deadline_at(a)->when, b);
}

/* Count @more bytes of deadlines towards the table's caps. */
static int charge(const struct rtrie_quota *quota, long held, long more)
{
	struct rtrie_table *table = container_of(quota, struct rtrie_deadlines, quota)->table;
	int err = rtrie_quota_charge(&table->trie, table->trie.counts.bytes, more);

	if (!err)
		WRITE_ONCE(table->quota.extra_bytes, table->quota.extra_bytes + more);
	return err;
}

static long deadline_bytes(size_t len)
{
	return kmalloc_size_roundup(offsetof(struct deadline, key) + len);
}

static void give_to(struct rtrie_table *table, struct rtrie_deadlines *d)
{
	if (d) {
		d->table = table;
		d->quota.privileged = table->quota.privileged;
	}
	/* Litmus: deadline-first, swap-deadlines. */
	rcu_assign_pointer(table->deadlines, d);
}

static struct rtrie_deadlines *new_deadlines(struct rtrie_table *table)
{
	struct rtrie_writer writer = rtrie_sleeping_writer(&table->trie);
	struct rtrie_deadlines *d;

	do {
		d = kzalloc(sizeof(*d), writer.gfp);
	} while (!d && rtrie_wait_for_memory(&writer));
	if (!d)
		return NULL;
	rtrie_init_kind(&d->index, table->trie.kind);
	rtrie_set_accounted(&d->index);
	d->index.quota = &d->quota;
	d->quota.charge = charge;
	give_to(table, d);
	return d;
}

static void set_alarm(struct rtrie_table *table, u64 when)
{
	if (when >= table->alarm)
		return;
	table->alarm = when;
	hrtimer_start_range_ns(&table->timer, when, SLACK_NS, HRTIMER_MODE_ABS);
}

static void schedule_in(struct rtrie_deadlines *d, struct deadline *deadline, u64 timeout)
{
	u64 when = ktime_get_boottime_ns() + timeout;

	deadline->when = when;
	while (rb_find_add(&deadline->node, &d->by_time, compare_deadlines))
		deadline->when = when + get_random_u32() % SPREAD_NS;
	set_alarm(d->table, deadline->when);
}

static struct deadline *unschedule(struct rtrie_deadlines *d, u64 when)
{
	struct rb_node *node = rb_find(&when, &d->by_time, compare_time);

	rb_erase(node, &d->by_time);
	return deadline_at(node);
}

/* An rtrie_release_t for the index. */
static void release(u64 when, void *arg)
{
	struct rtrie_deadlines *d = arg;
	struct deadline *deadline = unschedule(d, when);

	charge(&d->quota, 0, -deadline_bytes(deadline->len));
	kfree(deadline);
}

static int add_deadline(struct rtrie_deadlines *d, const void *key, size_t len, u64 timeout)
{
	struct rtrie_writer writer = rtrie_sleeping_writer(&d->index);
	struct deadline *deadline;
	int err;

	do {
		deadline = kmalloc(offsetof(struct deadline, key) + len, writer.gfp);
	} while (!deadline && rtrie_wait_for_memory(&writer));
	if (!deadline)
		return -ENOMEM;
	err = charge(&d->quota, 0, deadline_bytes(len));
	if (err) {
		kfree(deadline);
		return err;
	}
	deadline->len = len;
	memcpy(deadline->key, key, len);
	schedule_in(d, deadline, timeout);
	err = rtrie_insert(&d->index, key, len, deadline->when);
	if (err)
		release(deadline->when, d);
	return err;
}

/* Drop the deadline of @key, or with @prefix those of all that it covers. This cannot fail. */
void rtrie_expiry_forget(struct rtrie *trie, const void *key, size_t len, bool prefix)
{
	struct rtrie_deadlines *d = deadlines_of(rtrie_table_of(trie));
	u64 when;

	if (!d || !rtrie_count(&d->index) || (!prefix && rtrie_lookup(&d->index, key, len, NULL)))
		return;
	/* Between the changes to table and index, for read_once(). Litmus: deadline-removed. */
	xchg(&d->removals, d->removals + 1);
	if (prefix)
		rtrie_delete_prefix(&d->index, key, len, release, d);
	else if (!rtrie_delete(&d->index, key, len, &when))
		release(when, d);
}

static int store_with_deadline(struct rtrie_table *table, const void *key, size_t len,
			       struct rtrie_store *store, u64 timeout)
{
	struct rtrie_deadlines *d = deadlines_of(table) ?: new_deadlines(table);
	struct deadline *deadline;
	u64 when;
	int ret;

	if (!d)
		return -ENOMEM;
	ret = rtrie_lookup(&d->index, key, len, &when);
	if (ret == -ENOENT) {
		ret = add_deadline(d, key, len, timeout);
		if (ret)
			return ret;
		ret = rtrie_store_held(&table->trie, key, len, store);
		if (ret < 0)
			rtrie_expiry_forget(&table->trie, key, len, false);
		return ret;
	}

	ret = rtrie_store_held(&table->trie, key, len, store);
	if (ret < 0)
		return ret;
	deadline = unschedule(d, when);
	schedule_in(d, deadline, timeout);
	rtrie_replace(&d->index, key, len, deadline->when, NULL);
	return ret;
}

static bool will_be_refused(const struct rtrie *trie, const void *key, size_t len,
			    const struct rtrie_store *store)
{
	u64 value;

	if (!store->flags)
		return false;
	if (rtrie_lookup(trie, key, len, &value))
		return store->flags & RTRIE_INSERT_EXISTING;
	return store->flags & RTRIE_INSERT_NEW || (store->compare && value != *store->old);
}

/* As rtrie_store_held(), with store->extra as the timeout. */
int rtrie_expiry_store(struct rtrie *trie, const void *key, size_t len, struct rtrie_store *store)
{
	struct rtrie_table *table = rtrie_table_of(trie);
	u64 timeout = store->extra ?: table->timeout;
	int ret;

	/* These leave the deadline alone. An exchange has no way to give the one that it had. */
	if (will_be_refused(trie, key, len, store) || (store->compare && !timeout))
		return rtrie_store_held(trie, key, len, store);
	if (timeout && timeout != RTRIE_FOREVER)
		return store_with_deadline(table, key, len, store, timeout);
	ret = rtrie_store_held(trie, key, len, store);
	if (ret >= 0)
		rtrie_expiry_forget(trie, key, len, false);
	return ret;
}

/* The workers then set the timers anew. */
void rtrie_expiry_swap(struct rtrie_table *a, struct rtrie_table *b)
{
	struct rtrie_deadlines *of_a = deadlines_of(a);
	long bytes_of_a = a->quota.extra_bytes;

	give_to(a, deadlines_of(b));
	give_to(b, of_a);
	WRITE_ONCE(a->quota.extra_bytes, b->quota.extra_bytes);
	WRITE_ONCE(b->quota.extra_bytes, bytes_of_a);
	rtrie_table_wake(a, 0);
	rtrie_table_wake(b, 0);
}

/* Delete keys that are due by @now, and see to it that the worker comes back for the next. */
void rtrie_expire(struct rtrie_table *table, u64 now)
{
	struct rtrie_deadlines *d = deadlines_of(table);
	struct deadline *first;
	unsigned int keys = 0;

	table->alarm = U64_MAX;
	while (d && (first = deadline_at(rb_first(&d->by_time)))) {
		if (first->when > now || keys++ == KEYS_AT_ONCE) {
			set_alarm(table, first->when);
			return;
		}
		rtrie_delete_held(&table->trie, first->key, first->len, NULL);
		rtrie_expiry_forget(&table->trie, first->key, first->len, false);
		cond_resched();
	}
}

unsigned long rtrie_expiry_count(const struct rtrie_table *table)
{
	const struct rtrie_deadlines *d;
	unsigned long count;

	rcu_read_lock();
	d = rcu_dereference(table->deadlines);
	count = d ? rtrie_count(&d->index) : 0;
	rcu_read_unlock();
	return count;
}

/* One try of rtrie_expiry_read(), under RCU. Any key that loses its deadline can spoil it. */
static int read_once(const struct rtrie_table *table, const void *key, size_t len, u64 *value,
		     u64 *timeout)
{
	const struct rtrie_deadlines *d = rcu_dereference(table->deadlines);
	unsigned long removals;
	u64 when;

	*timeout = RTRIE_FOREVER;
	if (!d)
		return 0;
	/* Pairs with rtrie_expiry_forget(). Litmus: deadline-removed. */
	removals = smp_load_acquire(&d->removals);
	if (rtrie_lookup(&table->trie, key, len, value))
		return -ENOENT;
	/* A key that is seen has its deadline already. Litmus: deadline-added. */
	smp_rmb();
	if (!rtrie_lookup(&d->index, key, len, &when)) {
		*timeout = max_t(s64, when - ktime_get_boottime_ns(), 1);
		return 0;
	}
	/* One that has lost it since was counted. Litmus: deadline-removed. */
	smp_rmb();
	return READ_ONCE(d->removals) == removals ? 0 : -EAGAIN;
}

/*
 * Get the @timeout that is left to a key that a listing has just found with @value,
 * and perhaps a newer value. Returns 0, -EINTR, or -ENOENT if the key has gone
 * meanwhile: having lost its deadline, it must not pass for one that stays for good.
 */
int rtrie_expiry_read(const struct rtrie_table *table, const void *key, size_t len, u64 *value,
		      u64 *timeout)
{
	int err;

	do {
		rcu_read_lock();
		err = read_once(table, key, len, value, timeout);
		rcu_read_unlock();
		if (err != -EAGAIN)
			return err;
	} while (!rtrie_resched_killable());
	return -EINTR;
}

static enum hrtimer_restart ring(struct hrtimer *timer)
{
	rtrie_table_wake(container_of(timer, struct rtrie_table, timer), 0);
	return HRTIMER_NORESTART;
}

void rtrie_expiry_init(struct rtrie_table *table)
{
	table->alarm = U64_MAX;
	rtrie_hrtimer_setup(&table->timer, ring, CLOCK_BOOTTIME, HRTIMER_MODE_ABS);
}

/* For a table that is closed, and whose timer and worker have stopped. */
void rtrie_expiry_free(struct rtrie_table *table)
{
	struct rtrie_deadlines *d = deadlines_of(table);

	if (d)
		rtrie_destroy(&d->index, release, d);
	kfree(d);
}
