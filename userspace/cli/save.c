// SPDX-License-Identifier: GPL-2.0
/* The save command, which copies whole tables to a file. */
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli.h"
#include "savefile.h"

/* Block signals until the process exits, for short work that must not be left half done. */
void block_signals(void)
{
	sigset_t all;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);
}

/*
 * Move @table, whose spec is zeroed at first, on to the next that is to be saved: the one
 * called @only or, if that is NULL, each that belongs to no program.
 */
static bool next_to_save(struct table *table, const char *only)
{
	struct rtrie_table_spec spec = table->spec;

	while (next_table(table->fd, &spec)) {
		int err;

		if (only && strcmp(spec.name, only))
			continue;
		err = rtrie_attach(table->fd, spec.name);
		/* It has just been destroyed. */
		if (err == -ENOENT)
			continue;
		check_name(spec.name, err);
		check_name(spec.name, rtrie_describe_full(table->fd, NULL, &table->full));
		if (only || !belongs_to_a_program(&table->spec))
			return true;
	}
	return false;
}

static void fetch_tables(int fd, const char *only, struct saved *saved)
{
	bool timed = has_abi(fd, ABI_DEADLINES);
	struct table table = { .fd = fd };

	while (next_to_save(&table, only)) {
		struct saved_table *copy = saved_add(saved);

		if (!copy)
			check(&table, -ENOMEM);
		copy->spec = table.spec;
		copy->timeout = table.ext.timeout;
		copy->queue_wanted = table.full.queue_wanted;
		copy->epoch = table.full.epoch;
		list_all(&table, &copy->entries, timed ? &copy->deadlines : NULL);
		if (copy->deadlines.count)
			copy->deadlines.saved_at = time_of_day();
	}
}

/* Whether no table has come, gone or been swapped since it was fetched. */
static bool is_current(int fd, const char *only, const struct saved *saved)
{
	struct table table = { .fd = fd };
	size_t i;

	for (i = 0; next_to_save(&table, only); i++) {
		if (i == saved->count || saved->tables[i].spec.id != table.spec.id ||
		    saved->tables[i].epoch != table.full.epoch)
			return false;
	}
	return i == saved->count;
}

/* Start again after a swap or restore, so that the file has all of it or none. */
static void fetch_at_one_time(const char *only, struct saved *saved)
{
	/*
	 * The list of tables omits those that the caller may not read. Opening the default
	 * one fails for such a caller, who would otherwise get a partial file without knowing.
	 */
	int fd = open_table(only, O_RDONLY).fd, attempts = 0;
	bool current;

	do {
		saved_free(saved);
		fetch_tables(fd, only, saved);
		current = is_current(fd, only, saved);
	} while (!current && ++attempts < LIST_ATTEMPTS);
	if (only && !saved->count)
		check_name(only, -ENOENT);
	if (!current)
		say("note: tables keep being replaced, so they are saved as of different moments");
}

/* To ipset, "save NAME" means that table. */
static void note_table_as_file(const struct saved *saved, const char *path)
{
	for (size_t i = 0; i < saved->count; i++) {
		if (!strcmp(saved->tables[i].spec.name, path))
			say("note: every table goes into the file '%s'; "
			    "for that table alone, use 'rtrie -t %s save [FILE]'", path, path);
	}
}

/* Write to @fd and close it. If @fd is the -1 of a failed open(), return that error. */
static int write_to(int fd, const struct saved *saved)
{
	FILE *file = fd < 0 ? NULL : fdopen(fd, "w");
	int err;

	if (!file)
		return -errno;
	err = write_saved(file, saved);

	/* Pipes and terminals cannot be synced. */
	if (!err && fsync(fd) && errno != EINVAL)
		err = -errno;
	if (fclose(file) && !err)
		err = -errno;
	return err;
}

/* The new file takes the mode only if it can take the owner; otherwise it stays 0600. */
static int write_like(int fd, const struct stat *old, const struct saved *saved)
{
	if (old && !fchown(fd, old->st_uid, old->st_gid))
		fchmod(fd, old->st_mode & 0777);
	return write_to(dup(fd), saved);
}

/*
 * Write a file that has no name, and so goes with the process, and only then call it
 * @temp and @path. Returns -EOPNOTSUPP if that cannot be done here, or if another
 * save has taken @temp meanwhile.
 */
static int write_unnamed(const char *directory, const char *temp, const char *path,
			 const struct stat *old, const struct saved *saved)
{
	int fd = open(directory, O_TMPFILE | O_WRONLY, 0600), err;
	char self[32];

	if (fd < 0)
		return -EOPNOTSUPP;
	err = write_like(fd, old, saved);
	if (!err) {
		snprintf(self, sizeof(self), "/proc/self/fd/%d", fd);
		block_signals();
		/* SIGKILL may have come between the link and the rename of an earlier save. */
		unlink(temp);
		if (linkat(AT_FDCWD, self, AT_FDCWD, temp, AT_SYMLINK_FOLLOW) ||
		    rename(temp, path)) {
			unlink(temp);
			err = -EOPNOTSUPP;
		}
	}
	close(fd);
	return err;
}

/* The same in any file system. It changes the last six bytes of @temp. */
static int write_named(char *temp, const char *path, const struct stat *old,
		       const struct saved *saved)
{
	int fd, err;

	memset(temp + strlen(temp) - 6, 'X', 6);
	block_signals();
	fd = mkstemp(temp);
	if (fd < 0)
		return -errno;
	err = write_like(fd, old, saved);
	close(fd);
	if (!err && rename(temp, path))
		err = -errno;
	if (err)
		unlink(temp);
	return err;
}

/* Make a rename durable. The file is in place either way, so errors are ignored. */
static void sync_directory(const char *directory)
{
	int fd = open(directory, O_RDONLY | O_DIRECTORY);

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

/* Replace @path atomically. @old describes the existing file, or is NULL if there is none. */
static int replace_file(const char *path, const struct stat *old, const struct saved *saved)
{
	char target[PATH_MAX], temp[PATH_MAX + 8], copy[sizeof(temp)];
	const char *directory;
	int err;

	/* Replace what a symbolic link points to, not the link. */
	if (old && !realpath(path, target))
		return -errno;
	if (old)
		path = target;
	if (snprintf(temp, sizeof(temp), "%s.rtrie~", path) >= PATH_MAX)
		return -ENAMETOOLONG;
	directory = dirname(memcpy(copy, temp, sizeof(copy)));

	err = write_unnamed(directory, temp, path, old, saved);
	if (err == -EOPNOTSUPP)
		err = write_named(temp, path, old, saved);
	if (!err)
		sync_directory(directory);
	return err;
}

enum status cmd_save(const struct args *args)
{
	const char *path = args->words[0] ?: "-";
	struct saved saved = {};
	struct stat old;
	int err;

	/* A limit on the size of files is then an error like any other. */
	signal(SIGXFSZ, SIG_IGN);
	fetch_at_one_time(args->options[OPT_TABLE], &saved);
	if (!args->options[OPT_TABLE])
		note_table_as_file(&saved, path);

	if (!strcmp(path, "-"))
		err = write_saved(stdout, &saved);
	else if (stat(path, &old))
		err = errno == ENOENT ? replace_file(path, NULL, &saved) : -errno;
	else if (S_ISREG(old.st_mode))
		err = replace_file(path, &old, &saved);
	else
		err = write_to(open(path, O_WRONLY), &saved);

	if (err)
		die("cannot write to %s: %s; nothing was saved",
		    strcmp(path, "-") ? show_string(path) : "standard output", strerror(-err));
	saved_free(&saved);
	return DONE;
}
