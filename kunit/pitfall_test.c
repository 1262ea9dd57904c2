// SPDX-License-Identifier: GPL-2.0
/* Faults that other tries have shipped, each in its smallest form. */
#include "check.h"
#include "keys.h"

static void key_that_extends_another(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "go", "got");
	unsigned int i;

	/* Either may come first, and either may have the higher priority. */
	for (i = 0; i < 4; i++) {
		fixture_store(f, &f->pool[i % 2], 2);
		fixture_store(f, &f->pool[!(i % 2)], i < 2 ? 1 : 3);
		KUNIT_EXPECT_EQ(test, rtrie_lookup(&f->trie, "go", 2, NULL), 0);
		KUNIT_EXPECT_EQ(test, rtrie_lookup(&f->trie, "got", 3, NULL), 0);
		check_all(f);
		fixture_destroy(f);
	}
}

static void delete_of_a_near_miss(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "ab");

	fixture_fill(f, 100);
	KUNIT_EXPECT_EQ(test, rtrie_delete(&f->trie, "ax", 2, NULL), -ENOENT);
	KUNIT_EXPECT_EQ(test, rtrie_delete(&f->trie, "a", 1, NULL), -ENOENT);
	KUNIT_EXPECT_EQ(test, rtrie_delete(&f->trie, "abc", 3, NULL), -ENOENT);
	check_all(f);
}

static void prefix_that_ends_inside_a_run(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "abcdx", "abcdy");

	fixture_fill(f, 100);
	KUNIT_EXPECT_EQ(test, check_listing(f, prefix_range(str("ab"))), 2);
	KUNIT_EXPECT_EQ(test, check_listing(f, prefix_range(str("abx"))), 0);
}

static void runs_merge_on_delete(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "ab", "abcd");

	fixture_fill(f, 100);
	KUNIT_EXPECT_EQ(test, stat_of(f).nodes, 2);
	fixture_delete(f, entry_of(f, "ab"));
	KUNIT_EXPECT_EQ(test, stat_of(f).nodes, 1);
	check_all(f);
}

static void empty_key_is_like_any_other(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "", "a");
	unsigned int step;

	/* Round the four sets of these two keys, one way and then the other. */
	for (step = 0; step < 8; step++) {
		fixture_toggle(f, &f->pool[(step + step / 4) % 2]);
		check_all(f);
		KUNIT_EXPECT_EQ(test, rtrie_lookup(&f->trie, NULL, 0, NULL),
				f->pool[0].stored ? 0 : -ENOENT);
	}
}

static void bytes_are_unsigned(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "\x80", "\x7f");
	const char *next = "\x7f\x80";

	fixture_fill(f, 100);
	rtrie_for_each(&f->trie, f->cursor)
		KUNIT_ASSERT_EQ(test, f->cursor->key[0], (u8)*next++);
	KUNIT_EXPECT_STREQ(test, next, "");
}

static void nul_is_a_byte(struct kunit *test)
{
	struct fixture *f = fixture_new(test, RTRIE_KIND_BYTES, 5);
	unsigned int len;

	for (len = 0; len < 5; len++)
		fixture_add(f, "\0\0a\0", len);
	fixture_seal(f);
	fixture_fill(f, 100);
	KUNIT_EXPECT_EQ(test, rtrie_count(&f->trie), 5);
	check_all(f);
}

static void create_only_and_replace_only(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "a");

	fixture_fill(f, 100);
	KUNIT_EXPECT_EQ(test, rtrie_insert(&f->trie, "a", 1, 7), -EEXIST);
	KUNIT_EXPECT_EQ(test, rtrie_replace(&f->trie, "b", 1, 7, NULL), -ENOENT);
	check_all(f);
}

static void insert_that_runs_out_of_memory(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "a", "abc");

	need_failslab(test);
	fixture_store(f, entry_of(f, "a"), 1);
	for (f->fault = NO_MEMORY; fixture_store(f, entry_of(f, "abc"), 2); f->fault.nth++) {
		KUNIT_EXPECT_EQ(test, rtrie_count(&f->trie), 1);
		check_all(f);
	}
	KUNIT_EXPECT_GT(test, f->fault.nth, 1);
	check_all(f);
}

static void delete_while_listing(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "d/0", "d/1");
	struct rtrie_cursor *cur = f->cursor;
	unsigned int listed = 0;

	fixture_fill(f, 100);
	rtrie_for_each_prefix(&f->trie, cur, "d/", 2) {
		KUNIT_ASSERT_EQ(test, rtrie_delete(&f->trie, cur->key, cur->len, NULL), 0);
		listed++;
	}
	KUNIT_EXPECT_EQ(test, listed, 2);
	KUNIT_EXPECT_EQ(test, rtrie_count(&f->trie), 0);
}

static void deleted_prefix_lists_nothing(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "p1");

	fixture_fill(f, 100);
	KUNIT_EXPECT_EQ(test, fixture_delete_prefix(f, str("p")), 1);
	KUNIT_EXPECT_EQ(test, check_listing(f, prefix_range(str("p"))), 0);
	KUNIT_EXPECT_EQ(test, rtrie_count(&f->trie), 0);
	check_all(f);
}

static void replace_at_the_cap(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "a", "b");

	fixture_fill(f, 100);
	fixture_cap(f, stat_of(f).bytes);
	KUNIT_EXPECT_EQ(test, rtrie_insert(&f->trie, "c", 1, 0), -ENOSPC);
	KUNIT_EXPECT_EQ(test, fixture_store(f, entry_of(f, "a"), 1), 0);
	check_all(f);
}

static struct kunit_case pitfall_cases[] = {
	KUNIT_CASE(key_that_extends_another),
	KUNIT_CASE(delete_of_a_near_miss),
	KUNIT_CASE(prefix_that_ends_inside_a_run),
	KUNIT_CASE(runs_merge_on_delete),
	KUNIT_CASE(empty_key_is_like_any_other),
	KUNIT_CASE(bytes_are_unsigned),
	KUNIT_CASE(nul_is_a_byte),
	KUNIT_CASE(create_only_and_replace_only),
	KUNIT_CASE(insert_that_runs_out_of_memory),
	KUNIT_CASE(delete_while_listing),
	KUNIT_CASE(deleted_prefix_lists_nothing),
	KUNIT_CASE(replace_at_the_cap),
	{}
};

static struct kunit_suite pitfall_suite = {
	.name = "rtrie_pitfall",
	.test_cases = pitfall_cases,
};

kunit_test_suite(pitfall_suite);
