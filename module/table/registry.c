// SPDX-License-Identifier: GPL-2.0
/*
 * Tables, their names and ids, and their lifetimes.
 *
 * A name holds one reference, and so does each descriptor and module that uses
 * the table. A reader under RCU needs none: a table that is taken from under its
 * readers is marked as destroyed, and then outlives a grace period. One that
 * goes with its descriptor or the module has no readers, and need not wait.
 *
 * A pin is a reference that also keeps the table from losing its name.
 */
#include <linux/err.h>
#include <linux/export.h>
#include <linux/irq_work.h>
#include <linux/memcontrol.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/timekeeping.h>
#include <linux/workqueue.h>

#include "layer.h"
#include "table/caps.h"
#include "table/expiry.h"
#include "table/learn.h"
#include "table/ops.h"
#include "table/registry.h"
#include "table/worker.h"
#include "trie/reclaim.h"

static DEFINE_RTRIE(by_name);
static DEFINE_RTRIE(by_id);
static DEFINE_MUTEX(registry_lock);	/* keeps the two in step, and guards pins */
static u64 last_id;

/* The named table with @id, or NULL. It lasts while the RCU read lock is held. */
struct rtrie *rtrie_table_by_id(u64 id)
{
	struct rtrie_table *table = rtrie_lookup_ptr(&by_id, &id, sizeof(id));

	RCU_LOCKDEP_WARN(!rcu_read_lock_held(), "rtrie table used outside RCU");
	return table ? &table->trie : NULL;
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_table_by_id);

/* The same for the table called @name. No more than RTRIE_NAME_SIZE bytes of that are read. */
struct rtrie *rtrie_table_by_name(const char *name)
{
	size_t len = strnlen(name, RTRIE_NAME_SIZE);
	struct rtrie_table *table = rtrie_lookup_ptr(&by_name, name, len);

	RCU_LOCKDEP_WARN(!rcu_read_lock_held(), "rtrie table used outside RCU");
	return table ? &table->trie : NULL;
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_table_by_name);

/**
 * rtrie_table_get() - Take a reference to a named table.
 * @name: Its name.
 *
 * Use the result like any trie, but do not initialise or destroy it, and store
 * no pointers in it: user space reads and writes its values. It follows every
 * reload and swap. If the table is destroyed, those who hold it keep its last
 * contents, which go on expiring.
 *
 * Context: Any context.
 * Return: The table's trie, for rtrie_table_put(), or NULL if there is none.
 */
struct rtrie *rtrie_table_get(const char *name)
{
	struct rtrie_table *table;

	rcu_read_lock();
	table = rtrie_table_of(rtrie_table_by_name(name));
	if (table && !kref_get_unless_zero(&table->ref))
		table = NULL;
	rcu_read_unlock();
	return table ? &table->trie : NULL;
}
EXPORT_SYMBOL_GPL(rtrie_table_get);

static void free_table(struct kref *ref)
{
	struct rtrie_table *table = container_of(ref, struct rtrie_table, ref);
	bool retired;

	rtrie_worker_stop(table);
	mem_cgroup_put(table->memcg);
	mutex_lock(&table->trie.lock);
	rtrie_expiry_free(table);
	retired = table->destroyed && rtrie_retire_all(&table->writer);
	mutex_unlock(&table->trie.lock);
	mutex_destroy(&table->trie.lock);
	if (retired) {
		kfree_rcu(table, rcu);
		return;
	}
	if (table->destroyed)
		synchronize_rcu();	/* Litmus: attach. */
	rtrie_destroy(&table->trie, NULL, NULL);
	kfree(table);
}

/* As rtrie_table_put(), but it may sleep. If the table goes, the caps know that on return. */
void rtrie_table_put_sync(struct rtrie *trie)
{
	might_sleep();
	kref_put(&rtrie_table_of(trie)->ref, free_table);
}

/* Tables that wait for a worker to free them. An irq_work wakes it, which even an NMI can do. */
static LLIST_HEAD(unused_tables);

static void free_unused_tables(struct work_struct *work)
{
	struct rtrie_table *table, *next;

	llist_for_each_entry_safe(table, next, llist_del_all(&unused_tables), unused)
		free_table(&table->ref);
}

