// SPDX-License-Identifier: GPL-2.0
/*
 * A d-ary min-heap, for times that are too many to stay in the CPU's caches.
 *
 * The times of siblings lie together, so a way down through 100,000 of them visits five
 * groups, where an rbtree visits seventeen nodes. Places are numbered level by level, as in
 * the usual array: place n is in group n / RTRIE_HEAP_ARITY, and has group n + 1 below it.
 * But groups are linked by pointers. So the heap needs no large allocation, is never
 * copied, and shrinks without needing memory.
 */
#include <linux/bits.h>
#include <linux/string.h>

#include "table/heap.h"

static struct rtrie_heap_place place_at(const struct rtrie_heap *heap, unsigned long number)
{
	struct rtrie_heap_group *group = heap->top;
	u8 slots[BITS_PER_LONG / 3];	/* each level divides the number by more than 8 */
	unsigned int depth = 0;

	for (; number >= RTRIE_HEAP_ARITY; number = number / RTRIE_HEAP_ARITY - 1)
		slots[depth++] = number % RTRIE_HEAP_ARITY;
	while (depth) {
		group = group->below[number];
		number = slots[--depth];
	}
	return (struct rtrie_heap_place){ group, number };
}

/* Of equal times it takes the first, and so never a free slot. */
static struct rtrie_heap_place earliest_in(struct rtrie_heap_group *group)
{
	u64 least = group->time[0];
	unsigned int best = 0;

	for (unsigned int slot = 1; slot < RTRIE_HEAP_ARITY; slot++) {
		if (group->time[slot] < least) {
			least = group->time[slot];
			best = slot;
		}
	}
	return (struct rtrie_heap_place){ group, best };
}

static struct rtrie_heap_node *node_in(struct rtrie_heap_place place)
{
	return place.group->node[place.slot];
}

static u64 time_at(struct rtrie_heap_place place)
{
	return place.group->time[place.slot];
}

static void put(struct rtrie_heap_place place, struct rtrie_heap_node *node, u64 time)
{
	place.group->time[place.slot] = time;
	place.group->node[place.slot] = node;
	*node = (struct rtrie_heap_node){ place, time };
}

/* Move the node at @from into @hole, and return the hole that it leaves. */
static struct rtrie_heap_place fill(struct rtrie_heap_place hole, struct rtrie_heap_place from)
{
	put(hole, node_in(from), time_at(from));
	return from;
}

/* Sift @hole up or down to where @time belongs, and put @node there. */
static void sift(struct rtrie_heap_place hole, struct rtrie_heap_node *node, u64 time)
{
	while (hole.group->above.group && time < time_at(hole.group->above))
		hole = fill(hole, hole.group->above);
	while (hole.group->below[hole.slot]) {
		struct rtrie_heap_place child = earliest_in(hole.group->below[hole.slot]);

		if (time <= time_at(child))
			break;
		hole = fill(hole, child);
	}
	put(hole, node, time);
}

/* A node with the earliest time, or NULL. */
struct rtrie_heap_node *rtrie_heap_first(const struct rtrie_heap *heap)
{
	return heap->count ? node_in(earliest_in(heap->top)) : NULL;
}

/* The node whose removal moves no other, or NULL. */
struct rtrie_heap_node *rtrie_heap_last(const struct rtrie_heap *heap)
{
	return heap->count ? node_in(place_at(heap, heap->count - 1)) : NULL;
}

void rtrie_heap_set_time(struct rtrie_heap_node *node, u64 time)
{
	sift(node->place, node, time);
}

/* The pointer to a group that lies below the place @above. */
static struct rtrie_heap_group **link_below(struct rtrie_heap *heap, struct rtrie_heap_place above)
{
	return above.group ? &above.group->below[above.slot] : &heap->top;
}

/* @fresh is memory for a group if rtrie_heap_is_full(), and otherwise NULL. */
void rtrie_heap_add(struct rtrie_heap *heap, struct rtrie_heap_node *node, u64 time,
		    struct rtrie_heap_group *fresh)
{
	if (fresh) {
		memset(fresh, 0, sizeof(*fresh));
		memset64(fresh->time, U64_MAX, RTRIE_HEAP_ARITY);
		if (heap->count)
			fresh->above = place_at(heap, heap->count / RTRIE_HEAP_ARITY - 1);
		*link_below(heap, fresh->above) = fresh;
	}
	sift(place_at(heap, heap->count++), node, time);
}

/* Returns a group that the heap no longer needs, or NULL. */
struct rtrie_heap_group *rtrie_heap_remove(struct rtrie_heap *heap, struct rtrie_heap_node *node)
{
	struct rtrie_heap_place last = place_at(heap, --heap->count);
	u64 time = time_at(last);

	last.group->time[last.slot] = U64_MAX;
	if (!last.slot)
		*link_below(heap, last.group->above) = NULL;
	if (node_in(last) != node)
		sift(node->place, node_in(last), time);
	return last.slot ? NULL : last.group;
}
