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
#include "table/options.h"
#include "table/registry.h"
#include "table/worker.h"
#include "trie/reclaim.h"

/*
 * A new table starts this far above the start of the one before it, and above the last
 * generation of any that has lost its name. So a name never shows one twice, though a holder
 * of the old table may still write; and in a sum, one table does not stand in for another.
 */
#define GENERATION_GAP	BIT(24)

DEFINE_MUTEX(rtrie_registry_lock);	/* keeps these in step */
static DEFINE_RTRIE(by_name);
static u64 last_id, first_generation;
struct hlist_head rtrie_tables_by_id[1 << RTRIE_ID_HASH_BITS];
EXPORT_SYMBOL_FOR_RTRIE(rtrie_tables_by_id);

/* No more than RTRIE_NAME_SIZE bytes of @name are read. */
static struct rtrie_table *find_name(const char *name)
{
	return rtrie_lookup_ptr(&by_name, name, strnlen(name, RTRIE_NAME_SIZE));
}

/* As rtrie_table_by_id(), for the table called @name. */
struct rtrie *rtrie_table_by_name(const char *name)
{
	struct rtrie_table *table = find_name(name);

	RCU_LOCKDEP_WARN(!rcu_read_lock_any_held(), "rtrie table used outside RCU");
	return table && rtrie_table_is_born(table) ? &table->trie : NULL;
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

	mutex_lock(&rtrie_registry_lock);
	table = find_name(name);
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
	mutex_unlock(&rtrie_registry_lock);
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
	mutex_lock(&rtrie_registry_lock);
	table->pins--;
	mutex_unlock(&rtrie_registry_lock);
	rtrie_table_put_sync(trie);
}
EXPORT_SYMBOL_GPL(rtrie_table_unpin);

static bool is_valid(const struct rtrie_table_full *full)
{
	const u32 for_named = RTRIE_TABLE_PUBLIC | RTRIE_TABLE_LEARN | RTRIE_TABLE_OWNED |
			      RTRIE_TABLE_PERSIST;
	const struct rtrie_table_spec *spec = &full->ext.spec;

	if (spec->flags & ~(spec->name[0] ? for_named : 0))
		return false;
	if (spec->flags & RTRIE_TABLE_PERSIST && !(spec->flags & RTRIE_TABLE_OWNED))
		return false;
	return spec->kind <= RTRIE_KIND_SUFFIX && full->ext.timeout <= RTRIE_TIMEOUT_MAX &&
	       full->queue_wanted <= (spec->flags & RTRIE_TABLE_LEARN ? RTRIE_QUEUE_MAX : 0) &&
	       !full->reserved;
}

/* A table that nobody can find yet, with a reference, or an ERR_PTR. The name is valid. */
struct rtrie_table *rtrie_table_new(const struct rtrie_table_full *full, bool privileged)
{
	const struct rtrie_table_spec *spec = &full->ext.spec;
	struct rtrie_table *table;
	int err;

	if (!is_valid(full))
		return ERR_PTR(-EINVAL);
	table = kzalloc(sizeof(*table), RTRIE_GFP);
	if (!table)
		return ERR_PTR(-ENOMEM);
	table->privileged = privileged;
	table->learns = spec->flags & RTRIE_TABLE_LEARN;
	table->persists = spec->flags & RTRIE_TABLE_PERSIST;
	if (!privileged || table->learns)
		table->memcg = get_mem_cgroup_from_mm(current->mm);
	kref_init(&table->ref);
	memcpy(table->name, spec->name, sizeof(table->name));
	rtrie_table_init_trie(table, spec->kind);
	rtrie_worker_init(table);
	rtrie_table_set_options(table, spec->flags, spec->max_bytes, full->ext.timeout);
	rtrie_table_open_up(table);

	err = table->learns ? rtrie_learn_init(table, full->queue_wanted) : 0;
	if (err) {
		rtrie_table_put_sync(&table->trie);
		return ERR_PTR(err);
	}
	return table;
}

/* Give a new table its name and an id. If it is @unborn, it is found after its first change. */
int rtrie_table_add_name(struct rtrie_table *table, bool unborn)
{
	int err;

	lockdep_assert_held(&rtrie_registry_lock);

	if (find_name(table->name))
		return -EEXIST;
	table->id = ++last_id;
	first_generation += GENERATION_GAP;
	table->unborn = unborn ? first_generation : 0;
	atomic64_set(&table->trie.generation, first_generation);
	hash_add_rcu(rtrie_tables_by_id, &table->by_id, table->id);
	err = rtrie_insert(&by_name, table->name, strlen(table->name), rtrie_ptr_value(table));
	if (err) {
		WRITE_ONCE(table->destroyed, true);
		hash_del_rcu(&table->by_id);
		return err;
	}
	kref_get(&table->ref);
	return 0;
}

