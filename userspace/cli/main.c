// SPDX-License-Identifier: GPL-2.0
/* The command line: which command, with which options, and the help on them. */
#include <getopt.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

static const struct option_info {
	const char *name;
	const char *argument;
	const char *help;
} options[NR_OPTIONS] = {
	[OPT_TABLE] = { "table", "TABLE", "the table to use in place of 'default'; also -t" },
	[OPT_NEW] = { "new", NULL, "only if the key is not there" },
	[OPT_EXISTING] = { "existing", NULL, "only if the key is there" },
	[OPT_FILE] = { "file", "FILE", "answer each key of FILE with an entry or '-'" },
	[OPT_PREFIX] = { "prefix", NULL, "remove every key that KEY covers" },
	[OPT_AFTER] = { "after", "KEY", "only keys above KEY" },
	[OPT_BEFORE] = { "before", "KEY", "only keys below KEY" },
	[OPT_REVERSE] = { "reverse", NULL, "highest key first" },
	[OPT_LIMIT] = { "limit", "N", "at most N keys" },
	[OPT_COUNT] = { "count", NULL, "print only how many there are" },
	[OPT_DISTANCE] = { "distance", "N", "the most edits (default 1)" },
	[OPT_HAMMING] = { "hamming", NULL, "an edit replaces; it does not insert or delete" },
	[OPT_STATS] = { "stats", NULL, "say how many keys were fetched from the kernel" },
	[OPT_REPLACE] = { "replace", NULL, "replace the table's contents, all at once" },
	[OPT_KIND] = { "kind", "KIND", "bytes (the default), path or domain" },
	[OPT_PUBLIC] = { "public", NULL, "let all who can open the device read the table" },
	[OPT_NO_PUBLIC] = { "no-public", NULL, "let only administrators read the table" },
	[OPT_MAX_BYTES] = { "max-bytes", "N", "cap on its memory; may end in K, M or G" },
	[OPT_JSON] = { "json", NULL, "print JSON" },
	[OPT_HELP] = { "help", NULL, "print this help; also -h" },
	[OPT_VERSION] = { "version", NULL, "print the client's version" },
};

#define O(name)		(1U << OPT_##name)

/* Those that name their tables accept -t too, so that an alias can always give it. */
static const struct command {
	const char *name;
	enum status (*run)(const struct args *args);
	const char *words;
	int least, most;
	unsigned int options;
	const char *help;
} commands[] = {
	{ "insert", cmd_insert, "KEY [VALUE]", 1, 2, O(TABLE) | O(NEW) | O(EXISTING),
	  "store a key; the value is 0 unless given" },
	{ "lookup", cmd_lookup, "KEY", 1, 1, O(TABLE) | O(JSON) | O(FILE),
	  "print the value of a key" },
	{ "longest", cmd_longest, "KEY", 1, 1, O(TABLE) | O(JSON) | O(FILE),
	  "print the longest entry that covers a key" },
	{ "delete", cmd_delete, "KEY", 1, 1, O(TABLE) | O(PREFIX),
	  "remove a key" },
	{ "flush", cmd_flush, "", 0, 0, O(TABLE),
	  "remove every key" },
	{ "prefix", cmd_prefix, "[PREFIX]", 0, 1,
	  O(TABLE) | O(AFTER) | O(BEFORE) | O(REVERSE) | O(LIMIT) | O(COUNT) | O(JSON),
	  "list the entries that a prefix covers" },
	{ "match", cmd_match, "PATTERN", 1, 1, O(TABLE) | O(STATS) | O(JSON),
	  "list the entries that fit a pattern with ? and *" },
	{ "near", cmd_near, "KEY", 1, 1, O(TABLE) | O(DISTANCE) | O(HAMMING) | O(STATS) | O(JSON),
	  "list the entries within a few edits of a key" },
	{ "load", cmd_load, "FILE", 1, 1, O(TABLE) | O(REPLACE),
	  "store the KEY<TAB>VALUE lines of a file, or of -" },
	{ "dump", cmd_dump, "", 0, 0, O(TABLE) | O(JSON),
	  "list every entry, in the form that load reads" },
	{ "create", cmd_create, "NAME", 1, 1, O(TABLE) | O(KIND) | O(PUBLIC) | O(MAX_BYTES),
	  "make a table" },
	{ "configure", cmd_configure, "NAME", 1, 1,
	  O(TABLE) | O(PUBLIC) | O(NO_PUBLIC) | O(MAX_BYTES),
	  "change a table's options" },
	{ "destroy", cmd_destroy, "NAME", 1, 1, O(TABLE),
	  "remove a table" },
	{ "swap", cmd_swap, "A B", 2, 2, O(TABLE),
	  "exchange the contents of two tables, all at once" },
	{ "tables", cmd_tables, "", 0, 0, O(TABLE) | O(JSON),
	  "list the tables" },
	{ "save", cmd_save, "[FILE]", 0, 1, 0,
	  "write every table to a file or standard output" },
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
};

