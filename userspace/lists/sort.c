// SPDX-License-Identifier: GPL-2.0
/*
 * Sorting entries into a table's order, by radix. With qsort(), each comparison would fetch
 * two keys from anywhere in memory, and reading a long list would take twice as long.
 */
#include <stdlib.h>
#include <string.h>

#include "entries.h"
#include "order.h"
#include "sort.h"

/* A "piece" is this many bytes of a key, as a number that sorts as they do. */
#define PIECE_BYTES	7

/* Fewer keys than this are not worth a pass over all buckets. */
#define RADIX_MIN	24
#define BUCKET_BITS	8

/* An entry with its current piece beside it, so that sorting seldom has to fetch a key. */
struct slot {
	__u64 piece;
	const struct entry *entry;
};

/*
 * The lowest byte of a piece counts the bytes that are left from @depth on, up to one more
 * than it holds. In a name the dot comes first, so the bytes below it move up by one.
 */
static inline __u64 piece_at(enum rtrie_kind kind, const struct entry *entry, size_t depth)
{
	__u64 word = word_at(kind, entry, depth);
	size_t left = entry->len - depth;

	if (kind == RTRIE_KIND_DOMAIN) {
		__u64 from_dot = bytes_from(word, '.');

		word += (from_dot ^ EACH_BYTE(1)) - (from_dot ^ bytes_from(word, '.' + 1)) * '.';
		if (left < 8)
			word &= ~(~0ULL >> 8 * left);
	}
	return (word & ~0xffULL) | (left > PIECE_BYTES ? PIECE_BYTES + 1 : left);
}

static void sort_slots(struct slot *slots, size_t count);

static void insertion_sort(struct slot *slots, size_t count)
{
	for (size_t i = 1; i < count; i++) {
		struct slot slot = slots[i];
		size_t place = i;

		for (; place && slots[place - 1].piece > slot.piece; place--)
			slots[place] = slots[place - 1];
		slots[place] = slot;
	}
}

/*
 * Sort @slots by their pieces, in place, with the radix sort known as American flag sort.
 * Each level spreads the range of the pieces over no more buckets than there are slots. That uses
 * up at least four of their bits, which bounds the recursion.
 */
static void sort_pieces(struct slot *slots, size_t count)
{
	size_t next[1 << BUCKET_BITS], ends[1 << BUCKET_BITS], buckets, start = 0;
	__u64 least = ~0ULL, most = 0;
	int bits = count >> BUCKET_BITS ? BUCKET_BITS : 63 - __builtin_clzll(count), shift;

	for (size_t i = 0; i < count; i++) {
		least = slots[i].piece < least ? slots[i].piece : least;
		most = slots[i].piece > most ? slots[i].piece : most;
	}
	if (least == most)
		return;
	shift = 64 - bits - __builtin_clzll((most - least) | 1 << (bits - 1));
	buckets = ((most - least) >> shift) + 1;

	memset(ends, 0, buckets * sizeof(*ends));
	for (size_t i = 0; i < count; i++)
		ends[(slots[i].piece - least) >> shift]++;
	for (size_t bucket = 0, place = 0; bucket < buckets; bucket++) {
		next[bucket] = place;
		place += ends[bucket];
		ends[bucket] = place;
	}

	for (size_t bucket = 0; bucket < buckets; start = ends[bucket++]) {
		for (size_t i = next[bucket]; i < ends[bucket]; i++) {
			struct slot slot = slots[i];
			size_t home;

			while ((home = (slot.piece - least) >> shift) != bucket) {
				struct slot displaced = slots[next[home]];

				slots[next[home]++] = slot;
				slot = displaced;
			}
			slots[i] = slot;
		}
		if (ends[bucket] - start > 1)
			sort_slots(slots + start, ends[bucket] - start);
	}
}

static void sort_slots(struct slot *slots, size_t count)
{
	if (count < RADIX_MIN)
		insertion_sort(slots, count);
	else
		sort_pieces(slots, count);
}

/* Put equal keys back in the order in which they were added. */
static void sort_by_address(struct slot *slots, size_t count)
{
	for (size_t i = 0; i < count; i++)
		slots[i].piece = (unsigned long)slots[i].entry;
	sort_slots(slots, count);
}

/*
 * Sort @slots, whose keys share their first @depth bytes. A tie among more than half of them
 * is left to the loop, so the recursion is no deeper than the logarithm of @count.
 */
static void sort_keys(enum rtrie_kind kind, struct slot *slots, size_t count, size_t depth)
{
	for (; count; depth += PIECE_BYTES) {
		struct slot *first = slots, *end = slots + count;
		size_t half = count / 2, tied;

		for (size_t i = 0; i < count; i++)
			slots[i].piece = piece_at(kind, slots[i].entry, depth);
		sort_slots(slots, count);

		for (count = 0; first < end; first += tied) {
			for (tied = 1; first + tied < end && first[tied].piece == first->piece;)
				tied++;
			if (tied == 1)
				continue;
			if ((first->piece & 0xff) <= PIECE_BYTES) {
				sort_by_address(first, tied);
			} else if (tied <= half) {
				sort_keys(kind, first, tied, depth + PIECE_BYTES);
			} else {
				slots = first;
				count = tied;
			}
		}
	}
}

/*
 * Returns pointers to the @entries in the order of a table of @kind, and a NULL, for the caller
 * to free; or NULL for lack of memory. Equal keys stay in the order in which they were added.
 */
const struct entry **sort_entries(enum rtrie_kind kind, const struct entries *entries)
{
	/* No slot is larger than an entry, so this cannot overflow. */
	struct slot *slots = malloc(allocation_size((entries->count + 1) * sizeof(*slots)));
	const struct entry **sorted = (void *)slots, *entry = NULL;

	if (!slots)
		return NULL;
	for (size_t i = 0; i <= entries->count; i++) {
		entry = entries_next(entries, entry);
		slots[i].entry = entry;
	}
	sort_keys(kind, slots, entries->count, 0);

	/* The pointers take the place of the slots, and the rest is given back. */
	for (size_t i = 0; i <= entries->count; i++)
		memcpy(&sorted[i], &slots[i].entry, sizeof(*sorted));
	return reallocarray(sorted, entries->count + 1, sizeof(*sorted)) ?: sorted;
}
