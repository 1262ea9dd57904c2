// SPDX-License-Identifier: GPL-2.0
/*
 * Commands that list entries. A listing is gathered before any of it is printed:
 * if the table is swapped meanwhile it starts again, so it never mixes two sets.
 */
#include <errno.h>
#include <string.h>

#include "cli.h"

/**
 * struct query - what to list
 * @how: Which call to make.
 * @range: The keys to LIST or COUNT. Its limit also applies to the searches.
 * @key: The pattern of MATCH, or the key of NEAR.
 * @distance: The most edits that NEAR allows.
 * @flags: RTRIE_NEAR_* flags.
 * @deadlines: Unless NULL, receives those of the keys that LIST finds.
 * @count: Set to the number of keys that COUNT found, or that a search fetched.
 */
struct query {
	enum { LIST, COUNT, MATCH, NEAR } how;
	struct rtrie_range range;
	const char *key;
	unsigned int distance;
	unsigned int flags;
	struct deadlines *deadlines;
	__u64 count;
};

/**
 * struct collector - what a listing has given so far
 * @entries: The entries.
 * @deadlines: Their deadlines, or NULL.
 * @limit: Unless 0, the most that are wanted.
 */
struct collector {
	struct entries *entries;
	struct deadlines *deadlines;
	__u64 limit;
};

/* Returns 1, which ends the listing, at the limit. */
static int collect(const struct rtrie_entry *entry, void *arg)
{
	struct collector *collector = arg;

	if (collector->deadlines &&
	    !deadlines_set(collector->deadlines, collector->entries->count,
			   deadline_after(rtrie_entry_timeout(entry))))
		return -ENOMEM;
	if (!entries_add(collector->entries, entry->key, entry->key_len, entry->value))
		return -ENOMEM;
	return collector->entries->count == collector->limit;
}

static int try_query(int fd, struct query *query, struct entries *entries)
{
	struct collector collector = { entries, query->deadlines, query->range.limit };
	const char *key = query->key;

	switch (query->how) {
	case COUNT:
		return rtrie_count(fd, &query->range, &query->count);
	case MATCH:
		return rtrie_match(fd, key, strlen(key), collect, &collector, &query->count);
	case NEAR:
		return rtrie_near(fd, key, strlen(key), query->distance, query->flags, collect,
				  &collector, &query->count);
	default:
		return rtrie_list(fd, &query->range, collect, &collector);
	}
}

static void run_query(const struct table *table, struct query *query, struct entries *entries)
{
	int err = -EAGAIN;

	if (query->deadlines)
		query->range.flags |= RTRIE_LIST_TIMEOUTS;
	for (int i = 0; i < LIST_ATTEMPTS && err == -EAGAIN; i++) {
		entries_free(entries);
		if (query->deadlines)
			deadlines_free(query->deadlines);
		err = try_query(table->fd, query, entries);
	}
	check(table, err);
}

/* @deadlines may be NULL, and must be on a module that has none. */
void list_all(const struct table *table, struct entries *entries, struct deadlines *deadlines)
{
	struct query query = { .how = LIST, .deadlines = deadlines };

	run_query(table, &query, entries);
}

/* Returns @deadlines if the command line asks for them, or else NULL. */
static struct deadlines *if_wanted(const struct args *args, const struct table *table,
				   struct deadlines *deadlines)
{
	if (!args->options[OPT_DEADLINES])
		return NULL;
	refuse_both(args, OPT_COUNT, OPT_DEADLINES);
	need_abi(table->fd, ABI_DEADLINES, "--deadlines");
	return deadlines;
}

/* Print and free @entries, and their @deadlines unless that is NULL. */
static enum status print_entries(const struct args *args, const struct table *table,
				 struct entries *entries, struct deadlines *deadlines)
{
	enum status status = entries->count ? DONE : NOT_FOUND;
	enum rtrie_kind kind = table->spec.kind;
	const struct entry *entry = NULL;

	set_layout(args, LAYOUT_ROW);
	begin_list();
	for (size_t i = 0; (entry = entries_next(entries, entry)); i++) {
		if (deadlines)
			print_timed_entry(entry, time_until(deadline_at(deadlines, i)), kind);
		else
			print_entry(entry->key, entry->len, entry->value, kind);
	}
	end_list();
	entries_free(entries);
	if (deadlines)
		deadlines_free(deadlines);
	return status;
}

static enum status print_count(__u64 count)
{
	print("%llu\n", count);
	return count ? DONE : NOT_FOUND;
}

/* Under the name "list", this takes the table as an argument, which overrides -t. */
enum status cmd_dump(const struct args *args)
{
	struct table table = open_table(args->words[0] ?: args->options[OPT_TABLE], O_RDONLY);
	struct deadlines room = {}, *deadlines = if_wanted(args, &table, &room);
	struct entries entries = {};

	list_all(&table, &entries, deadlines);
	print_entries(args, &table, &entries, deadlines);
	return DONE;
}

enum status cmd_prefix(const struct args *args)
{
	const char *prefix = args->words[0];
	const char *after = args->options[OPT_AFTER], *before = args->options[OPT_BEFORE];
	__u64 limit = number_option(args, OPT_LIMIT, ~0ULL);
	struct table table = open_table(args->options[OPT_TABLE], O_RDONLY);
	struct deadlines deadlines = {};
	struct query query = {
		.how = args->options[OPT_COUNT] ? COUNT : LIST,
		.deadlines = if_wanted(args, &table, &deadlines),
		.range = {
			.prefix = prefix,
			.after = after,
			.before = before,
			.prefix_len = prefix ? check_key(&table, prefix) : 0,
			.after_len = after ? check_key(&table, after) : 0,
			.before_len = before ? check_key(&table, before) : 0,
			.limit = limit,
			.flags = args->options[OPT_REVERSE] ? RTRIE_LIST_REVERSE : 0,
		},
	};
	struct entries entries = {};

	/* To the kernel, a limit of 0 is no limit. */
	if (limit)
		run_query(&table, &query, &entries);
	if (query.how == LIST)
		return print_entries(args, &table, &entries, query.deadlines);
	return print_count(query.count);
}

static enum status search(const struct args *args, struct query *query)
{
	__u64 limit = number_option(args, OPT_LIMIT, ~0ULL);
	struct table table = open_table(args->options[OPT_TABLE], O_RDONLY);
	struct entries entries = {};
	size_t found;

	query->key = args->words[0];
	query->range.limit = limit;
	check_key(&table, query->key);
	if (limit)
		run_query(&table, query, &entries);
	if (args->options[OPT_STATS])
		say("fetched %llu of %llu keys", query->count, table.spec.keys);
	if (!args->options[OPT_COUNT])
		return print_entries(args, &table, &entries, NULL);

	found = entries.count;
	entries_free(&entries);
	return print_count(found);
}

enum status cmd_match(const struct args *args)
{
	struct query query = { .how = MATCH };

	return search(args, &query);
}

enum status cmd_near(const struct args *args)
{
	__u64 distance = number_option(args, OPT_DISTANCE, 1);
	struct query query = {
		.how = NEAR,
		.distance = distance < RTRIE_KEY_MAX ? distance : RTRIE_KEY_MAX,
		.flags = args->options[OPT_HAMMING] ? RTRIE_NEAR_HAMMING : 0,
	};

	return search(args, &query);
}
