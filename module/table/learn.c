// SPDX-License-Identifier: GPL-2.0
/*
 * Tables that learn: updates from any context wait in a queue, one for each table, so
 * they keep their order. Whoever next takes the trie's mutex applies them first. If
 * nobody else does, that is the table's worker.
 */
#include <linux/export.h>
#include <linux/log2.h>
#include <linux/nospec.h>
#include <linux/percpu.h>
#include <linux/sched/mm.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "layer.h"
#include "table/caps.h"
#include "table/expiry.h"
#include "table/learn.h"

/* In the queue, its key follows. */
struct update {
	u64 value;
	u16 len;
	u8 op;
} __packed;

/* An NMI or a tracing program can come in while this CPU holds a queue's lock. */
static DEFINE_PER_CPU(unsigned int, depth);

/* In process context this fails only for such a program. */
static __always_inline bool lock_queue(struct rtrie_queue *q, unsigned long *flags)
{
	local_irq_save(*flags);
	if (this_cpu_inc_return(depth) == 1) {
		if (!in_nmi()) {
			raw_spin_lock(&q->lock);
			return true;
		}
		if (raw_spin_trylock(&q->lock))
			return true;
	}
	this_cpu_dec(depth);
	local_irq_restore(*flags);
	return false;
}

static __always_inline void unlock_queue(struct rtrie_queue *q, unsigned long flags)
{
	raw_spin_unlock(&q->lock);
	this_cpu_dec(depth);
	local_irq_restore(flags);
}

/*
 * The tasks that are at work on tables that learn. If a program that traces one could
 * add to a queue, the work might never end.
 */
static struct task_struct *workers[32];

/* Returns a slot to set to NULL afterwards, or NULL if too many are at work. */
struct task_struct **rtrie_learn_enter(void)
{
	for (int i = 0; i < ARRAY_SIZE(workers); i++)
		/* This only claims the slot, and need order nothing. Litmus: none. */
		if (!cmpxchg(&workers[i], NULL, current))
			return &workers[i];
	return NULL;
}

/* A kprobe can run as an NMI. Other interrupts have nothing to do with the task. */
static bool in_a_worker(void)
{
	if (!(current->flags & PF_WQ_WORKER) || !(in_task() || in_nmi()))
		return false;
	for (int i = 0; i < ARRAY_SIZE(workers); i++)
		if (READ_ONCE(workers[i]) == current)
			return true;
	return false;
}

static int enqueue(struct rtrie_table *table, const struct update *update, const void *key)
{
	struct rtrie_queue *q = &table->queue;
	unsigned long flags;
	int err = 0;

	if (in_a_worker() || !lock_queue(q, &flags))
		return -EBUSY;
	if (q->closed) {
		err = -ENODEV;
	} else if (kfifo_avail(&q->fifo) < sizeof(*update) + update->len) {
		err = -ENOBUFS;
	} else {
		kfifo_in(&q->fifo, (const u8 *)update, sizeof(*update));
		kfifo_in(&q->fifo, (const u8 *)key, update->len);
		/* Under the lock, so that none comes after rtrie_learn_close(). */
		if (!q->wake_pending && irq_work_queue(&q->irq_work))
			atomic_inc(&q->wakes);
		q->wake_pending = true;
	}
	unlock_queue(q, flags);
	return err;
}

/* The caller holds a reference to the table, or the RCU read lock. */
int rtrie_learn(struct rtrie *trie, enum rtrie_learn_op op, const void *key, size_t len, u64 value)
{
	struct rtrie_table *table = rtrie_table_of(trie);
	int err;

	if (!table || !table->learns)
		return -EPERM;
	if (len > RTRIE_KEY_MAX)
		return -E2BIG;
	len = array_index_nospec(len, RTRIE_KEY_MAX + 1);
	err = enqueue(table, &(struct update){ value, len, op }, key);
	if (err)
		atomic_long_inc(&table->queue.dropped);
	return err;
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_learn);

