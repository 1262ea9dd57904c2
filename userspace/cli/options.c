// SPDX-License-Identifier: GPL-2.0
/* The options of the command line: reading them, and the help on them. */
#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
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
	[OPT_FILE] = { "file", "FILE", "do so for each key of FILE, or of -" },
	[OPT_ALL] = { "all", NULL, "print every entry that covers KEY, shortest first" },
	[OPT_PREFIX] = { "prefix", NULL, "remove every key that KEY covers" },
	[OPT_AFTER] = { "after", "KEY", "only keys above KEY" },
	[OPT_BEFORE] = { "before", "KEY", "only keys below KEY" },
	[OPT_REVERSE] = { "reverse", NULL, "highest key first" },
	[OPT_LIMIT] = { "limit", "N", "at most N keys" },
	[OPT_COUNT] = { "count", NULL, "print only how many there are" },
	[OPT_DEADLINES] = { "deadlines", NULL, "also print the seconds that each key has left" },
	[OPT_DEPTH] = { "depth", "N", "add up by the first N labels, components or bytes" },
	[OPT_DISTANCE] = { "distance", "N", "the most edits (default 1)" },
	[OPT_HAMMING] = { "hamming", NULL, "an edit replaces; it does not insert or delete" },
	[OPT_STATS] = { "stats", NULL, "say how many keys were fetched from the kernel" },
	[OPT_REPLACE] = { "replace", NULL, "replace the table's contents, all at once" },
	[OPT_VALUE] = { "value", "N", "the value of lines that give none" },
	[OPT_EXCEPT] = { "except", "FILE", "store FILE's keys as exceptions; may be repeated" },
	[OPT_MIN_KEYS] = { "min-keys", "N", "change nothing if fewer keys are read" },
	[OPT_SKIP_BAD] = { "skip-bad", NULL, "a bad line is a note, not an error" },
	[OPT_ANY_SINK] = { "any-sink", NULL, "a hosts line blocks, whatever its address" },
	[OPT_STRICT] = { "strict", NULL, "a note is an error" },
	[OPT_EXIST] = { "exist", NULL, "succeed if it has been done already" },
	[OPT_KIND] = { "kind", "KIND", "bytes (the default), path, domain or suffix" },
	[OPT_PUBLIC] = { "public", NULL, "let all who can open the device read the table" },
	[OPT_NO_PUBLIC] = { "no-public", NULL, "let only administrators read the table" },
	[OPT_MAX_BYTES] = { "max-bytes", "N", "cap on its memory; may end in K, M or G" },
	[OPT_LEARN] = { "learn", NULL, "let BPF programs and firewall rules write to it" },
	[OPT_QUEUE_BYTES] = { "queue-bytes", "N", "the size of its queue, with --learn" },
	[OPT_TIMEOUT] = { "timeout", "TIME", "keys go after TIME: 90, 5m, 1h30m, 7d or never" },
	[OPT_JSON] = { "json", NULL, "print JSON" },
	[OPT_HELP] = { "help", NULL, "print this help; also -h" },
	[OPT_VERSION] = { "version", NULL, "print the client's version" },
};

/*
 * Scripts may abbreviate an option. These abbreviations keep their meaning, although
 * other options start with the same letters.
 */
static const struct {
	const char *name;
	enum option_id id;
} abbreviations[] = {
	{ "e", OPT_EXISTING }, { "ex", OPT_EXISTING }, { "exi", OPT_EXISTING },
	{ "exis", OPT_EXISTING }, { "m", OPT_MAX_BYTES }, { "s", OPT_STATS }, { "st", OPT_STATS },
	{ "a", OPT_AFTER }, { "v", OPT_VERSION }, { "t", OPT_TABLE }, { "l", OPT_LIMIT },
	{ "d", OPT_DISTANCE },
};

void die_usage(const struct args *args, const char *format, ...)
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
		die_usage(args, "--%s needs a whole number, not %s", options[id].name,
			  show_string(text));
	return fallback;
}

/*
 * Returns nanoseconds, RTRIE_FOREVER, or 0 without the option. A time of 0 is refused: to
 * ipset it means "never", and to a script that works out what is left it means "now".
 */
