// SPDX-License-Identifier: GPL-2.0
/*
 * A whole input or listing is held in memory before it is used, so its entries are
 * packed one after another in a single allocation.
 */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "entries.h"

/* Make room for @size more bytes. Returns false for lack of memory. */
bool entries_grow(struct entries *entries, size_t size)
{
	size_t capacity = entries->capacity + entries->capacity / 2 + size;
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