/* Take away a table's name, id and owner. The caller gets the name's reference. */
void rtrie_table_remove_name(struct rtrie_table *table)
{
	lockdep_assert_held(&rtrie_registry_lock);

	WRITE_ONCE(table->destroyed, true);
	rtrie_delete(&by_name, table->name, strlen(table->name), NULL);
	hash_del_rcu(&table->by_id);
	rtrie_table_set_owner(table, NULL);
	first_generation = max(first_generation, rtrie_generation(&table->trie));
}

static int register_table(struct rtrie_table *table, struct rtrie_table_owner *owner)
{
	int err = mutex_lock_killable(&rtrie_registry_lock);

	if (err)
		return err;
	rtrie_table_set_owner(table, owner);
	err = rtrie_table_add_name(table, false);
	if (err)
		rtrie_table_set_owner(table, NULL);
	mutex_unlock(&rtrie_registry_lock);
	return err;
}

/* As rtrie_table_new(), but others can find the table if it has a name. */
struct rtrie_table *rtrie_table_create(const struct rtrie_table_full *full, bool privileged,
				       struct rtrie_table_owner *creator)
{
	struct rtrie_table *table = rtrie_table_new(full, privileged);
	int err;

	if (IS_ERR(table) || !table->name[0])
		return table;
	err = register_table(table, full->ext.spec.flags & RTRIE_TABLE_OWNED ? creator : NULL);
	if (err) {
		rtrie_table_put_sync(&table->trie);
		return ERR_PTR(err);
	}
	return table;
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_table_create);

/* Take away a table's name and id, unless it is pinned. Its holders keep it. */
int rtrie_table_destroy(const char *name, const struct rtrie_table_owner *caller)
{
	struct rtrie_table *table;
	int err;

	if (!strcmp(name, RTRIE_DEFAULT_TABLE))
		return -EBUSY;

	err = mutex_lock_killable(&rtrie_registry_lock);
	if (err)
		return err;
	table = find_name(name);
	if (!table)
		err = -ENOENT;
	else if (!rtrie_table_admits(table, caller))
		err = -EPERM;
	else if (table->pins)
		err = -EBUSY;
	else
		rtrie_table_remove_name(table);
	mutex_unlock(&rtrie_registry_lock);

	if (!err)
		rtrie_table_put_sync(&table->trie);
	return err;
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_table_destroy);

/* Once this has returned 0, no other writer changes the table. */
int rtrie_table_claim(struct rtrie_table *table, struct rtrie_table_owner *owner)
{
	int err = mutex_lock_killable(&rtrie_registry_lock);

	if (err)
		return err;
	if (table->destroyed)
		err = -ENOENT;
	else if (!table->persists && !table->owner)
		err = -EOPNOTSUPP;
	else
		err = rtrie_lock_for(&table->trie, owner);
	if (!err) {
		rtrie_table_set_owner(table, owner);
		mutex_unlock(&table->trie.lock);
	}
	mutex_unlock(&rtrie_registry_lock);
	return err;
}

/* For a file that closes. Only its own calls change its list, and it has none left. */
void rtrie_tables_disown(struct rtrie_table_owner *owner)
{
	while (!list_empty(&owner->tables)) {
		struct rtrie_table *table;
		bool stays;

		mutex_lock(&rtrie_registry_lock);
		table = list_first_entry(&owner->tables, struct rtrie_table, owned);
		stays = table->persists || table->pins;
		if (stays)
			rtrie_table_set_owner(table, NULL);
		else
			rtrie_table_remove_name(table);
		mutex_unlock(&rtrie_registry_lock);
		if (!stays)
			rtrie_table_put_sync(&table->trie);
		cond_resched();
	}
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_tables_disown);

/* It can stop being public meanwhile, so this asks both before and after reading it. */
static bool describe_if_allowed(const struct rtrie_table *table, struct rtrie_table_spec *spec,
				bool public_only)
{
	struct rtrie_table_spec found;

	if (!rtrie_table_is_born(table))
		return false;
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
	static const struct rtrie_table_full full = { .ext.spec.name = RTRIE_DEFAULT_TABLE };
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

	table = rtrie_table_create(&full, true, NULL);
	if (IS_ERR(table))
		return PTR_ERR(table);
	rtrie_table_put_sync(&table->trie);
	return 0;
}

static void drop_name(u64 value, void *unused)
{
	struct rtrie_table *table = rtrie_value_ptr(value);

	hash_del_rcu(&table->by_id);
	rtrie_table_put_sync(&table->trie);
}

/* Also after a failure of rtrie_tables_init(). */
void rtrie_tables_exit(void)
{
	rtrie_destroy(&by_name, drop_name, NULL);
	irq_work_sync(&free_irq_work);
	flush_work(&free_work);
	rtrie_workers_exit();
}
