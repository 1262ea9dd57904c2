// SPDX-License-Identifier: GPL-2.0
/* Named tables, their queues and their deadlines, as a module meets them. See also clock_test.c. */
#include <linux/delay.h>

#include "fixture.h"
#include "table/worker.h"
#include "tables.h"

#define HOUR (3600ULL * NSEC_PER_SEC)

static void tables_are_found_by_their_whole_name(struct kunit *test)
{
	struct rtrie *table = rtrie_table_get(RTRIE_DEFAULT_TABLE);
	char *endless = memset(must_alloc(test, RTRIE_NAME_SIZE), 'd', RTRIE_NAME_SIZE);

	KUNIT_ASSERT_NOT_NULL(test, table);
	KUNIT_EXPECT_NE(test, rtrie_table_id(table), 0);
	rtrie_table_put(table);
	KUNIT_EXPECT_NULL(test, rtrie_table_get(""));
	KUNIT_EXPECT_NULL(test, rtrie_table_get("def"));
	KUNIT_EXPECT_NULL(test, rtrie_table_get(RTRIE_DEFAULT_TABLE "s"));
	KUNIT_EXPECT_NULL(test, rtrie_table_get(endless));
}

/* Where a table would have its other fields, this trie has bytes that are not 0. */
static void another_trie_does_not_pass_for_a_table(struct kunit *test)
{
	const size_t size = sizeof(struct rtrie_table);
	struct rtrie *own = memset(must_alloc(test, size), 1, size), *tries[] = { own, NULL };
	struct rtrie *table = new_table(test, "plain", 0, 0, 0);

	rtrie_init(own);
	for (int i = 0; i < ARRAY_SIZE(tries); i++) {
		KUNIT_EXPECT_FALSE(test, rtrie_table_is_public(tries[i]));
		KUNIT_EXPECT_EQ(test, rtrie_table_id(tries[i]), 0);
		KUNIT_EXPECT_EQ(test, rtrie_queue_add(tries[i], "a", 1, 1), -EPERM);
		rtrie_table_put(tries[i]);
		rtrie_table_unpin(tries[i]);
	}
	KUNIT_EXPECT_NULL(test, memchr_inv(own + 1, 1, size - sizeof(*own)));
	KUNIT_EXPECT_EQ(test, rtrie_swap(own, table), -EINVAL);
	KUNIT_EXPECT_EQ(test, rtrie_swap(table, own), -EINVAL);
}

static void a_callers_own_lock_is_refused(struct kunit *test)
{
	struct rtrie *table = new_table(test, "plain", 0, 0, 0);

	KUNIT_ASSERT_EQ(test, rtrie_insert(table, "a", 1, 0), 0);
	KUNIT_EXPECT_EQ(test, rtrie_store_locked(table, "b", 1, 0, NULL, GFP_NOWAIT), -EINVAL);
	KUNIT_EXPECT_EQ(test, rtrie_delete_locked(table, "a", 1, NULL, GFP_NOWAIT), -EINVAL);
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix_locked(table, "", 0, NULL, NULL, GFP_NOWAIT),
			-EINVAL);
	KUNIT_EXPECT_EQ(test, rtrie_compact_locked(table, GFP_NOWAIT), -EINVAL);
	KUNIT_EXPECT_EQ(test, rtrie_compact(table), 0);
	KUNIT_EXPECT_EQ(test, rtrie_count(table), 1);
}

static void swap_keeps_to_both_caps(struct kunit *test)
{
	struct rtrie *full = new_table(test, "full", 0, 0, HOUR), *small, *exact;

	KUNIT_ASSERT_EQ(test, rtrie_insert(full, "a", 1, 0), 0);
	small = new_table(test, "small", 0, described(full).spec.bytes - 1, 0);
	exact = new_table(test, "exact", 0, described(full).spec.bytes, 0);
	KUNIT_EXPECT_EQ(test, rtrie_swap(full, small), -ENOSPC);
	KUNIT_EXPECT_EQ(test, rtrie_swap(small, full), -ENOSPC);
	KUNIT_EXPECT_EQ(test, rtrie_count(full), 1);
	KUNIT_EXPECT_EQ(test, rtrie_swap(full, exact), 0);
	KUNIT_EXPECT_EQ(test, rtrie_count(exact), 1);
}

