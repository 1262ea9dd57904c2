// SPDX-License-Identifier: GPL-2.0
/* The exported calls, cursors aside, against brute force and against their kernel-doc. */
#include "check.h"
#include "keys.h"
#include "trie/inspect.h"

enum call { STORE, INSERT, REPLACE, CMPXCHG, DELETE, CALLS };

/* The first guess is wrong in one bit, and must change nothing. */
static int cmpxchg_until_right(struct fixture *f, const struct entry *e, struct str key, u64 value)
{
	u64 old = e->value ^ BIT_ULL(random_below(f, 64));
	int ret = rtrie_cmpxchg(&f->trie, key.bytes, key.len, &old, value);

	KUNIT_ASSERT_EQ(f->test, ret, e->stored ? -EAGAIN : -ENOENT);
	if (e->stored)
		KUNIT_ASSERT_EQ(f->test, old, e->value);
	return rtrie_cmpxchg(&f->trie, key.bytes, key.len, &old, value);
}

static void update_by(struct fixture *f, struct entry *e, enum call call)
{
	static const int results[CALLS][2] = {
		[STORE] = { 0, 1 },
		[INSERT] = { 0, -EEXIST },
		[REPLACE] = { -ENOENT, 0 },
		[CMPXCHG] = { -ENOENT, 0 },
		[DELETE] = { -ENOENT, 0 },
	};
	u64 value = random_value(f, e), old = 0, *want_old = random_below(f, 2) ? &old : NULL;
	struct str key = respell(f, e->key);
	int ret;

	if (call == STORE)
		ret = rtrie_store(&f->trie, key.bytes, key.len, value, want_old);
	else if (call == INSERT)
		ret = rtrie_insert(&f->trie, key.bytes, key.len, value);
	else if (call == REPLACE)
		ret = rtrie_replace(&f->trie, key.bytes, key.len, value, want_old);
	else if (call == CMPXCHG)
		ret = cmpxchg_until_right(f, e, key, value);
	else
		ret = rtrie_delete(&f->trie, key.bytes, key.len, want_old);

	KUNIT_ASSERT_EQ_MSG(f->test, ret, results[call][e->stored], "call %d on \"%s\"", call,
			    show(key).text);
	KUNIT_ASSERT_EQ(f->test, old,
			want_old && e->stored && call != INSERT && call != CMPXCHG ? e->value : 0);
	if (ret >= 0) {
		e->stored = call != DELETE;
		e->value = value;
	}
}

static void updates_take_any_spelling(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 60);
	unsigned int step;

	/* The module draws the priorities. */
	f->paper = NULL;
	for (step = 1; step <= 500; step++) {
		update_by(f, random_entry(f), random_below(f, CALLS));
		if (step % 100 == 0)
			check_all(f);
	}
}

static void searches_agree_with_brute_force(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 120);
	unsigned int percent, i;

	for (percent = 0; percent <= 100; percent += 25) {
		fixture_fill(f, percent);
		fixture_toggle(f, &f->pool[0]);
		for (i = 0; i < 150; i++)
			check_search(f, random_probe(f));
	}
}

static void batches_agree_with_brute_force(struct kunit *test)
{
	static const unsigned int counts[] = { 0, 1, 3, 4, 15, 16, 17, 20, 33, 257 };
	struct fixture *f = fixture_random(test, test->param_value, 120);
	struct rtrie_query *queries = must_alloc(test, 257 * sizeof(*queries));
	unsigned int i;

	for (i = 0; i < 257; i++) {
		struct str key = random_probe(f);

		queries[i].key = memcpy(must_alloc(test, key.len), key.bytes, key.len);
		queries[i].len = key.len;
	}
	check_batch(f, queries, 20);
	fixture_fill(f, 70);
	/* Each batch ends with the array, where KASAN sees a step too far. */
	for (i = 0; i < ARRAY_SIZE(counts); i++)
		check_batch(f, queries + 257 - counts[i], counts[i]);
}

