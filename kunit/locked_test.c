// SPDX-License-Identifier: GPL-2.0
/* The writers that run under their caller's lock. memory_test.c fails their allocations. */
#include <linux/moduleparam.h>
#include <linux/sizes.h>

#include "check.h"
#include "keys.h"
#include "trie/reclaim.h"

static void agree_with_brute_force(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 150);
	unsigned int step;

	fixture_use_spinlock(f);
	for (step = 1; step <= 600; step++) {
		if (step % 40 == 20)
			fixture_delete_prefix(f, random_entry(f)->key);
		else if (random_below(f, 3))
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

/* No grace period can end meanwhile, and each round retires a branch of over 4 KiB. */
static void stop_at_32_mib_of_garbage_and_recover(struct kunit *test)
{
	struct rtrie *trie = &fixture_new(test, RTRIE_KIND_BYTES, 0)->trie;
	const u8 *key = must_alloc(test, RTRIE_KEY_MAX);
	const u8 *other = memset(must_alloc(test, RTRIE_KEY_MAX), 1, RTRIE_KEY_MAX);
	unsigned int rounds = 0;
	int err = 0;

	KUNIT_ASSERT_EQ(test, rtrie_store_locked(trie, key, RTRIE_KEY_MAX, 0, NULL, GFP_KERNEL), 0);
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

/* The backlog is made up: no real one would outlast a call that may sleep. */
static void nofail_goes_past_that_limit(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "a", "ab", "ac");
	const gfp_t nofail = GFP_KERNEL | __GFP_NOFAIL;
	struct rtrie *trie = &f->trie;

	fixture_fill(f, 100);
	/* After this, no round begins that would reset the backlog. */
	rtrie_reclaim_flush();
	KUNIT_ASSERT_EQ(test, rtrie_compact_locked(trie, GFP_KERNEL), 0);
	atomic_long_set(&trie->backlog, SZ_64M);
	KUNIT_EXPECT_EQ(test, rtrie_store_locked(trie, "b", 1, 0, NULL, GFP_KERNEL), -ENOMEM);
	KUNIT_EXPECT_EQ(test, rtrie_delete_locked(trie, "ab", 2, NULL, GFP_KERNEL), 0);
	KUNIT_EXPECT_EQ(test, rtrie_compact_locked(trie, GFP_KERNEL), -ENOMEM);
	KUNIT_EXPECT_EQ(test, stat_of(f).untidy, 1);
	KUNIT_EXPECT_EQ(test, rtrie_store_locked(trie, "b", 1, 0, NULL, nofail), 0);
	KUNIT_EXPECT_EQ(test, rtrie_compact_locked(trie, nofail), 0);
	KUNIT_EXPECT_EQ(test, stat_of(f).untidy, 0);
}

static struct kunit_case locked_cases[] = {
	KUNIT_CASE_PARAM(agree_with_brute_force, flavour_gen_params),
	KUNIT_CASE(mix_with_other_writers_under_a_mutex),
	KUNIT_CASE(stop_at_32_mib_of_garbage_and_recover),
	KUNIT_CASE(nofail_goes_past_that_limit),
	{}
};

static struct kunit_suite locked_suite = {
	.name = "rtrie_locked",
	.test_cases = locked_cases,
};

static bool misuse;
module_param(misuse, bool, 0444);
MODULE_PARM_DESC(misuse, "Run the case that makes lockdep warn (default: no)");

static void store_without_the_lock(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "a");

	if (!misuse)
		kunit_skip(test, "it makes the kernel warn, and so needs misuse=1");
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
	.attr = { .speed = KUNIT_SPEED_VERY_SLOW },
};

kunit_test_suites(&locked_suite, &misuse_suite);
