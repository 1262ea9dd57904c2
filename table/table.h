/* SPDX-License-Identifier: GPL-2.0 */
/* Tables: the tries that user space and BPF programs can reach. */
#ifndef _RTRIE_TABLE_H
#define _RTRIE_TABLE_H

#include <linux/kref.h>
#include <linux/llist.h>

/* The users of tables get these too. None of them shows the layout of a node. */
#include "trie/cursor.h"
#include "trie/inspect.h"
#include "trie/quota.h"
#include "trie/resched.h"
#include "trie/swap.h"

/* Charge the caller's cgroup, and fail in preference to waking the OOM killer. */
#define RTRIE_GFP (GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

struct rtrie_table {
	struct rtrie trie;
	struct rtrie_quota quota;
	unsigned long max_bytes;	/* 0 for the module's default */
	const void *payer;		/* the memory cgroup of its first writer */
	struct kref ref;
	union {				/* once it has no references */
		struct llist_node unused;
		struct rcu_head rcu;
	};
	u64 id;				/* 0 for a private table */
	unsigned long pins;		/* under the registry's lock */
	bool public;
	bool destroyed;
	char name[RTRIE_NAME_SIZE];
};

static inline struct rtrie_table *rtrie_table_of(const struct rtrie *trie)
{
	return trie ? container_of(trie, struct rtrie_table, trie) : NULL;
}

void rtrie_quota_init(void);
void rtrie_quota_info(struct rtrie_info *info);
int rtrie_table_charge(const struct rtrie_quota *quota, long held, long more);
void rtrie_table_note_writer(struct rtrie_table *table);

int rtrie_tables_init(void);
void rtrie_tables_exit(void);

struct rtrie_table *rtrie_table_create(const struct rtrie_table_spec *spec, bool privileged);
void rtrie_table_put_sync(struct rtrie *trie);
int rtrie_table_configure(struct rtrie_table *table, const struct rtrie_table_spec *spec);
void rtrie_table_describe(const struct rtrie_table *table, struct rtrie_table_spec *spec);
int rtrie_table_destroy(const char *name);
int rtrie_table_next(struct rtrie_table_spec *spec, bool public_only);
struct rtrie *rtrie_table_by_id(u64 id);
struct rtrie *rtrie_table_by_name(const char *name);

#endif /* _RTRIE_TABLE_H */
