/* SPDX-License-Identifier: GPL-2.0 */
/* Where a table takes part in the calls that change its trie. */
#ifndef _RTRIE_TABLE_OPS_H
#define _RTRIE_TABLE_OPS_H

#include "table/table.h"

void rtrie_table_init_trie(struct rtrie_table *table, enum rtrie_kind kind);

#endif /* _RTRIE_TABLE_OPS_H */