/**
 * rtrie_queue_add() - Add to a key's value in a table that learns.
 * @trie: What rtrie_table_get() or rtrie_table_pin() returned.
 * @key: The key, which is copied. If it is new, it starts from 0.
 * @len: Bytes in @key.
 * @delta: What to add, as a signed number. The sum stops at 0 and just below
 *	RTRIE_NOMATCH. A key that has that value is left alone.
 *
 * The update waits in a queue, and takes effect within a second and before any later
 * write to the table. If it is lost, now or at a cap, the table counts it as dropped.
 *
 * Context: Any context. Does not sleep, allocate, or wait for the table's writer.
 * Return:
 * * 0 - It is in the queue.
 * * -EPERM - The table does not learn.
 * * -E2BIG - @len exceeds RTRIE_KEY_MAX.
 * * -ENOBUFS - Dropped: the queue is full.
 * * -EBUSY - Dropped: the caller traces a table's worker or has interrupted another
 *   such call, or it is an NMI and another CPU is in one.
 */
int rtrie_queue_add(struct rtrie *trie, const void *key, size_t len, u64 delta)
{
	return rtrie_learn(trie, RTRIE_LEARN_ADD, key, len, delta);
}
EXPORT_SYMBOL_GPL(rtrie_queue_add);

/**
 * rtrie_queue_or() - Set bits in a key's value in a table that learns.
 * @trie: As for rtrie_queue_add().
 * @key: As for rtrie_queue_add().
 * @len: Bytes in @key.
 * @bits: The bits. If the value would become RTRIE_NOMATCH, the update is dropped.
 *
 * Context: As for rtrie_queue_add().
 * Return: As for rtrie_queue_add().
 */
int rtrie_queue_or(struct rtrie *trie, const void *key, size_t len, u64 bits)
{
	return rtrie_learn(trie, RTRIE_LEARN_OR, key, len, bits);
}
EXPORT_SYMBOL_GPL(rtrie_queue_or);

/**
 * rtrie_queue_store() - Add a key or replace its value, in a table that learns.
 * @trie: As for rtrie_queue_add().
 * @key: The key, which is copied.
 * @len: Bytes in @key.
 * @value: The value.
 *
 * Context: As for rtrie_queue_add().
 * Return: As for rtrie_queue_add().
 */
int rtrie_queue_store(struct rtrie *trie, const void *key, size_t len, u64 value)
{
	return rtrie_learn(trie, RTRIE_LEARN_STORE, key, len, value);
}
EXPORT_SYMBOL_GPL(rtrie_queue_store);

/**
 * rtrie_queue_delete() - Remove a key, if it is there, from a table that learns.
 * @trie: As for rtrie_queue_add().
 * @key: The key, which is copied.
 * @len: Bytes in @key.
 *
 * Context: As for rtrie_queue_add().
 * Return: As for rtrie_queue_add().
 */
int rtrie_queue_delete(struct rtrie *trie, const void *key, size_t len)
{
	return rtrie_learn(trie, RTRIE_LEARN_DELETE, key, len, 0);
}
EXPORT_SYMBOL_GPL(rtrie_queue_delete);

static u64 add_saturating(u64 value, u64 delta)
{
	if ((s64)delta < 0)
		return value - min(value, -delta);
	return value + min(delta, RTRIE_NOMATCH - 1 - value);
}

/* Add or OR. Only a store makes or unmakes an exception. */
static int combine(struct rtrie_table *table, const struct update *update, const u8 *key)
{
	struct rtrie_store store = {};
	u64 old = 0;

	rtrie_lookup(&table->trie, key, update->len, &old);
	if (old == RTRIE_NOMATCH)
		return 0;
	store.value = update->op == RTRIE_LEARN_ADD ? add_saturating(old, update->value) :
						      old | update->value;
	if (store.value == RTRIE_NOMATCH)
		return -ERANGE;
	/* This must not take away a deadline that the key has. */
	if (!atomic64_read(&table->timeout))
		return rtrie_writer_store(&table->writer, key, update->len, &store);
	return rtrie_expiry_store(table, key, update->len, &store, 0);
}

static int apply(struct rtrie_table *table, const struct update *update, const u8 *key)
{
	struct rtrie_store store = { .value = update->value };

	switch (update->op) {
	case RTRIE_LEARN_DELETE:
		rtrie_expiry_delete(table, key, update->len);
		return 0;
	case RTRIE_LEARN_STORE:
		return rtrie_expiry_store(table, key, update->len, &store, 0);
	default:
		return combine(table, update, key);
	}
}

