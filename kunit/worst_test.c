// SPDX-License-Identifier: GPL-2.0
/* The deepest and widest trees that keys can make, and the stack that they take. */
#include <linux/sched/task_stack.h>
#include <linux/sizes.h>

#include "check.h"
#include "keys.h"

/*
 * Half of an ordinary kernel stack. It has to hold the test, the allocator and
 * the sanitizers too. Recursion would need a return address for each of 4096 levels.
 * In User-Mode Linux on a real clock, a tick also puts a signal frame of the host's there.
 */
#if defined(CONFIG_UML) && !defined(CONFIG_UML_TIME_TRAVEL_SUPPORT)
#define STACK_MAX (SZ_8K + SZ_4K)
#else
#define STACK_MAX SZ_8K
#endif

/* Each case has a thread of its own, whose stack starts out as zeros. */
static void check_stack(struct kunit *test)
{
	const unsigned long *word = end_of_stack(current) + 1;
	unsigned long used;

	while (!READ_ONCE_NOCHECK(*word))
		word++;
	used = THREAD_SIZE - (word - end_of_stack(current)) * sizeof(*word);
	kunit_info(test, "note: %lu bytes of stack\n", used);
	KUNIT_EXPECT_LE(test, used, STACK_MAX);
}

/* A lookup of every key would take as many steps as building the tree did. */
static void check_sparsely(struct fixture *f, struct entry *deepest)
{
	struct rtrie_query queries[] = {
		{ deepest->key.bytes, deepest->key.len },
		{ deepest->key.bytes, deepest->key.len - 1 },
		{ deepest->key.bytes, deepest->key.len / 2 },
		{ deepest->key.bytes, 0 },
	};

	check_search(f, deepest->key);
	check_search(f, random_probe(f));
	check_batch(f, queries, ARRAY_SIZE(queries));
	check_tree(f);
}

/* Every operation, at the bottom of the tree and through all of it. */
static void exercise(struct fixture *f, struct entry *deepest)
{
	struct entry *middle = &f->pool[f->count / 2];

	check_listing(f, (struct rtrie_range){});
	check_listing(f, (struct rtrie_range){ .flags = RTRIE_LIST_REVERSE });

	/* As the best key it changes every node above it, coming and going. */
	fixture_delete(f, deepest);
	fixture_store(f, deepest, U32_MAX);
	check_sparsely(f, deepest);
	fixture_delete(f, deepest);
	check_sparsely(f, deepest);

	fixture_store(f, deepest, 1);
	f->fault = NO_MEMORY;
	fixture_delete(f, deepest);
	f->fault = NO_FAULT;
	check_sparsely(f, deepest);

	KUNIT_EXPECT_GT(f->test, fixture_delete_prefix(f, middle->key), 0);
	check_tree(f);
	fixture_destroy(f);
	check_tree(f);
	check_stack(f->test);
}

static u8 *longest_key(struct kunit *test, u8 byte)
{
	return memset(must_alloc(test, RTRIE_KEY_MAX), byte, RTRIE_KEY_MAX);
}

/* Longest first, each key only splits the top node. */
static void every_prefix_of_the_longest_key(struct kunit *test)
{
	struct fixture *f = fixture_new(test, RTRIE_KIND_BYTES, RTRIE_KEY_MAX + 1);
	u8 *key = longest_key(test, 'k');
	unsigned int len;

	for (len = 0; len <= RTRIE_KEY_MAX; len++)
		fixture_add(f, key, len);
	fixture_seal_sorted(f, 2 * f->count);
	while (len--)
		fixture_store(f, &f->pool[len], random_prio(f));
	KUNIT_ASSERT_EQ(test, stat_of(f).nodes, RTRIE_KEY_MAX);
	exercise(f, &f->pool[RTRIE_KEY_MAX]);
}

/* z, kz, kkz and so on, each better than the longer ones: a sidestep on every level. */
static void sidestep_at_every_byte(struct kunit *test)
{
	struct fixture *f = fixture_new(test, RTRIE_KIND_BYTES, RTRIE_KEY_MAX);
	u8 *key = longest_key(test, 'k');
	unsigned int i;

	key[RTRIE_KEY_MAX - 1] = 'z';
	for (i = 0; i < RTRIE_KEY_MAX; i++)
		fixture_add(f, key + i, RTRIE_KEY_MAX - i);
	fixture_seal_sorted(f, 2 * f->count);
	for_each_entry(f, e)
		fixture_store(f, e, 2 + (e - f->pool));
	KUNIT_ASSERT_EQ(test, stat_of(f).sidesteps_max, RTRIE_KEY_MAX - 1);
	exercise(f, &f->pool[0]);
}

/* Priorities fall as keys rise, so each level is a list, and the next hangs off its end. */
static void lists_of_256_siblings_on_many_levels(struct kunit *test)
{
	const unsigned int levels = 12, count = 256 * levels;
	struct fixture *f = fixture_new(test, RTRIE_KIND_BYTES, count);
	u8 *key = memset(must_alloc(test, count * levels), 0xff, count * levels);
	unsigned int i;

	for (i = 0; i < count; i++, key += levels) {
		key[i / 256] = i % 256;
		fixture_add(f, key, 1 + i / 256);
	}
	fixture_seal_sorted(f, 2 * f->count);
	f->paper = NULL;
	for (i = count; i--;)
		fixture_store(f, &f->pool[i], 1 + count - i);
	KUNIT_ASSERT_EQ(test, stat_of(f).sidesteps_max, 255 * levels);
	exercise(f, &f->pool[count - 1]);
}

static struct kunit_case worst_cases[] = {
	KUNIT_CASE(every_prefix_of_the_longest_key),
	KUNIT_CASE(sidestep_at_every_byte),
	KUNIT_CASE(lists_of_256_siblings_on_many_levels),
	{}
};

static struct kunit_suite worst_suite = {
	.name = "rtrie_worst",
	.test_cases = worst_cases,
};

kunit_test_suite(worst_suite);
