// SPDX-License-Identifier: GPL-2.0
/* rtrie_build() gives the tree that inserts give, or else changes nothing. */
#include "boundaries.h"
#include "check.h"
#include "keys.h"

struct source {
	struct fixture *f;
	struct entry **order;		/* ends with NULL */
	unsigned int given;
	int (*at_end)(struct fixture *f);
	bool seen_early;
	u64 held;			/* the sum of the values given and not handed back */
	unsigned int handed_back;
};

static int next_entry(const void **key, size_t *len, u64 *value, void *arg)
{
	struct source *s = arg;
	const struct entry *e = s->order[s->given];

	s->seen_early |= rtrie_next(&s->f->trie, NULL, 0, NULL, 0, NULL) != -ENOENT;
	if (!e)
		return s->at_end ? s->at_end(s->f) : 0;
	s->given++;
	*key = e->key.bytes;
	*len = e->key.len;
	*value = e->value;
	s->held += e->value;
	return 1;
}

static void take_back(u64 value, void *arg)
{
	struct source *s = arg;

	s->held -= value;
	s->handed_back++;
}

/* All entries but @except, in order. */
static struct source source_of(struct fixture *f, const struct entry *except)
{
	struct source s = { f, must_alloc(f->test, (f->count + 1) * sizeof(*s.order)) };
	unsigned int count = 0;

	for_each_entry(f, e) {
		e->value = random_value(f, e);
		e->prio = 0;
		if (e != except)
			s.order[count++] = e;
	}
	return s;
}

static int build(struct source *s, unsigned long *failed)
{
	struct fixture *f = s->f;
	int err;

	s->given = 0;
	s->held = 0;
	s->handed_back = 0;
	fault_begin(&f->fault);
	err = rtrie_build_or_release(&f->trie, next_entry, take_back, s, failed);
	fault_end(&f->fault);
	KUNIT_ASSERT_FALSE(f->test, s->seen_early);
	KUNIT_ASSERT_EQ(f->test, s->handed_back, err ? s->given : 0);
	KUNIT_ASSERT_FALSE(f->test, err && s->held);
	return err;
}

/* Insert the same keys into a twin, in random order, with the priorities that the build drew. */
static void check_built(struct source *s)
{
	struct fixture *f = s->f, *twin = fixture_twin(f);
	const struct shape *shape = shape_of(f);
	struct entry **e;
	unsigned int i;

	f->paper = NULL;
	for (e = s->order; *e; e++)
		(*e)->stored = true;
	for (i = 0; i < shape->count; i++) {
		const struct rtrie_shape_node *record = shape->nodes[i].record;

		if (record->str_prio)
			twin->pool[lower_32_bits(record->value) % f->count].prio = record->str_prio;
	}
	for (e = shuffled_entries(twin); *e; e++)
		if ((*e)->prio)
			fixture_store(twin, *e, (*e)->prio);

	/* Before the other checks, since verifying would repack what the build had not. */
	check_same_tree(f, twin);
	KUNIT_ASSERT_EQ(f->test, stat_of(f).bytes, stat_of(twin).bytes);
	check_all(f);
	check_tree(twin);
}

static void build_and_check(struct fixture *f, const struct entry *except)
{
	struct source s = source_of(f, except);

	KUNIT_ASSERT_EQ(f->test, build(&s, NULL), 0);
	check_built(&s);
}

/* The first entry is the empty key. */
static void equals_the_inserted_tree(struct kunit *test)
{
	static const unsigned int counts[] = { 1, 2, 3, 30, 300 };
	unsigned int i;

	for (i = 0; i < 2 * ARRAY_SIZE(counts) - 1; i++) {
		struct fixture *f = fixture_random(test, test->param_value, counts[i / 2]);

		build_and_check(f, i % 2 ? f->pool : NULL);
		fixture_toggle(f, random_entry(f));
		check_tree(f);
	}
}

static void equals_it_on_both_sides_of_a_boundary(struct kunit *test)
{
	struct entry *last;
	struct fixture *f = fixture_at_boundary(test, test->param_value, &last);

	fixture_destroy(f);
	build_and_check(f, last);
	fixture_destroy(f);
	build_and_check(f, NULL);
}

/* Each key starts the next, by steps of every size, up to the longest key. */
static void equals_it_for_a_chain_of_prefixes(struct kunit *test)
{
	u8 *key = memset(must_alloc(test, RTRIE_KEY_MAX), 'k', RTRIE_KEY_MAX);
	unsigned int kind, len;

	for (kind = RTRIE_KIND_BYTES; kind <= RTRIE_KIND_SUFFIX; kind++) {
		struct fixture *f = fixture_new(test, kind, 200);

		for (len = 0; len < RTRIE_KEY_MAX; len += len < 140 ? 1 : len / 2)
			fixture_add(f, key, len);
		fixture_add(f, key, RTRIE_KEY_MAX);
		fixture_seal(f);
		build_and_check(f, NULL);
	}
}

static void expect_refusal(struct source *s, int error, unsigned long position)
{
	unsigned long failed = ~0UL;

	KUNIT_EXPECT_EQ(s->f->test, build(s, &failed), error);
	KUNIT_EXPECT_EQ(s->f->test, failed, position);
	check_all(s->f);
}

static void names_a_key_that_repeats_or_goes_back(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 150);
	struct source s = source_of(f, NULL);
	unsigned int turn;

	for (turn = 0; turn < 6; turn++) {
		unsigned int at = turn ? 1 + random_below(f, f->count - 1) : f->count - 1;
		struct entry again = { .key = respell(f, f->pool[at - 1].key) };

		s.order[at] = &again;
		expect_refusal(&s, -EEXIST, at);
		s.order[at] = &f->pool[at - 1];
		s.order[at - 1] = &f->pool[at];
		expect_refusal(&s, -EILSEQ, at);
		swap(s.order[at], s.order[at - 1]);
	}
}