static DECLARE_WORK(free_work, free_unused_tables);

static void queue_free_work(struct irq_work *work)
{
	queue_work(system_long_wq, &free_work);
}

static DEFINE_IRQ_WORK(free_irq_work, queue_free_work);

static void free_table_later(struct kref *ref)
{
	llist_add(&container_of(ref, struct rtrie_table, ref)->unused, &unused_tables);
	irq_work_queue(&free_irq_work);
}

/**
 * rtrie_table_put() - Drop a reference to a named table.
 * @trie: What rtrie_table_get() returned. NULL, or a trie that is no table, is ignored.
 *
 * Context: Any context. After the last reference, a worker frees the table.
 */
void rtrie_table_put(struct rtrie *trie)
{
	struct rtrie_table *table = rtrie_table_of(trie);

	if (table)
		kref_put(&table->ref, free_table_later);
}
EXPORT_SYMBOL_GPL(rtrie_table_put);

/**
 * rtrie_table_id() - Get the id by which BPF programs know a table.
 * @trie: What rtrie_table_get() or rtrie_table_pin() returned.
 *
 * Context: Any context.
 * Return: The id, or 0 if the table has been destroyed or @trie is no table.
 */
u64 rtrie_table_id(const struct rtrie *trie)
{
	const struct rtrie_table *table = rtrie_table_of(trie);

	return table && !READ_ONCE(table->destroyed) ? table->id : 0;
}
EXPORT_SYMBOL_GPL(rtrie_table_id);

/**
 * rtrie_table_pin() - Take a reference to a named table, and forbid its destruction.
 * @name: Its name.
 * @kind: The kind that it must have.
 * @flags: RTRIE_TABLE_PUBLIC if it must be public, as when the name comes from
 *	somebody who may not read every table, and RTRIE_TABLE_LEARN if it must learn.
 *
 * The result is used like that of rtrie_table_get(). Until it is unpinned,
 * destroying the table fails with -EBUSY, so @name goes on meaning this table.
 *
 * Context: Process context.
 * Return: The table's trie, for rtrie_table_unpin(), or an ERR_PTR():
 * * -ENOENT - There is no such table.
 * * -EPERM - It must be public, and is not.
 * * -EPROTOTYPE - It is of another kind.
 * * -EOPNOTSUPP - It must learn, and does not.
 * * -EINVAL - @flags has an unknown bit.
 */
struct rtrie *rtrie_table_pin(const char *name, enum rtrie_kind kind, unsigned int flags)
{
	struct rtrie_table *table;
	int err = 0;

	if (flags & ~(RTRIE_TABLE_PUBLIC | RTRIE_TABLE_LEARN))
		return ERR_PTR(-EINVAL);

	mutex_lock(&registry_lock);
	table = rtrie_lookup_ptr(&by_name, name, strnlen(name, RTRIE_NAME_SIZE));
	if (!table) {
		err = -ENOENT;
	} else if (flags & RTRIE_TABLE_PUBLIC && !READ_ONCE(table->public)) {
		err = -EPERM;
	} else if (table->trie.kind != kind) {
		err = -EPROTOTYPE;
	} else if (flags & RTRIE_TABLE_LEARN && !table->learns) {
		err = -EOPNOTSUPP;
	} else {
		table->pins++;
		kref_get(&table->ref);
	}
	mutex_unlock(&registry_lock);
	return err ? ERR_PTR(err) : &table->trie;
}
EXPORT_SYMBOL_GPL(rtrie_table_pin);

/**
 * rtrie_table_unpin() - Undo rtrie_table_pin().
 * @trie: What rtrie_table_pin() returned. NULL, or a trie that is no table, is ignored.
 *
 * Context: Process context.
 */
void rtrie_table_unpin(struct rtrie *trie)
{
	struct rtrie_table *table = rtrie_table_of(trie);

	if (!table)
		return;
	mutex_lock(&registry_lock);
	table->pins--;
	mutex_unlock(&registry_lock);
	rtrie_table_put_sync(trie);
}
EXPORT_SYMBOL_GPL(rtrie_table_unpin);

