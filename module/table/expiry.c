// SPDX-License-Identifier: GPL-2.0
/*
 * Keys that expire.
 *
 * Deadlines lie beside the table's trie, whose readers know nothing of them. A second
 * trie, the index, gives each key's deadline, and an rbtree has the keys in the order
 * of their deadlines. The index holds times and no pointers, so listings can read it
 * with no lock, while the rbtree's entries are freed at once.
 *
 * A key gets its deadline before it is stored, and loses it after it is deleted.
 * Times are those of CLOCK_BOOTTIME, which cannot be set and runs on in suspend.
 */
#include <linux/rbtree.h>
#include <linux/sizes.h>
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

/*
 * Keys that the worker deletes before it lets other writers in. For each MiB of a queue
 * it is that many, which is more than the queue can bring.
 */
#define KEYS_AT_ONCE	100000

struct deadline {
	struct rb_node node;
	u64 when;
	u16 len;
	u8 key[];
};

/* These go with the table's contents, and so can pass to another table. */
struct rtrie_deadlines {
	struct rtrie index;
	struct rb_root by_time;		/* equal deadlines are in the order of their keys */
	unsigned long removals;
};

static struct rtrie_deadlines *deadlines_of(struct rtrie_table *table)
{
	return rcu_dereference_protected(table->deadlines, lockdep_is_held(&table->trie.lock));
}

static struct deadline *deadline_at(const struct rb_node *node)
{
	return rb_entry_safe(node, struct deadline, node);
}

/* Count @bytes more of deadlines towards the table's caps. */
static int charge(struct rtrie_table *table, long bytes)
{
	int err = rtrie_caps_charge(table, rtrie_table_bytes(table), bytes);

	if (!err)
		WRITE_ONCE(table->deadline_bytes, table->deadline_bytes + bytes);
	return err;
}

static int charge_index(const struct rtrie_writer *writer, long bytes)
{
	return charge(writer->arg, bytes);
}

/* The table's mutex guards the index too. */
static struct rtrie_writer index_writer(struct rtrie_table *table)
{
	struct rtrie_writer writer = table->writer;

	writer.trie = &deadlines_of(table)->index;
	writer.charge = charge_index;
	return writer;
}

static long deadline_bytes(size_t len)
{
	return kmalloc_size_roundup(offsetof(struct deadline, key) + len);
}

