// SPDX-License-Identifier: GPL-2.0
/* Every operation with its allocations failing, and with the tombstones that this leaves. */
#include "boundaries.h"
#include "check.h"
#include "keys.h"
#include "trie/inspect.h"

typedef void (*update_t)(struct fixture *f, struct entry *e);

static void insert(struct fixture *f, struct entry *e)
{
	fixture_store(f, e, e->prio);
}

static void delete_covered(struct fixture *f, struct entry *e)
{
	fixture_delete_prefix(f, e->key);
}

static void with_fault(struct fixture *f, struct fault *fault, update_t update, struct entry *e)
{
	f->fault = *fault;
	update(f, e);
	*fault = f->fault;
	f->fault = NO_FAULT;
}

/* Make the same update of the same tree under each fault, and at last under none. */
static void fail_in_turn(struct fixture *f, update_t update, struct entry *target)
{
	bool *stored = must_alloc(f->test, f->count * sizeof(*stored));
	struct fault fault = { .nth = 1 };

	for_each_entry(f, e)
		stored[e - f->pool] = e->stored;
	do {
		for_each_entry(f, e)
			if (e->stored != stored[e - f->pool])
				(e->stored ? fixture_delete : insert)(f, e);
		with_fault(f, &fault, update, target);
		check_all(f);
	} while (next_fault(&fault));
}

static void failed_insert_changes_nothing(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 20);
	struct entry **e;

	for (e = shuffled_entries(f); *e; e++) {
		(*e)->prio = random_prio(f);
		fail_in_turn(f, insert, *e);
		KUNIT_ASSERT_TRUE(test, (*e)->stored);
	}
}

static void delete_survives_each_failure(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 20);
	struct entry **e;

	fixture_fill(f, 100);
	for (e = shuffled_entries(f); *e; e++)
		fail_in_turn(f, fixture_delete, *e);
}

static void delete_prefix_survives_each_failure(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 16);
	unsigned int round;

	for (round = 0; round < 5; round++) {
		fixture_fill(f, 90);
		fail_in_turn(f, delete_covered, random_entry(f));
	}
}

/* The last key splits a block, or several in a row, and its deletion merges them. */
static void split_and_merge_survive_each_failure(struct kunit *test)
{
	struct entry *last;
	struct fixture *f = fixture_at_boundary(test, test->param_value, &last);

	last->prio = random_prio(f);
	fail_in_turn(f, insert, last);
	fail_in_turn(f, fixture_delete, last);
}

/*
 * The largest step of all. With the last key gone, the long run above it joins
 * that of a full block, which must split into 63 for it.
 */
static void join_that_splits_survives_each_failure(struct kunit *test)
{
	struct fixture *f = fixture_new(test, RTRIE_KIND_BYTES, 64);
	u8 *key = memset(must_alloc(test, 64 * 1000), 'k', 64 * 1000);
	unsigned int i;

	for (i = 0; i < 63; i++, key += 1000) {
		key[999] = i;
		fixture_add(f, key, 1000);
	}
	key[900] = 'z';
	fixture_add(f, key, 901);
	fixture_seal(f);
	fixture_fill(f, 100);
	fail_in_turn(f, fixture_delete, &f->pool[63]);
}

/* Huge keys make branches of most nodes, so runs are cut and joined in those. */
static void branches_survive_each_failure(struct kunit *test)
{
	static const struct flavour flavour = {
		.kind = RTRIE_KIND_PATH, .alphabet = "/az", .max_len = 3000, .run_bits = 14,
	};
	struct fixture *f = fixture_random(test, &flavour, 14);
	struct entry **e;

	for (e = shuffled_entries(f); *e; e++) {
		(*e)->prio = random_prio(f);
		fail_in_turn(f, insert, *e);
	}
	for (e = shuffled_entries(f); *e; e++) {
		fail_in_turn(f, delete_covered, *e);
		fixture_fill(f, 100);
		fail_in_turn(f, fixture_delete, *e);
	}
}

/* With interrupts off, any sleep or wait for a grace period is a kernel warning. */
static void locked_updates_survive_each_failure(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 12);
	struct entry **e;

	fixture_use_spinlock(f);
	for (e = shuffled_entries(f); *e; e++)
		fail_in_turn(f, insert, *e);
	fail_in_turn(f, delete_covered, random_entry(f));
	for (e = shuffled_entries(f); *e; e++)
		fail_in_turn(f, fixture_delete, *e);
}

