// SPDX-License-Identifier: GPL-2.0
/*
 * A whole input or listing is held in memory before it is used, so its entries are
 * packed one after another in a single allocation.
 */
#include <assert.h>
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
size_t roomy_size(size_t size)
{
	if (size < HUGE_PAGE / 4 || size > SIZE_MAX - 2 * HUGE_PAGE)
		return size;
	return ((size + MALLOC_HEAD + HUGE_PAGE - 1) & ~(HUGE_PAGE - 1)) - MALLOC_HEAD;
}

/* Make room for @size more bytes. Returns false for lack of memory. */
bool entries_grow(struct entries *entries, size_t size)
{
	size_t capacity = roomy_size(entries->capacity + entries->capacity / 2 + size);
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

static_assert(offsetof(struct entry, key) == offsetof(struct rtrie_entry, key),
	      "an entry and a record differ only in their heads");

/*
 * Rewrite the @entries in place as the records that rtrie_build() takes, which saves a copy
 * of all keys. Flags, ranks and tags are lost. Until entries_from_records(), the list may
 * only be freed.
 */
const struct rtrie_entry *entries_to_records(struct entries *entries)
{
	struct rtrie_entry record;

	for (size_t at = 0; at < entries->size; at += record.size) {
		struct entry *entry = (struct entry *)(entries->data + at);

		record.value = entry->value;
		record.key_len = entry->len;
		record.size = rtrie_entry_size(entry->len);
		memcpy(entry, &record, sizeof(record));
	}
	return (const struct rtrie_entry *)entries->data;
}

void entries_from_records(struct entries *entries)
{
	struct rtrie_entry record;

	for (size_t at = 0; at < entries->size; at += record.size) {
		struct entry *entry = (struct entry *)(entries->data + at);

		memcpy(&record, entry, sizeof(record));
		*entry = (struct entry){ .value = record.value, .len = record.key_len };
	}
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
