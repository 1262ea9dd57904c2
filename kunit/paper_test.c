// SPDX-License-Identifier: GPL-2.0
/* The module's tree is the paper's. */
#include "check.h"
#include "keys.h"

/* Each tide fills or drains the trie, so that every node grows and shrinks. */
static void churn(struct fixture *f, unsigned int tides, unsigned int check_every)
{
	unsigned int steps = 0;
	struct entry **e;

	while (tides--) {
		for (e = shuffled_entries(f); *e; e++) {
			if ((random_below(f, 8) > 0) == tides % 2)
				fixture_store(f, *e, random_prio(f));
			else
				fixture_delete(f, *e);
			if (++steps % check_every == 0)
				check_tree(f);
		}
		check_all(f);
	}
}

static void drain(struct fixture *f)
{
	for_each_entry(f, e)
		fixture_delete(f, e);
	check_all(f);
	KUNIT_EXPECT_EQ(f->test, shape_of(f)->count, 0);
}

static void equals_the_paper_after_each_update(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 40);

	KUNIT_ASSERT_NOT_NULL(test, f->paper);
	churn(f, 8, 1);
	drain(f);
}

static void equals_the_paper_when_large(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 600);

	KUNIT_ASSERT_NOT_NULL(test, f->paper);
	churn(f, 2, 100);
	drain(f);
}

/* One level passes through every width, below runs that share its allocation. */
static void equals_the_paper_at_every_width(struct kunit *test)
{
	static const unsigned int stem_lens[] = { 0, 2, 50 };
	unsigned int i, byte;
	struct entry **e;

	for (i = 0; i < ARRAY_SIZE(stem_lens); i++) {
		struct fixture *f = fixture_new(test, RTRIE_KIND_BYTES, 256);
		unsigned int len = stem_lens[i] + 1;
		u8 *key = must_alloc(test, 256 * len);

		for (byte = 0; byte < 256; byte++, key += len) {
			key[len - 1] = byte;
			fixture_add(f, key, len);
		}
		fixture_seal(f);
		do {
			for (e = shuffled_entries(f); *e; e++) {
				fixture_toggle(f, *e);
				if (rtrie_count(&f->trie) < 32 || !random_below(f, 8))
					check_tree(f);
			}
			check_all(f);
		} while (rtrie_count(&f->trie));
	}
}

static void properties_hold_with_ties(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 100);

	/* Either of two equal nodes may be on top. */
	f->paper = NULL;
	for (f->r = 1; f->r <= 100; f->r *= 10) {
		churn(f, 2, 10);
		drain(f);
	}
}

static void store_by_falling_priority(struct fixture *f, const char *const *keys)
{
	u32 prio = 10 * f->count;

	for (; *keys; keys++, prio -= 10)
		fixture_store(f, entry_of(f, *keys), prio);
}

/* The keys of figure 1, in the order of figure 6. */
static const char *const figure_6[] = { "BOB", "ANN", "AMY", "ANNA", "LIZ", "KIM", "TOM", NULL };

static void figures_1_and_6(struct kunit *test)
{
	static const struct {
		const char *way;	/* from the head: left, right, middle */
		const char *run;
		u32 prio, str_prio;
	} drawn[] = {
		{ "m", "BOB", 70, 70 },
		{ "ml", "A", 60, 0 },
		{ "mlm", "NN", 60, 60 },
		{ "mlml", "MY", 50, 50 },
		{ "mlmm", "A", 40, 40 },
		{ "mr", "LIZ", 30, 30 },
		{ "mrl", "KIM", 20, 20 },
		{ "mrr", "TOM", 10, 10 },
	};
	struct fixture *f = fixture_of(test, RTRIE_KIND_BYTES, figure_6);
	unsigned int i;

	store_by_falling_priority(f, figure_6);
	check_all(f);
	KUNIT_ASSERT_EQ(test, shape_of(f)->count, 1 + ARRAY_SIZE(drawn));
	for (i = 0; i < ARRAY_SIZE(drawn); i++) {
		const struct shape_node *node = f->shape.nodes;
		const char *way;

		for (way = drawn[i].way; *way; way++) {
			node = node->child[*way == 'm' ? RTRIE_LINK_MID : *way == 'r'];
			KUNIT_ASSERT_NOT_NULL_MSG(test, node, "%s", drawn[i].way);
		}
		KUNIT_ASSERT_EQ(test, node->record->run_len, strlen(drawn[i].run));
		KUNIT_EXPECT_MEMEQ(test, node->record->run, drawn[i].run, node->record->run_len);
		KUNIT_EXPECT_EQ(test, node->record->prio, drawn[i].prio);
		KUNIT_EXPECT_EQ(test, node->record->str_prio, drawn[i].str_prio);
	}
	KUNIT_EXPECT_EQ(test, stat_of(f).sidesteps_sum, 9);
	KUNIT_EXPECT_EQ(test, stat_of(f).sidesteps_max, 2);
}

static void figure_3_in_every_order_of_priority(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "EVE", "JIM", "JIMI", "JOE", "SUE");
	unsigned int order, digits, i;

	for (order = 0; order < 5 * 4 * 3 * 2; order++) {
		u32 prios[] = { 1, 25, 50, 75, 100 };

		for (i = 5, digits = order; i; digits /= i--) {
			swap(prios[i - 1], prios[digits % i]);
			fixture_store(f, &f->pool[i - 1], prios[i - 1]);
		}
		check_all(f);
		/* EVE, J, IM, I, OE, SUE */
		KUNIT_EXPECT_EQ(test, stat_of(f).nodes, 6);
		fixture_destroy(f);
	}
}

