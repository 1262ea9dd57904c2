/* SPDX-License-Identifier: GPL-2.0 */
/* Counting blocks and branches, and freeing those that no reader can reach. */
#ifndef _RTRIE_FREE_H
#define _RTRIE_FREE_H

#include "trie/branch.h"

size_t rtrie_ref_bytes(const struct rtrie_ref *ref);
void rtrie_ref_count_nodes(struct rtrie_counts *counts, const struct rtrie_ref *ref, int sign);
void rtrie_ref_count(struct rtrie_counts *counts, const struct rtrie_ref *ref, int sign);
void rtrie_free_refs(struct rtrie_ref *const *refs, unsigned int count);
void rtrie_free_tree(struct rtrie_branch *top, struct rtrie_counts *change, bool may_sleep,
		     rtrie_release_t release, void *arg);

#endif /* _RTRIE_FREE_H */
