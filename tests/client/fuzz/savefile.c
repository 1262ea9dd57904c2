// SPDX-License-Identifier: GPL-2.0
/*
 * Read the input as a saved file. A fuzzer seldom gets a checksum right, so the
 * tables read up to any error are written out again: that file must be accepted
 * and give the same tables, and with a byte changed it must give no others.
 */
#include <stdio.h>

#include "cli/savefile.h"
#include "fuzz.h"

static int read_all(const void *data, size_t size, struct saved *saved)
{
	struct lines *lines = open_memory(data, size);

	return close_memory(lines, parse_saved(lines, saved));
}

static void assert_same_table(const struct saved_table *a, const struct saved_table *b)
{
	assert(!memcmp(&a->spec, &b->spec, sizeof(a->spec)) && a->timeout == b->timeout);
	assert(a->queue_wanted == b->queue_wanted);
	assert(a->deadlines.saved_at == b->deadlines.saved_at);
	assert_same(&a->entries, &b->entries);
	assert(a->deadlines.count == b->deadlines.count && a->deadlines.count <= a->entries.count);
	for (size_t i = 0; i < a->deadlines.count; i++)
		assert(a->deadlines.at[i] == b->deadlines.at[i]);
}

/* Dropping what has expired must leave a sound list, with every key that stays for good. */
static void check_dropping(struct saved_table *table)
{
	const struct entry *entry = NULL;
	size_t count = 0, staying = 0;

	for (size_t i = 0; i < table->entries.count; i++)
		staying += deadline_at(&table->deadlines, i) == RTRIE_FOREVER;
	limit_to_time_left(&table->deadlines);
	drop_expired(&table->entries, &table->deadlines);
	while ((entry = entries_next(&table->entries, entry)))
		staying -= deadline_at(&table->deadlines, count++) == RTRIE_FOREVER;
	assert(count == table->entries.count && !staying);
}

static bool reads_back(const char *text, size_t size, const struct saved *saved)
{
	struct saved again = {};
	bool accepted = !read_all(text, size, &again);

	assert(!accepted || again.count == saved->count);
	for (size_t i = 0; accepted && i < saved->count; i++)
		assert_same_table(&saved->tables[i], &again.tables[i]);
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
	if (read_all(data, size, &saved) && saved.count) {
		entries_free(&saved.tables[--saved.count].entries);
		deadlines_free(&saved.tables[saved.count].deadlines);
	}
	assert(!write_saved(file, &saved));
	fclose(file);

	for (size_t i = 0; i < size; i++)
		hash = hash * 31 + data[i];
	assert(reads_back(text, len, &saved));
	assert(!reads_back(text, hash % (len - 1), &saved));
	text[hash % len] = hash / len;
	reads_back(text, len, &saved);

	for (size_t i = 0; i < saved.count; i++)
		check_dropping(&saved.tables[i]);
	saved_free(&saved);
	free(text);
	return 0;
}
