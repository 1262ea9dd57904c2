/* SPDX-License-Identifier: GPL-2.0 */
/* Named tables, made as the device would make them. */
#ifndef _RTRIE_KUNIT_TABLES_H
#define _RTRIE_KUNIT_TABLES_H

#include <kunit/test.h>

#include "table/options.h"
#include "table/registry.h"

static inline u64 value_at(struct rtrie *trie, const char *key)
{
	u64 value = RTRIE_NOMATCH;

	rtrie_lookup(trie, key, strlen(key), &value);
	return value;
}

static inline void drop_table(void *trie)
{
	rtrie_table_destroy(rtrie_table_of(trie)->name, NULL);
	rtrie_table_put(trie);
}

/* A table that lasts as long as the test, or until its drop_table() is released. */
static inline struct rtrie *new_table_as(struct kunit *test, const char *name,
					 struct rtrie_table_full full)
{
	struct rtrie_table *table;

	strscpy(full.ext.spec.name, name, RTRIE_NAME_SIZE);
	table = rtrie_table_create(&full, true, NULL);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, table);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, drop_table, &table->trie), 0);
	return &table->trie;
}

/* The same for a table of bytes. */
static inline struct rtrie *new_table(struct kunit *test, const char *name, u32 flags,
				      u64 max_bytes, u64 timeout)
{
	return new_table_as(test, name, (struct rtrie_table_full){
		.ext = { .spec = { .flags = flags, .max_bytes = max_bytes }, .timeout = timeout },
	});
}

static inline struct rtrie_table_ext described(const struct rtrie *trie)
{
	struct rtrie_table_full full;

	rtrie_table_describe_full(rtrie_table_of(trie), &full);
	return full.ext;
}

/* Any writer first applies what is in the queue. */
static inline void catch_up(struct kunit *test, struct rtrie *trie)
{
	struct rtrie_verify report;

	KUNIT_ASSERT_EQ(test, rtrie_verify(trie, &report), 0);
	KUNIT_ASSERT_EQ(test, report.faults, 0);
}

#endif /* _RTRIE_KUNIT_TABLES_H */
