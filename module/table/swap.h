/* SPDX-License-Identifier: GPL-2.0 */
/* Swaps of many tables, which can bring options and new tables with them. */
#ifndef _RTRIE_TABLE_SWAP_H
#define _RTRIE_TABLE_SWAP_H

#include "table/owner.h"
#include "trie/swap.h"

int rtrie_tables_swap(struct rtrie_party *parties, const struct rtrie_swap_pair *pairs,
		      size_t count, const struct rtrie_table_owner *caller);

#endif /* _RTRIE_TABLE_SWAP_H */