__u64 timeout_option(const struct args *args)
{
	const char *text = args->options[OPT_TIMEOUT];
	__u64 time;

	if (!text)
		return 0;
	if (!strcmp(text, "never"))
		return RTRIE_FOREVER;

	if (!parse_duration(text, &time))
		die_usage(args, "--timeout needs a time such as 90, 5m, 1h30m, 7d or never, not %s",
			  show_string(text));
	if (time < NSEC_PER_SEC)
		die_usage(args, "--timeout needs at least a second; for keys that stay, say never");
	if (time > RTRIE_TIMEOUT_MAX)
		die_usage(args, "--timeout %s is too long; give at most %llud, or never",
			  show_string(text), RTRIE_TIMEOUT_MAX / NSEC_PER_SEC / 86400);
	return time;
}

/* @text may be NULL, for 0. */
__u64 value_argument(const struct args *args, const char *text)
{
	__u64 value = 0;

	if (text && !parse_value(text, &value))
		die_usage(args,
			  "bad value %s; give a number below 2^64 in decimal or 0x hex, or nomatch",
			  show_string(text));
	return value;
}

/* @mask has a bit for each option that the command takes. */
void refuse_other_options(const struct args *args, __u64 mask)
{
	for (int id = 0; id < NR_OPTIONS; id++) {
		if (args->options[id] && !(mask & 1ULL << id))
			die_usage(args, "%s does not take --%s", args->command, options[id].name);
	}
}

void refuse_both(const struct args *args, enum option_id a, enum option_id b)
{
	if (args->options[a] && args->options[b])
		die_usage(args, "give --%s or --%s, not both", options[a].name, options[b].name);
}

void print_help_line(const char *lead, const char *name, const char *rest, const char *help)
{
	print("  %s%s %-*s %s\n", lead, name, (int)(20 - strlen(lead) - strlen(name)), rest, help);
}

void print_options(__u64 mask)
{
	print("\nOptions:\n");
	for (int id = 0; id < NR_OPTIONS; id++) {
		if (mask & 1ULL << id)
			print_help_line("--", options[id].name, options[id].argument ?: "",
					options[id].help);
	}
}

/* getopt_long() returns this plus the option's id for a long option. */
#define LONG_OPTION	256

static struct option long_option(const char *name, enum option_id id)
{
	return (struct option){
		.name = name,
		.has_arg = options[id].argument ? required_argument : no_argument,
		.val = LONG_OPTION + id,
	};
}

/* Read the options. Returns how many other words there are, now in args->words. */
int parse_options(int argc, char **argv, struct args *args)
{
	struct option longs[NR_OPTIONS + ARRAY_SIZE(abbreviations) + 1] = {};
	int count = 0, exceptions = 0;

	for (int id = 0; id < NR_OPTIONS; id++)
		longs[id] = long_option(options[id].name, id);
	for (size_t i = 0; i < ARRAY_SIZE(abbreviations); i++)
		longs[NR_OPTIONS + i] = long_option(abbreviations[i].name, abbreviations[i].id);

	/* The words are collected in argv itself, in slots that getopt_long() has passed. */
	args->words = argv + 1;
	args->exceptions = calloc(argc + 1, sizeof(*args->exceptions));
	if (!args->exceptions)
		die("out of memory");

	/*
	 * The leading '-' returns other words in order, whatever POSIXLY_CORRECT says.
	 * The ':' turns off getopt's own messages.
	 */
	for (;;) {
		const char *word = argv[optind];
		int c = getopt_long(argc, argv, "-:t:h", longs, NULL);

		if (c < 0)
			break;
		if (c == ':')
			die_usage(args, "%s needs an argument", show_string(word));
		if (c == '?')
			die_usage(args, "unknown option %s (a key like that goes after '--')",
				  show_string(word));
		if (c == 1)
			args->words[count++] = optarg;
		else if (c < LONG_OPTION)
			args->options[c == 't' ? OPT_TABLE : OPT_HELP] = optarg ?: "";
		else
			args->options[c - LONG_OPTION] = optarg ?: "";
		if (c == LONG_OPTION + OPT_EXCEPT)
			args->exceptions[exceptions++] = optarg;
	}

	while (optind < argc)
		args->words[count++] = argv[optind++];
	args->words[count] = NULL;
	return count;
}