static void only_a_table_that_learns_takes_updates(struct kunit *test)
{
	struct rtrie *plain = new_table(test, "plain", 0, 0, HOUR);
	struct rtrie *learner = new_table(test, "learner", RTRIE_TABLE_LEARN, 0, 0);

	KUNIT_EXPECT_EQ(test, rtrie_queue_store(plain, "a", 1, 1), -EPERM);
	KUNIT_EXPECT_EQ(test, rtrie_queue_add(learner, "", RTRIE_KEY_MAX + 1, 1), -E2BIG);
	KUNIT_EXPECT_PTR_EQ(test, rtrie_table_pin("plain", RTRIE_KIND_BYTES, RTRIE_TABLE_LEARN),
			    ERR_PTR(-EOPNOTSUPP));
	KUNIT_EXPECT_EQ(test, rtrie_swap(plain, learner), 0);
	KUNIT_EXPECT_EQ(test, rtrie_queue_delete(plain, "a", 1), -EPERM);
	KUNIT_EXPECT_EQ(test, described(learner).dropped + described(plain).dropped, 0);
}

static void updates_keep_their_order_among_other_writes(struct kunit *test)
{
	struct rtrie *trie = new_table(test, "learner", RTRIE_TABLE_LEARN, 0, 0);
	const u8 *longest = must_alloc(test, RTRIE_KEY_MAX);

	rtrie_queue_add(trie, "a", 1, 5);
	rtrie_queue_delete(trie, "a", 1);
	rtrie_queue_delete(trie, "a", 1);
	rtrie_queue_add(trie, "a", 1, 2);
	rtrie_queue_add(trie, "a", 1, -1);
	rtrie_queue_add(trie, NULL, 0, 7);
	rtrie_queue_store(trie, NULL, 0, 3);
	rtrie_queue_add(trie, longest, RTRIE_KEY_MAX, 1);
	rtrie_queue_add(trie, "b", 1, 1);
	KUNIT_EXPECT_EQ(test, rtrie_delete(trie, "b", 1, NULL), 0);
	KUNIT_EXPECT_EQ(test, value_at(trie, "a"), 1);
	KUNIT_EXPECT_EQ(test, value_at(trie, ""), 3);
	KUNIT_EXPECT_EQ(test, rtrie_count(trie), 3);

	rtrie_queue_add(trie, "c", 1, 1);
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix(trie, "", 0, NULL, NULL), 4);
	KUNIT_EXPECT_EQ(test, described(trie).dropped, 0);
}

static void only_a_store_makes_or_unmakes_an_exception(struct kunit *test)
{
	static const struct {
		int (*update)(struct rtrie *trie, const void *key, size_t len, u64 operand);
		u64 before, operand, after;
	} cases[] = {
		{ rtrie_queue_add, RTRIE_NOMATCH, 1, RTRIE_NOMATCH },
		{ rtrie_queue_add, RTRIE_NOMATCH, -1, RTRIE_NOMATCH },
		{ rtrie_queue_add, RTRIE_NOMATCH - 2, 1, RTRIE_NOMATCH - 1 },
		{ rtrie_queue_add, RTRIE_NOMATCH - 1, 1, RTRIE_NOMATCH - 1 },
		{ rtrie_queue_add, RTRIE_NOMATCH - 2, S64_MAX, RTRIE_NOMATCH - 1 },
		{ rtrie_queue_add, 0, -1, 0 },
		{ rtrie_queue_add, 5, S64_MIN, 0 },
		{ rtrie_queue_or, 5, 6, 7 },
		{ rtrie_queue_or, RTRIE_NOMATCH, 1, RTRIE_NOMATCH },
		{ rtrie_queue_or, RTRIE_NOMATCH - 1, 1, RTRIE_NOMATCH - 1 },	/* dropped */
		{ rtrie_queue_store, RTRIE_NOMATCH, 1, 1 },
		{ rtrie_queue_store, 1, RTRIE_NOMATCH, RTRIE_NOMATCH },
	};
	struct rtrie *trie = new_table(test, "learner", RTRIE_TABLE_LEARN, 0, 0);

	for (int i = 0; i < ARRAY_SIZE(cases); i++) {
		KUNIT_ASSERT_GE(test, rtrie_store(trie, "k", 1, cases[i].before, NULL), 0);
		KUNIT_ASSERT_EQ(test, cases[i].update(trie, "k", 1, cases[i].operand), 0);
		KUNIT_ASSERT_EQ(test, rtrie_queue_sync(trie), 0);
		KUNIT_EXPECT_EQ(test, rtrie_count(trie), 1);
		KUNIT_EXPECT_EQ_MSG(test, value_at(trie, "k"), cases[i].after, "in case %d", i);
	}
	KUNIT_EXPECT_EQ(test, described(trie).dropped, 1);
}

/* A place at which a test can hold up the worker: where it asks the table's caps for room. */
static struct {
	int (*charge)(const struct rtrie_writer *writer, long bytes);
	struct rtrie *trie;
	const char *after;		/* it stops once, when this key has been stored */
	struct completion reached, opened;
} gate;

static int charge_at_gate(const struct rtrie_writer *writer, long bytes)
{
	if (gate.after && value_at(gate.trie, gate.after) != RTRIE_NOMATCH) {
		gate.after = NULL;
		complete(&gate.reached);
		wait_for_completion(&gate.opened);
	}
	return gate.charge(writer, bytes);
}