/* Answers written out, lest the module and the brute force share a misreading. */
static void longest_match_by_example(struct kunit *test)
{
	static const struct {
		enum rtrie_kind kind;
		const char *rules[3];
		const char *key;
		int result;
	} examples[] = {
		{ RTRIE_KIND_BYTES, { "/etc/pass" }, "/etc/passwd", 9 },
		{ RTRIE_KIND_BYTES, { "a", "abc" }, "abd", 1 },
		{ RTRIE_KIND_BYTES, { "a" }, "A", -ENOENT },
		{ RTRIE_KIND_PATH, { "/etc/pass" }, "/etc/passwd", -ENOENT },
		{ RTRIE_KIND_PATH, { "/etc", "/etc/pass" }, "/etc/passwd", 4 },
		{ RTRIE_KIND_PATH, { "/etc" }, "/etc//", 4 },
		{ RTRIE_KIND_PATH, { "/etc" }, "/etc/../usr", 4 },
		{ RTRIE_KIND_PATH, { "/" }, "/etc", 1 },
		{ RTRIE_KIND_PATH, { "/" }, "etc", -ENOENT },
		{ RTRIE_KIND_PATH, { "" }, "etc", 0 },
		{ RTRIE_KIND_DOMAIN, { "x.com" }, "A.X.Com.", 5 },
		{ RTRIE_KIND_DOMAIN, { "x.com" }, "ax.com", -ENOENT },
		{ RTRIE_KIND_DOMAIN, { "x.com" }, "x.com..", -ENOENT },
		{ RTRIE_KIND_DOMAIN, { "com", "x.com" }, "ax.com", 3 },
		{ RTRIE_KIND_DOMAIN, { ".x.com" }, "a.b.X.com.", 6 },
		{ RTRIE_KIND_DOMAIN, { ".x.com" }, "x.com", -ENOENT },
		{ RTRIE_KIND_DOMAIN, { ".x.com" }, "ax.com", -ENOENT },
		{ RTRIE_KIND_DOMAIN, { ".x.com" }, ".x.com", 6 },
		{ RTRIE_KIND_DOMAIN, { "x.com" }, ".x.com", 5 },
		{ RTRIE_KIND_DOMAIN, { "x.com", ".x.com" }, "a.x.com", 6 },
		{ RTRIE_KIND_DOMAIN, { "x.com", ".x.com" }, "x.com", 5 },
		{ RTRIE_KIND_DOMAIN, { ".x.com", "a.x.com" }, "ba.x.com", 6 },
		{ RTRIE_KIND_DOMAIN, { "\xe0" }, "\xc0", -ENOENT },
		{ RTRIE_KIND_DOMAIN, { "" }, "x.com", 0 },
		{ RTRIE_KIND_SUFFIX, { ".so" }, "/libc.so", 3 },
		{ RTRIE_KIND_SUFFIX, { ".so", "c.so" }, "/libc.so", 4 },
		{ RTRIE_KIND_SUFFIX, { ".so" }, "/libc.so.6", -ENOENT },
		{ RTRIE_KIND_SUFFIX, { ".so" }, "/libc.SO", -ENOENT },
		{ RTRIE_KIND_SUFFIX, { ".so" }, "libc.so.", -ENOENT },
		{ RTRIE_KIND_SUFFIX, { "a.." }, "/aa..", 3 },
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(examples); i++) {
		struct fixture *f = fixture_of(test, examples[i].kind, examples[i].rules);
		struct str key = str(examples[i].key);

		fixture_fill(f, 100);
		KUNIT_EXPECT_EQ_MSG(test, rtrie_longest(&f->trie, key.bytes, key.len, NULL),
				    examples[i].result, "example %u", i);
		check_search(f, key);
	}
}

static int add_up(size_t len, u64 value, void *sum)
{
	*(u64 *)sum += value;
	return value == 100 ? -EACCES : 0;
}

static void covering_adds_up_rights_along_a_path(struct kunit *test)
{
	struct rtrie *trie = &fixture_new(test, RTRIE_KIND_PATH, 0)->trie;
	u64 sum = 0;

	KUNIT_ASSERT_EQ(test, rtrie_insert(trie, "/", 1, 1), 0);
	KUNIT_ASSERT_EQ(test, rtrie_insert(trie, "/home/an", 8, 2), 0);
	KUNIT_ASSERT_EQ(test, rtrie_insert(trie, "/home/ann", 9, 4), 0);
	KUNIT_EXPECT_EQ(test, rtrie_covering(trie, "/home/ann/notes", 15, add_up, &sum), 0);
	KUNIT_EXPECT_EQ(test, sum, 5);

	sum = 0;
	KUNIT_ASSERT_EQ(test, rtrie_insert(trie, "/home", 5, 100), 0);
	KUNIT_EXPECT_EQ(test, rtrie_covering(trie, "/home/ann/notes", 15, add_up, &sum), -EACCES);
	KUNIT_EXPECT_EQ(test, sum, 101);
}