static void names_a_key_that_cannot_be_stored(struct kunit *test)
{
	struct fixture *f = fixture_of(test, RTRIE_KIND_DOMAIN, (const char *[]){ "a", "b", NULL });
	struct source s = source_of(f, NULL);

	s.order[1] = &(struct entry){ .key = str("b..") };
	expect_refusal(&s, -EINVAL, 1);
	s.order[1]->key = (struct str){ must_alloc(test, RTRIE_KEY_MAX + 1), RTRIE_KEY_MAX + 1 };
	expect_refusal(&s, -E2BIG, 1);
}

static int give_up(struct fixture *f)
{
	return -EIO;
}

static int store_first(struct fixture *f)
{
	return fixture_store(f, f->pool, 1);
}

static void yields_to_its_source_and_to_other_writers(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "a", "b", "c");
	struct source s = source_of(f, NULL);

	s.at_end = give_up;
	expect_refusal(&s, -EIO, 3);
	s.at_end = store_first;
	expect_refusal(&s, -ENOTEMPTY, 3);
	expect_refusal(&s, -ENOTEMPTY, 0);
}

/* A build needs a cap of its peak, and no more. Returns how far that lies above its end. */
static long check_least_cap(struct fixture *f)
{
	struct source s = source_of(f, NULL);
	struct kunit *test = f->test;
	unsigned long failed;
	long bytes, peak;

	fixture_cap(f, LONG_MAX);
	KUNIT_ASSERT_EQ(test, build(&s, NULL), 0);
	bytes = stat_of(f).bytes;
	peak = f->peak;
	rtrie_destroy(&f->trie, NULL, NULL);

	fixture_cap(f, peak - 1);
	KUNIT_EXPECT_EQ(test, build(&s, &failed), -ENOSPC);
	KUNIT_EXPECT_LT(test, failed, f->count);
	check_all(f);
	fixture_cap(f, peak);
	KUNIT_EXPECT_EQ(test, build(&s, NULL), 0);
	KUNIT_EXPECT_EQ(test, stat_of(f).bytes, bytes);
	return peak - bytes;
}

static void stops_at_the_cap(struct kunit *test)
{
	KUNIT_EXPECT_GE(test, check_least_cap(fixture_random(test, test->param_value, 150)), 0);
}

static void short_keys_need_no_more_than_they_keep(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, check_least_cap(FIXTURE_OF(test, "a", "ab", "ac", "b")), 0);
}

/* The first key's branch is rounded up to 4 KiB. The second cuts it into parts that take less. */
static void a_long_run_needs_more_than_its_parts(struct kunit *test)
{
	struct fixture *f = fixture_new(test, RTRIE_KIND_BYTES, 2);
	u8 *first = must_alloc(test, 2200), *second = must_alloc(test, 1101);

	memset(first, 'a', 2200);
	memset(second, 'a', 1100);
	second[1100] = 'b';
	fixture_add(f, first, 2200);
	fixture_add(f, second, 1101);
	fixture_seal(f);
	KUNIT_EXPECT_GT(test, check_least_cap(f), 0);
}

/* The runner fails on a leak. */
static void survives_each_failed_allocation(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 80);
	struct source s = source_of(f, NULL);
	unsigned long failed, furthest = 0;
	struct fault fault = { .nth = 1 };
	struct rtrie_verify report;
	unsigned int outlasted = 0;

	need_failslab(test);
	do {
		int err;

		f->fault = fault;
		err = build(&s, &failed);
		fault = f->fault;
		f->fault = NO_FAULT;
		if (err)
			KUNIT_ASSERT_TRUE(test, err == -ENOMEM && fault.fired && failed < f->count);
		KUNIT_ASSERT_EQ(test, rtrie_verify(&f->trie, &report), 0);
		KUNIT_ASSERT_EQ(test, report.faults, 0);
		KUNIT_ASSERT_EQ(test, report.keys, err ? 0 : f->count);
		rtrie_destroy(&f->trie, NULL, NULL);
		outlasted += !err && fault.fired;
		furthest = err ? max(furthest, failed) : furthest;
	} while (next_fault(&fault));
	KUNIT_EXPECT_GT(test, outlasted, 2);
	KUNIT_EXPECT_GT(test, furthest, 0);
}

static struct kunit_case build_cases[] = {
	KUNIT_CASE_PARAM(equals_the_inserted_tree, flavour_gen_params),
	KUNIT_CASE_PARAM(equals_it_on_both_sides_of_a_boundary, boundary_gen_params),
	KUNIT_CASE(equals_it_for_a_chain_of_prefixes),
	KUNIT_CASE_PARAM(names_a_key_that_repeats_or_goes_back, short_flavour_gen_params),
	KUNIT_CASE(names_a_key_that_cannot_be_stored),
	KUNIT_CASE(yields_to_its_source_and_to_other_writers),
	KUNIT_CASE_PARAM(stops_at_the_cap, flavour_gen_params),
	KUNIT_CASE(short_keys_need_no_more_than_they_keep),
	KUNIT_CASE(a_long_run_needs_more_than_its_parts),
	KUNIT_CASE_PARAM(survives_each_failed_allocation, flavour_gen_params),
	{}
};

static struct kunit_suite build_suite = {
	.name = "rtrie_build",
	.test_cases = build_cases,
	.attr = { .speed = KUNIT_SPEED_SLOW },
};

kunit_test_suite(build_suite);
