// SPDX-License-Identifier: GPL-2.0
/* The load command: lists and their exceptions, read as one and then stored. */
#include <string.h>
#include <unistd.h>

#include "cli.h"
#include "format/plan.h"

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

/* To the table an exception is a value like any other, so a later load overrules it. */
static void note_lost_exceptions(const struct plan *plan)
{
	say("note: a key overrules an exception that is in the table; "
	    "to keep that, give it again with --except (%zu %s: %s)",
	    plan->lost, plan->lost == 1 ? "key" : "keys; the first", plan->first_lost);
}

static void replace_table(const struct table *table, const struct entries *keys)
{
	int fd = build_private(&table->spec, keys);

	check(table, rtrie_swap(fd, NULL, table->spec.name));
	close(fd);
}

static void say_result(const struct table *table, const struct plan *plan)
{
	if (plan->unheld)
		say("note: %s (%zu key%s)", OLD_MODULE, plan->unheld, plural(plan->unheld));
	if (plan->changed)
		say("note: the load changed the value of %zu stored key%s", plan->changed,
		    plural(plan->changed));
	if (plan->overruled)
		say("exceptions overruled %zu listed key%s", plan->overruled,
		    plural(plan->overruled));
	say_change(table, "loaded", plan->store->count);
}

enum status cmd_load(const struct args *args)
{
	__u64 min_keys = number_option(args, OPT_MIN_KEYS, 0), list_notes, notes;
	struct entries store = {}, remove = {};
	struct plan plan = { .store = &store };
	struct input input = { .args = args, .has_link = has_link };
	bool replace = args->options[OPT_REPLACE];
	struct table table;

	check_files(args);
	table = open_table(args->options[OPT_TABLE], O_RDWR);
	input.kind = table.spec.kind;
	set_limit(&input.limit, &table);
	list_notes = read_files(&input, args->words, false);
	notes = list_notes | read_files(&input, args->exceptions, true);

	if (!replace && table.spec.keys) {
		add_stored_keys(&table, &input.rules);
		plan.remove = &remove;
	}
	plan.kind = table.spec.kind;
	plan.old_module = !holds_dotted_keys(&table);
	check(&table, make_plan(&plan, &input.rules));
	entries_free(&input.rules);

	/* A file of exceptions must not make up for a list that failed to download. */
	if (plan.listed < min_keys)
		die("table '%s' is unchanged: read %zu key%s, and --min-keys asks for %llu",
		    table.spec.name, plan.listed, plural(plan.listed), min_keys);
	if (replace && !plan.listed && list_notes & NOTES_SKIPPED)
		die("table '%s' is unchanged: the list has rules, but none that a table can hold",
		    table.spec.name);
	if (plan.lost)
		note_lost_exceptions(&plan);
	enforce_strict(args, plan.lost || notes & ~NOTES_MILD);

	if (replace) {
		replace_table(&table, &store);
	} else {
		fill_table(&table, &store);
		delete_entries(&table, &remove);
	}
	say_result(&table, &plan);
	entries_free(&store);
	entries_free(&remove);
	return DONE;
}