/* As in figures 4 and 5, AL comes and goes: here at each rank among the keys of figure 1. */
static void deletion_undoes_insertion(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "AL", "AMY", "ANN", "ANNA", "BOB", "KIM", "LIZ",
				       "TOM");
	struct fixture *before = fixture_twin(f);
	u32 prio;

	store_by_falling_priority(f, figure_6);
	store_by_falling_priority(before, figure_6);
	for (prio = 15; prio < 90; prio += 10) {
		fixture_store(f, entry_of(f, "AL"), prio);
		check_all(f);
		fixture_delete(f, entry_of(f, "AL"));
		check_same_tree(f, before);
	}
}

/* No key takes more sidesteps than in the binary search tree built in the same order. */
static void lemma_2(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 200);
	struct bst {
		struct bst *child[2];
	} *nodes = must_alloc(test, f->count * sizeof(*nodes)), *root = NULL;
	struct entry **order = shuffled_entries(f);
	unsigned int i;

	/* Priorities stand for the order, whatever the order of the calls. */
	for (i = f->count; i--;)
		fixture_store(f, order[i], f->count - i);
	check_tree(f);

	/* The pool is sorted, so places in it compare as keys do. */
	for (i = 0; i < f->count; i++) {
		struct bst *node = &nodes[order[i] - f->pool], **link = &root;
		unsigned int depth = 0;

		for (; *link; depth++)
			link = &(*link)->child[node > *link];
		*link = node;
		KUNIT_ASSERT_LE(test, entry_sidesteps(f, order[i]), depth);
	}
}

static void shape_depends_on_keys_and_priorities_alone(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 80);
	struct fixture *sorted = fixture_twin(f), *reversed = fixture_twin(f);
	unsigned int i, j;

	churn(f, 3, UINT_MAX);
	fixture_fill(f, 60);
	for (i = 0, j = f->count - 1; i < f->count; i++, j--) {
		if (f->pool[i].stored)
			fixture_store(sorted, &sorted->pool[i], f->pool[i].prio);
		if (f->pool[j].stored)
			fixture_store(reversed, &reversed->pool[j], f->pool[j].prio);
	}
	check_same_tree(f, sorted);
	check_same_tree(f, reversed);
}

/* One trie shrinks to a set of keys, and another with other priorities grows to it. */
static void bytes_depend_on_keys_alone(struct kunit *test)
{
	struct fixture *shrinking = fixture_random(test, test->param_value, 100);
	struct fixture *growing = fixture_twin(shrinking);
	struct entry **order = shuffled_entries(shrinking);
	u64 *bytes = must_alloc(test, growing->count * sizeof(*bytes));
	unsigned int i;

	for (i = 0; i < growing->count; i++) {
		fixture_toggle(growing, &growing->pool[order[i] - shrinking->pool]);
		bytes[i] = stat_of(growing).bytes;
	}
	fixture_fill(shrinking, 100);
	while (i--) {
		KUNIT_ASSERT_EQ_MSG(test, stat_of(shrinking).bytes, bytes[i], "%u keys", i + 1);
		fixture_delete(shrinking, order[i]);
	}
}

/* Too long for the model: keys of the greatest length that part at either end or midway. */
static void keys_of_4096_bytes(struct kunit *test)
{
	static const unsigned int forks[] = { 0, 1, 2, 3, 4, 255, 256, 2048, 4092, 4094, 4095 };
	enum rtrie_kind kind;
	unsigned int i;

	for (kind = RTRIE_KIND_BYTES; kind <= RTRIE_KIND_SUFFIX; kind++) {
		struct fixture *f = fixture_new(test, kind, 2 * ARRAY_SIZE(forks));

		for (i = 0; i < ARRAY_SIZE(forks); i++) {
			u8 *key = memset(must_alloc(test, RTRIE_KEY_MAX), 'k', RTRIE_KEY_MAX);

			key[forks[i]] = i % 2 ? 'a' : 'z';
			fixture_add(f, key, RTRIE_KEY_MAX);
			fixture_add(f, key, forks[i]);
		}
		fixture_seal(f);
		churn(f, 4, 4);
		drain(f);
	}
}

static struct kunit_case paper_cases[] = {
	KUNIT_CASE(figures_1_and_6),
	KUNIT_CASE(figure_3_in_every_order_of_priority),
	KUNIT_CASE(deletion_undoes_insertion),
	KUNIT_CASE_PARAM(equals_the_paper_after_each_update, short_flavour_gen_params),
	KUNIT_CASE_PARAM(equals_the_paper_when_large, short_flavour_gen_params),
	KUNIT_CASE(equals_the_paper_at_every_width),
	KUNIT_CASE_PARAM(properties_hold_with_ties, short_flavour_gen_params),
	KUNIT_CASE_PARAM(lemma_2, short_flavour_gen_params),
	KUNIT_CASE_PARAM(shape_depends_on_keys_and_priorities_alone, flavour_gen_params),
	KUNIT_CASE_PARAM(bytes_depend_on_keys_alone, flavour_gen_params),
	KUNIT_CASE(keys_of_4096_bytes),
	{}
};

static struct kunit_suite paper_suite = {
	.name = "rtrie_paper",
	.test_cases = paper_cases,
	.attr = { .speed = KUNIT_SPEED_SLOW },
};

kunit_test_suite(paper_suite);
