/* SPDX-License-Identifier: GPL-2.0 */
/* Tables, their names and ids, and their lifetimes. */
#ifndef _RTRIE_REGISTRY_H
#define _RTRIE_REGISTRY_H

#include "table/table.h"

int rtrie_tables_init(void);
void rtrie_tables_exit(void);

struct rtrie_table *rtrie_table_create(const struct rtrie_table_ext *ext, bool privileged);
void rtrie_table_put_sync(struct rtrie *trie);
int rtrie_table_configure(struct rtrie_table *table, const struct rtrie_table_spec *spec);
void rtrie_table_describe(const struct rtrie_table *table, struct rtrie_table_spec *spec);
void rtrie_table_describe_ext(const struct rtrie_table *table, struct rtrie_table_ext *ext);
int rtrie_table_destroy(const char *name);
int rtrie_table_next(struct rtrie_table_spec *spec, bool public_only);
struct rtrie *rtrie_table_by_id(u64 id);
struct rtrie *rtrie_table_by_name(const char *name);

#endif /* _RTRIE_REGISTRY_H */
