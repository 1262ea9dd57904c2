/* SPDX-License-Identifier: GPL-2.0 */
/* Setting and describing a table's options. */
#ifndef _RTRIE_OPTIONS_H
#define _RTRIE_OPTIONS_H

#include "table/owner.h"

void rtrie_table_set_options(struct rtrie_table *table, u32 flags, u64 max_bytes, u64 timeout);
void rtrie_table_open_up(struct rtrie_table *table);
int rtrie_table_configure(struct rtrie_table *table, const struct rtrie_table_ext *ext,
			  const struct rtrie_table_owner *caller);
void rtrie_table_describe(const struct rtrie_table *table, struct rtrie_table_spec *spec);
void rtrie_table_describe_full(const struct rtrie_table *table, struct rtrie_table_full *full);

#endif /* _RTRIE_OPTIONS_H */
