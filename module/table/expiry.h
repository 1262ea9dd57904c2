/* SPDX-License-Identifier: GPL-2.0 */
/* Keys that expire. The functions that change something are called under the trie's mutex. */
#ifndef _RTRIE_EXPIRY_H
#define _RTRIE_EXPIRY_H

#include "table/spans.h"
#include "table/table.h"
#include "trie/update.h"

/* Steps of rtrie_expire() for one hold of the mutex: about half a millisecond's work. */
#define RTRIE_EXPIRY_SLICE	128

/* These go with the table's contents, and so can pass to another table. */
struct rtrie_deadlines {
	struct rtrie index;
	struct rtrie_spans spans;
	unsigned long removals;
};

void rtrie_expiry_init(struct rtrie_table *table);
void rtrie_expiry_free(struct rtrie_table *table);
int rtrie_expiry_store(struct rtrie_table *table, const void *key, size_t len,
		       struct rtrie_store *store, u64 timeout);
void rtrie_expiry_forget(struct rtrie_table *table, const void *key, size_t len, bool prefix);
int rtrie_expiry_delete(struct rtrie_table *table, const void *key, size_t len);
void rtrie_expiry_swap(struct rtrie_table *a, struct rtrie_table *b);
bool rtrie_expire(struct rtrie_table *table, u64 now, unsigned long steps);

unsigned long rtrie_expiry_count(const struct rtrie_table *table);
int rtrie_expiry_read(const struct rtrie_table *table, const void *key, size_t len, u64 *value,
		      u64 *timeout);

#endif /* _RTRIE_EXPIRY_H */
