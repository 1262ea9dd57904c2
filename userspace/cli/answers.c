// SPDX-License-Identifier: GPL-2.0
/* The commands lookup, longest and test, for one key or for a file or stream of keys. */
#include <string.h>
#include <sys/stat.h>

#include "cli.h"

/**
 * struct lookup - one run of lookup, longest or test
 * @how: Which of the commands it is.
 * @table: The table.
 * @keys: The keys that have been read and not yet answered.
 * @status: DONE once a key has been found or, for TEST, found to be listed.
 */
struct lookup {
	enum { LOOKUP, LONGEST, TEST } how;
	struct table table;
	struct entries keys;
	enum status status;
};

static void ask(const struct lookup *lookup, struct rtrie_item *items, size_t count)
{
	enum rtrie_batch_op op = lookup->how == LOOKUP ? RTRIE_BATCH_LOOKUP : RTRIE_BATCH_LONGEST;

	run_batch(&lookup->table, op, items, count);
}

/* Print the entry that answers @item, whose key is spelled as the table would store it. */
static void print_answer(struct lookup *lookup, const struct rtrie_item *item)
{
	const char *key = (const char *)(unsigned long)item->key;
	size_t len = lookup->how == LOOKUP ? item->key_len : item->match_len;
	enum rtrie_kind kind = lookup->table.spec.kind;

	if (reads_from_right(kind))
		key += item->key_len - len;
	if (lookup->how == TEST && item->value == RTRIE_NOMATCH) {
		print_exception(key, len, kind);
		return;
	}
	print_entry(key, len, item->value, kind);
	lookup->status = DONE;
}

/* Answer the keys that have been read, and flush, since the next read may block. */
static void answer_keys(void *arg)
{
	struct lookup *lookup = arg;
	struct batch batch = {};

	while (next_batch(&lookup->keys, &batch)) {
		ask(lookup, batch.items, batch.count);
		for (size_t i = 0; i < batch.count; i++) {
			if (status_of(&lookup->table, batch.items[i].result) == DONE &&
			    !(batch.entries[i]->flags & ENTRY_PLACEHOLDER))
				print_answer(lookup, &batch.items[i]);
			else
				print_miss();
		}
	}
	entries_free(&lookup->keys);
	flush_output();
}

/* Answer each line before waiting for the next. */
static void follow(const struct args *args, struct lookup *lookup, struct file *file)
{
	int ret;

	lines_stream(file->lines, answer_keys, lookup);
	begin_list();
	while ((ret = read_line(file->reader)) > 0) {
		if (say_new_notes(file) && args->options[OPT_STRICT])
			break;
	}
	answer_keys(lookup);
	end_list();

	/* Each note has been printed for its first line. */
	say_notes(file, 1);
	close_file(file, ret);
	enforce_strict(args, ret);
}

static bool is_stream(const struct file *file)
{
	struct stat info;

	return !strcmp(file->path, "-") ||
	       (!fstat(file->fd, &info) && (S_ISFIFO(info.st_mode) || S_ISCHR(info.st_mode)));
}

static void answer_file(const struct args *args, struct lookup *lookup)
{
	struct read_mode mode = read_mode_of(args, lookup->table.spec.kind);
	struct file file = open_file(args->options[OPT_FILE]);
	bool stream = is_stream(&file);

	/* A bad line ends a stream only with --strict. */
	mode.skip_bad |= stream && !args->options[OPT_STRICT];
	mode.querying = true;
	start_reader(&file, &lookup->keys, &mode);
	if (stream) {
		follow(args, lookup, &file);
		return;
	}
	enforce_strict(args, read_to_end(&file, NULL));
	begin_list();
	answer_keys(lookup);
	end_list();
}

static void answer_key(const struct args *args, struct lookup *lookup)
{
	const struct table *table = &lookup->table;
	char *key = args->words[0];
	size_t len = rtrie_normalize(table->spec.kind, key, check_key(table, key));
	struct rtrie_item item = rtrie_make_item(key, len, 0);

	ask(lookup, &item, 1);
	if (status_of(table, item.result) != DONE)
		return;
	if (lookup->how != LOOKUP || args->options[OPT_JSON]) {
		print_answer(lookup, &item);
		return;
	}
	print("%llu\n", item.value);
	lookup->status = DONE;
}

static void answer_with_all(const struct args *args, struct lookup *lookup)
{
	static struct rtrie_cover covers[RTRIE_KEY_MAX + 1];
	const struct table *table = &lookup->table;
	char *key = args->words[0];
	size_t len = rtrie_normalize(table->spec.kind, key, check_key(table, key));
	int count = check(table, rtrie_covering(table->fd, key, len, covers, ARRAY_SIZE(covers)));

	begin_list();
	for (int i = 0; i < count; i++) {
		struct rtrie_item item = rtrie_make_item(key, len, covers[i].value);

		item.match_len = covers[i].match_len;
		print_answer(lookup, &item);
	}
	end_list();
}

static enum status answer(const struct args *args, int how)
{
	struct lookup lookup = {
		.how = how,
		.table = open_table(args->options[OPT_TABLE], O_RDONLY),
		.status = NOT_FOUND,
	};

	set_layout(args, LAYOUT_ROW);
	if (args->options[OPT_FILE])
		answer_file(args, &lookup);
	else if (args->options[OPT_ALL])
		answer_with_all(args, &lookup);
	else
		answer_key(args, &lookup);
	return lookup.status;
}

enum status cmd_lookup(const struct args *args)
{
	return answer(args, LOOKUP);
}

enum status cmd_longest(const struct args *args)
{
	refuse_both(args, OPT_ALL, OPT_FILE);
	return answer(args, LONGEST);
}

enum status cmd_test(const struct args *args)
{
	return answer(args, TEST);
}
