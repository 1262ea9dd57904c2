/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An rtrie module as a peer, with its lock and RCU. The file that includes this
 * one chooses the module, by defining TRIE(name) as the module's rtrie_name() and
 * TRIE_INIT as its __rtrie_init().
 *
 * The module may come from another commit, whose structures have other private
 * fields. So only exported functions touch those fields, and the unions below
 * leave room for larger structures.
 */
#include <linux/rtrie.h>
#include <linux/sizes.h>

#include "peer.h"

static union {
	struct rtrie trie;
	u8 room[SZ_4K];
} own __aligned(L1_CACHE_BYTES);

/* That trie, or a named table's. */
static struct rtrie *the_trie;

static union {
	struct rtrie_cursor cur;
	u8 room[SZ_64K];
} listing __aligned(L1_CACHE_BYTES);

static int trie_create(const struct bench_setup *setup)
{
	static struct lock_class_key class;

	if (setup->kind > RTRIE_KIND_DOMAIN)
		return -EINVAL;
	the_trie = setup->named ? TRIE(table_get)(setup->peer) : &own.trie;
	if (!the_trie)
		return -ENOENT;
	if (!setup->named)
		TRIE_INIT(the_trie, setup->kind, &class);
	return 0;
}

static void trie_finish(void)
{
	/* The parentheses keep the kernel's macro barrier() from applying. */
	(TRIE(barrier))();
}

static void trie_destroy(void)
{
	if (the_trie == &own.trie)
		TRIE(destroy)(the_trie, NULL, NULL);
	else
		TRIE(table_put)(the_trie);
	trie_finish();
}

static int trie_stat(struct rtrie_stat *stat)
{
	return TRIE(stat)(the_trie, stat);
}

static u64 trie_insert(struct bench_record *rec)
{
	return TRIE(insert)(the_trie, rec->key, bench_len(rec), rec->answer) ? 0 : rec->answer;
}

static u64 trie_delete(struct bench_record *rec)
{
	u64 value;

	return TRIE(delete)(the_trie, rec->key, bench_len(rec), &value) ? 0 : value;
}

static u64 trie_lookup(struct bench_record *rec)
{
	u64 value;

	return TRIE(lookup)(the_trie, rec->key, bench_len(rec), &value) ? 0 : value;
}

static u64 trie_longest(struct bench_record *rec)
{
	u64 value = 0;
	int len = TRIE(longest)(the_trie, rec->key, bench_len(rec), &value);

	return len == bench_value_len(value) ? value : 0;
}

static u64 trie_list(struct bench_record *rec)
{
	const struct rtrie_range range = { .prefix = rec->key, .prefix_len = bench_len(rec) };
	struct rtrie_cursor *cur = &listing.cur;
	u64 digest = 0;

	if (TRIE(cursor_init)(cur, the_trie, &range))
		return 0;
	while (TRIE(cursor_next)(cur))
		digest = copy_out(digest, cur->key, cur->len, cur->value);
	return digest;
}

/* Like single lookups, this passes over the tape only once. */
static struct bench_record *trie_batch(struct bench_record *rec, unsigned int count, u64 *wrong)
{
	static struct rtrie_query queries[BENCH_BATCH_SIZE];
	static u64 answers[BENCH_BATCH_SIZE];
	unsigned int i, differ = 0;

	for (i = 0; i < count; i++, rec = bench_next(rec)) {
		queries[i].key = rec->key;
		queries[i].len = bench_len(rec);
		answers[i] = rec->answer;
	}
	TRIE(lookup_many)(the_trie, queries, count);
	for (i = 0; i < count; i++)
		differ += (queries[i].result ? 0 : queries[i].value) != answers[i];
	*wrong += differ;
	return rec;
}

static int trie_build(rtrie_source_t next, void *arg)
{
	return TRIE(build)(the_trie, next, arg, NULL);
}

#define TRIE_PEER(peer_name, create_fn, destroy_fn, ...) { \
	.name = peer_name,			\
	.create = create_fn,			\
	.destroy = destroy_fn,			\
	.finish = trie_finish,			\
	.stat = trie_stat,			\
	.answer = {				\
		[BENCH_INSERT] = trie_insert,	\
		[BENCH_DELETE] = trie_delete,	\
		[BENCH_LOOKUP] = trie_lookup,	\
		[BENCH_LONGEST] = trie_longest,	\
		[BENCH_LIST] = trie_list,	\
	},					\
	.batch = trie_batch,			\
	.build = trie_build,			\
	__VA_ARGS__				\
}
