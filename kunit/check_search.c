// SPDX-License-Identifier: GPL-2.0
/* Judging searches and listings by a pass over the pool. */
#include <linux/sizes.h>

#include "check_search.h"
#include "keys.h"

/* No entry has this value, and a miss must leave it alone. */
#define UNTOUCHED U64_MAX

struct answer {
	int result;
	u64 value;
};

/* Of the keys that cover another, the longest comes last in the pool. */
static struct answer brute_force(struct fixture *f, struct str asked, bool longest)
{
	struct str key = normalized(f, asked);
	const struct entry *e;

	cond_resched();
	for (e = f->pool + f->count; e-- > f->pool;)
		if (e->stored &&
		    (longest ? kind_covers(f->kind, e->key, key) : str_equal(e->key, key)))
			return (struct answer){ longest ? e->key.len : 0, e->value };
	return (struct answer){ -ENOENT, UNTOUCHED };
}

static void check_answer(struct fixture *f, const struct rtrie_query *query, bool longest)
{
	struct str key = { query->key, query->len };
	struct answer right = brute_force(f, key, longest);
	const char *call = longest ? "longest" : "lookup";

	KUNIT_ASSERT_EQ_MSG(f->test, query->result, right.result, "%s %s", call, show(key).text);
	KUNIT_ASSERT_EQ_MSG(f->test, query->value, right.value, "%s %s", call, show(key).text);
}

struct covers {
	struct fixture *f;
	struct str key;
	const struct entry *next;	/* the entry to consider next */
	unsigned int wrong;
};

static const struct entry *next_cover(struct covers *c)
{
	for (; c->next < c->f->pool + c->f->count; c->next++)
		if (c->next->stored && kind_covers(c->f->kind, c->next->key, c->key))
			return c->next++;
	return NULL;
}

/* This runs under the RCU read lock, so it must not end the test. */
static int check_cover(size_t len, u64 value, void *arg)
{
	struct covers *c = arg;
	const struct entry *e = next_cover(c);

	c->wrong += !e || e->key.len != len || e->value != value;
	return 0;
}

static void check_covering(struct fixture *f, struct str key)
{
	struct covers c = { .f = f, .key = normalized(f, key), .next = f->pool };

	KUNIT_ASSERT_EQ(f->test, rtrie_covering(&f->trie, key.bytes, key.len, check_cover, &c), 0);
	KUNIT_ASSERT_TRUE_MSG(f->test, !c.wrong && !next_cover(&c), "covering %s", show(key).text);
}

/* The key after @key is @e's, or there is none. KASAN sees a write beyond it. */
static void check_next_is(struct fixture *f, struct str key, const struct entry *e)
{
	unsigned int size = e ? e->key.len : 0;
	u8 *buf = f->next_key + f->probe_size - size;
	u64 value = UNTOUCHED;
	int len = rtrie_next(&f->trie, key.bytes, key.len, buf, size, &value);

	KUNIT_ASSERT_EQ_MSG(f->test, len, e ? (int)size : -ENOENT, "next %s", show(key).text);
	KUNIT_ASSERT_EQ(f->test, value, e ? e->value : UNTOUCHED);
	if (e)
		KUNIT_ASSERT_MEMEQ(f->test, buf, e->key.bytes, size);
}

static void check_next(struct fixture *f, struct str asked)
{
	struct str key = normalized(f, asked);

	for_each_entry(f, e) {
		if (e->stored && kind_compare(f->kind, e->key, key) > 0) {
			check_next_is(f, asked, e);
			return;
		}
	}
	check_next_is(f, asked, NULL);
}

/* Every search that starts from one key. */
void check_search(struct fixture *f, struct str key)
{
	struct rtrie_query query = { .key = key.bytes, .len = key.len, .value = UNTOUCHED };

	query.result = rtrie_lookup(&f->trie, key.bytes, key.len, &query.value);
	check_answer(f, &query, false);
	query.value = UNTOUCHED;
	query.result = rtrie_longest(&f->trie, key.bytes, key.len, &query.value);
	check_answer(f, &query, true);
	check_covering(f, key);
	check_next(f, key);
}

/* Searches of a batch go side by side only in a large trie. With @large, @trie passes for one. */
void search_batch(struct rtrie *trie, struct rtrie_query *queries, unsigned int count, bool longest,
		  bool large)
{
	trie->counts.bytes += large * SZ_1G;
	if (longest)
		rtrie_longest_many(trie, queries, count);
	else
		rtrie_lookup_many(trie, queries, count);
	trie->counts.bytes -= large * SZ_1G;
}

/* check_search() in batches. The keys are not probes, which the checking would overwrite. */
void check_batch(struct fixture *f, struct rtrie_query *queries, unsigned int count)
{
	for (unsigned int way = 0; way < 4; way++) {
		bool longest = way & 1, large = way & 2;
		unsigned int i;

		for (i = 0; i < count; i++) {
			queries[i].value = UNTOUCHED;
			queries[i].result = INT_MIN;
		}
		search_batch(&f->trie, queries, count, longest, large);
		for (i = 0; i < count; i++)
			check_answer(f, &queries[i], longest);
	}
}

