// SPDX-License-Identifier: GPL-2.0
/*
 * Keys that expire.
 *
 * Deadlines lie beside the table's trie, whose readers know nothing of them. A second
 * trie, the index, gives each key's deadline. It holds times and no pointers, so
 * listings can read it with no lock. Writers also keep spans of its keys, by which the
 * worker finds those that are due: see spans.c.
 *
 * A key gets its deadline before it is stored, and loses it after it is deleted.
 * Times are those of CLOCK_BOOTTIME, which cannot be set and runs on in suspend.
 */
#include <linux/prefetch.h>
#include <linux/slab.h>
#include <linux/timekeeping.h>

#include "compat.h"
#include "layer.h"
#include "table/caps.h"
#include "table/expiry.h"
#include "trie/alloc.h"
#include "trie/resched.h"

/* How much later than a deadline the timer may come. */
#define SLACK_NS	(200 * NSEC_PER_MSEC)

static struct rtrie_deadlines *deadlines_of(struct rtrie_table *table)
{
	return rcu_dereference_protected(table->deadlines, lockdep_is_held(&table->trie.lock));
}

/* Count @bytes more of the index or its spans towards the table's caps. */
static int charge_index(const struct rtrie_writer *writer, long bytes)
{
	struct rtrie_table *table = writer->arg;
	int err = rtrie_caps_charge(table, rtrie_table_bytes(table), bytes);

	if (!err)
		WRITE_ONCE(table->deadline_bytes, table->deadline_bytes + bytes);
	return err;
}

/* The table's mutex guards the index too. */
static struct rtrie_writer index_writer(struct rtrie_table *table)
{
	struct rtrie_writer writer = table->writer;

	writer.trie = &deadlines_of(table)->index;
	writer.charge = charge_index;
	return writer;
}

static void set_deadlines(struct rtrie_table *table, struct rtrie_deadlines *d)
{
	/* Litmus: deadline-first, swap-deadlines. */
	rcu_assign_pointer(table->deadlines, d);
}

static struct rtrie_deadlines *new_deadlines(struct rtrie_table *table)
{
	struct rtrie_deadlines *d = rtrie_alloc(&table->writer, sizeof(*d));

	if (!d)
		return NULL;
	rtrie_init_kind(&d->index, table->trie.kind);
	rtrie_spans_init(&d->spans, table->trie.kind);
	d->removals = 0;
	set_deadlines(table, d);
	return d;
}

static void start_timer(struct rtrie_table *table, u64 when)
{
	if (when >= table->timer_expires)
		return;
	table->timer_expires = when;
	hrtimer_start_range_ns(&table->timer, when, SLACK_NS, HRTIMER_MODE_ABS);
}

/* Call this after keys have left the table, and before they leave the index. */
static void count_removal(struct rtrie_deadlines *d)
{
	/* A full barrier, for try_read(). Litmus: deadline-removed. */
	xchg(&d->removals, d->removals + 1);
}

/* @key is in the index, in @span, and no longer needs its deadline. */
static void drop_deadline(struct rtrie_table *table, struct rtrie_span *span, const void *key,
			  size_t len)
{
	const struct rtrie_writer writer = index_writer(table);
	struct rtrie_deadlines *d = deadlines_of(table);

	count_removal(d);
	rtrie_writer_delete(&writer, key, len, NULL);
	rtrie_spans_remove(&d->spans, &writer, span, 0, 1);
}

/*
 * @prefix itself must not be in the index, so that the keys that it covers stand in a row.
 * Among paths, "/a.b" lies between "/a" and "/a/b".
 */
static void drop_covered(struct rtrie_table *table, const void *prefix, size_t len)
{
	const struct rtrie_writer writer = index_writer(table);
	struct rtrie_deadlines *d = deadlines_of(table);
	struct rtrie_span *span;
	unsigned int before;
	long count;

	span = rtrie_spans_find_below(&d->spans, &d->index, prefix, len, &before);
	if (!span)
		return;
	count_removal(d);
	count = rtrie_writer_delete_prefix(&writer, prefix, len, NULL, NULL);
	rtrie_spans_remove(&d->spans, &writer, span, before, count);
}

