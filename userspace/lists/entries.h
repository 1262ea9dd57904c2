/* SPDX-License-Identifier: GPL-2.0 */
/* Allocating and copying entries. */
#ifndef RTRIE_LISTS_ENTRIES_H
#define RTRIE_LISTS_ENTRIES_H

#include "lists.h"

size_t allocation_size(size_t size);

#endif /* RTRIE_LISTS_ENTRIES_H */