static void locked_split_and_merge_survive_each_failure(struct kunit *test)
{
	struct entry *last;
	struct fixture *f = fixture_at_boundary(test, test->param_value, &last);

	fixture_use_spinlock(f);
	fail_in_turn(f, insert, last);
	fail_in_turn(f, fixture_delete, last);
}

/* The last key is at the bottom of 28 levels, or of 28 siblings, and the best. */
static struct fixture *deep_fixture(struct kunit *test, bool levels)
{
	const unsigned int count = 28;
	struct fixture *f = fixture_new(test, RTRIE_KIND_BYTES, count);
	u8 *bytes = must_alloc(test, count);
	unsigned int i;

	for (i = 0; i < count; i++) {
		bytes[i] = 'A' + i;
		fixture_add(f, levels ? bytes : bytes + i, levels ? i + 1 : 1);
	}
	fixture_seal(f);
	for (i = 0; i < count - 1; i++)
		fixture_store(f, &f->pool[i], count - i);
	f->pool[i].prio = U32_MAX;
	return f;
}

static void deep_updates_survive_each_failure(struct kunit *test)
{
	unsigned int levels;

	for (levels = 0; levels < 2; levels++) {
		struct fixture *f = deep_fixture(test, levels);

		fail_in_turn(f, insert, &f->pool[f->count - 1]);
		fail_in_turn(f, fixture_delete, &f->pool[f->count - 1]);
	}
}

/* Delete about a third of the keys with no memory to do it with. */
static void leave_tombstones(struct fixture *f)
{
	f->fault = NO_MEMORY;
	for_each_entry(f, e)
		if (!random_below(f, 3))
			fixture_delete(f, e);
	f->fault = NO_FAULT;
	KUNIT_ASSERT_GT(f->test, stat_of(f).untidy, 0);
}

static void check_readers(struct fixture *f, unsigned int probes)
{
	unsigned int i;

	check_contents(f);
	KUNIT_ASSERT_EQ(f->test, stat_of(f).keys, rtrie_count(&f->trie));
	for (i = 0; i < probes; i++) {
		check_search(f, random_probe(f));
		check_listing(f, random_range(f, random_below(f, RTRIE_LIST_COUNT)));
	}
}

static void readers_see_no_tombstones(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 80);
	struct rtrie_query *queries = must_alloc(test, f->count * sizeof(*queries));
	struct fault fault = NO_MEMORY;
	unsigned int i;

	fixture_fill(f, 100);
	for (i = 0; i < 3; i++)
		with_fault(f, &fault, delete_covered, &f->pool[f->count - 1 - random_below(f, 20)]);
	leave_tombstones(f);
	check_readers(f, 60);
	for (i = 0; i < f->count; i++)
		queries[i] = (struct rtrie_query){ f->pool[i].key.bytes, f->pool[i].key.len };
	check_batch(f, queries, f->count);
	check_tree(f);
}

static void store_worst(struct fixture *f, struct entry *e)
{
	fixture_store(f, e, 1);
}

static void store_best(struct fixture *f, struct entry *e)
{
	fixture_store(f, e, U32_MAX);
}

static void update_by_tombstone(struct fixture *f, update_t removal, struct entry *tombstone,
				update_t update, struct entry *e)
{
	struct fault fault = NO_MEMORY;

	for_each_entry(f, other)
		if (other == tombstone || (other != e && random_below(f, 4)))
			fixture_toggle(f, other);
	if (update == fixture_delete || update == delete_covered)
		fixture_store(f, e, random_prio(f));
	with_fault(f, &fault, removal, tombstone);
	update(f, e);
	check_all(f);
	fixture_destroy(f);
}

/* Each update on, above, below and beside a tombstone, of one key or of all below it too. */
static void update_around_each_tombstone(struct fixture *f)
{
	static const update_t updates[] = {
		store_worst, store_best, fixture_delete, delete_covered
	};
	unsigned int i;

	for_each_entry(f, tombstone) {
		for_each_entry(f, e) {
			for (i = 0; i < ARRAY_SIZE(updates); i++) {
				update_by_tombstone(f, fixture_delete, tombstone, updates[i], e);
				update_by_tombstone(f, delete_covered, tombstone, updates[i], e);
			}
		}
	}
}

