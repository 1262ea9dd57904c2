// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: process rtrie|judy KIND
 *
 * Take one table through its life in a user process, on the tapes of the current directory,
 * and print each figure per key as JSON. A wrong answer is an error. KIND is the number of
 * an enum rtrie_kind. tests/process/Makefile builds this, since the trie needs the stand-ins
 * for the kernel that are there.
 *
 * Both peers allocate with the C library's malloc(), in a heap that nothing has used, and
 * pay for its page faults. Judy is linked statically, and its values lie in its own slots.
 */
#include <err.h>
#include <Judy.h>
#include <malloc.h>
#include <stdio.h>
#include <time.h>

#include "layer.h"
#include "tools/common.h"

/* The trie's worker gets a turn after this many calls, as it may in the benchmark's module. */
#define SLICE	64

struct query {
	const u8 *key;
	size_t len;
	u64 answer;
};

struct queries {
	struct query *at;
	size_t count;
};

/* Each function returns whether the answer was right. A listing gets the keys in order. */
typedef bool (*call_fn)(const struct query *query);

struct peer {
	call_fn insert, lookup, first, next, delete;
};

static struct rtrie trie;
static struct rtrie_cursor cursor;

static bool trie_insert(const struct query *q)
{
	return !rtrie_insert(&trie, q->key, q->len, q->answer);
}

static bool trie_lookup(const struct query *q)
{
	u64 value;

	return (rtrie_lookup(&trie, q->key, q->len, &value) ? 0 : value) == q->answer;
}

static bool trie_next(const struct query *q)
{
	return (rtrie_cursor_next(&cursor) ? cursor.value : 0) == q->answer;
}

static bool trie_first(const struct query *q)
{
	return !rtrie_cursor_init(&cursor, &trie, NULL) && trie_next(q);
}

static bool trie_delete(const struct query *q)
{
	return !rtrie_delete(&trie, q->key, q->len, NULL);
}

static void *judy;
static u8 judy_key[RTRIE_KEY_MAX + 1];

static bool holds(const unsigned long *slot, const struct query *q)
{
	return (slot ? *slot : 0) == q->answer;
}

static bool judy_insert(const struct query *q)
{
	unsigned long *slot;

	JSLI(slot, judy, q->key);
	if (slot == PJERR || *slot)
		return false;
	*slot = q->answer;
	return true;
}

static bool judy_lookup(const struct query *q)
{
	unsigned long *slot;

	JSLG(slot, judy, q->key);
	return holds(slot, q);
}

static bool judy_first(const struct query *q)
{
	unsigned long *slot;

	judy_key[0] = 0;
	JSLF(slot, judy, judy_key);
	return holds(slot, q);
}

static bool judy_next(const struct query *q)
{
	unsigned long *slot;

	JSLN(slot, judy, judy_key);
	return holds(slot, q);
}

static bool judy_delete(const struct query *q)
{
	int deleted;

	JSLD(deleted, judy, q->key);
	return deleted == 1;
}

/*
 * Judy's keys end at a NUL. So the NUL after each label of a reversed host name becomes a 1,
 * which keeps the order. The array ends with a query whose answer is "absent".
 */
static struct queries read_queries(const char *path)
{
	struct tape tape = read_tape(path);
	struct queries all = { must_calloc(tape.records + 1, sizeof(*all.at)) };
	u8 *text = must_calloc((void *)tape.end - (void *)tape.first, 1);

	for (struct bench_record *rec = tape.first; rec < tape.end; rec = bench_next(rec)) {
		all.at[all.count++] = (struct query){ text, bench_len(rec), rec->answer };
		for (size_t i = 0; i < bench_len(rec); i++)
			*text++ = rec->key[i] ?: 1;
		text++;
	}
	return all;
}

static double cpu_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return now.tv_sec * 1e9 + now.tv_nsec;
}

/* What malloc() has handed out, with its headers and rounding but without its free chunks. */
static size_t heap_bytes(void)
{
	struct mallinfo2 info = mallinfo2();

	return info.uordblks + info.hblkhd;
}

/* Return the nanoseconds for each call, which include freeing what it has retired. */
static double play(const char *name, call_fn call, const struct query *at, size_t count)
{
	double began = cpu_ns();

	for (size_t i = 0; i < count; i++) {
		if (!call(&at[i]))
			errx(1, "%s: wrong answer", name);
		if (i % SLICE == 0)
			cond_resched();
	}
	rtrie_barrier();
	return (cpu_ns() - began) / count;
}

/* The first third only warms the caches. */
static double search(const char *name, call_fn call, struct queries all)
{
	size_t warm = all.count / 3;

	play(name, call, all.at, warm);
	return play(name, call, all.at + warm, all.count - warm);
}

static void measure(const struct peer *peer)
{
	struct queries shuffled = read_queries("shuffled"), sorted = read_queries("sorted");
	struct queries hits = read_queries("hit"), misses = read_queries("miss");
	struct queries deletes = read_queries("delete");
	size_t before = heap_bytes(), keys = shuffled.count;
	double insert = play("insert", peer->insert, shuffled.at, keys);
	double bytes = (double)(heap_bytes() - before) / keys;

	printf("{\"insert\": %.2f, \"bytes\": %.2f", insert, bytes);
	printf(", \"hit\": %.2f", search("hit", peer->lookup, hits));
	printf(", \"miss\": %.2f", search("miss", peer->lookup, misses));
	play("list", peer->first, sorted.at, 1);
	printf(", \"list\": %.2f", play("list", peer->next, sorted.at + 1, sorted.count));
	printf(", \"delete\": %.2f}\n", play("delete", peer->delete, deletes.at, deletes.count));
	play("emptiness", peer->first, sorted.at + sorted.count, 1);
}

static const struct peer trie_peer = {
	trie_insert, trie_lookup, trie_first, trie_next, trie_delete
};

static const struct peer judy_peer = {
	judy_insert, judy_lookup, judy_first, judy_next, judy_delete
};

int main(int argc, char **argv)
{
	if (argc != 3)
		errx(2, "usage: process rtrie|judy KIND");
	WARN_ON_ONCE(rtrie_lib_init());
	rtrie_init_kind(&trie, parse_number(argv[2]));
	if (!strcmp(argv[1], "rtrie"))
		measure(&trie_peer);
	else if (!strcmp(argv[1], "judy"))
		measure(&judy_peer);
	else
		errx(2, "no peer '%s'", argv[1]);
	return 0;
}
