// SPDX-License-Identifier: GPL-2.0
/* The load command: lists and their exceptions, read as one and then stored. */
#include <string.h>
#include <unistd.h>

#include "cli.h"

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

/**
 * struct load - one run of the command
 * @table: The table.
 * @input: The files and their rules.
 * @min_keys: The argument of --min-keys.
 * @timeout: That of --timeout, or else the table's default; 0 if there is neither.
 * @list_notes: The severities of the notes that the lists have raised.
 * @notes: Those, together with the ones for the files of exceptions.
 * @plan: What the rules do to the table.
 * @store: The keys to store.
 * @remove: The keys to delete.
 */
struct load {
	struct table table;
	struct input input;
	__u64 min_keys;
	__u64 timeout;
	unsigned int list_notes;
	unsigned int notes;
	struct plan plan;
	struct entries store;
	struct entries remove;
};

/* Make the plan, or die if it must not be carried out. With @merging, stored keys count too. */
static void plan_load(struct load *load, bool merging)
{
	const struct args *args = load->input.args;
	const struct table *table = &load->table;
	struct plan *plan = &load->plan;

	entries_clear(&load->store);
	*plan = (struct plan){
		.kind = table->spec.kind,
		.no_dotted_keys = !holds_dotted_keys(table),
		.store = &load->store,
	};
	if (merging) {
		add_stored_keys(table, &load->input.rules);
		plan->remove = &load->remove;
	}
	check(table, make_plan(plan, &load->input.rules));

	if (plan->timed)
		need_abi(table->fd, ABI_DEADLINES, "a line with a timeout");

	/* A file of exceptions must not make up for a list that failed to download. */
	if (plan->listed < load->min_keys)
		die("table '%s' is unchanged: read %zu key%s, and --min-keys asks for %llu",
		    table->spec.name, plan->listed, plural(plan->listed), load->min_keys);
	if (args->options[OPT_REPLACE] && !plan->listed && load->list_notes & SEVERITY_SKIPPED)
		die("table '%s' is unchanged: the list has rules, but none that a table can hold",
		    table->spec.name);
	if (plan->lost)
		note_lost_exceptions(plan);
	enforce_strict(args, plan->lost || load->notes & ~SEVERITY_MILD);
}

static void replace_table(struct load *load)
{
	__u64 timeout = load->timeout == RTRIE_FOREVER ? 0 : load->timeout;
	int fd;

	plan_load(load, false);
	entries_free(&load->input.rules);
	if (load->plan.timed && !timeout)
		timeout = RTRIE_FOREVER;
	fd = build_private(&load->table.spec, &load->store, timeout, NULL);
	check(&load->table, rtrie_swap(fd, NULL, load->table.spec.name));
	close(fd);
}

static void add_to_table(struct load *load)
{
	/* Keep the rules: if another writer comes first, its keys call for a new plan. */
	if (!load->table.spec.keys && !load->timeout) {
		plan_load(load, false);
		if (!load->plan.timed && build_table(&load->table, &load->store))
			return;
	}
	plan_load(load, true);
	entries_free(&load->input.rules);
	fill_table(&load->table, &load->store, load->timeout);
	delete_entries(&load->table, &load->remove);
}

enum status cmd_load(const struct args *args)
{
	struct load load = {
		.input = { .args = args, .has_symlink = has_symlink },
		.min_keys = number_option(args, OPT_MIN_KEYS, 0),
		.timeout = timeout_option(args),
	};

	check_files(args);
	load.table = open_table(args->options[OPT_TABLE], O_RDWR);
	refuse_owned(&load.table);
	if (load.timeout)
		need_abi(load.table.fd, ABI_DEADLINES, "--timeout");
	else
		load.timeout = load.table.ext.timeout;
	load.input.kind = load.table.spec.kind;
	set_limit(&load.input.limit, &load.table);
	load.list_notes = read_files(&load.input, args->words, false);
	load.notes = load.list_notes | read_files(&load.input, args->exceptions, true);

	if (args->options[OPT_REPLACE])
		replace_table(&load);
	else
		add_to_table(&load);
	say_result(&load.table, &load.plan);
	entries_free(&load.input.rules);
	entries_free(&load.store);
	entries_free(&load.remove);
	return DONE;
}
