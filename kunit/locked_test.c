// SPDX-License-Identifier: GPL-2.0
/* The writers that run under their caller's lock. memory_test.c fails their allocations. */
#include <linux/sizes.h>

#include "check.h"
#include "keys.h"

static void agree_with_brute_force(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 150);
	unsigned int step;

	fixture_use_spinlock(f);
	for (step = 1; step <= 600; step++) {
		if (random_below(f, 3))
			fixture_store(f, random_entry(f), 0);
		else
			fixture_delete(f, random_entry(f));
		if (step % 150 == 0)
			check_all(f);
	}
	for_each_entry(f, e)
		fixture_delete(f, e);
	check_all(f);
}

static void mix_with_other_writers_under_a_mutex(struct kunit *test)
{
	struct rtrie *trie = &fixture_new(test, RTRIE_KIND_BYTES, 0)->trie;
	static DEFINE_MUTEX(lock);

	rtrie_set_external_lock(trie, &lock);
	guard(mutex)(&lock);
	KUNIT_EXPECT_EQ(test, rtrie_store_locked(trie, "ab", 2, 1, NULL, GFP_KERNEL), 0);
	KUNIT_EXPECT_EQ(test, rtrie_insert(trie, "ac", 2, 2), 0);
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix(trie, "a", 1, NULL, NULL), 2);
}

static void refuse_a_named_table(struct kunit *test)
{
	struct rtrie *table = rtrie_table_get(RTRIE_DEFAULT_TABLE);

	KUNIT_ASSERT_NOT_NULL(test, table);
	KUNIT_EXPECT_EQ(test, rtrie_store_locked(table, "a", 1, 0, NULL, GFP_NOWAIT), -EINVAL);
	KUNIT_EXPECT_EQ(test, rtrie_delete_locked(table, "a", 1, NULL, GFP_NOWAIT), -EINVAL);
	KUNIT_EXPECT_EQ(test, rtrie_count(table), 0);
	rtrie_table_put(table);
}

/* No grace period can end meanwhile, and each round retires a branch of over 4 KiB. */
static void stop_at_32_mib_of_garbage_and_recover(struct kunit *test)
{
	struct rtrie *trie = &fixture_new(test, RTRIE_KIND_BYTES, 0)->trie;
	const u8 *key = must_alloc(test, RTRIE_KEY_MAX);
	const u8 *other = memset(must_alloc(test, RTRIE_KEY_MAX), 1, RTRIE_KEY_MAX);
	unsigned int rounds = 0;
	int err = 0;

	KUNIT_ASSERT_EQ(test, rtrie_store_locked(trie, key, RTRIE_KEY_MAX, 0, NULL, GFP_KERNEL), 0);
	KUNIT_ASSERT_EQ(test, rtrie_lookup(trie, key, RTRIE_KEY_MAX, NULL), 0);
	rcu_read_lock();
	for (; !err && rounds <= SZ_64M / SZ_4K; rounds++) {
		err = rtrie_store_locked(trie, other, RTRIE_KEY_MAX, 0, NULL, GFP_ATOMIC);
		if (!err)
			err = rtrie_delete_locked(trie, other, RTRIE_KEY_MAX, NULL, GFP_ATOMIC);
	}
	if (err == -ENOMEM)
		err = rtrie_delete_locked(trie, key, RTRIE_KEY_MAX, NULL, GFP_ATOMIC);
	rcu_read_unlock();
	KUNIT_EXPECT_EQ(test, err, 0);
	KUNIT_EXPECT_EQ(test, rtrie_count(trie), 0);
	KUNIT_EXPECT_GT(test, rounds, SZ_32M / SZ_32K);

	rtrie_barrier();
	KUNIT_EXPECT_EQ(test, rtrie_store_locked(trie, key, 2, 0, NULL, GFP_KERNEL), 0);
}

static struct kunit_case locked_cases[] = {
	KUNIT_CASE_PARAM(agree_with_brute_force, flavour_gen_params),
	KUNIT_CASE(mix_with_other_writers_under_a_mutex),
	KUNIT_CASE(refuse_a_named_table),
	KUNIT_CASE(stop_at_32_mib_of_garbage_and_recover),
	{}
};

static struct kunit_suite locked_suite = {
	.name = "rtrie_locked",
	.test_cases = locked_cases,
};

/* The kernel is meant to warn here, so this runs only when it is asked for by name. */
static void store_without_the_lock(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "a");

	fixture_use_spinlock(f);
	rtrie_store_locked(&f->trie, "a", 1, 0, NULL, GFP_NOWAIT);
	KUNIT_FAIL(test, "the kernel did not stop at a warning");
}

static struct kunit_case misuse_cases[] = {
	KUNIT_CASE(store_without_the_lock),
	{}
};

static struct kunit_suite misuse_suite = {
	.name = "rtrie_misuse",
	.test_cases = misuse_cases,
	.attr = { .speed = KUNIT_SPEED_SLOW },
};

kunit_test_suites(&locked_suite, &misuse_suite);
