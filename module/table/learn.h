/* SPDX-License-Identifier: GPL-2.0 */
/* The queue of a table that learns. */
#ifndef _RTRIE_LEARN_H
#define _RTRIE_LEARN_H

#include "table/table.h"

enum rtrie_learn_op {
	RTRIE_LEARN_ADD,
	RTRIE_LEARN_OR,
	RTRIE_LEARN_STORE,
	RTRIE_LEARN_DELETE,
};

int rtrie_learn_init(struct rtrie_table *table, unsigned int wanted);
void rtrie_learn_close(struct rtrie_table *table);
int rtrie_learn(struct rtrie *trie, enum rtrie_learn_op op, const void *key, size_t len, u64 value);
struct task_struct **rtrie_learn_enter(void);
void rtrie_learn_drain(struct rtrie_table *table);

#endif /* _RTRIE_LEARN_H */