static void updates_around_a_tombstone(struct kunit *test)
{
	update_around_each_tombstone(FIXTURE_OF(test, "", "a", "abcd", "abcde", "abcdf", "abcdg",
						"abcdhij", "abx", "b"));
}

/* The long key makes a branch of each node above it. */
static void updates_around_an_unjoined_branch(struct kunit *test)
{
	char *key = memset(must_alloc(test, 1100), 'k', 1099);

	update_around_each_tombstone(FIXTURE_OF(test, "k", "ka", "kk", "kka", key));
}

/* Memory runs out at some point of nearly every call, so tombstones outlive many updates. */
static void churn_with_little_memory(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 40);
	unsigned int step, met = 0;

	fixture_fill(f, 70);
	/* Some seeds take longer to leave enough tombstones. */
	for (step = 1; step <= 400 || (met <= 20 && step <= 4000); step++) {
		struct fault fault = { .nth = 1 + random_below(f, 3), .lasting = step % 8 };

		with_fault(f, &fault, step % 25 ? fixture_toggle : delete_covered, random_entry(f));
		met += stat_of(f).untidy > 0;
		if (step % 10 == 0)
			check_readers(f, 1);
		if (step % 100 == 0)
			check_tree(f);
	}
	KUNIT_EXPECT_GT(test, met, 20);
}

static void updates_between_steps_leave_tombstones(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 60);
	struct fault fault = NO_MEMORY;
	struct listing listing;
	unsigned int flags, met = 0;
	struct entry *e;

	for (flags = 0; flags <= RTRIE_LIST_REVERSE; flags++) {
		fixture_fill(f, 100);
		listing_begin(f, &listing, (struct rtrie_range){ .flags = flags });
		while ((e = listing_step(f, &listing))) {
			/* The first entry is the empty key, which covers all. */
			e = &f->pool[clamp_t(int, e - f->pool + random_below(f, 5) - 2, 1,
					     f->count - 1)];
			with_fault(f, &fault, random_below(f, 4) ? fixture_delete : delete_covered,
				   e);
			met += stat_of(f).untidy > 0;
		}
		check_all(f);
	}
	KUNIT_EXPECT_GT(test, met, 0);
}

static struct fixture *fixture_with_tombstones(struct kunit *test)
{
	static const struct flavour flavour = { .alphabet = "abcdef", .max_len = 8, .run_bits = 1 };
	struct fixture *f = fixture_random(test, &flavour, 40);

	fixture_fill(f, 100);
	leave_tombstones(f);
	return f;
}

static void any_update_of_a_block_drops_all_its_tombstones(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "k", "ka", "kab", "kac", "kb", "kc", "kd", "z");
	static const char *const gone[] = { "k", "kab", "kac", "kb" };
	struct fault fault = NO_MEMORY;
	unsigned int turn, i;

	for (turn = 0; turn < 2; turn++) {
		fixture_fill(f, 100);
		if (turn)
			fixture_toggle(f, entry_of(f, "kd"));
		for (i = 0; i < ARRAY_SIZE(gone); i++)
			with_fault(f, &fault, fixture_delete, entry_of(f, gone[i]));
		fixture_toggle(f, entry_of(f, "z"));
		KUNIT_EXPECT_EQ(test, stat_of(f).untidy, ARRAY_SIZE(gone));
		fixture_toggle(f, entry_of(f, "kd"));
		KUNIT_EXPECT_EQ(test, stat_of(f).untidy, 0);
		check_all(f);
	}
}

static int compact(struct fixture *f, struct fault *fault)
{
	int err;

	fault_begin(fault);
	if (f->lock) {
		spin_lock_irq(f->lock);
		err = rtrie_compact_locked(&f->trie, GFP_ATOMIC);
		spin_unlock_irq(f->lock);
	} else {
		err = rtrie_compact(&f->trie);
	}
	fault_end(fault);
	return err;
}

