/* SPDX-License-Identifier: GPL-2.0 */
/* The calls behind the exported writers, for tables and tests. */
#ifndef _RTRIE_UPDATE_H
#define _RTRIE_UPDATE_H

#include "trie/core.h"

int rtrie_store_as(struct rtrie *trie, const void *key, size_t len, struct rtrie_store *store);
int rtrie_store_held(struct rtrie *trie, const void *key, size_t len, struct rtrie_store *store);
int rtrie_delete_held(struct rtrie *trie, const void *key, size_t len, u64 *old);

#endif /* _RTRIE_UPDATE_H */
