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
#include "table/worker.h"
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

#define MASS	(40 * RTRIE_EXPIRY_SLICE)

static int (*charge_keys)(const struct rtrie_writer *writer, long bytes);

/* Work takes no time on this clock. Let the worker's take some, so that others can come. */
static int charge_slowly(const struct rtrie_writer *writer, long bytes)
{
	if (current_work())
		usleep_range(10, 11);
	return charge_keys(writer, bytes);
}

/* A table whose worker holds the mutex, having just begun to delete MASS keys. */
static struct rtrie *in_mass_expiry(struct kunit *test, u32 flags)
{
	struct rtrie *trie = new_table(test, "timed", flags, 0, SECOND);

	for (u32 key = 0; key < MASS; key++)
		KUNIT_ASSERT_EQ(test, rtrie_insert(trie, &key, sizeof(key), 0), 0);
	mutex_lock(&trie->lock);
	charge_keys = rtrie_table_of(trie)->writer.charge;
	rtrie_table_of(trie)->writer.charge = charge_slowly;
	msleep(2 * MSEC_PER_SEC);
	mutex_unlock(&trie->lock);
	for (int i = 0; i < 1000 && rtrie_count(trie) == MASS; i++)
		usleep_range(10, 11);
	KUNIT_ASSERT_TRUE(test, mutex_is_locked(&trie->lock));
	return trie;
}

static void a_writer_gets_in_during_a_mass_expiry(struct kunit *test)
{
	struct rtrie *trie = in_mass_expiry(test, 0);

	for (int i = 0; i < 10; i++) {
		unsigned long before = rtrie_count(trie);

		KUNIT_ASSERT_TRUE(test, mutex_is_locked(&trie->lock));
		KUNIT_ASSERT_EQ(test, rtrie_delete(trie, "a", 1, NULL), -ENOENT);
		KUNIT_EXPECT_LE(test, before - rtrie_count(trie), 2 * RTRIE_EXPIRY_SLICE);
		usleep_range(10, 11);
	}
	msleep(MSEC_PER_SEC);
	KUNIT_EXPECT_EQ(test, described(trie).spec.bytes, 0);
}

/* Each time that this writer gets in, it brings far more keys than a slice deletes. */
static void a_writer_with_a_full_queue_does_not_outrun_expiry(struct kunit *test)
{
	struct rtrie *trie = in_mass_expiry(test, RTRIE_TABLE_LEARN);
	u32 key = MASS;

	for (int i = 0; i < 4; i++) {
		while (++key % (MASS / 8))
			KUNIT_ASSERT_EQ(test, rtrie_queue_add(trie, &key, sizeof(key), 1), 0);
		KUNIT_ASSERT_EQ(test, rtrie_queue_sync(trie), 0);
		usleep_range(10, 11);
		KUNIT_EXPECT_LT(test, rtrie_count(trie), MASS + MASS / 8);
	}
}

/* Counting makes no work for expiry, so it must not make the worker hold the mutex longer. */
static void a_queue_of_counts_does_not_lengthen_a_slice(struct kunit *test)
{
	struct rtrie *trie = in_mass_expiry(test, RTRIE_TABLE_LEARN);
	unsigned long before = rtrie_count(trie);

	for (int i = 0; i < MASS / 4; i++)
		KUNIT_ASSERT_EQ(test, rtrie_queue_add(trie, "a", 1, 1), 0);
	/* The first of these may come before the slice that follows the queue. */
	for (int i = 0; i < 2; i++) {
		KUNIT_ASSERT_EQ(test, rtrie_queue_sync(trie), 0);
		usleep_range(10, 11);
	}
	KUNIT_EXPECT_LE(test, before - rtrie_count(trie), 5 * RTRIE_EXPIRY_SLICE);
}

/* An update in the queue asks for the worker a tick later. The next slice must not wait. */
static void a_trickle_of_updates_does_not_slow_expiry(struct kunit *test)
{
	struct rtrie *trie = in_mass_expiry(test, RTRIE_TABLE_LEARN);

	while (rtrie_count(trie) > RTRIE_EXPIRY_SLICE) {
		KUNIT_ASSERT_TRUE(test, mutex_is_locked(&trie->lock));
		KUNIT_ASSERT_EQ(test, rtrie_queue_delete(trie, "a", 1), 0);
		usleep_range(100, 101);
	}
}

static void a_swap_in_a_mass_expiry_moves_the_rest(struct kunit *test)
{
	struct rtrie *plain = new_table(test, "plain", 0, 0, 0), *timed = in_mass_expiry(test, 0);

	for (u32 key = 0; key < MASS; key++)
		KUNIT_ASSERT_EQ(test, rtrie_insert(plain, &key, sizeof(key), 0), 0);
	KUNIT_ASSERT_EQ(test, rtrie_swap(timed, plain), 0);
	msleep(MSEC_PER_SEC);
	KUNIT_EXPECT_EQ(test, rtrie_count(timed), MASS);
	KUNIT_EXPECT_EQ(test, described(plain).spec.bytes, 0);
}

static void closing_a_table_ends_a_mass_expiry(struct kunit *test)
{
	struct rtrie *trie = in_mass_expiry(test, 0);

	rtrie_worker_stop(rtrie_table_of(trie));
	KUNIT_EXPECT_GT(test, rtrie_count(trie), MASS / 2);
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
	KUNIT_CASE(a_writer_gets_in_during_a_mass_expiry),
	KUNIT_CASE(a_writer_with_a_full_queue_does_not_outrun_expiry),
	KUNIT_CASE(a_queue_of_counts_does_not_lengthen_a_slice),
	KUNIT_CASE(a_trickle_of_updates_does_not_slow_expiry),
	KUNIT_CASE(a_swap_in_a_mass_expiry_moves_the_rest),
	KUNIT_CASE(closing_a_table_ends_a_mass_expiry),
	{}
};

static struct kunit_suite clock_suite = {
	.name = "rtrie_clock",
	.init = need_simulated_clock,
	.test_cases = clock_cases,
};

kunit_test_suite(clock_suite);
