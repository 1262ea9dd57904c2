// SPDX-License-Identifier: GPL-2.0
/* rtrie-block: the table of its commands, and their help. */
#include <errno.h>
#include <unistd.h>

#include "block.h"

/* An @argument in brackets is an option, which is given just so or not at all. */
static const struct command {
	const char *name;
	int (*run)(const char *argument);
	const char *argument;
	const char *help;
} commands[] = {
	{ "status", cmd_status, "[--json]", "tell whether it blocks, how much, and by what" },
	{ "why", cmd_why, "NAME", "tell whether a name is blocked, and by which rules" },
	{ "pause", cmd_pause, "TIME", "let all queries pass for a time such as 30, 5m or 1h30m" },
	{ "resume", cmd_resume, "", "end a pause" },
	{ "start", cmd_start, "", "block, downloading only the lists that have no copy yet" },
	{ "reload", cmd_reload, "", "take new settings, and the lists that have changed" },
	{ "retry", cmd_retry, "", "wait for the next try, and fetch the lists that have failed" },
	{ "stop", cmd_stop, "", "block no more" },
	{ "mend", cmd_mend, "", "do nothing: no firewall can remove the hook" },
};

static void print_help(void)
{
	puts("Usage: rtrie-block COMMAND\n\nBlock the DNS names of the lists in " CONFIG ".\n");
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		printf("  %s %-*s %s\n", commands[i].name, (int)(15 - strlen(commands[i].name)),
		       commands[i].argument, commands[i].help);
	puts("\nThe manual is rtrie-block(8).");
}

static bool fits(const struct command *command, int count, const char *argument)
{
	size_t len = strlen(command->argument);

	if (*command->argument != '[')
		return count == !!len;
	return !count || (count == 1 && !strcmp(text_of("[%s]", argument), command->argument));
}

static int carry_out(const struct command *command, int count, const char *argument)
{
	int status;

	/* For these, 1 is an answer or could be taken for one. */
	if (command->run == cmd_why || command->run == cmd_status)
		die_status = FAILURE;
	if (!fits(command, count, argument))
		die("usage: rtrie-block %s %s", command->name, command->argument);
	if (geteuid())
		die("no permission; run as root");
	status = command->run(argument);
	if (fflush(stdout))
		die("cannot write: %s", strerror(errno));
	return status;
}

int main(int argc, char **argv)
{
	const char *name = argc > 1 ? argv[1] : "";

	if (!strcmp(name, "help") || !strcmp(argv[argc - 1], "--help") ||
	    !strcmp(argv[argc - 1], "-h")) {
		print_help();
		return 0;
	}
	if (!strcmp(name, "--version")) {
		puts("rtrie-block " VERSION);
		return 0;
	}
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (!strcmp(name, commands[i].name))
			return carry_out(&commands[i], argc - 2, argv[2]);
	}
	die("usage: rtrie-block status|why|pause|resume|start|reload|stop; or --help");
}
