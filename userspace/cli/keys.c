// SPDX-License-Identifier: GPL-2.0
/* Commands that store and remove given keys. */
#include <errno.h>
#include <string.h>

#include "cli.h"

static void say_key_note(const char *key, const char *text)
{
	say("note: %s: %s", show_string(key), text);
}

/* These leave out the note about an international name, which check_key() has printed. */
static void say_key_notes(const struct table *table, const char *key)
{
	enum rtrie_kind kind = table->spec.kind;

	if (kind == RTRIE_KIND_DOMAIN && *key == '.' && key[1] && !holds_dotted_keys(table))
		say_key_note(key, OLD_MODULE);
	report_key_notes(kind, key, kind == RTRIE_KIND_PATH && has_symlink(key), say_key_note);
}

enum status cmd_insert(const struct args *args)
{
	const char *key = args->words[0], *text = args->words[1];
	unsigned int flags = (args->options[OPT_NEW] ? RTRIE_INSERT_NEW : 0) |
			     (args->options[OPT_EXISTING] ? RTRIE_INSERT_EXISTING : 0);
	__u64 timeout = timeout_option(args);
	struct table table;
	size_t len;
	__u64 value;
	int ret;

	refuse_both(args, OPT_NEW, OPT_EXISTING);

	/* The user may have typed "add SET ENTRY", as for ipset. */
	if (text && !parse_value(text, &value) && !args->options[OPT_TABLE] && is_table_name(key))
		die_usage(args,
			  "bad value %s; a value is a number below 2^64 or nomatch, and a table goes after -t",
			  show_string(text));
	value = value_argument(args, text);

	table = open_table(args->options[OPT_TABLE], O_RDWR);
	if (timeout)
		need_abi(table.fd, ABI_DEADLINES, "--timeout");
	len = check_key(&table, key);
	ret = rtrie_insert_timed(table.fd, key, len, value, flags, timeout);
	if (!ret)
		say_key_notes(&table, key);
	if (ret == -ENOENT && *args->options[OPT_EXISTING])
		say("%s was not stored: for insert, --exist is short for --existing; "
		    "leave it out, or use 'rtrie add --exist' as in ipset", show_string(key));
	return ret == -EEXIST && args->options[OPT_EXIST] ? DONE : status_of(&table, ret);
}

static size_t delete_prefixes(const struct table *table, const struct entries *entries)
{
	const struct entry *entry = NULL;
	size_t deleted = 0;

	while ((entry = entries_next(entries, entry)))
		deleted += check(table, rtrie_delete_prefix(table->fd, entry->key, entry->len));
	return deleted;
}

/* Remove every key that load could store for the file, whatever else it were given. */
static enum status delete_file(const struct args *args, const struct table *table)
{
	char *const paths[] = { (char *)args->options[OPT_FILE], NULL };
	struct input input = { .args = args, .kind = table->spec.kind };
	struct entries entries = {};
	struct plan plan = {
		.kind = table->spec.kind,
		.no_dotted_keys = !holds_dotted_keys(table),
		.store = &entries,
		.remove = &entries,
	};
	size_t deleted;

	set_limit(&input.limit, table);
	enforce_strict(args, read_files(&input, paths, false) & ~SEVERITY_MILD);
	check(table, make_plan(&plan, &input.rules));
	entries_free(&input.rules);
	if (args->options[OPT_PREFIX])
		deleted = delete_prefixes(table, &entries);
	else
		deleted = delete_entries(table, &entries);
	entries_free(&entries);

	say_change(table, "deleted", deleted);
	return deleted ? DONE : NOT_FOUND;
}

static enum status delete_key(const struct args *args, const struct table *table)
{
	const char *key = args->words[0];
	size_t len = check_key(table, key);
	int deleted;

	if (!args->options[OPT_PREFIX])
		return status_of(table, rtrie_delete(table->fd, key, len));

	/*
	 * Warn about the usual mistakes: an unset shell variable empties the table, and
	 * a wildcard removes nothing.
	 */
	deleted = check(table, rtrie_delete_prefix(table->fd, key, len));
	if (!deleted || !len || (table->spec.kind == RTRIE_KIND_DOMAIN && !strcmp(key, ".")))
		say_key_notes(table, key);
	return deleted ? DONE : NOT_FOUND;
}

enum status cmd_delete(const struct args *args)
{
	struct table table = open_table(args->options[OPT_TABLE], O_RDWR);
	enum status status;

	status = args->options[OPT_FILE] ? delete_file(args, &table) : delete_key(args, &table);
	return args->options[OPT_EXIST] ? DONE : status;
}

enum status cmd_flush(const struct args *args)
{
	struct table table = open_table(args->options[OPT_TABLE], O_RDWR);

	check(&table, rtrie_flush(table.fd));
	return DONE;
}

enum status cmd_sync(const struct args *args)
{
	struct table table = open_table(args->options[OPT_TABLE], O_RDWR);

	check(&table, rtrie_sync(table.fd));
	return DONE;
}
