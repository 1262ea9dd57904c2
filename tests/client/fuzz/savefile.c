// SPDX-License-Identifier: GPL-2.0
/*
 * Read the input as a saved file. A fuzzer seldom gets a checksum right, so the
 * tables read up to any error are written out again: that file must be accepted
 * and give the same tables, and with a byte changed it must give no others.
 */
#include <stdio.h>

#include "fuzz.h"
#include "savefile.h"

static int read_all(const void *data, size_t size, struct saved *saved)
{
	struct lines *lines = open_memory(data, size);

	return close_memory(lines, parse_saved(lines, saved));
}

static bool reads_back(const char *text, size_t size, const struct saved *saved)
{
	struct saved again = {};
	bool accepted = !read_all(text, size, &again);

	assert(!accepted || again.count == saved->count);
	for (size_t i = 0; accepted && i < saved->count; i++) {
		assert(!memcmp(&saved->tables[i].spec, &again.tables[i].spec,
			       sizeof(saved->tables[i].spec)));
		assert_same(&saved->tables[i].entries, &again.tables[i].entries);
	}
	saved_free(&again);
	return accepted;
}

int fuzz_one(const __u8 *data, size_t size)
{
	struct saved saved = {};
	size_t len, hash = 0;
	char *text;
	FILE *file = open_memstream(&text, &len);

	/* The table in which reading stopped may be half made. */
	if (read_all(data, size, &saved) && saved.count)
		entries_free(&saved.tables[--saved.count].entries);
	assert(!write_saved(file, &saved));
	fclose(file);

	for (size_t i = 0; i < size; i++)
		hash = hash * 31 + data[i];
	assert(reads_back(text, len, &saved));
	assert(!reads_back(text, hash % (len - 1), &saved));
	text[hash % len] = hash / len;
	reads_back(text, len, &saved);

	saved_free(&saved);
	free(text);
	return 0;
}
