// SPDX-License-Identifier: GPL-2.0
/* A whole input or listing is held before it is used, so it is held compactly. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "format.h"

static size_t entry_size(size_t len)
{
	return (offsetof(struct entry, key) + len + 7) & ~(size_t)7;
}

int entries_add(struct entries *entries, const void *key, size_t len, __u64 value)
{
	size_t size = entry_size(len);
	struct entry *entry;

	if (entries->room - entries->size < size) {
		size_t room = entries->room + entries->room / 2 + size;
		char *data = room > entries->room ? realloc(entries->data, room) : NULL;

		if (!data)
			return -ENOMEM;
		entries->data = data;
		entries->room = room;
	}

	entry = (struct entry *)(entries->data + entries->size);
	entry->value = value;
	entry->len = len;
	memcpy(entry->key, key, len);
	entries->size += size;
	entries->count++;
	return 0;
}

/* The entry after @entry, or the first if that is NULL; NULL after the last. */
const struct entry *entries_next(const struct entries *entries, const struct entry *entry)
{
	size_t at = entry ? (const char *)entry - entries->data + entry_size(entry->len) : 0;

	return at < entries->size ? (const struct entry *)(entries->data + at) : NULL;
}

void entries_free(struct entries *entries)
{
	free(entries->data);
	*entries = (struct entries){};
}
