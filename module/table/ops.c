// SPDX-License-Identifier: GPL-2.0
/*
 * Modules write to a table with the calls that they use for any trie. Through the trie's
 * ops, those calls keep to its caps, yield to its owner, come after what is in its
 * queue, and keep its deadlines right.
 */
#include "table/caps.h"
#include "table/expiry.h"
#include "table/learn.h"
#include "table/ops.h"
#include "table/options.h"
#include "trie/swap.h"

/* During a build, writer->trie is a private trie that is to become the table's contents. */
static int charge_keys(const struct rtrie_writer *writer, long bytes)
{
	const struct rtrie_table *table = writer->arg;
	long held = writer->trie->counts.bytes + READ_ONCE(table->deadline_bytes);

	return rtrie_caps_charge(table, held, bytes);
}

static struct rtrie_writer table_writer(struct rtrie *trie)
{
	return rtrie_table_of(trie)->writer;
}

/* User space can hold the mutex for long, so SIGKILL ends the wait. */
static int table_lock(struct rtrie *trie, unsigned int subclass)
{
	if (mutex_lock_killable_nested(&trie->lock, subclass))
		return -EINTR;
	rtrie_learn_drain(rtrie_table_of(trie));
	return 0;
}

/* A build would give its keys no deadlines. */
static int check_build(const struct rtrie *trie)
{
	return atomic64_read(&rtrie_table_of(trie)->timeout) ? -EOPNOTSUPP : 0;
}

static int table_store(struct rtrie *trie, const void *key, size_t len, struct rtrie_store *store)
{
	return rtrie_expiry_store(rtrie_table_of(trie), key, len, store, 0);
}

static void deleted(struct rtrie *trie, const void *key, size_t len, bool prefix)
{
	rtrie_expiry_forget(rtrie_table_of(trie), key, len, prefix);
}

static int check_caller(const struct rtrie *trie, const void *caller)
{
	return rtrie_table_admits(rtrie_table_of(trie), caller) ? 0 : -EPERM;
}

/* A party's arg, if it has one, is the struct rtrie_swap_pair with its new options. */
static int begin_swap(const struct rtrie_party *parties, size_t count)
{
	const struct rtrie_party *p;

	for (p = parties; p < parties + count; p++)
		rtrie_learn_drain(rtrie_table_of(p->trie));
	for (p = parties; p < parties + count; p++)
		if (!p->arg && !rtrie_caps_allow(rtrie_table_of(p->trie),
						 rtrie_table_bytes(rtrie_table_of(p->other))))
			return -ENOSPC;

	/* Listings retry while the epoch is odd, so keep that short. */
	preempt_disable();
	for (p = parties; p < parties + count; p++) {
		struct rtrie_table *table = rtrie_table_of(p->trie);
		const struct rtrie_swap_pair *pair = p->arg;

		WRITE_ONCE(table->epoch, table->epoch + 1);
		if (!pair)
			continue;
		/* Pairs with rtrie_epoch_changed(). Litmus: swap-options. */
		smp_wmb();
		rtrie_table_set_options(table, pair->table_flags, pair->max_bytes, pair->timeout);
	}
	return 0;
}

static void end_swap(const struct rtrie_party *parties, size_t count)
{
	for (const struct rtrie_party *p = parties; p < parties + count; p++) {
		struct rtrie_table *table = rtrie_table_of(p->trie);

		/* Parties are in the order of addresses, so the other's epoch is still odd. */
		if (p->trie < p->other)
			rtrie_expiry_swap(table, rtrie_table_of(p->other));
		/* Pairs with rtrie_epoch_begin(). Litmus: swap-epoch. */
		smp_store_release(&table->epoch, table->epoch + 1);
	}
	preempt_enable();
}

static const struct rtrie_ops table_ops = {
	.writer = table_writer,
	.lock = table_lock,
	.check_build = check_build,
	.check_caller = check_caller,
	.store = table_store,
	.deleted = deleted,
	.begin_swap = begin_swap,
	.end_swap = end_swap,
};

void rtrie_table_init_trie(struct rtrie_table *table, enum rtrie_kind kind)
{
	rtrie_init_kind(&table->trie, kind);
	rtrie_set_accounted(&table->trie);
	table->trie.ops = &table_ops;
	table->writer = rtrie_mutex_writer(&table->trie);
	table->writer.shares_backlog = !table->privileged;
	table->writer.charge = charge_keys;
	table->writer.arg = table;
}