/* One buffer holds each key in turn, and one that is a byte too small stays as it is. */
static void next_works_in_place(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 120);
	u8 *buf = must_alloc(test, f->probe_size), *key = NULL;
	int len = 0;

	fixture_fill(f, 80);
	for_each_entry(f, e) {
		if (!e->stored)
			continue;
		if (e->key.len)
			KUNIT_ASSERT_EQ(test, rtrie_next(&f->trie, key, len, buf, e->key.len - 1,
							 NULL), -ENOBUFS);
		len = rtrie_next(&f->trie, key, len, buf, f->probe_size, NULL);
		KUNIT_ASSERT_EQ(test, len, e->key.len);
		KUNIT_ASSERT_MEMEQ(test, buf, e->key.bytes, len);
		key = buf;
	}
	KUNIT_EXPECT_EQ(test, rtrie_next(&f->trie, key, len, buf, f->probe_size, NULL), -ENOENT);
}

static void pointers_need_no_casts(struct kunit *test)
{
	static DEFINE_RTRIE_KIND(trie, RTRIE_KIND_DOMAIN);
	u64 old = 0;

	KUNIT_ASSERT_EQ(test, rtrie_insert(&trie, "x.com", 5, rtrie_ptr_value(test)), 0);
	KUNIT_EXPECT_PTR_EQ(test, rtrie_lookup_ptr(&trie, "X.com.", 6), test);
	KUNIT_EXPECT_NULL(test, rtrie_lookup_ptr(&trie, "a.x.com", 7));
	KUNIT_EXPECT_PTR_EQ(test, rtrie_longest_ptr(&trie, "a.x.com", 7), test);
	KUNIT_EXPECT_NULL(test, rtrie_longest_ptr(&trie, "ax.com", 6));
	KUNIT_EXPECT_EQ(test, rtrie_delete(&trie, "x.com", 5, &old), 0);
	KUNIT_EXPECT_PTR_EQ(test, rtrie_value_ptr(old), test);
}

static void value_is_any_u64(struct kunit *test)
{
	static const u64 values[] = { 0, 1, U32_MAX, BIT_ULL(63), -ENOENT, U64_MAX };
	struct fixture *f = FIXTURE_OF(test, "a", "ab");
	unsigned int i;
	u64 value;

	for (i = 0; i < ARRAY_SIZE(values); i++) {
		KUNIT_ASSERT_EQ(test, rtrie_insert(&f->trie, "a", 1, values[i]), 0);
		/* The value moves to another node as a child comes and goes. */
		fixture_toggle(f, entry_of(f, "ab"));
		KUNIT_ASSERT_EQ(test, rtrie_lookup(&f->trie, "a", 1, &value), 0);
		KUNIT_EXPECT_EQ(test, value, values[i]);
		KUNIT_ASSERT_EQ(test, rtrie_delete(&f->trie, "a", 1, NULL), 0);
	}
}

/* Were priorities not random, sorted keys would make lists: 127.5 sidesteps a key. */
static void drawn_priorities_balance_sorted_keys(struct kunit *test)
{
	struct fixture *f = fixture_new(test, RTRIE_KIND_BYTES, 0);
	u8 byte = 0;

	do {
		KUNIT_ASSERT_EQ(test, rtrie_insert(&f->trie, &byte, 1, 0), 0);
	} while (++byte);
	KUNIT_EXPECT_LT(test, stat_of(f).sidesteps_sum, 256 * 25);
}

static void delete_prefix_releases_what_it_covers(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 60);
	unsigned int round;
	long removed = 0;

	for (round = 0; round < 30; round++) {
		struct rtrie_range range = random_range(f, 0);

		if (rtrie_count(&f->trie) < f->count / 2)
			fixture_fill(f, 70);
		removed += fixture_delete_prefix(f, (struct str){ range.prefix, range.prefix_len });
		check_all(f);
	}
	KUNIT_EXPECT_GT(test, removed, 0);
}

