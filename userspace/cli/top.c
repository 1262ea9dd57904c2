// SPDX-License-Identifier: GPL-2.0
/*
 * The top command, which adds up the values of a listing as it goes by. A "group" is all keys
 * that are the same once cut to the depth, and the "start" of a name or suffix is its right end.
 *
 * The keys of a group need not be adjacent: "/a.b" lies between "/a" and "/a/c". But all that
 * start with the same bytes are. So a group stays open until a key comes that does not start
 * with the group's, and the open groups are a stack of ever longer starts of the last key.
 */
#include <errno.h>

#include "cli.h"

/* A sum stops here, so that it neither wraps round nor reads as an exception. */
#define SUM_MAX		(RTRIE_NOMATCH - 1)

/**
 * struct tally - the sums so far
 * @ranking: Receives each group when it closes.
 * @depth: The argument of --depth.
 * @open: How many @groups are open.
 * @groups: For each, the length of its key and the sum of its values.
 * @last_len: Bytes in @last.
 * @last: The last key.
 */
struct tally {
	struct ranking ranking;
	__u64 depth;
	size_t open;
	struct group {
		size_t len;
		__u64 sum;
	} groups[RTRIE_KEY_MAX + 1];
	size_t last_len;
	char last[RTRIE_KEY_MAX];
};

/* The length of the start of @key that has @depth labels, components or bytes, or of all of it. */
static size_t cut(enum rtrie_kind kind, const char *key, size_t len, __u64 depth)
{
	if (!has_components(kind) || !depth || depth > len)
		return depth < len ? depth : len;

	for (size_t at = 1; at < len; at++) {
		bool ends = kind == RTRIE_KIND_DOMAIN ? key[len - 1 - at] == '.' :
							key[at] == '/' && key[at - 1] != '/';

		if (ends && !--depth)
			return at;
	}
	return len;
}

static const char *start_of(const struct tally *tally, const char *key, size_t len, size_t part)
{
	return reads_from_right(tally->ranking.kind) ? key + len - part : key;
}

/* Close the groups that @key does not start with, or all if it is NULL. */
static int close_groups(struct tally *tally, const char *key, size_t len)
{
	for (; tally->open; tally->open--) {
		const struct group *group = &tally->groups[tally->open - 1];
		const char *name = start_of(tally, tally->last, tally->last_len, group->len);
		int err;

		if (key && group->len <= len &&
		    !memcmp(name, start_of(tally, key, len, group->len), group->len))
			break;
		err = ranking_offer(&tally->ranking, name, group->len, group->sum);
		if (err)
			return err;
	}
	return 0;
}

static int add_up(const struct rtrie_entry *entry, void *arg)
{
	const char *key = (const char *)entry->key;
	struct tally *tally = arg;
	struct group *group;
	size_t len;
	int err;

	/* An exception is no count. */
	if (entry->value == RTRIE_NOMATCH)
		return 0;
	err = close_groups(tally, key, entry->key_len);
	if (err)
		return err;
	memcpy(tally->last, key, entry->key_len);
	tally->last_len = entry->key_len;

	len = cut(tally->ranking.kind, key, entry->key_len, tally->depth);
	if (!tally->open || tally->groups[tally->open - 1].len != len)
		tally->groups[tally->open++] = (struct group){ .len = len };
	group = &tally->groups[tally->open - 1];
	group->sum = entry->value < SUM_MAX - group->sum ? group->sum + entry->value : SUM_MAX;
	return 0;
}

/* Like every listing, this starts again if the table is swapped meanwhile. */
static void rank(const struct table *table, const struct rtrie_range *range, struct tally *tally)
{
	int err = -EAGAIN;

	for (int i = 0; i < LIST_ATTEMPTS && err == -EAGAIN; i++) {
		ranking_clear(&tally->ranking);
		tally->open = 0;
		err = rtrie_list(table->fd, range, add_up, tally);
	}
	check(table, err);
	check(table, close_groups(tally, NULL, 0));
	ranking_sort(&tally->ranking);
}

enum status cmd_top(const struct args *args)
{
	struct tally tally = {
		.ranking.limit = number_option(args, OPT_LIMIT, ~0ULL),
		.depth = number_option(args, OPT_DEPTH, ~0ULL),
	};
	struct table table = open_table(args->options[OPT_TABLE], O_RDONLY);
	const char *prefix = args->words[0] ?: "";
	struct rtrie_range range = { .prefix = prefix, .prefix_len = check_key(&table, prefix) };
	struct ranking *ranking = &tally.ranking;
	enum status status;

	ranking->kind = table.spec.kind;
	if (ranking->limit)
		rank(&table, &range, &tally);

	set_layout(args, LAYOUT_ROW);
	begin_list();
	for (size_t i = 0; i < ranking->count; i++) {
		const struct entry *entry = ranking->entries[i];

		print_entry(entry->key, entry->len, entry->value, ranking->kind);
	}
	end_list();
	status = ranking->count ? DONE : NOT_FOUND;
	ranking_clear(ranking);
	return status;
}
