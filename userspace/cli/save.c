// SPDX-License-Identifier: GPL-2.0
/* The commands save and restore, which copy whole tables to a file and back. */
#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli.h"
#include "savefile.h"

/* Block signals until the process exits, for short work that must not be left half done. */
static void block_signals(void)
{
	sigset_t all;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);
}

static void fetch_table(const struct table *table, struct saved *saved)
{
	struct saved_table *copy = saved_add(saved);

	if (!copy)
		check(table, -ENOMEM);
	copy->spec = table->spec;
	copy->timeout = table->ext.timeout;
	list_all(table, &copy->entries, has_abi(table->fd, ABI_DEADLINES) ? &copy->deadlines : NULL);
}

static void fetch_tables(struct saved *saved)
{
	struct table table = { .fd = open_device(O_RDONLY) };
	struct rtrie_table_spec spec;

	/*
	 * The list of tables omits those that the caller may not read. Fail for such a
	 * caller, who would otherwise get a partial file without knowing.
	 */
	check_name(RTRIE_DEFAULT_TABLE, rtrie_describe(table.fd, NULL, &spec));

	for (spec = (struct rtrie_table_spec){}; next_table(table.fd, &spec);) {
		int err = rtrie_attach(table.fd, spec.name);

		/* It has just been destroyed. */
		if (err == -ENOENT)
			continue;
		check_name(spec.name, err);
		check_name(spec.name, rtrie_describe_ext(table.fd, NULL, &table.ext));
		memcpy(table.spec.name, spec.name, sizeof(spec.name));
		fetch_table(&table, saved);
	}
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

/* Make a rename durable. The file is in place either way, so errors are ignored. */
static void sync_directory(char *path)
{
	int fd = open(dirname(path), O_RDONLY | O_DIRECTORY);

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

/* Replace @path atomically. @old describes the existing file, or is NULL if there is none. */
static int replace_file(const char *path, const struct stat *old, const struct saved *saved)
{
	char target[PATH_MAX], temp[PATH_MAX + 8];
	int fd, err;

	/* Replace what a symbolic link points to, not the link. */
	if (old && !realpath(path, target))
		return -errno;
	if (old)
		path = target;
	if (snprintf(temp, sizeof(temp), "%s.XXXXXX", path) >= PATH_MAX)
		return -ENAMETOOLONG;

	block_signals();
	fd = mkstemp(temp);
	if (fd < 0)
		return -errno;

	/* Copy the mode only if the owner could be copied; otherwise it stays 0600. */
	if (old && !fchown(fd, old->st_uid, old->st_gid))
		fchmod(fd, old->st_mode & 0777);

	err = write_to(fd, saved);
	if (!err && rename(temp, path))
		err = -errno;
	if (err)
		unlink(temp);
	else
		sync_directory(temp);
	return err;
}

enum status cmd_save(const struct args *args)
{
	const char *path = args->words[0] ?: "-";
	struct saved saved = {};
	struct stat old;
	int err;

	if (args->options[OPT_TABLE]) {
		struct table table = open_table(args->options[OPT_TABLE], O_RDONLY);

		fetch_table(&table, &saved);
	} else {
		fetch_tables(&saved);
		note_table_as_file(&saved, path);
	}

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

/* Die if @saved cannot be restored. Of the options fixed at creation, only the kind decides. */
static void check_target(int fd, const struct saved_table *saved)
{
	const struct rtrie_table_spec *spec = &saved->spec;
	struct rtrie_table_ext now;
	int err = rtrie_describe_ext(fd, spec->name, &now);
	const char *other;

	if (needs_format_2(saved))
		need_abi(fd, ABI_DEADLINES, "a saved table that learns or has timeouts");
	if (err == -ENOENT)
		return;
	check_name(spec->name, err);
	if (now.spec.kind != spec->kind)
		die("'%s' is a %s table, but was saved as a %s table; destroy it first",
		    spec->name, kind_name(now.spec.kind), kind_name(spec->kind));
	other = other_fixed_option(&now, spec->flags, saved->timeout);
	if (other)
		say("note: table '%s' differs from the saved one in %s, and stays so; "
		    "to change that, destroy it and restore again", spec->name, other);
}

/* Returns the descriptor of a private table with the keys of @saved, and frees those. */
static int make_copy(struct saved_table *saved)
{
	struct rtrie_table_spec spec = saved->spec;
	int fd;

	/* A table may have been saved with more in it than its cap now allows. */
	spec.max_bytes = NO_CAP;
	drop_expired(&saved->entries, &saved->deadlines);
	fd = build_private(&spec, &saved->entries, 0,
			   saved->deadlines.count ? &saved->deadlines : NULL);
	entries_free(&saved->entries);
	deadlines_free(&saved->deadlines);
	return fd;
}

/*
 * Swap the contents of @private_fd into the table that @saved names. An existing table
 * is kept, so its id and its users stay valid. During the swap it is public only if
 * both the old and the new contents are meant to be.
 */
static int install(int fd, const struct saved_table *saved, int private_fd)
{
	const struct rtrie_table_spec *spec = &saved->spec;
	unsigned int public = spec->flags & RTRIE_TABLE_PUBLIC;
	struct rtrie_table_spec now;
	int err = rtrie_describe(fd, spec->name, &now);

	if (err == -ENOENT)
		err = rtrie_create_ext(fd, spec->name, spec->kind, spec->flags, NO_CAP,
				       saved->timeout);
	else if (!err)
		err = rtrie_configure(fd, spec->name, now.flags & public, NO_CAP);
	if (err)
		return err;

	err = rtrie_swap(private_fd, NULL, spec->name);
	if (err)
		return err;
	return rtrie_configure(fd, spec->name, public, spec->max_bytes);
}

/* Restore holds a descriptor for the private copy of every table. */
static void raise_file_limit(void)
{
	struct rlimit limit;

	if (!getrlimit(RLIMIT_NOFILE, &limit)) {
		limit.rlim_cur = limit.rlim_max;
		setrlimit(RLIMIT_NOFILE, &limit);
	}
}

enum status cmd_restore(const struct args *args)
{
	const char *path = args->words[0] ?: "-";
	int fd = open_device(O_RDWR), *private_fds;
	struct file file = open_file(path);
	struct saved saved = {};

	close_file(&file, parse_saved(file.lines, &saved));
	for (size_t i = 0; i < saved.count; i++)
		check_target(fd, &saved.tables[i]);

	private_fds = calloc(saved.count + 1, sizeof(*private_fds));
	if (!private_fds)
		die("%s", explain(NULL, -ENOMEM));
	raise_file_limit();
	for (size_t i = 0; i < saved.count; i++)
		private_fds[i] = make_copy(&saved.tables[i]);

	block_signals();
	for (size_t i = 0; i < saved.count; i++) {
		int err = install(fd, &saved.tables[i], private_fds[i]);

		if (err)
			die("restored %zu of %zu tables, but not '%s': %s", i, saved.count,
			    saved.tables[i].spec.name, explain(NULL, err));
	}
	free(private_fds);
	saved_free(&saved);
	return DONE;
}