/* Bounds picked blindly would seldom lie under the prefix, so try a few. */
static struct str random_bound(struct fixture *f, struct str prefix)
{
	unsigned int tries = random_below(f, 12);
	struct str bound;

	do {
		bound = random_probe(f);
	} while (tries-- && !kind_covers(f->kind, prefix, bound));
	return bound;
}

struct rtrie_range random_range(struct fixture *f, unsigned int flags)
{
	struct str prefix = random_below(f, 4) ? random_probe(f) : str(""), bound;
	struct rtrie_range range;

	/* Short prefixes cover more. */
	if (random_below(f, 2)) {
		unsigned int cut = prefix.len - min(prefix.len, 1 + random_below(f, 3));

		prefix.len -= cut;
		prefix.bytes += kind_from_right(f->kind) ? cut : 0;
	}
	range = prefix_range(prefix);
	range.flags = flags;
	if (flags & RTRIE_LIST_AFTER) {
		bound = random_bound(f, prefix);
		range.after = bound.bytes;
		range.after_len = bound.len;
	}
	if (flags & RTRIE_LIST_BEFORE) {
		bound = random_bound(f, prefix);
		range.before = bound.bytes;
		range.before_len = bound.len;
	}
	return range;
}

static struct str read_bound(struct fixture *f, const struct listing *l, struct str bound)
{
	return l->range.flags & RTRIE_LIST_LITERAL ? bound : normalized(f, bound);
}

/* Start the fixture's cursor on @range. */
void listing_begin(struct fixture *f, struct listing *l, struct rtrie_range range)
{
	l->range = range;
	l->prefix = normalized(f, (struct str){ range.prefix, range.prefix_len });
	l->after = read_bound(f, l, (struct str){ range.after, range.after_len });
	l->before = read_bound(f, l, (struct str){ range.before, range.before_len });
	l->next = range.flags & RTRIE_LIST_REVERSE ? f->count - 1 : 0;
	KUNIT_ASSERT_EQ(f->test, rtrie_cursor_init(f->cursor, &f->trie, &range), 0);
}

static bool wanted_by(struct fixture *f, const struct listing *l, struct str key)
{
	int margin = l->range.flags & RTRIE_LIST_INCLUSIVE ? 0 : 1;

	if (!kind_covers(f->kind, l->prefix, key))
		return false;
	if (l->range.flags & RTRIE_LIST_AFTER && kind_compare(f->kind, key, l->after) < margin)
		return false;
	return !(l->range.flags & RTRIE_LIST_BEFORE) ||
	       kind_compare(f->kind, l->before, key) >= margin;
}

/* Step the cursor to what is now the next entry in range. Returns that, or NULL at the end. */
struct entry *listing_step(struct fixture *f, struct listing *l)
{
	bool found = rtrie_cursor_next(f->cursor);
	struct str got = found ? (struct str){ f->cursor->key, f->cursor->len } : str("(end)");
	struct str wanted = str("(end)");
	struct entry *e = NULL;

	cond_resched();
	while (!e && l->next >= 0 && l->next < f->count) {
		if (f->pool[l->next].stored && wanted_by(f, l, f->pool[l->next].key)) {
			e = &f->pool[l->next];
			wanted = e->key;
		}
		l->next += l->range.flags & RTRIE_LIST_REVERSE ? -1 : 1;
	}
	KUNIT_ASSERT_TRUE_MSG(f->test, found == !!e && str_equal(got, wanted),
			      "got %s for %s: flags %#x prefix %s after %s before %s",
			      show(got).text, show(wanted).text, l->range.flags,
			      show(l->prefix).text, show(l->after).text, show(l->before).text);
	if (e)
		KUNIT_ASSERT_EQ(f->test, f->cursor->value, e->value);
	return e;
}

/* Returns the number of keys listed. */
unsigned int check_listing(struct fixture *f, struct rtrie_range range)
{
	unsigned int count = 0;
	struct listing l;

	listing_begin(f, &l, range);
	while (listing_step(f, &l))
		count++;
	KUNIT_ASSERT_FALSE(f->test, rtrie_cursor_next(f->cursor));
	return count;
}

/* Readers find the stored entries and no others. This leaves tombstones where they are. */
void check_contents(struct fixture *f)
{
	struct str last = {};

	for_each_entry(f, e) {
		u64 value = UNTOUCHED;
		int ret = rtrie_lookup(&f->trie, e->key.bytes, e->key.len, &value);

		KUNIT_ASSERT_EQ_MSG(f->test, ret, e->stored ? 0 : -ENOENT, "lookup \"%s\"",
				    show(e->key).text);
		KUNIT_ASSERT_EQ(f->test, value, e->stored ? e->value : UNTOUCHED);
		if (e->stored) {
			check_next_is(f, last, e);
			last = e->key;
		}
		cond_resched();
	}
	check_next_is(f, last, NULL);
	KUNIT_ASSERT_EQ(f->test, check_listing(f, (struct rtrie_range){}), rtrie_count(&f->trie));
	check_listing(f, (struct rtrie_range){ .flags = RTRIE_LIST_REVERSE });
}
