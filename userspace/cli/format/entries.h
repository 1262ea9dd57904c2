/* SPDX-License-Identifier: GPL-2.0 */
/* A list of keys and values, packed into one block of memory. */
#ifndef RTRIE_FORMAT_ENTRIES_H
#define RTRIE_FORMAT_ENTRIES_H

#include <stdbool.h>
#include <string.h>
#include <librtrie.h>

/*
 * The entry stands in for a query that no table can be asked, and is answered as a miss.
 * The other flags, the rank and the tag belong to rules, and plan.h defines them.
 */
#define ENTRY_PLACEHOLDER	0x001

struct entry {
	__u64 value;
	__u32 tag;
	__u16 len;
	__u16 flags:12;
	__u16 rank:4;
	char key[];
};

struct entries {
	char *data;
	size_t size;
	size_t capacity;
	size_t count;
};

size_t roomy_size(size_t size);
bool entries_grow(struct entries *entries, size_t size);
bool entries_copy(struct entries *entries, const struct entry *entry);
const struct rtrie_entry *entries_to_records(struct entries *entries);
void entries_from_records(struct entries *entries);
void entries_clear(struct entries *entries);
void entries_free(struct entries *entries);

/* Returns the entry, whose other fields are 0, or NULL for lack of memory. */
static inline struct entry *entries_add(struct entries *entries, const void *key, size_t len,
					__u64 value)
{
	size_t size = rtrie_entry_size(len);
	struct entry *entry;

	if (entries->capacity - entries->size < size && !entries_grow(entries, size))
		return NULL;
	entry = (struct entry *)(entries->data + entries->size);
	entries->size += size;
	entries->count++;
	*entry = (struct entry){ .value = value, .len = len };
	memcpy(entry->key, key, len);
	return entry;
}

/* The entry after @entry, or the first if that is NULL; NULL after the last. */
static inline const struct entry *entries_next(const struct entries *entries,
					       const struct entry *entry)
{
	size_t at = entry ? (const char *)entry - entries->data + rtrie_entry_size(entry->len) : 0;

	return at < entries->size ? (const struct entry *)(entries->data + at) : NULL;
}

#endif /* RTRIE_FORMAT_ENTRIES_H */
