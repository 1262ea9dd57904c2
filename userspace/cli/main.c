// SPDX-License-Identifier: GPL-2.0
/* The table of commands, the check of their arguments, and their help. */
#include <assert.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

#define O(name)		(1ULL << OPT_##name)

static_assert(NR_OPTIONS <= 64, "a set of options is a __u64");

/* Options of the commands that read keys from a file, and others that several share. */
#define READING		(O(SKIP_BAD) | O(STRICT))
#define ASKING		(READING | O(TABLE) | O(JSON) | O(FILE))
#define DELETING	(READING | O(TABLE) | O(PREFIX) | O(ANY_SINK) | O(FILE))
#define INSERTING	(O(TABLE) | O(NEW) | O(EXISTING) | O(TIMEOUT))
#define DUMPING		(O(TABLE) | O(DEADLINES) | O(JSON))
#define SEARCHING	(O(TABLE) | O(LIMIT) | O(COUNT) | O(STATS) | O(JSON))

static enum status cmd_help(const struct args *args);
static enum status cmd_version(const struct args *args);

/*
 * Commands that take a table as an argument also accept -t, so that a shell alias can
 * always pass it.
 */
static const struct command {
	const char *name;
	enum status (*run)(const struct args *args);
	const char *words;
	int min_args, max_args;
	__u64 options;
	const char *help;
} commands[] = {
	{ "insert", cmd_insert, "KEY [VALUE]", 1, 2, INSERTING,
	  "store a key; the value is 0 unless given" },
	{ "lookup", cmd_lookup, "KEY", 1, 1, ASKING,
	  "print the value of a key" },
	{ "longest", cmd_longest, "KEY", 1, 1, ASKING | O(ALL),
	  "print the longest entry that covers a key" },
	{ "test", cmd_test, "KEY", 1, 1, ASKING,
	  "tell whether a key is listed, and by which entry" },
	{ "delete", cmd_delete, "KEY", 1, 1, DELETING,
	  "remove a key" },
	{ "flush", cmd_flush, "", 0, 0, O(TABLE),
	  "remove every key" },
	{ "sync", cmd_sync, "", 0, 0, O(TABLE),
	  "wait until the updates in a table's queue are applied" },
	{ "prefix", cmd_prefix, "[PREFIX]", 0, 1,
	  DUMPING | O(AFTER) | O(BEFORE) | O(REVERSE) | O(LIMIT) | O(COUNT),
	  "list the entries that a prefix covers" },
	{ "match", cmd_match, "PATTERN", 1, 1, SEARCHING,
	  "list the entries that fit a pattern with ? and *" },
	{ "near", cmd_near, "KEY", 1, 1, SEARCHING | O(DISTANCE) | O(HAMMING),
	  "list the entries within a few edits of a key" },
	{ "top", cmd_top, "[PREFIX]", 0, 1, O(TABLE) | O(LIMIT) | O(DEPTH) | O(JSON),
	  "list the entries with the highest values first" },
	{ "load", cmd_load, "FILE...", 0, INT_MAX,
	  O(TABLE) | O(REPLACE) | O(VALUE) | O(EXCEPT) | O(MIN_KEYS) | O(TIMEOUT) | READING |
	  O(ANY_SINK),
	  "store the KEY<TAB>VALUE lines or block lists in files, or in -" },
	{ "dump", cmd_dump, "", 0, 0, DUMPING,
	  "list every entry, in the form that load reads" },
	{ "create", cmd_create, "NAME", 1, 1,
	  O(TABLE) | O(KIND) | O(PUBLIC) | O(MAX_BYTES) | O(LEARN) | O(QUEUE_BYTES) |
	  O(TIMEOUT) | O(EXIST),
	  "make a table" },
	{ "configure", cmd_configure, "NAME", 1, 1,
	  O(TABLE) | O(PUBLIC) | O(NO_PUBLIC) | O(MAX_BYTES) | O(TIMEOUT),
	  "change a table's options" },
	{ "destroy", cmd_destroy, "NAME", 1, 1, O(TABLE),
	  "remove a table" },
	{ "swap", cmd_swap, "A B [C D]...", 2, 2 * RTRIE_SWAP_MAX, O(TABLE),
	  "exchange the contents of pairs of tables, all at once" },
	{ "tables", cmd_tables, "", 0, 0, O(TABLE) | O(JSON),
	  "list the tables" },
	{ "save", cmd_save, "[FILE]", 0, 1, O(TABLE),
	  "write every table, or that of -t, to a file or standard output" },
	{ "restore", cmd_restore, "[FILE]", 0, 1, 0,
	  "bring back what save wrote" },
	{ "stat", cmd_stat, "", 0, 0, O(TABLE) | O(JSON),
	  "print the size and shape of a table" },
	{ "info", cmd_info, "", 0, 0, O(TABLE) | O(JSON),
	  "print the module's version, features and limits" },
	{ "verify", cmd_verify, "", 0, 0, O(TABLE),
	  "check the tree's invariants and counts" },
	{ "dot", cmd_dot, "", 0, 0, O(TABLE),
	  "print the tree for Graphviz" },
	{ "add", cmd_insert, "KEY [VALUE]", 1, 2, INSERTING | O(EXIST),
	  "insert, as ipset calls it" },
	{ "del", cmd_delete, "KEY", 1, 1, DELETING | O(EXIST),
	  "delete, as ipset calls it" },
	{ "list", cmd_dump, "[TABLE]", 0, 1, DUMPING,
	  "dump, as ipset calls it" },
	{ "help", cmd_help, "[COMMAND]", 0, 1, O(TABLE),
	  "print this list, or the options of a command" },
	{ "version", cmd_version, "", 0, 0, O(TABLE),
	  "print the client's version" },
};

