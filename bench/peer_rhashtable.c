// SPDX-License-Identifier: GPL-2.0
/*
 * rhashtable with jhash, keys inline and constant parameters, so that the
 * compiler inlines hash and comparison. It grows from empty and never shrinks.
 *
 * For a longest match it is asked once for each label of a name or component of a
 * path, longest first, as a user without rtrie would do. Keys are stored as given,
 * so they must be spelled as a trie of that kind would store them.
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

struct probe {
	const u8 *key;
	u32 len;
};

static struct rhashtable table;
static enum rtrie_kind kind;

/* What is known of all keys that were ever stored. It spares probes that cannot succeed. */
static u32 len_min, len_max;
static bool leading_dots;

static __always_inline u32 hash_probe(const void *data, u32 unused, u32 seed)
{
	const struct probe *probe = data;

	return jhash(probe->key, probe->len, seed);
}

static __always_inline u32 hash_entry(const void *data, u32 unused, u32 seed)
{
	const struct hash_entry *entry = data;

	return jhash(entry->key, entry->len, seed);
}

static __always_inline int differs(struct rhashtable_compare_arg *arg, const void *data)
{
	const struct probe *probe = arg->key;
	const struct hash_entry *entry = data;

	return probe->len != entry->len || compare_words(probe->key, entry->key, entry->len);
}

static const struct rhashtable_params params = {
	.head_offset = offsetof(struct hash_entry, head),
	.hashfn = hash_probe,
	.obj_hashfn = hash_entry,
	.obj_cmpfn = differs,
};

static int hash_create(const struct bench_setup *setup)
{
	kind = setup->kind;
	len_min = U32_MAX;
	len_max = 0;
	leading_dots = false;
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
	const struct probe probe = { rec->key, bench_len(rec) };

	return rhashtable_lookup_insert_key(&table, &probe, &entry->head, params);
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
	len_min = min(len_min, len);
	len_max = max(len_max, len);
	leading_dots |= len && rec->key[0] == '.';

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
	const struct probe probe = { rec->key, bench_len(rec) };
	struct hash_entry *entry = rhashtable_lookup_fast(&table, &probe, params);
	u64 value;

	if (!entry || rhashtable_remove_fast(&table, &entry->head, params))
		return 0;
	value = entry->value;
	kfree_rcu(entry, rcu);
	return value;
}

static __always_inline u64 find(const u8 *key, u32 len)
{
	const struct probe probe = { key, len };
	struct hash_entry *entry = rhashtable_lookup(&table, &probe, params);

	return entry ? entry->value : 0;
}

static u64 hash_lookup(struct bench_record *rec)
{
	guard(rcu)();
	return find(rec->key, bench_len(rec));
}

static __always_inline u64 try_key(const u8 *key, u32 len)
{
	return len < len_min || len > len_max ? 0 : find(key, len);
}

/* The top bit of each byte of @word that is ASCII and lies from @low to @high. */
static __always_inline u64 bytes_between(u64 word, u8 low, u8 high)
{
	const u64 ones = 0x0101010101010101ULL;
	u64 ascii = word & 0x7f * ones;

	return (ascii + (0x80 - low) * ones) & ~(ascii + (0x7f - high) * ones) & ~word &
	       0x80 * ones;
}

/* Return @name, which is padded to whole words, or a copy in lower case if that differs. */
static const u8 *lower_case(const u8 *name, u32 len)
{
	/* compare_words() reads a little before a key, and next_dot() beyond it. */
	static u8 room[8 + RTRIE_KEY_MAX + 8] __aligned(8);
	u8 *copy = room + 8;
	u64 any = 0;

	for (u32 i = 0; i < len; i += 8) {
		u64 word = get_unaligned_le64(name + i);
		u64 capitals = bytes_between(word, 'A', 'Z');

		put_unaligned_le64(word | capitals / 0x80 * ('a' - 'A'), copy + i);
		any |= capitals;
	}
	return any ? copy : name;
}

/* The place of the first dot from @pos on. If there is none, the result is at least @len. */
static u32 next_dot(const u8 *name, u32 pos, u32 len)
{
	for (; pos < len; pos += 8) {
		u64 dots = bytes_between(get_unaligned_le64(name + pos), '.', '.');

		if (dots)
			return pos + __ffs64(dots) / 8;
	}
	return len;
}

/* The place of the last slash before @end, or a negative number. */
static int previous_slash(const u8 *path, int end)
{
	for (; end > 0; end -= 8) {
		u64 slashes = bytes_between(get_unaligned_be64(path + end - 8), '/', '/');

		if (slashes)
			return end - 1 - __ffs64(slashes) / 8;
	}
	return -1;
}

static u64 longest_name(const u8 *name, u32 len)
{
	u64 value;

	if (name[len - 1] == '.')
		len--;
	name = lower_case(name, len);
	for (u32 pos = 0; pos < len; pos++) {
		value = try_key(name + pos, len - pos);
		if (value)
			return value;
		pos = next_dot(name, pos, len);
		if (leading_dots && pos < len) {
			value = try_key(name + pos, len - pos);
			if (value)
				return value;
		}
	}
	return try_key(name, 0);
}

static u64 longest_path(const u8 *path, int len)
{
	u64 value;

	while (len > 1 && path[len - 1] == '/')
		len--;
	for (; len >= 0; len = previous_slash(path, len)) {
		/* The root is the one key that keeps its slash. */
		value = try_key(path, max(len, 1));
		if (value)
			return value;
	}
	return try_key(path, 0);
}

/* A table of bytes would need a probe for each byte, so it gives no answer. */
static u64 hash_longest(struct bench_record *rec)
{
	u32 len = bench_len(rec);

	guard(rcu)();
	if (!len)
		return try_key(rec->key, 0);
	if (kind == RTRIE_KIND_DOMAIN)
		return longest_name(rec->key, len);
	return kind == RTRIE_KIND_PATH ? longest_path(rec->key, len) : 0;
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
		[BENCH_LONGEST] = hash_longest,
	},
};
