/* SPDX-License-Identifier: GPL-2.0 */
/* A min-heap of nodes, each with a time. The caller provides its memory, and any locking. */
#ifndef _RTRIE_HEAP_H
#define _RTRIE_HEAP_H

#include <linux/limits.h>
#include <linux/types.h>

/* A group of this many fills 256 bytes on a 64-bit machine. */
#define RTRIE_HEAP_ARITY	10

struct rtrie_heap_place {
	struct rtrie_heap_group *group;
	unsigned int slot;
};

/* Embed this in what the heap is to hold. Only the heap changes it. */
struct rtrie_heap_node {
	struct rtrie_heap_place place;
	u64 time;	/* a copy, which spares its owner a cache miss */
};

/* The children of one place in the heap. Only the last group has free slots, at its end. */
struct rtrie_heap_group {
	u64 time[RTRIE_HEAP_ARITY];			/* U64_MAX in a free slot */
	struct rtrie_heap_node *node[RTRIE_HEAP_ARITY];
	struct rtrie_heap_group *below[RTRIE_HEAP_ARITY];
	struct rtrie_heap_place above;			/* the top group has none */
};

/* All zeros while it is empty. */
struct rtrie_heap {
	struct rtrie_heap_group *top;
	unsigned long count;
};

/* Does one more node need one more group? */
static inline bool rtrie_heap_is_full(const struct rtrie_heap *heap)
{
	return heap->count % RTRIE_HEAP_ARITY == 0;
}

struct rtrie_heap_node *rtrie_heap_first(const struct rtrie_heap *heap);
struct rtrie_heap_node *rtrie_heap_last(const struct rtrie_heap *heap);
void rtrie_heap_set_time(struct rtrie_heap_node *node, u64 time);
void rtrie_heap_add(struct rtrie_heap *heap, struct rtrie_heap_node *node, u64 time,
		    struct rtrie_heap_group *fresh);
struct rtrie_heap_group *rtrie_heap_remove(struct rtrie_heap *heap, struct rtrie_heap_node *node);

#endif /* _RTRIE_HEAP_H */