/**
 * rtrie_table_is_public() - Tell whether anyone may read a table.
 * @trie: What rtrie_table_get() or rtrie_table_pin() returned.
 *
 * A table can stop being public at any time. If it is public after a search,
 * then that search saw nothing that was stored once it had stopped.
 *
 * Context: Any context.
 * Return: Whether it has RTRIE_TABLE_PUBLIC; false if @trie is no table.
 */
bool rtrie_table_is_public(const struct rtrie *trie)
{
	const struct rtrie_table *table = rtrie_table_of(trie);

	/* Pairs with the barrier in rtrie_table_configure(). Litmus: public. */
	smp_rmb();
	return table && READ_ONCE(table->public);
}
EXPORT_SYMBOL_GPL(rtrie_table_is_public);

/* A cap below what the table holds removes nothing; it only stops growth. */
int rtrie_table_configure(struct rtrie_table *table, const struct rtrie_table_spec *spec)
{
	unsigned long max_bytes = min_t(u64, spec->max_bytes, ULONG_MAX);

	if (spec->flags & ~((table->name[0] ? RTRIE_TABLE_PUBLIC : 0) |
			    (table->learns ? RTRIE_TABLE_LEARN : 0)))
		return -EINVAL;
	if (!max_bytes && table->learns)
		max_bytes = RTRIE_LEARN_MAX_BYTES;
	WRITE_ONCE(table->public, spec->flags & RTRIE_TABLE_PUBLIC);
	/* Before later changes, not all of which are releases. Litmus: public. */
	smp_wmb();
	WRITE_ONCE(table->max_bytes, max_bytes);
	return 0;
}

static int add_name(struct rtrie_table *table)
{
	u64 value = rtrie_ptr_value(table);
	size_t len = strlen(table->name);
	int err;

	lockdep_assert_held(&registry_lock);

	if (rtrie_lookup_ptr(&by_name, table->name, len))
		return -EEXIST;
	table->id = ++last_id;
	err = rtrie_insert(&by_id, &table->id, sizeof(table->id), value);
	if (err)
		return err;
	err = rtrie_insert(&by_name, table->name, len, value);
	if (err) {
		WRITE_ONCE(table->destroyed, true);
		rtrie_delete(&by_id, &table->id, sizeof(table->id), NULL);
		return err;
	}
	kref_get(&table->ref);
	return 0;
}

/* A new table with a reference for the caller, or an ERR_PTR. The name is valid. */
struct rtrie_table *rtrie_table_create(const struct rtrie_table_ext *ext, bool privileged)
{
	const struct rtrie_table_spec *spec = &ext->spec;
	struct rtrie_table *table;
	int err = 0;

	if (spec->kind > RTRIE_KIND_SUFFIX || ext->timeout > RTRIE_TIMEOUT_MAX)
		return ERR_PTR(-EINVAL);
	table = kzalloc(sizeof(*table), RTRIE_GFP);
	if (!table)
		return ERR_PTR(-ENOMEM);
	table->privileged = privileged;
	table->timeout = ext->timeout;
	if (!privileged)
		table->memcg = get_mem_cgroup_from_mm(current->mm);
	kref_init(&table->ref);
	memcpy(table->name, spec->name, sizeof(table->name));
	rtrie_table_init_trie(table, spec->kind);
	rtrie_worker_init(table);

	if (spec->flags & RTRIE_TABLE_LEARN && table->name[0])
		err = rtrie_learn_init(table);
	if (!err)
		err = rtrie_table_configure(table, spec);
	if (!err && table->name[0]) {
		mutex_lock(&registry_lock);
		err = add_name(table);
		mutex_unlock(&registry_lock);
	}
	if (err) {
		rtrie_table_put_sync(&table->trie);
		return ERR_PTR(err);
	}
	return table;
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_table_create);

