// SPDX-License-Identifier: GPL-2.0
/*
 * The promises about time: a key stays until its deadline and goes within a second of
 * it, and a queued update takes effect within a second.
 *
 * These run on the simulated clock of User-Mode Linux. It stands still while any task
 * has work, so a sleep here moves it by just that much, on a machine of any speed.
 */
#include <linux/delay.h>
#include <linux/time-internal.h>

#include "table/expiry.h"
#include "tables.h"

#define MOMENT	NSEC_PER_MSEC
#define SECOND	((u64)NSEC_PER_SEC)
#define MINUTE	(60 * SECOND)	/* KUnit gives a case five of these, on the same clock */

static void advance_to(struct kunit *test, u64 time)
{
	s64 us = (s64)(time - ktime_get_boottime_ns()) / NSEC_PER_USEC;

	KUNIT_ASSERT_GT(test, us, 0);
	usleep_range(us, us + 1);
}

/* All @keys of @trie got @timeout since @start. None goes early, and none is a second late. */
static void expect_expiry(struct kunit *test, struct rtrie *trie, unsigned long keys, u64 start,
			  u64 timeout)
{
	advance_to(test, start + timeout - MOMENT);
	KUNIT_EXPECT_EQ(test, rtrie_count(trie), keys);
	advance_to(test, start + timeout + SECOND);
	KUNIT_EXPECT_EQ(test, rtrie_count(trie), 0);
	KUNIT_EXPECT_EQ(test, described(trie).spec.bytes, 0);
}

static void a_key_goes_on_time(struct kunit *test)
{
	static const u64 timeouts[] = { 10 * MOMENT, SECOND, MINUTE };

	for (int i = 0; i < ARRAY_SIZE(timeouts); i++) {
		struct rtrie *trie = new_table(test, "timed", 0, 0, timeouts[i]);
		u64 start = ktime_get_boottime_ns();

		KUNIT_ASSERT_EQ(test, rtrie_insert(trie, "a", 1, 0), 0);
		expect_expiry(test, trie, 1, start, timeouts[i]);
		kunit_release_action(test, drop_table, trie);
	}
}

/* These are more than the worker deletes in one turn. */
static void a_mass_of_keys_goes_on_time(struct kunit *test)
{
	struct rtrie *trie = new_table(test, "timed", 0, 0, MINUTE);
	u64 start = ktime_get_boottime_ns();
	u32 keys;

	for (keys = 0; keys < 250000; keys++)
		KUNIT_ASSERT_EQ(test, rtrie_insert(trie, &keys, sizeof(keys), 0), 0);
	expect_expiry(test, trie, keys, start, MINUTE);
}

static void a_store_renews_a_key(struct kunit *test)
{
	struct rtrie *trie = new_table(test, "timed", 0, 0, MINUTE);
	u64 renewal = ktime_get_boottime_ns() + MINUTE - MOMENT;

	KUNIT_ASSERT_EQ(test, rtrie_insert(trie, "a", 1, 0), 0);
	advance_to(test, renewal);
	KUNIT_ASSERT_EQ(test, rtrie_store(trie, "a", 1, 1, NULL), 1);
	expect_expiry(test, trie, 1, renewal, MINUTE);
}

/* Each reading moves this clock on by the same step, so we know what the next will give. */
static u64 next_reading(void)
{
	u64 first = ktime_get_boottime_ns(), second = ktime_get_boottime_ns();

	return second + (second - first);
}

static void store_until(struct kunit *test, struct rtrie *trie, const char *key, u64 deadline)
{
	struct rtrie_store store = {};
	u64 value, left, now;
	int ret;

	mutex_lock(&trie->lock);
	ret = rtrie_expiry_store(rtrie_table_of(trie), key, strlen(key), &store,
				 deadline - next_reading());
	mutex_unlock(&trie->lock);
	KUNIT_ASSERT_EQ(test, ret, 0);
	now = next_reading();
	rtrie_expiry_read(rtrie_table_of(trie), key, strlen(key), &value, &left);
	KUNIT_ASSERT_EQ(test, now + left, deadline);
}

/* A coarse clock gives many keys the very same deadline. Each must lose its own, and no other. */
static void equal_deadlines_are_told_apart(struct kunit *test)
{
	static const char *const paths[] = { "/", "/a", "/a.", "/a.b", "/a/b", "/a/c", "/ab" };
	const struct rtrie_table_full full = { .ext.spec.kind = RTRIE_KIND_PATH };
	struct rtrie *trie = new_table_as(test, "timed", full);
	u64 start = ktime_get_boottime_ns();

	for (int i = 0; i < ARRAY_SIZE(paths); i++)
		store_until(test, trie, paths[i], start + MINUTE);
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix(trie, "/a/", 3, NULL, NULL), 3);
	KUNIT_EXPECT_EQ(test, rtrie_delete(trie, "/ab//", 5, NULL), 0);
	KUNIT_EXPECT_EQ(test, described(trie).deadlines, 3);
	expect_expiry(test, trie, 3, start, MINUTE);
}

static void a_swap_takes_deadlines_along(struct kunit *test)
{
	struct rtrie *timed = new_table(test, "timed", 0, 0, MINUTE);
	struct rtrie *plain = new_table(test, "plain", 0, 0, 0);
	u64 start = ktime_get_boottime_ns();

	KUNIT_ASSERT_EQ(test, rtrie_insert(timed, "a", 1, 0), 0);
	KUNIT_ASSERT_EQ(test, rtrie_insert(plain, "b", 1, 0), 0);
	KUNIT_ASSERT_EQ(test, rtrie_swap(timed, plain), 0);
	expect_expiry(test, plain, 1, start, MINUTE);
	KUNIT_EXPECT_EQ(test, rtrie_count(timed), 1);
}

/* Nobody else writes, so the worker has to come by itself. */
static void what_is_learnt_comes_and_goes_on_time(struct kunit *test)
{
	struct rtrie *trie = new_table(test, "learner", RTRIE_TABLE_LEARN, 0, MINUTE);
	u64 start;

	for (int adds = 1; adds <= 3; adds++) {
		start = ktime_get_boottime_ns();
		KUNIT_ASSERT_EQ(test, rtrie_queue_add(trie, "a", 1, 1), 0);
		advance_to(test, start + SECOND);
		KUNIT_EXPECT_EQ(test, value_at(trie, "a"), adds);
	}
	expect_expiry(test, trie, 1, start, MINUTE);
}

static int need_simulated_clock(struct kunit *test)
{
	if (time_travel_mode != TT_MODE_INFCPU)
		kunit_skip(test, "needs time-travel=inf-cpu");
	return 0;
}

static struct kunit_case clock_cases[] = {
	KUNIT_CASE(a_key_goes_on_time),
	KUNIT_CASE(a_mass_of_keys_goes_on_time),
	KUNIT_CASE(a_store_renews_a_key),
	KUNIT_CASE(equal_deadlines_are_told_apart),
	KUNIT_CASE(a_swap_takes_deadlines_along),
	KUNIT_CASE(what_is_learnt_comes_and_goes_on_time),
	{}
};

static struct kunit_suite clock_suite = {
	.name = "rtrie_clock",
	.init = need_simulated_clock,
	.test_cases = clock_cases,
};

kunit_test_suite(clock_suite);