/* Apply what is in the queue now, and no more. The caller holds the trie's mutex. */
void rtrie_learn_drain(struct rtrie_table *table)
{
	struct rtrie_queue *q = &table->queue;
	struct mem_cgroup *own;
	unsigned long flags;
	unsigned int due;

	if (!table->learns || !lock_queue(q, &flags))
		return;
	due = kfifo_len(&q->fifo);
	q->wake_pending = false;
	unlock_queue(q, flags);

	/* Whoever happens to apply them, learnt keys are the creator's to pay for. */
	own = set_active_memcg(table->memcg);
	while (due && lock_queue(q, &flags)) {
		struct update update;

		due -= kfifo_out(&q->fifo, (u8 *)&update, sizeof(update));
		due -= kfifo_out(&q->fifo, q->key, update.len);
		unlock_queue(q, flags);
		if (apply(table, &update, q->key) < 0)
			atomic_long_inc(&q->dropped);
		cond_resched();
	}
	set_active_memcg(own);
}

/**
 * rtrie_queue_sync() - Wait until all that is in a table's queue now has been applied.
 * @trie: As for rtrie_queue_add(). One that does not learn has nothing to apply.
 *
 * Context: Process context. Takes and releases the trie's mutex.
 * Return: 0, or -EINTR as for rtrie_store().
 */
int rtrie_queue_sync(struct rtrie *trie)
{
	int err = rtrie_lock(trie, 0);

	if (!err)
		mutex_unlock(&trie->lock);
	return err;
}
EXPORT_SYMBOL_GPL(rtrie_queue_sync);

/* The delay lets updates gather, so that few callers pay for an interrupt. */
static void wake_worker(struct irq_work *work)
{
	struct rtrie_table *table = container_of(work, struct rtrie_table, queue.irq_work);

	rtrie_table_wake(table, 1);
	/* Pairs with the acquire in rtrie_learn_close(). Litmus: last-wake. */
	atomic_dec_return_release(&table->queue.wakes);
}

static unsigned int queue_size(const struct rtrie_table *table, unsigned int wanted)
{
	if (wanted)
		return roundup_pow_of_two(max_t(unsigned int, wanted, RTRIE_QUEUE_MIN));
	return rounddown_pow_of_two(clamp_t(unsigned long, table->max_bytes / 4, RTRIE_QUEUE_MIN,
					    SZ_1M));
}

/* For a new table that has its cap. Even after a failure it needs rtrie_learn_close(). */
int rtrie_learn_init(struct rtrie_table *table, unsigned int wanted)
{
	unsigned int size = queue_size(table, wanted);
	struct rtrie_queue *q = &table->queue;
	int err;

	raw_spin_lock_init(&q->lock);
	q->irq_work = IRQ_WORK_INIT_HARD(wake_worker);
	q->wanted = wanted;
	err = rtrie_caps_charge_module(table, size + RTRIE_KEY_MAX);
	if (err)
		return err;
	q->size = size;
	q->key = kmalloc(RTRIE_KEY_MAX, RTRIE_GFP);
	q->buf = kvmalloc(size, RTRIE_GFP);
	return q->key && q->buf ? kfifo_init(&q->fifo, q->buf, size) : -ENOMEM;
}

/*
 * For a table that is closed. Callers that found it under RCU may still come, and are
 * turned away. What is left in the queue goes with the table.
 */
void rtrie_learn_close(struct rtrie_table *table)
{
	struct rtrie_queue *q = &table->queue;
	unsigned long flags;

	if (!table->learns || WARN_ON_ONCE(!lock_queue(q, &flags)))
		return;
	q->closed = true;
	unlock_queue(q, flags);
	/* If it is running on two CPUs, this waits only for the first to finish. */
	irq_work_sync(&q->irq_work);
	atomic_cond_read_acquire(&q->wakes, !VAL);	/* Litmus: last-wake. */
	kvfree(q->buf);
	kfree(q->key);
	if (q->size)
		rtrie_caps_charge_module(table, -(long)(q->size + RTRIE_KEY_MAX));
}
