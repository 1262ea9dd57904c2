// SPDX-License-Identifier: GPL-2.0
/*
 * Read the input as a file of keys, for each kind of table. Whatever is accepted,
 * and the input itself as one key, must come back the same from being written.
 */
#include <stdio.h>

#include "fuzz.h"
#include "normalize.h"

static int read_all(const void *data, size_t size, enum rtrie_kind kind, struct entries *entries)
{
	struct reader reader = { .entries = entries, .mode.kind = kind };

	return read_memory(data, size, &reader);
}

static void round_trip(const struct entries *entries, enum rtrie_kind kind)
{
	const struct entry *entry = NULL;
	struct entries again = {};
	char *text;
	size_t size;
	FILE *file = open_memstream(&text, &size);

	while ((entry = entries_next(entries, entry))) {
		char line[ENTRY_TEXT_SIZE];
		size_t len = format_entry(entry->key, entry->len, entry->value, kind, line);

		assert(is_printable(line, strcspn(line, "\t")));
		fwrite(line, 1, len, file);
	}
	fclose(file);

	assert(!read_all(text, size, kind, &again));
	assert_same(entries, &again);
	entries_free(&again);
	free(text);
}

int fuzz_one(const __u8 *data, size_t size)
{
	for (enum rtrie_kind kind = 0; kind <= RTRIE_KIND_SUFFIX; kind++) {
		size_t part = size < RTRIE_KEY_MAX ? size : RTRIE_KEY_MAX;
		struct entries entries = {};
		char key[RTRIE_KEY_MAX];
		int len = normalize_key(kind, memcpy(key, data, part), part);

		if (len >= 0)
			entries_add(&entries, key, len, ~0ULL);
		read_all(data, size, kind, &entries);
		round_trip(&entries, kind);
		entries_free(&entries);
	}
	return 0;
}