/* It ends with the memory of a trie that has only ever held the keys that are left. */
static void compacting_gets_back_all_room(struct kunit *test)
{
	for (int locked = 0; locked < 2; locked++) {
		struct fixture *f = fixture_random(test, test->param_value, 100);
		struct fixture *fresh = fixture_twin(f);

		if (locked)
			fixture_use_spinlock(f);
		fixture_fill(f, 100);
		leave_tombstones(f);
		KUNIT_EXPECT_EQ(test, compact(f, &NO_MEMORY), -ENOMEM);
		check_contents(f);
		KUNIT_EXPECT_EQ(test, compact(f, &NO_FAULT), 0);

		for_each_entry(f, e)
			if (e->stored)
				fixture_store(fresh, &fresh->pool[e - f->pool], random_prio(fresh));
		KUNIT_EXPECT_EQ(test, stat_of(f).untidy, 0);
		KUNIT_EXPECT_EQ(test, stat_of(f).bytes, stat_of(fresh).bytes);
		check_all(f);
	}
}

/* Several tombstones take several allocations to leave out. */
static void purging_survives_each_failure(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "k", "ka", "kab", "kac", "kb", "kc", "kd");
	struct entry *last = entry_of(f, "kd");
	unsigned int stored, i;

	for (stored = 0; stored < 2; stored++) {
		struct fault fault = { .nth = 1 }, none_left = NO_MEMORY;

		do {
			fixture_fill(f, 100);
			if (!stored)
				fixture_delete(f, last);
			for (i = 0; i < 4; i++)
				with_fault(f, &none_left, fixture_delete, &f->pool[i]);
			with_fault(f, &fault, fixture_toggle, last);
			check_all(f);
		} while (next_fault(&fault));
	}
}

/* The long key makes a branch of each node above it. */
static void a_delete_leaves_no_empty_branch(struct kunit *test)
{
	char *key = memset(must_alloc(test, 1100), 'k', 1099);
	struct fixture *f = FIXTURE_OF(test, "k", "kk", "kkk", key, "z");
	unsigned int i;

	fixture_fill(f, 100);
	f->fault = NO_MEMORY;
	for (i = 0; i < 4; i++)
		fixture_delete(f, &f->pool[i]);
	f->fault = NO_FAULT;
	KUNIT_EXPECT_EQ(test, stat_of(f).nodes, 1);
	check_all(f);
}

static void tombstones_go_with_the_last_key(struct kunit *test)
{
	struct fixture *f = fixture_with_tombstones(test);

	f->fault = NO_MEMORY;
	for_each_entry(f, e)
		fixture_delete(f, e);
	KUNIT_EXPECT_EQ(test, stat_of(f).bytes, 0);
	check_all(f);
}

static void swap_and_destroy_take_tombstones_along(struct kunit *test)
{
	struct fixture *a = fixture_with_tombstones(test), *b = fixture_twin(a);
	u64 tombstones = stat_of(a).untidy;

	fault_begin(&NO_MEMORY);
	rtrie_swap(&a->trie, &b->trie);
	fault_end(&a->fault);
	swap(a->pool, b->pool);
	swap(a->paper, b->paper);
	check_all(a);
	check_contents(b);
	KUNIT_EXPECT_EQ(test, stat_of(b).untidy, tombstones);

	b->fault = NO_MEMORY;
	fixture_destroy(b);
	check_all(b);
}

static void searches_and_replacing_allocate_nothing(struct kunit *test)
{
	struct fixture *f = deep_fixture(test, false);
	struct rtrie_query queries[] = { [0 ... 3] = { "B", 1 } };
	struct fault fault = NO_MEMORY;
	unsigned int found = 0;

	fault_begin(&fault);
	found += !rtrie_replace(&f->trie, "B", 1, 7, NULL);
	found += !rtrie_lookup(&f->trie, "B", 1, NULL);
	found += rtrie_longest(&f->trie, "Bx", 2, NULL) == 1;
	found += rtrie_next(&f->trie, "B", 1, f->next_key, 1, NULL) == 1;
	for (unsigned int way = 0; way < 4; way++)
		search_batch(&f->trie, queries, ARRAY_SIZE(queries), way & 1, way & 2);
	rtrie_for_each(&f->trie, f->cursor)
		found++;
	fault_end(&fault);
	KUNIT_EXPECT_FALSE(test, fault.fired);
	KUNIT_EXPECT_EQ(test, found, 4 + rtrie_count(&f->trie));
	KUNIT_EXPECT_EQ(test, queries->value, 7);
}