static void delete_prefix_needs_no_callback(struct kunit *test)
{
	static const char *const keys[] = { "/a", "/a.", "/a/b", "/a/c", "/ab", NULL };
	struct fixture *f = fixture_of(test, RTRIE_KIND_PATH, keys);

	fixture_fill(f, 100);
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix(&f->trie, "/a/", 3, NULL, NULL), 3);
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix(&f->trie, "/a", 2, NULL, NULL), 0);
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix(&f->trie, "/ab", 3, NULL, NULL), 1);
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix(&f->trie, NULL, 0, NULL, NULL), 1);
	KUNIT_EXPECT_EQ(test, stat_of(f).bytes, 0);
}

static void destroy_releases_all_and_leaves_a_usable_trie(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 50);
	unsigned int percent;

	for (percent = 0; percent <= 100; percent += 50) {
		fixture_fill(f, percent);
		check_all(f);
		fixture_destroy(f);
		check_all(f);
	}
}

/* It is never destroyed, so kmemleak sees whatever it holds once the module has gone. */
static void static_trie_without_keys_holds_nothing(struct kunit *test)
{
	static DEFINE_RTRIE(trie);

	KUNIT_EXPECT_EQ(test, rtrie_insert(&trie, "A/", 2, 1), 0);
	KUNIT_EXPECT_EQ(test, rtrie_insert(&trie, "a", 1, 2), 0);
	KUNIT_EXPECT_EQ(test, rtrie_longest(&trie, "A/b", 3, NULL), 2);
	KUNIT_EXPECT_EQ(test, rtrie_delete(&trie, "A/", 2, NULL), 0);
	KUNIT_EXPECT_EQ(test, rtrie_delete(&trie, "a", 1, NULL), 0);
	KUNIT_EXPECT_EQ(test, rtrie_count(&trie), 0);
}

static void swap_fixtures(struct fixture *a, struct fixture *b)
{
	KUNIT_ASSERT_EQ(a->test, rtrie_swap(&a->trie, &b->trie), 0);
	swap(a->pool, b->pool);
	swap(a->paper, b->paper);
	swap(a->draws, b->draws);
	check_all(a);
	check_all(b);
}

static void swap_exchanges_contents(struct kunit *test)
{
	struct fixture *a = fixture_random(test, test->param_value, 40), *b = fixture_twin(a);
	struct listing listing;

	swap_fixtures(a, b);
	fixture_fill(a, 50);
	swap_fixtures(a, b);
	fixture_fill(a, 50);
	swap_fixtures(b, a);
	swap_fixtures(a, a);

	/* A cursor goes on in the new contents, even when the old are freed. */
	listing_begin(a, &listing, (struct rtrie_range){});
	KUNIT_ASSERT_NOT_NULL(test, listing_step(a, &listing));
	KUNIT_ASSERT_EQ(test, rtrie_swap(&a->trie, &b->trie), 0);
	rtrie_destroy(&b->trie, NULL, NULL);
	swap(a->pool, b->pool);
	while (listing_step(a, &listing))
		;
}

/* Like any trie without keys it is not destroyed, and kmemleak is the judge. */
static void trie_emptied_by_a_swap_holds_nothing(struct kunit *test)
{
	struct fixture *f = fixture_new(test, RTRIE_KIND_BYTES, 0);
	struct rtrie *aside = must_alloc(test, sizeof(*aside));

	rtrie_init(aside);
	KUNIT_EXPECT_EQ(test, rtrie_insert(aside, "ab", 2, 0), 0);
	KUNIT_EXPECT_EQ(test, rtrie_insert(aside, "a", 1, 0), 0);
	KUNIT_EXPECT_EQ(test, rtrie_swap(aside, &f->trie), 0);
	KUNIT_EXPECT_EQ(test, rtrie_count(aside), 0);
}

static void swap_refuses_another_kind(struct kunit *test)
{
	struct fixture *paths = fixture_new(test, RTRIE_KIND_PATH, 0);
	struct fixture *f = FIXTURE_OF(test, "a");

	fixture_fill(f, 100);
	KUNIT_EXPECT_EQ(test, rtrie_swap(&f->trie, &paths->trie), -EINVAL);
	check_all(f);
}

