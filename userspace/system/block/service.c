// SPDX-License-Identifier: GPL-2.0
/* The commands that start, refresh, pause and stop the service. */
#include <errno.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "block.h"

/* Far more than downloads may take. A fetcher that has been taken over could stall for ever. */
#define UPDATE_SECONDS 3600

/* How an attempt ends. The second is also what die() gives. */
enum result { ALL_WELL, NOT_MADE, MADE_WITH_FAILURES };

/* @status is filled in for BY_HOOK, and zeroed otherwise. */
enum blocking find_blocking(struct hook_status *status)
{
	int err;

	*status = (struct hook_status){};
	/* Asking would load the module. */
	if (access(RTRIE_DEVICE, F_OK))
		return NOT_BLOCKING;
	err = hook_get(status);
	if (!err)
		return BY_HOOK;
	if (err != -ENOENT && err != NO_HOOK)
		die("cannot ask the kernel about the hook: %s", strerror(-err));
	return has_old_rules() ? BY_OLD_RULES : NOT_BLOCKING;
}

/* Those that were last put in force, whatever has been typed into the file since. */
bool read_settings_in_force(struct settings *settings, enum blocking blocking)
{
	const char *path = blocking ? remembered_path("block.conf") : NULL;
	bool read = read_settings(settings, path ?: CONFIG);

	settings->path = CONFIG;
	return read;
}

/* One command at a time changes things. The disk may be full, or read-only. */
static void take_turn(void)
{
	int fd;

	umask(022);
	mkdir("/var", 0755);
	mkdir("/var/lib", 0755);
	mkdir(STATE_DIR, 0700);
	mkdir(RUN_DIR, 0700);
	fd = open(RUN_DIR "/lock", O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
	if (fd < 0 || flock(fd, LOCK_EX))
		die("cannot lock " RUN_DIR "/lock: %s", strerror(errno));
	remove_files(STATE_DIR, "*.new", NULL, NULL);
}

/* Follow the settings at @path, or those in force if it is NULL, in a process that may die. */
static enum result attempt(const char *path, enum renewal renewal, enum blocking blocking)
{
	struct settings settings;
	pid_t child = fork();
	int status;

	if (!child) {
		alarm(UPDATE_SECONDS);
		if (path ? !read_settings(&settings, path) :
			   !read_settings_in_force(&settings, blocking))
			exit(NOT_MADE);
		exit(update(&settings, renewal, blocking) ? ALL_WELL : MADE_WITH_FAILURES);
	}
	if (child < 0 || waitpid(child, &status, 0) < 0)
		die("cannot fork: %s", strerror(errno));
	if (WIFEXITED(status))
		return WEXITSTATUS(status);
	say("the update was killed: %s", strsignal(WTERMSIG(status)));
	return NOT_MADE;
}

static void follow_up(enum result result)
{
	if (result == ALL_WELL)
		cancel_retry();
	else if (retry_in() <= 0)
		plan_retry();
}

static void turn_off(void)
{
	int err = access(RTRIE_DEVICE, F_OK) ? -ENOENT : hook_del();

	if (err && err != -ENOENT && err != NO_HOOK)
		die("cannot turn off the hook: %s", strerror(-err));
	if (err == NO_HOOK)
		take_out_old_rules();
	else
		forget_old_rules();
	cancel_retry();
	drop_table(LIST_TABLE);
	drop_table(COUNT_TABLE);
}

int cmd_start(const char *argument)
{
	const char *last_good = remembered_path("block.conf");
	struct hook_status status;
	enum result result;

	(void)argument;
	take_turn();
	/* This loads the modules. */
	hook_get(&status);
	result = attempt(CONFIG, RENEW_MISSING, find_blocking(&status));
	if (result == NOT_MADE && last_good) {
		say("blocking with the last good settings instead");
		result = attempt(last_good, RENEW_MISSING, find_blocking(&status));
	}
	if (result != NOT_MADE)
		follow_up(result);
	else if (!find_blocking(&status))
		turn_off();
	return result == NOT_MADE;
}

static int refresh(const char *path, enum renewal renewal)
{
	struct hook_status status;
	enum blocking blocking = find_blocking(&status);
	enum result result;

	if (!blocking) {
		cancel_retry();
		die("the service is not started");
	}
	result = attempt(path, renewal, blocking);
	follow_up(result);
	return result != ALL_WELL;
}

int cmd_reload(const char *argument)
{
	(void)argument;
	take_turn();
	return refresh(CONFIG, RENEW_ALL);
}

/* A reload may plan anew meanwhile, so this looks again each minute. */
int cmd_retry(const char *argument)
{
	long left;

	(void)argument;
	while ((left = retry_in()) > 0) {
		struct timespec until = { .tv_sec = time(NULL) + (left < 60 ? left : 60) };

		clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &until, NULL);
	}
	if (left < 0)
		return 0;
	take_turn();
	/* First, so that a try that is killed is not repeated at once. */
	plan_retry();
	return refresh(NULL, RENEW_FAILED);
}

/* Only the old rules can be flushed. */
int cmd_mend(const char *argument)
{
	(void)argument;
	if (!has_old_rules())
		return 0;
	take_turn();
	return has_old_rules() && !put_back_old_rules();
}

int cmd_stop(const char *argument)
{
	(void)argument;
	take_turn();
	turn_off();
	remove_files(RUN_DIR, "record-*", NULL, NULL);
	remove_files(RUN_DIR, "block.conf", NULL, NULL);
	return 0;
}

/* These take no lock, so that they wait for no download. */
static int set_pause(__u64 time)
{
	struct hook_status status;
	enum blocking blocking = find_blocking(&status);
	int err;

	if (blocking == BY_OLD_RULES)
		die("the loaded module is from before the upgrade, and cannot pause; reboot");
	err = blocking ? hook_pause(time) : -ENOENT;
	if (err)
		die("%s", err == -ENOENT ? "the service is not started" : strerror(-err));
	return 0;
}

int cmd_pause(const char *argument)
{
	__u64 time;

	if (!parse_duration(argument, &time) || !time || time > RTRIE_TIMEOUT_MAX)
		die("pause needs a time such as 30, 5m or 1h30m, not %s", show_string(argument));
	return set_pause(time);
}

int cmd_resume(const char *argument)
{
	(void)argument;
	return set_pause(0);
}