void misuse(const struct args *args, const char *format, ...)
{
	char problem[1024];
	va_list list;

	va_start(list, format);
	vsnprintf(problem, sizeof(problem), format, list);
	va_end(list);
	die("%s; see 'rtrie %s%s--help'", problem, args->command ?: "", args->command ? " " : "");
}

__u64 number_option(const struct args *args, enum option_id id, __u64 fallback)
{
	const char *text = args->options[id];

	if (text && !parse_number(text, &fallback))
		misuse(args, "--%s needs a whole number, not %s", options[id].name,
		       show_string(text));
	return fallback;
}

void refuse_both(const struct args *args, enum option_id a, enum option_id b)
{
	if (args->options[a] && args->options[b])
		misuse(args, "give --%s or --%s, not both", options[a].name, options[b].name);
}

static void print_help_line(const char *lead, const char *name, const char *rest, const char *help)
{
	print("  %s%s %-*s %s\n", lead, name, (int)(20 - strlen(lead) - strlen(name)), rest, help);
}

static void print_options(unsigned int mask)
{
	print("\nOptions:\n");
	for (int id = 0; id < NR_OPTIONS; id++) {
		if (mask & 1U << id)
			print_help_line("--", options[id].name, options[id].argument ?: "",
					options[id].help);
	}
}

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

static const struct command *find_command(const struct args *args, const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (!strcmp(commands[i].name, name))
			return &commands[i];
	}
	misuse(args, "unknown command %s", show_string(name));
}

/* What getopt_long() returns for a long option, less its id. */
#define LONG_OPTION	256

/* Read the options. Returns how many other words there are, now in args->words. */
static int parse_options(int argc, char **argv, struct args *args)
{
	struct option longs[NR_OPTIONS + 1] = {};
	int count = 0;

	for (int id = 0; id < NR_OPTIONS; id++) {
		longs[id].name = options[id].name;
		longs[id].has_arg = options[id].argument ? required_argument : no_argument;
		longs[id].val = LONG_OPTION + id;
	}

	/* '-' gives words in their place, whatever POSIXLY_CORRECT says; ':' keeps it quiet. */
	for (;;) {
		const char *word = argv[optind];
		int c = getopt_long(argc, argv, "-:t:h", longs, NULL);

		if (c < 0)
			break;
		if (c == ':')
			misuse(args, "%s needs an argument", show_string(word));
		if (c == '?')
			misuse(args, "unknown option %s (a key like that goes after '--')",
			       show_string(word));
		if (c == 1)
			args->words[count++] = optarg;
		else if (c < LONG_OPTION)
			args->options[c == 't' ? OPT_TABLE : OPT_HELP] = optarg ?: "";
		else
			args->options[c - LONG_OPTION] = optarg ?: "";
	}

	while (optind < argc)
		args->words[count++] = argv[optind++];
	args->words[count] = NULL;
	return count;
}

static void check_usage(const struct command *command, const struct args *args, int count)
{
	for (int id = 0; id < NR_OPTIONS; id++) {
		if (args->options[id] && !(command->options & 1U << id))
			misuse(args, "%s does not take --%s", command->name, options[id].name);
	}

	/* The file stands in for the key. */
	if (args->options[OPT_FILE]) {
		if (count)
			misuse(args, "unexpected argument %s", show_string(args->words[0]));
	} else if (count < command->least) {
		misuse(args, "%s needs %s", command->name, command->words);
	} else if (count > command->most) {
		misuse(args, "unexpected argument %s", show_string(args->words[command->most]));
	}
}

int main(int argc, char **argv)
{
	/* Words are gathered in argv itself, behind the place that is being read. */
	struct args args = { .words = argv + 1 };
	int count = parse_options(argc, argv, &args);
	const struct command *command = NULL;
	enum status status = DONE;

	if (count) {
		command = find_command(&args, *args.words++);
		args.command = command->name;
	}

	if (args.options[OPT_HELP]) {
		print_help(command);
	} else if (args.options[OPT_VERSION]) {
		print("rtrie %s\n", VERSION);
	} else if (command) {
		check_usage(command, &args, count - 1);
		status = command->run(&args);
	} else {
		misuse(&args, "no command given");
	}
	close_output();
	return status;
}
