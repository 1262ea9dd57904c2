// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: count bytes|path|domain|suffix <KEYS
 *
 * Do each operation once for each key, in a fixed random order, and have callgrind write a
 * profile of each. Its label is the operation's name, its calls and its allocations.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <linux/rtrie.h>
#include <valgrind/callgrind.h>

#include "layer.h"

#define BATCH 64

struct keys {
	struct rtrie_query *at;
	size_t count;
	size_t given;	/* to a build */
};

static struct rtrie trie;
static struct rtrie_cursor cursor;

static void add_key(struct keys *keys, const char *before, const void *key, size_t len,
		    const char *after)
{
	char *copy = malloc(strlen(before) + len + strlen(after) + 1), *end;

	keys->at = reallocarray(keys->at, roundup_pow_of_two(keys->count + 1), sizeof(*keys->at));
	if (!copy || !keys->at)
		err(1, "cannot hold the keys");
	end = stpcpy(mempcpy(stpcpy(copy, before), key, len), after);
	keys->at[keys->count++] = (struct rtrie_query){ copy, end - copy };
}

/* The trie sorts the lines, and leaves out those that repeat. */
static struct keys read_sorted(void)
{
	struct keys keys = {};
	char *line = NULL;
	size_t room;
	ssize_t len;

	for (size_t number = 1; (len = getline(&line, &room, stdin)) > 0; number++)
		if (rtrie_store(&trie, line, len - (line[len - 1] == '\n'), 0, NULL) < 0)
			errx(1, "line %zu cannot be a key", number);
	rtrie_for_each(&trie, &cursor)
		add_key(&keys, "", cursor.key, cursor.len, "");
	if (!keys.count)
		errx(1, "there are no keys");
	rtrie_destroy(&trie, NULL, NULL);
	return keys;
}

static struct keys shuffled(const struct keys *keys, const char *before, const char *after)
{
	struct keys copy = {};

	for (size_t i = 0; i < keys->count; i++) {
		add_key(&copy, before, keys->at[i].key, keys->at[i].len, after);
		swap(copy.at[i], copy.at[reciprocal_scale(get_random_u32(), i + 1)]);
	}
	return copy;
}

/* Keys that each have one byte changed, and are not in the trie. */
static struct keys absent(const struct keys *keys)
{
	struct keys copy = shuffled(keys, "", "");
	size_t count = 0;

	for (struct rtrie_query *q = copy.at; q < copy.at + copy.count; q++) {
		((u8 *)q->key)[reciprocal_scale(get_random_u32(), q->len)] ^= 1;
		if (rtrie_lookup(&trie, q->key, q->len, NULL))
			copy.at[count++] = *q;
	}
	copy.count = count;
	return copy;
}

/* Each of these returns whether the trie gave the answer that its name promises. */
static bool insert(struct rtrie_query *q)
{
	return !rtrie_insert(&trie, q->key, q->len, 0);
}

static bool hit(struct rtrie_query *q)
{
	return !rtrie_lookup(&trie, q->key, q->len, &q->value);
}

static bool miss(struct rtrie_query *q)
{
	return !hit(q);
}

static bool longest(struct rtrie_query *q)
{
	return rtrie_longest(&trie, q->key, q->len, &q->value) != -ENOENT;
}

static bool step(struct rtrie_query *q)
{
	return rtrie_cursor_next(&cursor);
}

static bool delete(struct rtrie_query *q)
{
	return !rtrie_delete(&trie, q->key, q->len, NULL);
}

static int next_key(const void **key, size_t *len, u64 *value, void *arg)
{
	struct keys *keys = arg;

	if (keys->given == keys->count)
		return 0;
	*key = keys->at[keys->given].key;
	*len = keys->at[keys->given++].len;
	*value = 0;
	return 1;
}

static void begin(void)
{
	rtrie_barrier();
	atomic_long_set(&allocations, 0);
	CALLGRIND_ZERO_STATS;
}

/* Freeing the nodes that updates retire is part of their cost. */
static void end(const char *name, size_t calls)
{
	char label[100];

	rtrie_barrier();
	CALLGRIND_TOGGLE_COLLECT;
	snprintf(label, sizeof(label), "%s,%zu,%ld", name, calls, atomic_read(&allocations));
	CALLGRIND_DUMP_STATS_AT(label);
	CALLGRIND_TOGGLE_COLLECT;
}

static __always_inline void count_each(const char *name, bool (*call)(struct rtrie_query *q),
				       struct keys keys)
{
	begin();
	for (size_t i = 0; i < keys.count; i++)
		WARN_ON_ONCE(!call(&keys.at[i]));
	end(name, keys.count);
}

static void count_batches(struct keys keys)
{
	begin();
	for (size_t i = 0; i < keys.count; i += BATCH)
		rtrie_lookup_many(&trie, keys.at + i, min_t(size_t, BATCH, keys.count - i));
	end("batched lookup", keys.count);
}

int main(int argc, char **argv)
{
	/* What makes a key into one that it covers. */
	static const struct {
		const char *name, *before, *after;
	} kinds[] = {
		[RTRIE_KIND_BYTES] = { "bytes", "", "more" },
		[RTRIE_KIND_PATH] = { "path", "", "/file" },
		[RTRIE_KIND_DOMAIN] = { "domain", "www.", "" },
		[RTRIE_KIND_SUFFIX] = { "suffix", "erom", "" },
	};
	enum rtrie_kind kind = 0;
	struct keys keys;

	while (argc != 2 || strcmp(argv[1], kinds[kind].name))
		if (++kind == ARRAY_SIZE(kinds))
			errx(1, "the kind is bytes, path, domain or suffix");
	WARN_ON_ONCE(rtrie_lib_init());
	rtrie_init_kind(&trie, kind);
	keys = read_sorted();

	count_each("insert", insert, shuffled(&keys, "", ""));
	count_each("lookup hit", hit, shuffled(&keys, "", ""));
	count_each("lookup miss", miss, absent(&keys));
	count_batches(shuffled(&keys, "", ""));
	count_each("longest match", longest,
		   shuffled(&keys, kinds[kind].before, kinds[kind].after));
	rtrie_cursor_init(&cursor, &trie, NULL);
	count_each("listing", step, keys);
	count_each("delete", delete, shuffled(&keys, "", ""));

	begin();
	WARN_ON_ONCE(rtrie_build(&trie, next_key, &keys, NULL));
	end("build", keys.count);
	return 0;
}
