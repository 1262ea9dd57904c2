/* SPDX-License-Identifier: GPL-2.0 */
/* The one call behind all that store a value, which tests use to choose priorities. */
#ifndef _RTRIE_UPDATE_H
#define _RTRIE_UPDATE_H

#include "trie/core.h"

int rtrie_store_as(struct rtrie *trie, const void *key, size_t len, struct rtrie_store *store);

#endif /* _RTRIE_UPDATE_H */