/* Drop the deadline of @key, or with @prefix those of all that it covers. This cannot fail. */
void rtrie_expiry_forget(struct rtrie_table *table, const void *key, size_t len, bool prefix)
{
	struct rtrie_deadlines *d = deadlines_of(table);

	if (!d || !rtrie_count(&d->index))
		return;
	if (!rtrie_lookup(&d->index, key, len, NULL))
		drop_deadline(table, rtrie_spans_find(&d->spans, key, len), key, len);
	if (prefix)
		drop_covered(table, key, len);
}

/* Store a key that has no deadline yet. Returns -EEXIST, having changed nothing, if it has. */
static int store_and_add(struct rtrie_table *table, const void *key, size_t len,
			 struct rtrie_store *store, u64 when)
{
	struct rtrie_store deadline = { .value = when, .flags = RTRIE_INSERT_NEW };
	const struct rtrie_writer writer = index_writer(table);
	struct rtrie_deadlines *d = deadlines_of(table);
	struct rtrie_spans_plan plan = {};
	struct rtrie_span *span;
	int ret = 0;

	/* Once readers can see the deadline of a stored key, nothing may fail any more. */
	if (!rtrie_spans_have_room(&d->spans, len) &&
	    rtrie_lookup(&d->index, key, len, NULL) == -ENOENT)
		ret = rtrie_spans_prepare(&d->spans, &writer, len, &plan);
	ret = ret ?: rtrie_writer_store(&writer, key, len, &deadline);
	if (ret)
		goto cancel;
	span = rtrie_spans_find(&d->spans, key, len);
	prefetch(span);
	ret = rtrie_writer_store(&table->writer, key, len, store);
	if (ret < 0)
		goto unindex;
	rtrie_spans_commit(&d->spans, &writer, span, when, &plan);
	/* A new deadline is one more step to take. No batch or queue must outrun expiry. */
	if (table->next_slice)
		table->next_slice += 2;
	return ret;

unindex:
	count_removal(d);
	rtrie_writer_delete(&writer, key, len, NULL);
cancel:
	rtrie_spans_cancel(&d->spans, &writer, &plan);
	return ret;
}

/* Store a key that has a deadline already. Replacing that needs no memory, and cannot fail. */
static int store_and_renew(struct rtrie_table *table, const void *key, size_t len,
			   struct rtrie_store *store, u64 when)
{
	const struct rtrie_writer writer = index_writer(table);
	struct rtrie_deadlines *d = deadlines_of(table);
	int ret = rtrie_writer_store(&table->writer, key, len, store);
	u64 old;

	if (ret < 0)
		return ret;
	rtrie_writer_store(&writer, key, len, &(struct rtrie_store){ .value = when, .old = &old });
	if (when < old)
		rtrie_span_lower_bound(rtrie_spans_find(&d->spans, key, len), when);
	return ret;
}

static int store_with_deadline(struct rtrie_table *table, const void *key, size_t len,
			       struct rtrie_store *store, u64 when)
{
	int ret;

	if (!deadlines_of(table) && !new_deadlines(table))
		return -ENOMEM;
	ret = store_and_add(table, key, len, store, when);
	if (ret == -EEXIST)
		ret = store_and_renew(table, key, len, store, when);
	if (ret >= 0)
		start_timer(table, when);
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

/* As rtrie_writer_store(). The key gets @timeout or, if that is 0, the table's default. */
int rtrie_expiry_store(struct rtrie_table *table, const void *key, size_t len,
		       struct rtrie_store *store, u64 timeout)
{
	int ret;

