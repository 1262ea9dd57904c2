// SPDX-License-Identifier: GPL-2.0
/*
 * Modules write to a table with the calls that they use for any trie. Through the trie's
 * ops, those calls keep to its caps, come after what is in its queue, and keep its
 * deadlines right.
 */
#include "layer.h"
#include "table/caps.h"
#include "table/expiry.h"
#include "table/learn.h"
#include "table/ops.h"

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
	return rtrie_table_of(trie)->timeout ? -EOPNOTSUPP : 0;
}

static int table_store(struct rtrie *trie, const void *key, size_t len, struct rtrie_store *store)
{
	return rtrie_expiry_store(rtrie_table_of(trie), key, len, store, 0);
}

static void deleted(struct rtrie *trie, const void *key, size_t len, bool prefix)
{
	rtrie_expiry_forget(rtrie_table_of(trie), key, len, prefix);
}

static int begin_swap(struct rtrie *trie_a, struct rtrie *trie_b)
{
	struct rtrie_table *a = rtrie_table_of(trie_a), *b = rtrie_table_of(trie_b);

	if (!rtrie_caps_allow(a, rtrie_table_bytes(b)) ||
	    !rtrie_caps_allow(b, rtrie_table_bytes(a)))
		return -ENOSPC;
	/* Listings retry while the epoch is odd, so keep that short. */
	preempt_disable();
	WRITE_ONCE(a->epoch, a->epoch + 1);
	WRITE_ONCE(b->epoch, b->epoch + 1);
	return 0;
}

static void end_swap(struct rtrie *trie_a, struct rtrie *trie_b)
{
	struct rtrie_table *tables[2] = { rtrie_table_of(trie_a), rtrie_table_of(trie_b) };

	rtrie_expiry_swap(tables[0], tables[1]);
	for (int i = 0; i < 2; i++)
		/* Pairs with rtrie_epoch_begin(). Litmus: swap-epoch. */
		smp_store_release(&tables[i]->epoch, tables[i]->epoch + 1);
	preempt_enable();
}

static const struct rtrie_ops table_ops = {
	.writer = table_writer,
	.lock = table_lock,
	.check_build = check_build,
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

/* What the ioctl RTRIE_IOC_INSERT_TIMED does, with @key copied in. */
int rtrie_table_store(struct rtrie *trie, const void *key, const struct rtrie_timed_item *timed)
{
	struct rtrie_store store = { .value = timed->item.value, .flags = timed->item.flags };
	int ret;

	if (store.flags && store.flags != RTRIE_INSERT_NEW && store.flags != RTRIE_INSERT_EXISTING)
		return -EINVAL;
	if (timed->timeout != RTRIE_FOREVER && timed->timeout > RTRIE_TIMEOUT_MAX)
		return -EINVAL;
	ret = table_lock(trie, 0);
	if (ret)
		return ret;
	ret = rtrie_expiry_store(rtrie_table_of(trie), key, timed->item.key_len, &store,
				 timed->timeout);
	mutex_unlock(&trie->lock);
	return min(ret, 0);
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_table_store);
