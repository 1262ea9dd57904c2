// SPDX-License-Identifier: GPL-2.0
/*
 * The iptables rules by which 1.3 blocked. Its module has no hook, and cannot be unloaded
 * without a gap, so after an upgrade these serve until the next boot. They are known by the
 * files that 1.3 has left in RUN_DIR, and the script old-rules handles them.
 */
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "block.h"

static bool run_script(char *command)
{
	char *const words[] = { beside_us("old-rules"), command, NULL };
	int status;
	pid_t child;

	if (access(RUN_DIR "/back-end", F_OK))
		return false;
	if (!posix_spawn(&child, *words, NULL, NULL, words, environ) &&
	    waitpid(child, &status, 0) == child && !status)
		return true;
	say("'%s %s' has failed", *words, command);
	return false;
}

bool has_old_rules(void)
{
	return !access(RUN_DIR "/rules", F_OK);
}

void take_out_old_rules(void)
{
	run_script("out");
}

/* Returns whether they are in. */
bool put_back_old_rules(void)
{
	return run_script("in");
}

void forget_old_rules(void)
{
	run_script("forget");
}
