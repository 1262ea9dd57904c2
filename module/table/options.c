// SPDX-License-Identifier: GPL-2.0
/* Setting and describing a table's options. They change under the trie's mutex. */
#include <linux/export.h>
#include <linux/string.h>

#include "layer.h"
#include "table/expiry.h"
#include "table/options.h"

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

	/* Pairs with the barrier in rtrie_table_set_options(). Litmus: public. */
	smp_rmb();
	return table && READ_ONCE(table->public);
}
EXPORT_SYMBOL_GPL(rtrie_table_is_public);

/*
 * A cap below what the table holds removes nothing; it only stops growth. The table
 * stops being public here, but starts only with rtrie_table_open_up().
 */
void rtrie_table_set_options(struct rtrie_table *table, u32 flags, u64 max_bytes, u64 timeout)
{
	if (!max_bytes && table->learns)
		max_bytes = RTRIE_LEARN_MAX_BYTES;
	WRITE_ONCE(table->wants_public, flags & RTRIE_TABLE_PUBLIC);
	WRITE_ONCE(table->public, table->public && table->wants_public);
	/* Before later changes, not all of which are releases. Litmus: public. */
	smp_wmb();
	WRITE_ONCE(table->max_bytes, min_t(u64, max_bytes, ULONG_MAX));
	atomic64_set(&table->timeout, timeout);
}

/* After a swap this must wait for its grace period, as the old contents were not public. */
void rtrie_table_open_up(struct rtrie_table *table)
{
	WRITE_ONCE(table->public, table->wants_public);
}

/* The flags that a table has, and that no CONFIGURE changes. */
static u32 fixed_flags(const struct rtrie_table *table)
{
	return (table->learns ? RTRIE_TABLE_LEARN : 0) |
	       (READ_ONCE(table->owner) ? RTRIE_TABLE_OWNED : 0) |
	       (table->persists ? RTRIE_TABLE_PERSIST : 0);
}

int rtrie_table_configure(struct rtrie_table *table, const struct rtrie_table_ext *ext,
			  const struct rtrie_table_owner *caller)
{
	u32 allowed = fixed_flags(table) | RTRIE_TABLE_SET_TIMEOUT, flags = ext->spec.flags;
	bool sets_timeout = flags & RTRIE_TABLE_SET_TIMEOUT;
	int err;

	if (table->id)
		allowed |= RTRIE_TABLE_PUBLIC;
	if (flags & ~allowed || ext->timeout > (sets_timeout ? RTRIE_TIMEOUT_MAX : 0))
		return -EINVAL;
	err = rtrie_lock_for(&table->trie, caller);
	if (err)
		return err;
	rtrie_table_set_options(table, flags, ext->spec.max_bytes,
				sets_timeout ? ext->timeout : atomic64_read(&table->timeout));
	rtrie_table_open_up(table);
	mutex_unlock(&table->trie.lock);
	return 0;
}

static void read_spec(const struct rtrie_table *table, struct rtrie_table_spec *spec)
{
	*spec = (struct rtrie_table_spec){
		.kind = table->trie.kind,
		.flags = (READ_ONCE(table->wants_public) ? RTRIE_TABLE_PUBLIC : 0) |
			 (READ_ONCE(table->destroyed) ? RTRIE_TABLE_DESTROYED : 0) |
			 fixed_flags(table),
		.max_bytes = READ_ONCE(table->max_bytes),
		.id = table->id,
		.keys = rtrie_count(&table->trie),
		.bytes = rtrie_table_bytes(table),
	};
	memcpy(spec->name, table->name, sizeof(spec->name));
}

/* All is of one epoch. The RCU read lock is enough to hold the table for this. */
void rtrie_table_describe(const struct rtrie_table *table, struct rtrie_table_spec *spec)
{
	unsigned int epoch;

	do {
		epoch = rtrie_epoch_begin(table);
		read_spec(table, spec);
	} while (rtrie_epoch_changed(table, epoch));
}

/* The same with all that there is to tell. The caller holds a reference. */
void rtrie_table_describe_full(const struct rtrie_table *table, struct rtrie_table_full *full)
{
	*full = (struct rtrie_table_full){
		.ext.dropped = (unsigned long)atomic_long_read(&table->queue.dropped),
		.queue_wanted = table->queue.wanted,
		.queue_bytes = table->queue.size,
		.owner = rtrie_table_owner_pid(table),
	};
	do {
		full->epoch = rtrie_epoch_begin(table);
		read_spec(table, &full->ext.spec);
		full->ext.timeout = atomic64_read(&table->timeout);
		full->ext.deadlines = rtrie_expiry_count(table);
	} while (rtrie_epoch_changed(table, full->epoch));
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_table_describe_full);