static void many_pairs_swap_all_or_none(struct kunit *test)
{
	struct fixture *paths = fixture_new(test, RTRIE_KIND_PATH, 0), *f[6];
	static const char *const keys[][2] = { { "a" }, { "b" }, { "c" }, { "d" }, { "e" }, {} };
	struct rtrie_pair pairs[3];

	for (int i = 0; i < ARRAY_SIZE(f); i++) {
		f[i] = fixture_of(test, RTRIE_KIND_BYTES, keys[i]);
		fixture_fill(f[i], 100);
	}
	for (int i = 0; i < ARRAY_SIZE(pairs); i++)
		pairs[i] = (struct rtrie_pair){ &f[i]->trie, &f[5 - i]->trie };

	pairs[2].b = &paths->trie;
	KUNIT_EXPECT_EQ(test, rtrie_swap_many(pairs, 3), -EINVAL);
	pairs[2].b = pairs[0].a;
	KUNIT_EXPECT_EQ(test, rtrie_swap_many(pairs, 3), -EINVAL);
	pairs[2].b = &f[3]->trie;
	KUNIT_EXPECT_EQ(test, rtrie_swap_many(pairs, RTRIE_SWAP_MAX + 1), -EINVAL);
	KUNIT_EXPECT_EQ(test, rtrie_swap_many(pairs, 0), 0);
	for (int i = 0; i < ARRAY_SIZE(f); i++)
		check_all(f[i]);

	KUNIT_EXPECT_EQ(test, rtrie_swap_many(pairs, 3), 0);
	for (int i = 0; i < 5; i++) {
		KUNIT_EXPECT_EQ(test, rtrie_lookup(&f[5 - i]->trie, keys[i][0], 1, NULL), 0);
		KUNIT_EXPECT_EQ(test, rtrie_count(&f[i]->trie), !!i);
	}
	KUNIT_EXPECT_EQ(test, rtrie_swap_many(pairs, 3), 0);
	for (int i = 0; i < ARRAY_SIZE(f); i++)
		check_all(f[i]);
}

/* Whether the generation has risen since the last call. */
static bool has_risen(const struct rtrie *trie, u64 *last)
{
	u64 before = *last;

	*last = rtrie_generation(trie);
	return *last > before;
}

static int one_key(const void **key, size_t *len, u64 *value, void *given)
{
	*key = "k";
	*len = 1;
	*value = 0;
	return !(*(int *)given)++;
}

static void each_change_raises_the_generation(struct kunit *test)
{
	struct rtrie *trie = &fixture_new(test, RTRIE_KIND_BYTES, 0)->trie;
	struct rtrie *other = &fixture_new(test, RTRIE_KIND_BYTES, 0)->trie;
	u64 last = rtrie_generation(trie), old = 9;
	int given = 0;

	KUNIT_EXPECT_EQ(test, rtrie_build(trie, one_key, &given, NULL), 0);
	KUNIT_EXPECT_TRUE(test, has_risen(trie, &last));
	KUNIT_EXPECT_EQ(test, rtrie_insert(trie, "ab", 2, 0), 0);
	KUNIT_EXPECT_TRUE(test, has_risen(trie, &last));
	KUNIT_EXPECT_EQ(test, rtrie_store_locked(trie, "ab", 2, 1, NULL, GFP_KERNEL), 1);
	KUNIT_EXPECT_TRUE(test, has_risen(trie, &last));

	KUNIT_EXPECT_EQ(test, rtrie_insert(trie, "ab", 2, 0), -EEXIST);
	KUNIT_EXPECT_EQ(test, rtrie_cmpxchg(trie, "ab", 2, &old, 2), -EAGAIN);
	KUNIT_EXPECT_EQ(test, rtrie_delete(trie, "a", 1, NULL), -ENOENT);
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix(trie, "b", 1, NULL, NULL), 0);
	KUNIT_EXPECT_EQ(test, rtrie_generation(trie), last);

	/* The other trie's is lower, and must not come along with its contents. */
	for (int i = 0; i < 2; i++) {
		KUNIT_EXPECT_EQ(test, rtrie_swap(trie, other), 0);
		KUNIT_EXPECT_TRUE(test, has_risen(trie, &last));
	}
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix(trie, "a", 1, NULL, NULL), 1);
	KUNIT_EXPECT_TRUE(test, has_risen(trie, &last));
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix(trie, "", 0, NULL, NULL), 1);
	KUNIT_EXPECT_TRUE(test, has_risen(trie, &last));
	KUNIT_EXPECT_EQ(test, rtrie_insert(trie, "a", 1, 0), 0);
	KUNIT_EXPECT_TRUE(test, has_risen(trie, &last));
	KUNIT_EXPECT_EQ(test, rtrie_delete(trie, "a", 1, NULL), 0);
	KUNIT_EXPECT_TRUE(test, has_risen(trie, &last));
}

