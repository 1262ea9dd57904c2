// SPDX-License-Identifier: GPL-2.0
/*
 * Keeping the entries with the highest values. They pile up until they reach the limit. From
 * then on they are a heap with the worst at its root, which each better entry replaces.
 */
#include <errno.h>
#include <stdlib.h>

#include "cli.h"

/* Negative if @a is printed before @b. */
static int compare(const struct ranking *ranking, const struct entry *a, const struct entry *b)
{
	if (a->value != b->value)
		return a->value > b->value ? -1 : 1;
	return compare_keys(ranking->kind, a, b);
}

static void sift_down(struct ranking *ranking, size_t at)
{
	struct entry **heap = ranking->entries, *entry = heap[at];

	for (size_t child; (child = 2 * at + 1) < ranking->count; at = child) {
		if (child + 1 < ranking->count &&
		    compare(ranking, heap[child], heap[child + 1]) < 0)
			child++;
		if (compare(ranking, heap[child], entry) < 0)
			break;
		heap[at] = heap[child];
	}
	heap[at] = entry;
}

static bool grow(struct ranking *ranking)
{
	size_t capacity = 2 * ranking->capacity + 16;
	struct entry **entries = reallocarray(ranking->entries, capacity, sizeof(*entries));

	if (!entries)
		return false;
	ranking->entries = entries;
	ranking->capacity = capacity;
	return true;
}

/* Returns 0 or -ENOMEM. */
int ranking_offer(struct ranking *ranking, const char *key, size_t len, __u64 value)
{
	bool full = ranking->count == ranking->limit;
	struct entry *entry;

	if (full && value < ranking->entries[0]->value)
		return 0;
	if (!full && ranking->count == ranking->capacity && !grow(ranking))
		return -ENOMEM;
	entry = malloc(entry_size(len));
	if (!entry)
		return -ENOMEM;
	*entry = (struct entry){ .value = value, .len = len };
	memcpy(entry->key, key, len);

	if (!full) {
		ranking->entries[ranking->count++] = entry;
		if (ranking->count == ranking->limit) {
			for (size_t at = ranking->count / 2; at--;)
				sift_down(ranking, at);
		}
	} else if (compare(ranking, entry, ranking->entries[0]) < 0) {
		free(ranking->entries[0]);
		ranking->entries[0] = entry;
		sift_down(ranking, 0);
	} else {
		free(entry);
	}
	return 0;
}

static int compare_slots(const void *a, const void *b, void *ranking)
{
	return compare(ranking, *(struct entry *const *)a, *(struct entry *const *)b);
}

/* Put the best first. Nothing may be offered afterwards. */
void ranking_sort(struct ranking *ranking)
{
	if (ranking->count)
		qsort_r(ranking->entries, ranking->count, sizeof(*ranking->entries), compare_slots,
			ranking);
}

/* Free the entries. The ranking can then be used again. */
void ranking_clear(struct ranking *ranking)
{
	while (ranking->count)
		free(ranking->entries[--ranking->count]);
	free(ranking->entries);
	ranking->entries = NULL;
	ranking->capacity = 0;
}
