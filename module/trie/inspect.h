/* SPDX-License-Identifier: GPL-2.0 */
/* Looking at a whole trie, in steps of bounded length or at once. */
#ifndef _RTRIE_INSPECT_H
#define _RTRIE_INSPECT_H

#include <linux/minmax.h>
#include <linux/rtrie.h>

/* The head is not a node of the paper's tree. */
static inline long rtrie_without_head(long nodes)
{
	return max(nodes - 1, 0L);
}

bool rtrie_cursor_step(struct rtrie_cursor *cur);
int rtrie_shape(struct rtrie *trie, void *buf, size_t size, u64 *needed);

#endif /* _RTRIE_INSPECT_H */
