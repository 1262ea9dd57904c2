/* SPDX-License-Identifier: GPL-2.0 */
/* The order of a table's keys, and which keys cover which, as docs/kinds.md has them. */
#ifndef RTRIE_LISTS_ORDER_H
#define RTRIE_LISTS_ORDER_H

#include "entries.h"

size_t common_length(enum rtrie_kind kind, const struct entry *a, const struct entry *b);
bool is_covered_at(enum rtrie_kind kind, const struct entry *entry, size_t len);
bool covers(enum rtrie_kind kind, const struct entry *rule, const struct entry *entry);
const struct entry **sort_entries(enum rtrie_kind kind, const struct entries *entries);

#endif /* RTRIE_LISTS_ORDER_H */