static void deep_replace_needs_no_memory(struct kunit *test)
{
	struct fixture *f = deep_fixture(test, true);
	struct entry *e = &f->pool[f->count - 2];
	struct fault fault = NO_MEMORY;

	with_fault(f, &fault, insert, e);
	check_all(f);
}

static int inspect(struct fixture *f, unsigned int how, bool *right)
{
	struct rtrie_verify report = {};
	struct rtrie_stat stat = {};
	u64 size = 0;
	int err;

	if (how == 0)
		err = rtrie_stat(&f->trie, &stat);
	else if (how == 1)
		err = rtrie_verify(&f->trie, &report);
	else
		err = rtrie_shape(&f->trie, f->shape.records, f->shape.room, &size);
	*right = how == 2 ? size == f->shape.size :
			    !report.faults && stat.keys + report.keys == rtrie_count(&f->trie);
	return err;
}

/* Verifying needs no memory, but it tries to take out a tombstone under each fault. */
static void inspection_fails_cleanly(struct kunit *test)
{
	struct fixture *f = deep_fixture(test, true);
	unsigned int how, failures;
	bool right;
	int err;

	for (how = 0; how < 3; how++) {
		struct fault fault = { .nth = 1 }, none_left = NO_MEMORY;

		failures = 0;
		do {
			fixture_store(f, &f->pool[5], 23);
			with_fault(f, &none_left, fixture_delete, &f->pool[5]);
			shape_of(f);
			fault_begin(&fault);
			err = inspect(f, how, &right);
			fault_end(&fault);
			KUNIT_ASSERT_TRUE_MSG(test, err ? err == -ENOMEM && fault.fired : right,
					      "call %u, allocation %u: %d", how, fault.nth, err);
			failures += !!err;
			check_all(f);
		} while (next_fault(&fault));
		KUNIT_EXPECT_EQ(test, failures > 0, how != 1);
	}
}

static int memory_init(struct kunit *test)
{
	need_failslab(test);
	return 0;
}

static struct kunit_case memory_cases[] = {
	KUNIT_CASE_PARAM(failed_insert_changes_nothing, short_flavour_gen_params),
	KUNIT_CASE_PARAM(delete_survives_each_failure, short_flavour_gen_params),
	KUNIT_CASE_PARAM(delete_prefix_survives_each_failure, short_flavour_gen_params),
	KUNIT_CASE_PARAM(split_and_merge_survive_each_failure, boundary_gen_params),
	KUNIT_CASE(join_that_splits_survives_each_failure),
	KUNIT_CASE(branches_survive_each_failure),
	KUNIT_CASE_PARAM(locked_updates_survive_each_failure, flavour_gen_params),
	KUNIT_CASE_PARAM(locked_split_and_merge_survive_each_failure, boundary_gen_params),
	KUNIT_CASE(deep_updates_survive_each_failure),
	KUNIT_CASE_PARAM(readers_see_no_tombstones, flavour_gen_params),
	KUNIT_CASE(updates_around_a_tombstone),
	KUNIT_CASE(updates_around_an_unjoined_branch),
	KUNIT_CASE_PARAM(churn_with_little_memory, short_flavour_gen_params),
	KUNIT_CASE_PARAM(updates_between_steps_leave_tombstones, short_flavour_gen_params),
	KUNIT_CASE(any_update_of_a_block_drops_all_its_tombstones),
	KUNIT_CASE_PARAM(compacting_gets_back_all_room, short_flavour_gen_params),
	KUNIT_CASE(purging_survives_each_failure),
	KUNIT_CASE(a_delete_leaves_no_empty_branch),
	KUNIT_CASE(tombstones_go_with_the_last_key),
	KUNIT_CASE(swap_and_destroy_take_tombstones_along),
	KUNIT_CASE(searches_and_replacing_allocate_nothing),
	KUNIT_CASE(deep_replace_needs_no_memory),
	KUNIT_CASE(inspection_fails_cleanly),
	{}
};

static struct kunit_suite memory_suite = {
	.name = "rtrie_memory",
	.init = memory_init,
	.test_cases = memory_cases,
	.attr = { .speed = KUNIT_SPEED_SLOW },
};

kunit_test_suite(memory_suite);