void rtrie_table_describe(const struct rtrie_table *table, struct rtrie_table_spec *spec)
{
	*spec = (struct rtrie_table_spec){
		.kind = table->trie.kind,
		.flags = (READ_ONCE(table->public) ? RTRIE_TABLE_PUBLIC : 0) |
			 (READ_ONCE(table->destroyed) ? RTRIE_TABLE_DESTROYED : 0) |
			 (table->learns ? RTRIE_TABLE_LEARN : 0),
		.max_bytes = READ_ONCE(table->max_bytes),
		.id = table->id,
		.keys = rtrie_count(&table->trie),
		.bytes = rtrie_table_bytes(table),
	};
	memcpy(spec->name, table->name, sizeof(spec->name));
}

/* The same with all that there is to tell. The caller holds a reference. */
void rtrie_table_describe_ext(const struct rtrie_table *table, struct rtrie_table_ext *ext)
{
	rtrie_table_describe(table, &ext->spec);
	ext->timeout = table->timeout;
	ext->deadlines = rtrie_expiry_count(table);
	ext->dropped = (unsigned long)atomic_long_read(&table->queue.dropped);
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_table_describe_ext);

/* Take away a table's name and id, unless it is pinned. Its holders keep it. */
int rtrie_table_destroy(const char *name)
{
	struct rtrie_table *table;
	int err = 0;

	if (!strcmp(name, RTRIE_DEFAULT_TABLE))
		return -EBUSY;

	mutex_lock(&registry_lock);
	table = rtrie_lookup_ptr(&by_name, name, strlen(name));
	if (!table) {
		err = -ENOENT;
	} else if (table->pins) {
		err = -EBUSY;
	} else {
		WRITE_ONCE(table->destroyed, true);
		rtrie_delete(&by_name, name, strlen(name), NULL);
		rtrie_delete(&by_id, &table->id, sizeof(table->id), NULL);
	}
	mutex_unlock(&registry_lock);

	if (!err)
		rtrie_table_put_sync(&table->trie);
	return err;
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_table_destroy);

/* It can stop being public meanwhile, so this asks both before and after reading it. */
static bool describe_if_allowed(const struct rtrie_table *table, struct rtrie_table_spec *spec,
				bool public_only)
{
	struct rtrie_table_spec found;

	if (public_only && !rtrie_table_is_public(&table->trie))
		return false;
	rtrie_table_describe(table, &found);
	if (public_only && !rtrie_table_is_public(&table->trie))
		return false;
	*spec = found;
	return true;
}

/* Describe in @spec the first table whose name sorts after the one in it. */
int rtrie_table_next(struct rtrie_table_spec *spec, bool public_only)
{
	const struct rtrie_table *table;
	int len = strlen(spec->name);
	char name[RTRIE_NAME_SIZE];
	u64 value;

	memcpy(name, spec->name, sizeof(name));
	rcu_read_lock();
	do {
		len = rtrie_next(&by_name, name, len, name, sizeof(name), &value);
		table = len < 0 ? NULL : rtrie_value_ptr(value);
	} while (table && !describe_if_allowed(table, spec, public_only));
	rcu_read_unlock();
	return table ? 0 : -ENOENT;
}

int __init rtrie_tables_init(void)
{
	static const struct rtrie_table_ext ext = { .spec.name = RTRIE_DEFAULT_TABLE };
	struct rtrie_table *table;
	int err;

	rtrie_caps_init();
	err = rtrie_workers_init();
	if (err)
		return err;

	/*
	 * Making a table and being rid of it takes far more than a microsecond,
	 * so an id from before the module was reloaded is never given again.
	 */
	last_id = ktime_to_us(ktime_get_boottime());

	table = rtrie_table_create(&ext, true);
	if (IS_ERR(table))
		return PTR_ERR(table);
	rtrie_table_put_sync(&table->trie);
	return 0;
}

static void drop_name(u64 value, void *unused)
{
	struct rtrie_table *table = rtrie_value_ptr(value);

	rtrie_table_put_sync(&table->trie);
}

/* Also after a failure of rtrie_tables_init(). */
void rtrie_tables_exit(void)
{
	rtrie_destroy(&by_id, NULL, NULL);
	rtrie_destroy(&by_name, drop_name, NULL);
	irq_work_sync(&free_irq_work);
	flush_work(&free_work);
	rtrie_workers_exit();
}