static int sign(int number)
{
	return (number > 0) - (number < 0);
}

static void compare_gives_the_order_of_any_spellings(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 40);

	for_each_entry(f, x) {
		for_each_entry(f, y) {
			struct str a = respell(f, x->key), b = respell(f, y->key);
			int order = rtrie_compare(&f->trie, a.bytes, a.len, b.bytes, b.len);

			KUNIT_ASSERT_EQ(test, sign(order), sign(x - y));
		}
	}
}

/* A write through the pointer would be a write to read-only memory. */
static void readers_write_nothing(struct kunit *test)
{
	static const struct rtrie empty = { .kind = RTRIE_KIND_PATH };
	struct fixture *f = FIXTURE_OF(test, "a", "ab", "b");
	struct rtrie *before = must_alloc(test, sizeof(*before));
	const struct rtrie *tries[] = { &empty, &f->trie };

	fixture_fill(f, 100);
	memcpy(before, &f->trie, sizeof(*before));
	for (int i = 0; i < ARRAY_SIZE(tries); i++) {
		struct rtrie_query query = { "ab", 2 };
		struct rtrie_stat stat;
		int listed = 0;

		KUNIT_EXPECT_EQ(test, rtrie_lookup(tries[i], "a", 1, NULL), i ? 0 : -ENOENT);
		KUNIT_EXPECT_EQ(test, rtrie_next(tries[i], "a", 1, f->next_key, 2, NULL),
				i ? 2 : -ENOENT);
		rtrie_longest_many(tries[i], &query, 1);
		rtrie_for_each(tries[i], f->cursor)
			listed++;
		KUNIT_EXPECT_EQ(test, listed, 3 * i);
		KUNIT_EXPECT_EQ(test, rtrie_stat(tries[i], &stat), 0);
	}
	KUNIT_EXPECT_EQ(test, memcmp(before, &f->trie, sizeof(*before)), 0);
}

/* The key is one byte long, so KASAN sees a call that reads before it refuses. */
static void expect_too_long(struct fixture *f, size_t len)
{
	const char *key = must_alloc(f->test, 1);
	struct rtrie_query queries[] = { { key, len }, { "a", 1 }, { "a", 1 }, { key, len } };
	struct rtrie *trie = &f->trie;
	struct kunit *test = f->test;

	KUNIT_EXPECT_EQ(test, rtrie_store(trie, key, len, 0, NULL), -E2BIG);
	KUNIT_EXPECT_EQ(test, rtrie_insert(trie, key, len, 0), -E2BIG);
	KUNIT_EXPECT_EQ(test, rtrie_replace(trie, key, len, 0, NULL), -E2BIG);
	KUNIT_EXPECT_EQ(test, rtrie_delete(trie, key, len, NULL), -E2BIG);
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix(trie, key, len, NULL, NULL), -E2BIG);
	KUNIT_EXPECT_EQ(test, rtrie_lookup(trie, key, len, NULL), -E2BIG);
	KUNIT_EXPECT_EQ(test, rtrie_longest(trie, key, len, NULL), -E2BIG);
	KUNIT_EXPECT_EQ(test, rtrie_cmpxchg(trie, key, len, &queries->value, 0), -E2BIG);
	KUNIT_EXPECT_EQ(test, rtrie_store_locked(trie, key, len, 0, NULL, GFP_NOWAIT), -E2BIG);
	KUNIT_EXPECT_EQ(test, rtrie_delete_locked(trie, key, len, NULL, GFP_NOWAIT), -E2BIG);
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix_locked(trie, key, len, NULL, NULL, GFP_NOWAIT),
			-E2BIG);
	KUNIT_EXPECT_GT(test, rtrie_compare(trie, key, len, "\xff", 1), 0);
	KUNIT_EXPECT_LT(test, rtrie_compare(trie, "\xff", 1, key, len), 0);
	KUNIT_EXPECT_EQ(test, rtrie_covering(trie, key, len, add_up, NULL), -E2BIG);
	KUNIT_EXPECT_EQ(test, rtrie_next(trie, key, len, NULL, 0, NULL), -E2BIG);
	for (unsigned int way = 0; way < 4; way++) {
		bool longest = way & 1;

		search_batch(trie, queries, ARRAY_SIZE(queries), longest, way & 2);
		KUNIT_EXPECT_EQ(test, queries[0].result, -E2BIG);
		KUNIT_EXPECT_EQ(test, queries[1].result, longest ? 1 : 0);
		KUNIT_EXPECT_EQ(test, queries[3].result, -E2BIG);
	}
}

