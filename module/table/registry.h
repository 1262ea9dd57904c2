/* SPDX-License-Identifier: GPL-2.0 */
/* Tables, their names and ids, and their lifetimes. */
#ifndef _RTRIE_REGISTRY_H
#define _RTRIE_REGISTRY_H

#include <linux/hashtable.h>

#include "table/owner.h"
#include "trie/head.h"

#define RTRIE_ID_HASH_BITS 10

/* Guards names, ids, pins and owners. It comes before any table's mutex. */
extern struct mutex rtrie_registry_lock;
extern struct hlist_head rtrie_tables_by_id[1 << RTRIE_ID_HASH_BITS];

int rtrie_tables_init(void);
void rtrie_tables_exit(void);

struct rtrie_table *rtrie_table_new(const struct rtrie_table_full *full, bool privileged);
int rtrie_table_add_name(struct rtrie_table *table, bool unborn);
void rtrie_table_remove_name(struct rtrie_table *table);

struct rtrie_table *rtrie_table_create(const struct rtrie_table_full *full, bool privileged,
				       struct rtrie_table_owner *creator);
void rtrie_table_put_sync(struct rtrie *trie);
int rtrie_table_destroy(const char *name, const struct rtrie_table_owner *caller);
int rtrie_table_claim(struct rtrie_table *table, struct rtrie_table_owner *owner);
void rtrie_tables_disown(struct rtrie_table_owner *owner);
int rtrie_table_next(struct rtrie_table_spec *spec, bool public_only);
struct rtrie *rtrie_table_by_name(const char *name);

/* A table that a swap makes has its name beforehand, and is found from the swap's instant. */
static __always_inline bool rtrie_table_is_born(const struct rtrie_table *table)
{
	u64 unborn = READ_ONCE(table->unborn);

	return likely(!unborn) || rtrie_read_generation(&table->trie) != unborn;
}

/* The named table with @id, or NULL. It lasts until the RCU read-side critical section ends. */
static __always_inline struct rtrie *rtrie_table_by_id(u64 id)
{
	struct rtrie_table *table;

	hash_for_each_possible_rcu(rtrie_tables_by_id, table, by_id, id)
		if (table->id == id)
			return rtrie_table_is_born(table) ? &table->trie : NULL;
	return NULL;
}

#endif /* _RTRIE_REGISTRY_H */