	timeout = timeout ?: atomic64_read(&table->timeout);
	if (timeout && timeout != RTRIE_FOREVER && !will_be_refused(&table->trie, key, len, store))
		return store_with_deadline(table, key, len, store,
					   ktime_get_boottime_ns() + timeout);
	ret = rtrie_writer_store(&table->writer, key, len, store);
	/*
	 * A key that is stored with no timeout loses its deadline. But a compare-and-exchange
	 * takes no timeout, so its caller could not ask to keep the deadline: it stays.
	 */
	if (ret == 1 && !store->compare)
		rtrie_expiry_forget(table, key, len, false);
	return ret;
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_expiry_store);

/* As rtrie_writer_delete(). The key's deadline goes too. */
int rtrie_expiry_delete(struct rtrie_table *table, const void *key, size_t len)
{
	int err = rtrie_writer_delete(&table->writer, key, len, NULL);

	if (!err)
		rtrie_expiry_forget(table, key, len, false);
	return err;
}

/* The workers then set the timers anew. */
void rtrie_expiry_swap(struct rtrie_table *a, struct rtrie_table *b)
{
	struct rtrie_deadlines *of_a = deadlines_of(a), *of_b = deadlines_of(b);
	long bytes_of_a = a->deadline_bytes;

	if (!of_a && !of_b)
		return;
	set_deadlines(a, of_b);
	set_deadlines(b, of_a);
	WRITE_ONCE(a->deadline_bytes, b->deadline_bytes);
	WRITE_ONCE(b->deadline_bytes, bytes_of_a);
	rtrie_table_wake(a, 0);
	rtrie_table_wake(b, 0);
}

/*
 * Take up to @steps towards deleting the keys that are due by @now. Each scans one span,
 * and deletes at most one key. Returns true once none is due, with the timer set for the
 * next. Until then the timer may not be set, so the caller must come again.
 */
bool rtrie_expire(struct rtrie_table *table, u64 now, unsigned long steps)
{
	struct rtrie_deadlines *d = deadlines_of(table);

	while (d && rtrie_spans_bound(&d->spans) <= now) {
		struct rtrie_span *span;
		size_t len;

		if (!steps--)
			return false;
		span = rtrie_spans_take_due(&d->spans, &d->index, now, &len);
		if (span) {
			rtrie_writer_delete(&table->writer, d->spans.key, len, NULL);
			drop_deadline(table, span, d->spans.key, len);
		}
		cond_resched();
	}
	table->timer_expires = U64_MAX;
	if (d)
		start_timer(table, rtrie_spans_bound(&d->spans));
	return true;
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_expire);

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
static int try_read(const struct rtrie_table *table, const void *key, size_t len, u64 *value,
		    u64 *timeout)
{
	const struct rtrie_deadlines *d = rcu_dereference(table->deadlines);
	unsigned long removals;
	u64 when;

	*timeout = RTRIE_FOREVER;
	if (!d)
		return 0;
	/* Pairs with count_removal(). Litmus: deadline-removed. */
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
		err = try_read(table, key, len, value, timeout);
		rcu_read_unlock();
		if (err != -EAGAIN)
			return err;
	} while (!rtrie_resched_killable());
	return -EINTR;
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_expiry_read);

static enum hrtimer_restart timer_expired(struct hrtimer *timer)
{
	rtrie_table_wake(container_of(timer, struct rtrie_table, timer), 0);
	return HRTIMER_NORESTART;
}

void rtrie_expiry_init(struct rtrie_table *table)
{
	table->timer_expires = U64_MAX;
	rtrie_hrtimer_setup(&table->timer, timer_expired, CLOCK_BOOTTIME, HRTIMER_MODE_ABS);
}

/* For a table with no references, whose timer and worker have stopped. */
void rtrie_expiry_free(struct rtrie_table *table)
{
	struct rtrie_deadlines *d = deadlines_of(table);
	struct rtrie_writer writer;

	if (!d)
		return;
	writer = index_writer(table);
	rtrie_spans_free(&d->spans, &writer);
	rtrie_writer_destroy(&writer, NULL, NULL);
	kfree(d);
}