static void print_help(const struct command *command)
{
	if (command) {
		print("Usage: rtrie %s [OPTION]... %s\n\n", command->name, command->words);
		print("%s: %s.\n", command->name, command->help);
		print_options(command->options | O(HELP));
		return;
	}

	print("Usage: rtrie [-t TABLE] COMMAND [OPTION]... [ARGUMENT]...\n\nCommands:\n");
	for (command = commands; command < commands + ARRAY_SIZE(commands); command++)
		print_help_line("", command->name, command->words, command->help);
	print_options(O(TABLE) | O(HELP) | O(VERSION));
	print("\n'rtrie COMMAND --help' has each command's options, and -- ends the options.\n");
	print("Exit status: 0 done, 1 nothing found, 2 error. The manual is rtrie(8).\n");
}

static const struct command *find_command(const char *name)
{
	unsigned int best = TOO_FAR;
	const char *nearest = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		unsigned int distance = typing_distance(name, commands[i].name);

		if (!strcmp(commands[i].name, name))
			return &commands[i];
		if (distance < best) {
			best = distance;
			nearest = commands[i].name;
		}
	}
	if (nearest)
		die("unknown command %s; did you mean '%s'?", show_string(name), nearest);
	die("unknown command %s; see 'rtrie --help'", show_string(name));
}

static enum status cmd_help(const struct args *args)
{
	print_help(args->words[0] ? find_command(args->words[0]) : NULL);
	return DONE;
}

static enum status cmd_version(const struct args *args)
{
	(void)args;
	print("rtrie %s\n", VERSION);
	return DONE;
}

/* ipset takes the table as its first argument, so suggest -t if this looks like one. */
static void refuse_argument(const struct command *command, const struct args *args, int extra)
{
	const char *first = args->words[0], *word = show_string(args->words[extra]);
	bool uses_table = command->options & O(TABLE) && !strstr(command->words, "NAME") &&
			  !is_among(command->name, strlen(command->name),
				    "swap tables info list help version");

	if (uses_table && !args->options[OPT_TABLE] && is_table_name(first))
		die_usage(args, "unexpected argument %s; a table goes after -t: 'rtrie -t %s %s'",
			  word, first, command->name);
	die_usage(args, "unexpected argument %s", word);
}

static void check_usage(const struct command *command, struct args *args, int count)
{
	/* The file stands in for the key. */
	int max_args = args->options[OPT_FILE] ? 0 : command->max_args;

	/* For insert, --exist is an abbreviation of --existing. A miss then says so. */
	if (args->options[OPT_EXIST] && !strcmp(command->name, "insert")) {
		args->options[OPT_EXISTING] = "--exist";
		args->options[OPT_EXIST] = NULL;
	}
	refuse_other_options(args, command->options);

	if (count > max_args)
		refuse_argument(command, args, max_args);
	if (count < command->min_args && !args->options[OPT_FILE])
		die_usage(args, "%s needs %s", command->name, command->words);
	if (command->run != cmd_load && !args->options[OPT_FILE] &&
	    (args->options[OPT_SKIP_BAD] || args->options[OPT_STRICT]))
		die_usage(args, "--skip-bad and --strict go with --file");
}

int main(int argc, char **argv)
{
	struct args args = {};
	int count = parse_options(argc, argv, &args);
	const struct command *command = NULL;
	enum status status = DONE;

	if (count) {
		command = find_command(*args.words++);
		args.command = command->name;
	}

	if (args.options[OPT_HELP]) {
		print_help(command);
	} else if (args.options[OPT_VERSION]) {
		cmd_version(&args);
	} else if (command) {
		check_usage(command, &args, count - 1);
		status = command->run(&args);
	} else {
		die_usage(&args, "no command given");
	}
	close_output();
	free(args.exceptions);
	return status;
}
