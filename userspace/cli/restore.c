// SPDX-License-Identifier: GPL-2.0
/* The restore command: a private copy of each saved table is made, and then swapped in. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

#include "cli.h"
#include "savefile.h"

/*
 * Returns whether @saved is to be restored, or dies if it cannot be. Of the options that
 * are fixed at creation, only the kind decides.
 */
static bool check_target(int fd, const struct saved_table *saved)
{
	const struct rtrie_table_spec *spec = &saved->spec;
	const char *other;
	struct table now;
	int err;

	if (spec->kind == RTRIE_KIND_SUFFIX)
		need_abi(fd, ABI_POLICIES, "a saved suffix table");
	if (learns_or_expires(saved))
		need_abi(fd, ABI_DEADLINES, "a saved table that learns or has timeouts");
	err = rtrie_describe_full(fd, spec->name, &now.full);
	if (err == -ENOENT)
		return true;
	check_name(spec->name, err);
	if (belongs_to_a_program(&now.spec)) {
		say("note: table '%s' belongs to a program, and is left alone", spec->name);
		return false;
	}
	if (now.spec.kind != spec->kind)
		die("'%s' is a %s table, but was saved as a %s table; destroy it first",
		    spec->name, kind_name(now.spec.kind), kind_name(spec->kind));
	other = other_fixed_option(&now.full, spec->flags, saved->queue_wanted);
	if (now.ext.timeout != saved->timeout && !has_abi(fd, ABI_POLICIES))
		other = other ?: "--timeout";
	if (other)
		say("note: table '%s' differs from the saved one in %s, and stays so; "
		    "to change that, destroy it and restore again", spec->name, other);
	if (now.ext.timeout && !saved->timeout && has_abi(fd, ABI_POLICIES))
		say("note: table '%s' was saved with no default timeout, and so loses its own",
		    spec->name);
	return true;
}

/* Returns the descriptor of a private table with the keys of @saved, and frees those. */
static int make_copy(struct saved_table *saved)
{
	struct rtrie_table_spec spec = saved->spec;
	int fd;

	/* A table may have been saved with more in it than its cap now allows. */
	spec.max_bytes = NO_CAP;
	limit_to_time_left(&saved->deadlines);
	drop_expired(&saved->entries, &saved->deadlines);
	fd = build_private(&spec, &saved->entries, 0,
			   saved->deadlines.count ? &saved->deadlines : NULL);
	entries_free(&saved->entries);
	deadlines_free(&saved->deadlines);
	return fd;
}

static struct rtrie_swap_pair pair_for(struct saved_table *saved)
{
	struct rtrie_swap_pair pair = {
		.fd = make_copy(saved),
		.flags = RTRIE_SWAP_OPTIONS,
		.table_flags = saved->spec.flags,
		.queue_wanted = saved->queue_wanted,
		.max_bytes = saved->spec.max_bytes,
		.timeout = saved->timeout,
	};

	memcpy(pair.b, saved->spec.name, sizeof(pair.b));
	return pair;
}

/*
 * What a module older than ABI 5 allows in place of rtrie_swap_many(), for one @pair.
 * During the swap the table is public only if both the old and the new contents are meant
 * to be.
 */
static int install_in_steps(int fd, const struct rtrie_swap_pair *pair)
{
	unsigned int public = pair->table_flags & RTRIE_TABLE_PUBLIC;
	struct rtrie_table_spec now = {}, copy;
	int err;

	block_signals();
	err = rtrie_describe(pair->fd, NULL, &copy) ?: rtrie_describe(fd, pair->b, &now);
	if (err == -ENOENT)
		err = rtrie_create_ext(fd, pair->b, copy.kind, pair->table_flags, NO_CAP,
				       pair->timeout);
	else if (!err)
		err = rtrie_configure(fd, pair->b, now.flags & public, NO_CAP);
	if (err)
		return err;

	err = rtrie_swap(pair->fd, NULL, pair->b);
	return rtrie_configure(fd, pair->b, err ? now.flags & RTRIE_TABLE_PUBLIC : public,
			       err ? now.max_bytes : pair->max_bytes) ?: err;
}

/* A table that exists is kept, so its id and its users stay valid. */
static void install(int fd, const struct rtrie_swap_pair *pairs, size_t count)
{
	bool at_once = has_abi(fd, ABI_POLICIES);
	size_t most = at_once ? RTRIE_SWAP_MAX : 1;

	if (at_once && count > most)
		say("note: only %zu tables at a time can change at one instant", most);
	for (size_t done = 0, step; done < count; done += step) {
		int err;

		step = count - done < most ? count - done : most;
		err = at_once ? rtrie_swap_many(fd, pairs + done, step) :
				install_in_steps(fd, pairs + done);
		if (err && at_once && !done)
			die("nothing was restored: %s", explain(NULL, err));
		if (err)
			die("restored %zu of %zu tables, but not '%s': %s", done, count,
			    pairs[done].b, explain(NULL, err));
	}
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
	int fd = open_device(O_RDWR);
	struct file file = open_file(path);
	struct rtrie_swap_pair *pairs;
	struct saved saved = {};
	size_t count = 0;
	bool *wanted;

	close_file(&file, parse_saved(file.lines, &saved));
	pairs = calloc(saved.count + 1, sizeof(*pairs));
	wanted = calloc(saved.count + 1, sizeof(*wanted));
	if (!pairs || !wanted)
		die("%s", explain(NULL, -ENOMEM));
	for (size_t i = 0; i < saved.count; i++)
		wanted[i] = check_target(fd, &saved.tables[i]);

	raise_file_limit();
	for (size_t i = 0; i < saved.count; i++) {
		if (wanted[i])
			pairs[count++] = pair_for(&saved.tables[i]);
	}
	install(fd, pairs, count);
	free(wanted);
	free(pairs);
	saved_free(&saved);
	return DONE;
}
