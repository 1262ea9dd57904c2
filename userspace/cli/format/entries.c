// SPDX-License-Identifier: GPL-2.0
/*
 * A whole input or listing is held in memory before it is used, so its entries are
 * packed one after another in a single allocation.
 */
#include <stdlib.h>
#include <string.h>

#include "entries.h"

static size_t entry_size(size_t len)
{
	return (offsetof(struct entry, key) + len + 7) & ~(size_t)7;
}

/* Returns the entry, whose other fields are 0, or NULL for lack of memory. */
struct entry *entries_add(struct entries *entries, const void *key, size_t len, __u64 value)
{
	size_t size = entry_size(len);
	struct entry *entry;

	if (entries->capacity - entries->size < size) {
		size_t capacity = entries->capacity + entries->capacity / 2 + size;
		char *data = capacity > entries->capacity ? realloc(entries->data, capacity) : NULL;

		if (!data)
			return NULL;
		entries->data = data;
		entries->capacity = capacity;
	}

	entry = (struct entry *)(entries->data + entries->size);
	*entry = (struct entry){ .value = value, .len = len };
	memcpy(entry->key, key, len);
	entries->size += size;
	entries->count++;
	return entry;
}

/* Add a copy of @entry, which lies in another list. Returns false for lack of memory. */
bool entries_copy(struct entries *entries, const struct entry *entry)
{
	struct entry *copy = entries_add(entries, entry->key, entry->len, entry->value);

	if (copy)
		*copy = *entry;
	return copy;
}

/* The entry after @entry, or the first if that is NULL; NULL after the last. */
const struct entry *entries_next(const struct entries *entries, const struct entry *entry)
{
	size_t at = entry ? (const char *)entry - entries->data + entry_size(entry->len) : 0;

	return at < entries->size ? (const struct entry *)(entries->data + at) : NULL;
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
