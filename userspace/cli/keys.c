// SPDX-License-Identifier: GPL-2.0
/* Commands that store, find and remove given keys. */
#include <errno.h>
#include <string.h>

#include "cli.h"

/* Check a key given as an argument, and return its length. */
size_t check_key(const struct table *table, const char *key)
{
	char copy[RTRIE_KEY_MAX + 1];
	size_t len = strlen(key);

	if (len > RTRIE_KEY_MAX)
		die("the key is too long: %zu bytes, and the limit is %d", len, RTRIE_KEY_MAX);
	if (rtrie_normalize(table->spec.kind, memcpy(copy, key, len), len) == -EINVAL)
		die("%s ends in two dots; remove them", show(key, len));
	if (table->spec.kind == RTRIE_KIND_DOMAIN && !name_to_ascii(key, copy) && strcmp(key, copy))
		say("note: an argument is literal; in DNS and from a file, %s is %s",
		    show_string(key), show_string(copy));
	return len;
}

static enum status status_of(const struct table *table, int ret)
{
	if (ret == -ENOENT || ret == -EEXIST)
		return NOT_FOUND;
	check(table, ret);
	return DONE;
}

enum status cmd_insert(const struct args *args)
{
	const char *key = args->words[0], *text = args->words[1];
	unsigned int flags = (args->options[OPT_NEW] ? RTRIE_INSERT_NEW : 0) |
			     (args->options[OPT_EXISTING] ? RTRIE_INSERT_EXISTING : 0);
	struct table table;
	__u64 value = 0;

	refuse_both(args, OPT_NEW, OPT_EXISTING);
	if (text && !parse_number(text, &value))
		misuse(args, "bad value %s; give a number below 2^64 in decimal or 0x hex",
		       show_string(text));

	table = open_table(args->options[OPT_TABLE], O_RDWR);
	return status_of(&table, rtrie_insert(table.fd, key, check_key(&table, key), value, flags));
}

enum status cmd_delete(const struct args *args)
{
	struct table table = open_table(args->options[OPT_TABLE], O_RDWR);
	const char *key = args->words[0];
	size_t len = check_key(&table, key);

	if (args->options[OPT_PREFIX])
		return check(&table, rtrie_delete_prefix(table.fd, key, len)) ? DONE : NOT_FOUND;
	return status_of(&table, rtrie_delete(table.fd, key, len));
}

enum status cmd_flush(const struct args *args)
{
	struct table table = open_table(args->options[OPT_TABLE], O_RDWR);

	check(&table, rtrie_flush(table.fd));
	return DONE;
}

/* Print the entry that answers @item, whose key is spelled as the table would store it. */
static void print_answer(const struct table *table, enum rtrie_batch_op op,
			 const struct rtrie_item *item)
{
	const char *key = (const char *)(unsigned long)item->key;
	size_t len = op == RTRIE_BATCH_LONGEST ? item->match_len : item->key_len;

	if (table->spec.kind == RTRIE_KIND_DOMAIN)
		key += item->key_len - len;
	print_entry(key, len, item->value, table->spec.kind);
}

static void ask(const struct table *table, enum rtrie_batch_op op, struct rtrie_item *items,
		size_t count)
{
	for (size_t done = 0; done < count;)
		done += check(table, rtrie_batch(table->fd, op, items + done, count - done, 0));
}

static enum status answer_file(const struct table *table, enum rtrie_batch_op op, const char *path)
{
	enum status status = NOT_FOUND;
	struct entries keys = {};

	read_entries(path, table->spec.kind, &keys);
	begin_list();
	for (const struct entry *next = entries_next(&keys, NULL); next;) {
		struct rtrie_item items[BATCH_SIZE];
		size_t count = next_batch(&keys, &next, items);

		ask(table, op, items, count);
		for (size_t i = 0; i < count; i++) {
			if (status_of(table, items[i].result) == DONE) {
				print_answer(table, op, &items[i]);
				status = DONE;
			} else {
				print_miss();
			}
		}
	}
	end_list();
	entries_free(&keys);
	return status;
}

static enum status answer(const struct args *args, enum rtrie_batch_op op)
{
	struct table table = open_table(args->options[OPT_TABLE], O_RDONLY);
	char *key = args->words[0];
	struct rtrie_item item;
	size_t len;

	set_layout(args, LAYOUT_ROW);
	if (args->options[OPT_FILE])
		return answer_file(&table, op, args->options[OPT_FILE]);

	len = rtrie_normalize(table.spec.kind, key, check_key(&table, key));
	item = rtrie_make_item(key, len, 0);
	ask(&table, op, &item, 1);
	if (status_of(&table, item.result) != DONE)
		return NOT_FOUND;

	if (op == RTRIE_BATCH_LOOKUP && !args->options[OPT_JSON])
		print("%llu\n", item.value);
	else
		print_answer(&table, op, &item);
	return DONE;
}

enum status cmd_lookup(const struct args *args)
{
	return answer(args, RTRIE_BATCH_LOOKUP);
}

enum status cmd_longest(const struct args *args)
{
	return answer(args, RTRIE_BATCH_LONGEST);
}
