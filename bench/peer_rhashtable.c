// SPDX-License-Identifier: GPL-2.0
/*
 * rhashtable with jhash, keys inline and constant parameters, so that the
 * compiler inlines hash and comparison. It grows from empty and never shrinks.
 */
#include <linux/jhash.h>
#include <linux/rhashtable.h>
#include <linux/slab.h>

#include "peer.h"

struct hash_entry {
	struct rcu_head rcu;
	struct rhash_head head;
	u64 value;
	u16 len;
	u8 key[];
};

static struct rhashtable table;

static __always_inline u32 hash_record(const void *data, u32 unused, u32 seed)
{
	const struct bench_record *rec = data;

	return jhash(rec->key, bench_len(rec), seed);
}

static __always_inline u32 hash_entry(const void *data, u32 unused, u32 seed)
{
	const struct hash_entry *entry = data;

	return jhash(entry->key, entry->len, seed);
}

static __always_inline int differs(struct rhashtable_compare_arg *arg, const void *data)
{
	const struct bench_record *rec = arg->key;
	const struct hash_entry *entry = data;

	return bench_len(rec) != entry->len || compare_words(rec->key, entry->key, entry->len);
}

static const struct rhashtable_params params = {
	.head_offset = offsetof(struct hash_entry, head),
	.hashfn = hash_record,
	.obj_hashfn = hash_entry,
	.obj_cmpfn = differs,
};

static int hash_create(const struct bench_setup *setup)
{
	return rhashtable_init(&table, &params);
}

static void free_entry(void *entry, void *unused)
{
	kfree(entry);
}

static void hash_destroy(void)
{
	rhashtable_free_and_destroy(&table, free_entry, NULL);
}

/* Each run of the worker does one step of the resizes that are due. */
static void hash_finish(void)
{
	while (flush_work(&table.run_work))
		cond_resched();
}

static int link_entry(struct bench_record *rec, struct hash_entry *entry)
{
	return rhashtable_lookup_insert_key(&table, rec, &entry->head, params);
}

static u64 hash_insert(struct bench_record *rec)
{
	u32 len = bench_len(rec);
	struct hash_entry *entry = kmalloc(offsetof(struct hash_entry, key) + len, GFP_KERNEL);
	int err;

	if (!entry)
		return 0;
	entry->value = rec->answer;
	entry->len = len;
	memcpy(entry->key, rec->key, len);

	/* On one CPU, inserts can outrun the worker that grows the table. */
	err = link_entry(rec, entry);
	if (err == -EBUSY || err == -ENOMEM) {
		hash_finish();
		err = link_entry(rec, entry);
	}
	if (err) {
		kfree(entry);
		return 0;
	}
	return rec->answer;
}

static u64 hash_delete(struct bench_record *rec)
{
	struct hash_entry *entry = rhashtable_lookup_fast(&table, rec, params);
	u64 value;

	if (!entry || rhashtable_remove_fast(&table, &entry->head, params))
		return 0;
	value = entry->value;
	kfree_rcu(entry, rcu);
	return value;
}

static u64 hash_lookup(struct bench_record *rec)
{
	struct hash_entry *entry;

	guard(rcu)();
	entry = rhashtable_lookup(&table, rec, params);
	return entry ? entry->value : 0;
}

const struct peer peer_rhashtable = {
	.name = "rhashtable",
	.create = hash_create,
	.destroy = hash_destroy,
	.finish = hash_finish,
	.answer = {
		[BENCH_INSERT] = hash_insert,
		[BENCH_DELETE] = hash_delete,
		[BENCH_LOOKUP] = hash_lookup,
	},
};
