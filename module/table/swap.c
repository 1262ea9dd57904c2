// SPDX-License-Identifier: GPL-2.0
/*
 * Swaps of many tables, which can bring options and new tables with them.
 *
 * A new table takes its name first, since that can fail, but stays unborn: readers pass
 * over it until the swap changes its generation. All who would make, destroy or pin a
 * table wait for the registry's lock meanwhile, so a swap that fails leaves no trace.
 */
#include <linux/err.h>
#include <linux/string.h>

#include "table/options.h"
#include "table/registry.h"
#include "table/swap.h"

static struct rtrie *new_unborn(const struct rtrie_swap_pair *pair, enum rtrie_kind kind)
{
	struct rtrie_table_full full = {
		.ext.spec.kind = kind,
		.ext.spec.flags = pair->table_flags,
		.ext.spec.max_bytes = pair->max_bytes,
		.queue_wanted = pair->queue_wanted,
	};
	struct rtrie_table *table;
	int err;

	memcpy(full.ext.spec.name, pair->b, sizeof(pair->b));
	table = rtrie_table_new(&full, true);
	if (IS_ERR(table))
		return ERR_CAST(table);
	err = rtrie_table_add_name(table, true);
	if (!err)
		return &table->trie;
	rtrie_table_put_sync(&table->trie);
	/* Only an earlier pair can have taken the name. */
	return ERR_PTR(err == -EEXIST ? -EINVAL : err);
}

/* The first of the @parties has the pair's first table. Make the second its partner. */
static int add_partner(struct rtrie_party parties[2], const struct rtrie_swap_pair *pair)
{
	bool has_options = pair->flags & RTRIE_SWAP_OPTIONS;
	struct rtrie *a = parties->trie, *b = rtrie_table_get(pair->b);

	if (!b)
		b = has_options ? new_unborn(pair, a->kind) : ERR_PTR(-ENOENT);
	if (IS_ERR(b))
		return PTR_ERR(b);
	rtrie_pair_up(parties, a, b);
	parties[1].arg = has_options ? pair : NULL;
	return 0;
}

/* For a table that was to get options. After a swap, no reader is in its old contents now. */
static void settle(struct rtrie_table *table, bool swapped)
{
	if (table->unborn && !swapped) {
		rtrie_table_remove_name(table);
		rtrie_table_put_sync(&table->trie);
	} else if (table->unborn) {
		WRITE_ONCE(table->unborn, 0);
	} else if (swapped && READ_ONCE(table->wants_public) && !READ_ONCE(table->public)) {
		mutex_lock(&table->trie.lock);
		rtrie_table_open_up(table);
		mutex_unlock(&table->trie.lock);
	}
}

/*
 * Swap the @count valid @pairs. Each has two @parties, which are zeroed but for the first
 * one's trie. Whatever the result, the caller then puts every trie that is among them.
 */
int rtrie_tables_swap(struct rtrie_party *parties, const struct rtrie_swap_pair *pairs,
		      size_t count, const struct rtrie_table_owner *caller)
{
	bool has_options = false;
	int err = 0;
	size_t i;

	for (i = 0; i < count; i++)
		has_options |= pairs[i].flags & RTRIE_SWAP_OPTIONS;
	if (has_options && mutex_lock_killable(&rtrie_registry_lock))
		return -EINTR;

	for (i = 0; !err && i < count; i++)
		err = add_partner(parties + 2 * i, &pairs[i]);
	if (!err)
		err = __rtrie_swap(parties, 2 * count, caller);
	for (i = 0; i < 2 * count; i++)
		if (parties[i].arg)
			settle(rtrie_table_of(parties[i].trie), !err);

	if (has_options)
		mutex_unlock(&rtrie_registry_lock);
	return err;
}
