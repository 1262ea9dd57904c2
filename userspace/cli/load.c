// SPDX-License-Identifier: GPL-2.0
/* The load command: lists and their exceptions, read as one and then stored. */
#include <string.h>
#include <unistd.h>

#include "cli.h"
#include "format/exceptions.h"

/**
 * struct load - one run of the command
 * @args: Its command line.
 * @table: The table.
 * @entries: The keys of all files.
 * @exceptions: The exceptions among them.
 * @noted: Whether there has been a note.
 */
struct load {
	const struct args *args;
	struct table table;
	struct entries entries;
	struct exceptions exceptions;
	bool noted;
};

static size_t count_standard_input(char **paths)
{
	size_t count = 0;

	for (; *paths; paths++)
		count += !strcmp(*paths, "-");
	return count;
}

/* Exceptions may be loaded by themselves, but replacing a table with them is a mistake. */
static void check_files(const struct args *args)
{
	if (!*args->words && (!*args->exceptions || args->options[OPT_REPLACE]))
		die_usage(args, "load needs FILE");
	if (count_standard_input(args->words) + count_standard_input(args->exceptions) > 1)
		die_usage(args, "standard input can be read only once");
}

static void note_important(struct load *load)
{
	size_t count = load->exceptions.important;

	if (!count)
		return;
	say("note: an exception wins even over $important (%zu %s: %s)", count,
	    count == 1 ? "key" : "keys; the first", load->exceptions.first_important);
	load->noted = true;
}

/* To the table an exception is a value like any other, so a later load overrules it. */
static void note_lost_exceptions(struct load *load)
{
	char first[SHOWN_SIZE];
	struct batch batch = {};
	size_t lost = 0;

	while (next_batch(&load->entries, &batch)) {
		run_batch(&load->table, RTRIE_BATCH_LONGEST, batch.items, batch.count);
		for (size_t i = 0; i < batch.count; i++) {
			const struct rtrie_item *match = &batch.items[i];
			const struct entry *entry = batch.entries[i];

			if (!match->result && match->value == RTRIE_NOMATCH &&
			    entry->value != RTRIE_NOMATCH && !lost++)
				stpcpy(first, show(entry->key, entry->len));
		}
	}
	if (!lost)
		return;
	say("note: a key overrules an exception that is in the table; "
	    "to keep that, give it again with --except (%zu %s: %s)",
	    lost, lost == 1 ? "key" : "keys; the first", first);
	load->noted = true;
}

static bool is_old_key_overruled(const struct entry *entry, void *exceptions)
{
	return is_overruled(exceptions, entry);
}

/* An exception also wins over the keys below it that an earlier load stored. */
static void drop_old_keys(struct load *load)
{
	struct entries old = {};

	list_all(&load->table, &old);
	entries_keep(&old, is_old_key_overruled, &load->exceptions);
	load->exceptions.overruled += delete_entries(&load->table, &old);
	entries_free(&old);
}

static void add_to_table(struct load *load)
{
	bool has_keys = load->table.spec.keys;

	if (has_keys)
		note_lost_exceptions(load);
	enforce_strict(load->args, load->noted);
	fill_table(&load->table, &load->entries);
	if (has_keys && load->exceptions.set.count)
		drop_old_keys(load);
}

static void replace_table(struct load *load)
{
	int fd;

	enforce_strict(load->args, load->noted);
	fd = build_private(&load->table.spec, &load->entries);
	check(&load->table, rtrie_swap(fd, NULL, load->table.spec.name));
	close(fd);
}

enum status cmd_load(const struct args *args)
{
	__u64 min_keys = number_option(args, OPT_MIN_KEYS, 0);
	struct load load = { .args = args };
	enum rtrie_kind kind;
	size_t overruled;

	check_files(args);
	load.table = open_table(args->options[OPT_TABLE], O_RDWR);
	kind = load.table.spec.kind;

	/* A file of exceptions must not make up for a list that failed to download. */
	load.noted = read_files(args, args->words, kind, 0, &load.entries);
	if (load.entries.count < min_keys)
		die("table '%s' is unchanged: read %zu key%s, and --min-keys asks for %llu",
		    load.table.spec.name, load.entries.count, load.entries.count == 1 ? "" : "s",
		    min_keys);
	load.noted |= read_files(args, args->exceptions, kind, ENTRY_EXCEPTION | ENTRY_EXCEPT_FILE,
				 &load.entries);

	check(&load.table, apply_exceptions(&load.entries, kind, &load.exceptions));
	note_important(&load);
	if (args->options[OPT_REPLACE])
		replace_table(&load);
	else
		add_to_table(&load);

	overruled = load.exceptions.overruled;
	if (overruled)
		say("exceptions overruled %zu listed key%s", overruled, overruled == 1 ? "" : "s");
	say_change(&load.table, "loaded", load.entries.count);
	exceptions_free(&load.exceptions);
	entries_free(&load.entries);
	return DONE;
}
