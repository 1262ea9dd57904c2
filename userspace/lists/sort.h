/* SPDX-License-Identifier: GPL-2.0 */
/* Sorting entries into a table's order. */
#ifndef RTRIE_LISTS_SORT_H
#define RTRIE_LISTS_SORT_H

#include "lists.h"

const struct entry **sort_entries(enum rtrie_kind kind, const struct entries *entries);

#endif /* RTRIE_LISTS_SORT_H */
