// SPDX-License-Identifier: GPL-2.0
/* The shipped module, through its exported functions, lock and RCU included. */
#include <linux/rtrie.h>

#include "peer.h"

static struct rtrie trie;

static int trie_create(const struct bench_setup *setup)
{
	if (setup->kind > RTRIE_KIND_DOMAIN)
		return -EINVAL;
	rtrie_init_kind(&trie, setup->kind);
	return 0;
}

static void trie_destroy(void)
{
	rtrie_destroy(&trie, NULL, NULL);
}

static int trie_stat(struct rtrie_stat *stat)
{
	return rtrie_stat(&trie, stat);
}

static u64 trie_insert(struct bench_record *rec)
{
	return rtrie_insert(&trie, rec->key, bench_len(rec), rec->answer) ? 0 : rec->answer;
}

static u64 trie_delete(struct bench_record *rec)
{
	u64 value;

	return rtrie_delete(&trie, rec->key, bench_len(rec), &value) ? 0 : value;
}

static u64 trie_lookup(struct bench_record *rec)
{
	u64 value;

	return rtrie_lookup(&trie, rec->key, bench_len(rec), &value) ? 0 : value;
}

static u64 trie_longest(struct bench_record *rec)
{
	u64 value = 0;
	int len = rtrie_longest(&trie, rec->key, bench_len(rec), &value);

	return len == bench_value_len(value) ? value : 0;
}

static u64 trie_list(struct bench_record *rec)
{
	static struct rtrie_cursor cur;
	u64 digest = 0;

	rtrie_for_each_prefix(&trie, &cur, rec->key, bench_len(rec))
		digest = emit(digest, cur.key, cur.len, cur.value);
	return digest;
}

static unsigned int trie_batch(struct bench_record *first, unsigned int count)
{
	static struct rtrie_query queries[BENCH_BATCH_SIZE];
	struct bench_record *rec;
	unsigned int i, wrong = 0;

	for (i = 0, rec = first; i < count; i++, rec = bench_next(rec)) {
		queries[i].key = rec->key;
		queries[i].len = bench_len(rec);
	}
	rtrie_lookup_many(&trie, queries, count);
	for (i = 0, rec = first; i < count; i++, rec = bench_next(rec))
		wrong += (queries[i].result ? 0 : queries[i].value) != rec->answer;
	return wrong;
}

const struct peer peer_rtrie = {
	.name = "rtrie",
	.create = trie_create,
	.destroy = trie_destroy,
	.stat = trie_stat,
	.answer = {
		[BENCH_INSERT] = trie_insert,
		[BENCH_DELETE] = trie_delete,
		[BENCH_LOOKUP] = trie_lookup,
		[BENCH_LONGEST] = trie_longest,
		[BENCH_LIST] = trie_list,
	},
	.batch = trie_batch,
};
