/* SPDX-License-Identifier: GPL-2.0 */
/* Joining the queue and the deadlines to a table's writers, and the worker that both need. */
#ifndef _RTRIE_HOOKS_H
#define _RTRIE_HOOKS_H

#include "table/table.h"

int rtrie_hooks_init(struct rtrie_table *table, bool learns, u64 timeout);
void rtrie_hooks_close(struct rtrie_table *table);
int rtrie_table_store(struct rtrie *trie, const void *key, const struct rtrie_timed_item *timed);

#endif /* _RTRIE_HOOKS_H */
