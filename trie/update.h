/* SPDX-License-Identifier: GPL-2.0 */
/* The calls that change a trie and are not for other modules. */
#ifndef _RTRIE_UPDATE_H
#define _RTRIE_UPDATE_H

#include <linux/rtrie.h>

struct rtrie_store;

int rtrie_store_as(struct rtrie *trie, const void *key, size_t len, struct rtrie_store *store);
void rtrie_destroy_rcu(struct rtrie *trie);

#endif /* _RTRIE_UPDATE_H */