/* The key's deadline passes while the worker is busy with an update that came behind it. */
static void a_renewal_in_the_queue_keeps_its_key(struct kunit *test)
{
	struct rtrie *trie = new_table(test, "learner", RTRIE_TABLE_LEARN, 0, NSEC_PER_MSEC);

	gate.charge = rtrie_table_of(trie)->writer.charge;
	gate.trie = trie;
	gate.after = "a";
	init_completion(&gate.reached);
	init_completion(&gate.opened);
	rtrie_table_of(trie)->writer.charge = charge_at_gate;

	mutex_lock(&trie->lock);
	rtrie_queue_add(trie, "a", 1, 1);
	rtrie_queue_add(trie, "b", 1, 1);
	mutex_unlock(&trie->lock);

	/* It has stored "a", and is at "b". */
	wait_for_completion(&gate.reached);
	KUNIT_EXPECT_EQ(test, value_at(trie, "a"), 1);
	rtrie_queue_add(trie, "a", 1, 1);
	rtrie_queue_add(trie, "c", 1, 1);
	rtrie_queue_add(trie, "d", 1, 1);
	msleep(20);
	gate.after = "c";
	complete(&gate.opened);

	/* In its next turn it is at "d". Had "a" gone in between, its count would be 1 again. */
	wait_for_completion(&gate.reached);
	KUNIT_EXPECT_EQ(test, value_at(trie, "a"), 2);
	complete(&gate.opened);
}

static int no_keys(const void **key, size_t *len, u64 *value, void *arg)
{
	return 0;
}

static int set_timeout_meanwhile(const void **key, size_t *len, u64 *value, void *trie)
{
	atomic64_set(&rtrie_table_of(trie)->timeout, HOUR);
	return 0;
}

static void a_build_notices_a_new_default_timeout(struct kunit *test)
{
	struct rtrie *trie = new_table(test, "plain", 0, 0, 0);

	KUNIT_EXPECT_EQ(test, rtrie_build(trie, set_timeout_meanwhile, trie, NULL), -EOPNOTSUPP);
}

static void a_module_yields_to_an_owner(struct kunit *test)
{
	const struct rtrie_table_full full = {
		.ext.spec = { .name = "owned", .flags = RTRIE_TABLE_OWNED | RTRIE_TABLE_LEARN },
	};
	struct rtrie_table_owner owner = { LIST_HEAD_INIT(owner.tables) };
	struct rtrie *other = new_table(test, "plain", 0, 0, 0), *trie, *pinned;
	struct rtrie_table *table = rtrie_table_create(&full, true, &owner);

	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, table);
	trie = &table->trie;
	KUNIT_EXPECT_EQ(test, rtrie_build(trie, no_keys, NULL, NULL), -EPERM);
	KUNIT_EXPECT_EQ(test, rtrie_queue_add(trie, "a", 1, 1), 0);
	KUNIT_EXPECT_EQ(test, rtrie_store(trie, "a", 1, 2, NULL), -EPERM);
	KUNIT_EXPECT_EQ(test, rtrie_delete(trie, "a", 1, NULL), -EPERM);
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix(trie, "", 0, NULL, NULL), -EPERM);
	KUNIT_EXPECT_EQ(test, rtrie_swap(other, trie), -EPERM);
	catch_up(test, trie);
	KUNIT_EXPECT_EQ(test, value_at(trie, "a"), 1);

	/* Since it is pinned, it outlives its owner as an ordinary table. */
	pinned = rtrie_table_pin("owned", RTRIE_KIND_BYTES, 0);
	rtrie_tables_disown(&owner);
	KUNIT_EXPECT_EQ(test, described(trie).spec.flags, RTRIE_TABLE_LEARN);
	KUNIT_EXPECT_EQ(test, rtrie_store(trie, "a", 1, 2, NULL), 1);
	rtrie_table_unpin(pinned);
	drop_table(trie);
}

