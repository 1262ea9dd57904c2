// SPDX-License-Identifier: GPL-2.0
/*
 * The baseline is the module of another commit, in which harness/baseline.py has
 * turned each "rtrie" into "rbase" so that both can be loaded at once. Most runs
 * have no baseline, so its functions are looked up only when they are needed.
 */
#include <linux/module.h>
#include <linux/rtrie.h>

/* Exported functions keep their signatures for good. */
static struct {
	void (*init)(struct rtrie *trie, enum rtrie_kind kind, struct lock_class_key *class);
	void (*destroy)(struct rtrie *trie, rtrie_release_t release, void *arg);
	int (*stat)(const struct rtrie *trie, struct rtrie_stat *stat);
	int (*insert)(struct rtrie *trie, const void *key, size_t len, u64 value);
	int (*delete)(struct rtrie *trie, const void *key, size_t len, u64 *old);
	int (*build)(struct rtrie *trie, rtrie_source_t next, void *arg, unsigned long *failed);
	int (*lookup)(const struct rtrie *trie, const void *key, size_t len, u64 *value);
	void (*lookup_many)(const struct rtrie *trie, struct rtrie_query *queries, size_t count);
	int (*longest)(const struct rtrie *trie, const void *key, size_t len, u64 *value);
	int (*cursor_init)(struct rtrie_cursor *cur, const struct rtrie *trie,
			   const struct rtrie_range *range);
	bool (*cursor_next)(struct rtrie_cursor *cur);
	struct rtrie *(*table_get)(const char *name);
	void (*table_put)(struct rtrie *trie);
	void (*barrier)(void);
} base;

#define TRIE(function)	base.function
#define TRIE_INIT	base.init
#include "peer_trie.h"

/* A reference to this symbol keeps the module loaded while the peer exists. */
#define ANCHOR	"__rbase_init"

static void *find(const char *name, int *err)
{
	void *function = __symbol_get(name);

	if (function)
		__symbol_put(name);
	else
		*err = -ENOENT;
	return function;
}

static int baseline_create(const struct bench_setup *setup)
{
	int err = 0;

	base.init = __symbol_get(ANCHOR);
	if (!base.init)
		return -ENODEV;
	base.destroy = find("rbase_destroy", &err);
	base.stat = find("rbase_stat", &err);
	base.insert = find("rbase_insert", &err);
	base.delete = find("rbase_delete", &err);
	base.build = find("rbase_build", &err);
	base.lookup = find("rbase_lookup", &err);
	base.lookup_many = find("rbase_lookup_many", &err);
	base.longest = find("rbase_longest", &err);
	base.cursor_init = find("rbase_cursor_init", &err);
	base.cursor_next = find("rbase_cursor_next", &err);
	base.table_get = find("rbase_table_get", &err);
	base.table_put = find("rbase_table_put", &err);
	base.barrier = find("rbase_barrier", &err);
	if (!err)
		err = trie_create(setup);
	if (err)
		__symbol_put(ANCHOR);
	return err;
}

static void baseline_destroy(void)
{
	trie_destroy();
	__symbol_put(ANCHOR);
}

const struct peer peer_baseline = TRIE_PEER("baseline", baseline_create, baseline_destroy);