static void free_deadline(struct rtrie_table *table, struct deadline *deadline)
{
	charge(table, -deadline_bytes(deadline->len));
	kfree(deadline);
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
	d->by_time = RB_ROOT;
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

/* The link in the rbtree at which the deadline @when of @key is, or belongs. */
static struct rb_node **find_link(struct rtrie_deadlines *d, u64 when, const void *key, size_t len,
				  struct rb_node **parent)
{
	struct rb_node **link = &d->by_time.rb_node;

	*parent = NULL;
	while (*link) {
		const struct deadline *at = deadline_at(*link);
		int order = when < at->when ? -1 : when > at->when;

		order = order ?: rtrie_compare(&d->index, key, len, at->key, at->len);
		if (!order)
			break;
		*parent = *link;
		link = order < 0 ? &(*link)->rb_left : &(*link)->rb_right;
	}
	return link;
}

static void link_deadline(struct rtrie_table *table, struct deadline *deadline, u64 when)
{
	struct rtrie_deadlines *d = deadlines_of(table);
	struct rb_node *parent, **link = find_link(d, when, deadline->key, deadline->len, &parent);

	deadline->when = when;
	rb_link_node(&deadline->node, parent, link);
	rb_insert_color(&deadline->node, &d->by_time);
	start_timer(table, when);
}

static struct deadline *unlink_deadline(struct rtrie_deadlines *d, u64 when, const void *key,
					size_t len)
{
	struct rb_node *parent, *node = *find_link(d, when, key, len, &parent);

	rb_erase(node, &d->by_time);
	return deadline_at(node);
}

/* Replacing a deadline there cannot fail. */
static int store_in_index(struct rtrie_table *table, const void *key, size_t len, u64 when)
{
	const struct rtrie_writer writer = index_writer(table);

	return rtrie_writer_store(&writer, key, len, &(struct rtrie_store){ .value = when });
}

static int add_deadline(struct rtrie_table *table, const void *key, size_t len, u64 when)
{
	struct deadline *deadline;
	int err = charge(table, deadline_bytes(len));

	if (err)
		return err;
	deadline = rtrie_alloc(&table->writer, offsetof(struct deadline, key) + len);
	err = deadline ? store_in_index(table, key, len, when) : -ENOMEM;
	if (err) {
		charge(table, -deadline_bytes(len));
		kfree(deadline);
		return err;
	}
	deadline->len = len;
	memcpy(deadline->key, key, len);
	link_deadline(table, deadline, when);
	return 0;
}

struct removal {
	struct rtrie_table *table;
	const void *key;
	size_t len;
};

/*
 * An rtrie_release_t for the index, which tells the deadline but not its key. Any of the
 * removed keys with that deadline will do, and none of those comes before the prefix.
 */
static void release_covered(u64 when, void *arg)
{
	const struct removal *removal = arg;
	struct rtrie_deadlines *d = deadlines_of(removal->table);
	struct rb_node *parent, **link = find_link(d, when, removal->key, removal->len, &parent);
	struct rb_node *node = *link ?: link == &parent->rb_left ? parent : rb_next(parent);

	while (!rtrie_lookup(&d->index, deadline_at(node)->key, deadline_at(node)->len, NULL))
		node = rb_next(node);
	rb_erase(node, &d->by_time);
	free_deadline(removal->table, deadline_at(node));
}

/* Drop the deadline of @key, or with @prefix those of all that it covers. This cannot fail. */
void rtrie_expiry_forget(struct rtrie_table *table, const void *key, size_t len, bool prefix)
{
	struct removal removal = { .table = table, .key = key, .len = len };
	struct rtrie_deadlines *d = deadlines_of(table);
	struct rtrie_writer writer;
	u64 when;

	if (!d || !rtrie_count(&d->index) || (!prefix && rtrie_lookup(&d->index, key, len, &when)))
		return;
	/* Between the changes to table and index, for try_read(). Litmus: deadline-removed. */
	xchg(&d->removals, d->removals + 1);
	writer = index_writer(table);
	if (prefix) {
		rtrie_writer_delete_prefix(&writer, key, len, release_covered, &removal);
	} else {
		rtrie_writer_delete(&writer, key, len, NULL);
		free_deadline(table, unlink_deadline(d, when, key, len));
	}
}

static int store_with_deadline(struct rtrie_table *table, const void *key, size_t len,
			       struct rtrie_store *store, u64 when)
{
	struct rtrie_deadlines *d = deadlines_of(table) ?: new_deadlines(table);
	u64 old;
	int ret;

	if (!d)
		return -ENOMEM;
	ret = rtrie_lookup(&d->index, key, len, &old);
	if (ret == -ENOENT) {
		ret = add_deadline(table, key, len, when);
		if (ret)
			return ret;
		ret = rtrie_writer_store(&table->writer, key, len, store);
		if (ret < 0)
			rtrie_expiry_forget(table, key, len, false);
		return ret;
	}

	ret = rtrie_writer_store(&table->writer, key, len, store);
	if (ret < 0)
		return ret;
	link_deadline(table, unlink_deadline(d, old, key, len), when);
	store_in_index(table, key, len, when);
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

/* Delete keys that are due by @now, and see to it that the worker comes back for the next. */
void rtrie_expire(struct rtrie_table *table, u64 now)
{
	struct rtrie_deadlines *d = deadlines_of(table);
	struct deadline *first;
	unsigned int left = KEYS_AT_ONCE * max(table->queue.size / SZ_1M, 1U);

	table->timer_expires = U64_MAX;
	while (d && (first = deadline_at(rb_first(&d->by_time)))) {
		if (first->when > now || !left--) {
			start_timer(table, first->when);
			return;
		}
		rtrie_writer_delete(&table->writer, first->key, first->len, NULL);
		rtrie_expiry_forget(table, first->key, first->len, false);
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
static int try_read(const struct rtrie_table *table, const void *key, size_t len, u64 *value,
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
	struct deadline *deadline, *next;
	struct rtrie_writer writer;

	if (!d)
		return;
	rbtree_postorder_for_each_entry_safe(deadline, next, &d->by_time, node) {
		free_deadline(table, deadline);
		cond_resched();
	}
	writer = index_writer(table);
	rtrie_writer_destroy(&writer, NULL, NULL);
	kfree(d);
}
