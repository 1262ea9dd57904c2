// SPDX-License-Identifier: GPL-2.0
/*
 * A whole input or listing is held in memory before it is used, so its entries are
 * packed one after another in a single allocation.
 */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "entries.h"

#define HUGE_PAGE	((size_t)2 << 20)
#define MALLOC_HEAD	64

/*
 * How much to ask of malloc() for @size bytes. Linux aligns a mapping whose length is a
 * multiple of the huge page, also when it moves, and one fault then does the work of 512.
 */
size_t allocation_size(size_t size)
{
	if (size < HUGE_PAGE / 4 || size > SIZE_MAX - 2 * HUGE_PAGE)
		return size;
	return ((size + MALLOC_HEAD + HUGE_PAGE - 1) & ~(HUGE_PAGE - 1)) - MALLOC_HEAD;
}

/* Make room for @size more bytes. Returns false for lack of memory. */
bool entries_grow(struct entries *entries, size_t size)
{
	size_t capacity = allocation_size(entries->capacity + entries->capacity / 2 + size);
	char *data = capacity > entries->capacity ? realloc(entries->data, capacity) : NULL;

	if (!data)
		return false;
	entries->data = data;
	entries->capacity = capacity;
	return true;
}

/* Add a copy of @entry, which lies in another list. Returns false for lack of memory. */
bool entries_copy(struct entries *entries, const struct entry *entry)
{
	struct entry *copy = entries_add(entries, entry->key, entry->len, entry->value);

	if (copy)
		*copy = *entry;
	return copy;
}

/* Drop all entries, but keep their memory for the next. */
void entries_clear(struct entries *entries)
{
	entries->size = 0;
	entries->count = 0;
}

void entries_free(struct entries *entries)
{
	free(entries->data);
	*entries = (struct entries){};
}