static void long_keys_are_refused(struct kunit *test)
{
	static const char *const keys[] = { "", "a", NULL };
	enum rtrie_kind kind;

	for (kind = RTRIE_KIND_BYTES; kind <= RTRIE_KIND_SUFFIX; kind++) {
		struct fixture *f = fixture_of(test, kind, keys);

		fixture_fill(f, 100);
		expect_too_long(f, RTRIE_KEY_MAX + 1);
		/* Lengths that a narrower type would take for 0. */
		expect_too_long(f, U16_MAX + 1);
		expect_too_long(f, SIZE_MAX / 2 + 1);
		check_all(f);
	}
}

static void name_ending_in_two_dots_is_refused(struct kunit *test)
{
	struct fixture *f = fixture_new(test, RTRIE_KIND_DOMAIN, 0);

	KUNIT_EXPECT_EQ(test, rtrie_store(&f->trie, "a..", 3, 0, NULL), -EINVAL);
	KUNIT_EXPECT_EQ(test, rtrie_insert(&f->trie, "..", 2, 0), -EINVAL);
	KUNIT_EXPECT_EQ(test, rtrie_count(&f->trie), 0);
}

static void shape_says_what_room_it_needs(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "a", "abcdefghijk", "b");
	u64 size, room, needed;

	fixture_fill(f, 100);
	size = shape_of(f)->size;
	for (room = 0; room <= size; room++) {
		KUNIT_ASSERT_EQ(test, rtrie_shape(&f->trie, must_alloc(test, room), room, &needed),
				room < size ? -ENOBUFS : 0);
		KUNIT_ASSERT_EQ(test, needed, size);
	}
}

static struct kunit_case api_cases[] = {
	KUNIT_CASE_PARAM(updates_take_any_spelling, flavour_gen_params),
	KUNIT_CASE_PARAM(searches_agree_with_brute_force, flavour_gen_params),
	KUNIT_CASE_PARAM(batches_agree_with_brute_force, flavour_gen_params),
	KUNIT_CASE(longest_match_by_example),
	KUNIT_CASE(covering_adds_up_rights_along_a_path),
	KUNIT_CASE_PARAM(next_works_in_place, flavour_gen_params),
	KUNIT_CASE(pointers_need_no_casts),
	KUNIT_CASE(value_is_any_u64),
	KUNIT_CASE(drawn_priorities_balance_sorted_keys),
	KUNIT_CASE_PARAM(delete_prefix_releases_what_it_covers, flavour_gen_params),
	KUNIT_CASE(delete_prefix_needs_no_callback),
	KUNIT_CASE_PARAM(destroy_releases_all_and_leaves_a_usable_trie, flavour_gen_params),
	KUNIT_CASE(static_trie_without_keys_holds_nothing),
	KUNIT_CASE_PARAM(swap_exchanges_contents, short_flavour_gen_params),
	KUNIT_CASE(trie_emptied_by_a_swap_holds_nothing),
	KUNIT_CASE(swap_refuses_another_kind),
	KUNIT_CASE(many_pairs_swap_all_or_none),
	KUNIT_CASE(each_change_raises_the_generation),
	KUNIT_CASE_PARAM(compare_gives_the_order_of_any_spellings, flavour_gen_params),
	KUNIT_CASE(readers_write_nothing),
	KUNIT_CASE(long_keys_are_refused),
	KUNIT_CASE(name_ending_in_two_dots_is_refused),
	KUNIT_CASE(shape_says_what_room_it_needs),
	{}
};

static struct kunit_suite api_suite = {
	.name = "rtrie_api",
	.test_cases = api_cases,
};

kunit_test_suite(api_suite);