static void a_modules_writes_keep_deadlines_right(struct kunit *test)
{
	struct rtrie *timed = new_table(test, "timed", 0, 0, HOUR);
	struct rtrie *plain = new_table(test, "plain", RTRIE_TABLE_LEARN, 0, 0);
	u64 wrong = 1;

	KUNIT_EXPECT_EQ(test, rtrie_build(timed, no_keys, NULL, NULL), -EOPNOTSUPP);
	for (const char *key = "abcdefg"; *key; key++)
		KUNIT_ASSERT_EQ(test, rtrie_insert(timed, key, 1, 0), 0);
	KUNIT_ASSERT_EQ(test, rtrie_swap(timed, plain), 0);
	KUNIT_EXPECT_EQ(test, described(timed).spec.bytes, 0);
	KUNIT_EXPECT_EQ(test, described(plain).deadlines, 7);

	KUNIT_EXPECT_EQ(test, rtrie_insert(plain, "a", 1, 0), -EEXIST);
	KUNIT_EXPECT_EQ(test, rtrie_cmpxchg(plain, "a", 1, &wrong, 2), -EAGAIN);
	KUNIT_EXPECT_EQ(test, rtrie_queue_add(plain, "d", 1, 1), 0);
	KUNIT_EXPECT_EQ(test, rtrie_cmpxchg(plain, "a", 1, &wrong, 2), 0);
	KUNIT_EXPECT_EQ(test, described(plain).deadlines, 7);
	KUNIT_EXPECT_EQ(test, rtrie_store(plain, "a", 1, 0, NULL), 1);
	KUNIT_EXPECT_EQ(test, rtrie_delete(plain, "b", 1, NULL), 0);
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix(plain, "c", 1, NULL, NULL), 1);
	KUNIT_EXPECT_EQ(test, described(plain).deadlines, 4);
	KUNIT_EXPECT_EQ(test, rtrie_count(plain), 5);
}

/* The runner fails on a leak. */
static void a_key_and_its_deadline_come_and_go_together(struct kunit *test)
{
	struct fault fault = { .nth = 1 };
	unsigned int refused = 0;

	need_failslab(test);
	do {
		struct rtrie *trie = new_table(test, "timed", 0, 0, HOUR);
		struct fault none_left = NO_MEMORY;
		unsigned int stored;

		fault_begin(&fault);
		stored = !rtrie_insert(trie, "ab", 2, 0) + !rtrie_insert(trie, "ac", 2, 0);
		fault_end(&fault);
		refused += 2 - stored;
		KUNIT_EXPECT_EQ(test, rtrie_count(trie), stored);
		KUNIT_EXPECT_EQ(test, described(trie).deadlines, stored);

		fault_begin(&none_left);
		rtrie_delete(trie, "ab", 2, NULL);
		rtrie_delete_prefix(trie, "ac", 2, NULL, NULL);
		fault_end(&none_left);
		KUNIT_EXPECT_EQ(test, described(trie).spec.bytes, 0);
		kunit_release_action(test, drop_table, trie);
	} while (next_fault(&fault));
	KUNIT_EXPECT_GT(test, refused, 5);
}

/* This is the first step of freeing a table. */
static void stopping_the_worker_stops_the_timer(struct kunit *test)
{
	struct rtrie_table *table = rtrie_table_of(new_table(test, "timed", 0, 0, HOUR));

	KUNIT_ASSERT_EQ(test, rtrie_insert(&table->trie, "a", 1, 0), 0);
	KUNIT_ASSERT_TRUE(test, hrtimer_active(&table->timer));
	rtrie_worker_stop(table);
	KUNIT_EXPECT_FALSE(test, hrtimer_cancel(&table->timer));
}

/* The runner unloads rtrie afterwards, and fails on a warning or a leak. */
static void a_timer_is_left_for_the_unloading(struct kunit *test)
{
	struct rtrie *trie;

	rtrie_table_destroy("left-over", NULL);
	trie = new_table(test, "left-over", RTRIE_TABLE_LEARN, 0, HOUR);
	rtrie_queue_add(trie, "a", 1, 1);
	catch_up(test, trie);
	KUNIT_EXPECT_TRUE(test, hrtimer_active(&rtrie_table_of(trie)->timer));
	kunit_remove_action(test, drop_table, trie);
	rtrie_table_put(trie);
}

static struct kunit_case table_cases[] = {
	KUNIT_CASE(tables_are_found_by_their_whole_name),
	KUNIT_CASE(another_trie_does_not_pass_for_a_table),
	KUNIT_CASE(a_callers_own_lock_is_refused),
	KUNIT_CASE(swap_keeps_to_both_caps),
	KUNIT_CASE(only_a_table_that_learns_takes_updates),
	KUNIT_CASE(updates_keep_their_order_among_other_writes),
	KUNIT_CASE(only_a_store_makes_or_unmakes_an_exception),
	KUNIT_CASE(a_build_notices_a_new_default_timeout),
	KUNIT_CASE(a_module_yields_to_an_owner),
	KUNIT_CASE(a_renewal_in_the_queue_keeps_its_key),
	KUNIT_CASE(a_modules_writes_keep_deadlines_right),
	KUNIT_CASE(a_key_and_its_deadline_come_and_go_together),
	KUNIT_CASE(stopping_the_worker_stops_the_timer),
	KUNIT_CASE(a_timer_is_left_for_the_unloading),
	{}
};

static struct kunit_suite table_suite = {
	.name = "rtrie_table",
	.test_cases = table_cases,
};

kunit_test_suite(table_suite);
