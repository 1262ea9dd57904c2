// SPDX-License-Identifier: GPL-2.0
/*
 * rtrie_verify() sees each fault that it has a bit for, in a branch and in a
 * block. Each case mends its damage, so that the tree can be freed.
 */
#include "keys.h"
#include "trie/branch.h"

/*
 * The head has a block for each of c, m and x, and a branch for the long key.
 *
 *	     [m] 50
 *	    /   \
 *	[c] 40   [x] 30 - [zzz...] 10
 *		  |
 *		 [1] 30 - [2] 20
 */
static int plant_tree(struct kunit *test)
{
	char *long_key = memset(must_alloc(test, RTRIE_BLOCK_BYTES + 1), 'z', RTRIE_BLOCK_BYTES);
	struct fixture *f = FIXTURE_OF(test, "c", "m", "x1", "x2", long_key);

	fixture_store(f, entry_of(f, "m"), 50);
	fixture_store(f, entry_of(f, "c"), 40);
	fixture_store(f, entry_of(f, "x1"), 30);
	fixture_store(f, entry_of(f, "x2"), 20);
	fixture_store(f, entry_of(f, long_key), 10);
	test->priv = f;
	return 0;
}

static struct rtrie_branch *head_of(struct kunit *test)
{
	struct fixture *f = test->priv;

	return rtrie_as_branch(rcu_dereference_protected(f->trie.head, true));
}

static struct rtrie_block *block_at(struct kunit *test, u8 byte)
{
	return rtrie_as_block(rtrie_branch_child(head_of(test), byte));
}

static struct rtrie_branch *long_branch(struct kunit *test)
{
	return rtrie_as_branch(rtrie_branch_child(head_of(test), 'z'));
}

static void expect_faults(struct fixture *f, u64 faults)
{
	struct rtrie_verify report;

	KUNIT_EXPECT_EQ(f->test, rtrie_verify(&f->trie, &report), 0);
	KUNIT_EXPECT_EQ(f->test, report.faults, faults);
}

static void expect_faults_with(struct kunit *test, void *field, const void *wrong, size_t size,
			       u64 faults)
{
	u64 right;

	memcpy(&right, field, size);
	memcpy(field, wrong, size);
	expect_faults(test->priv, faults);
	memcpy(field, &right, size);
	expect_faults(test->priv, 0);
}

static void damage_u8(struct kunit *test, u8 *field, u8 wrong, u64 faults)
{
	expect_faults_with(test, field, &wrong, sizeof(wrong), faults);
}

static void damage_u32(struct kunit *test, void *field, u32 wrong, u64 faults)
{
	expect_faults_with(test, field, &wrong, sizeof(wrong), faults);
}

static void *prio_in_head(struct kunit *test, u8 byte)
{
	return (void *)rtrie_sibling(head_of(test), byte) + offsetof(struct rtrie_sibling, prio);
}

static void siblings_out_of_order(struct kunit *test)
{
	u8 *sides = rtrie_sibling(head_of(test), 'm')->side;
	u8 *links = block_at(test, 'x')->record[1].link;

	expect_faults_with(test, sides, (u8 []){ 'x', 'c' }, 2, RTRIE_FAULT_ORDER);
	expect_faults_with(test, links, (u8 []){ 2, 0 }, 2, RTRIE_FAULT_ORDER);
}

static void sibling_that_no_link_leads_to(struct kunit *test)
{
	damage_u8(test, &rtrie_sibling(head_of(test), 'm')->side[RTRIE_LINK_LEFT], 'm',
		  RTRIE_FAULT_ORDER);
	damage_u8(test, &block_at(test, 'x')->record[1].link[RTRIE_LINK_RIGHT], 0,
		  RTRIE_FAULT_ORDER | RTRIE_FAULT_RUN);
}

static void links_in_a_cycle_or_to_nowhere(struct kunit *test)
{
	u8 *side = &rtrie_sibling(head_of(test), 'c')->side[RTRIE_LINK_LEFT];
	u8 *links = block_at(test, 'x')->record[2].link;
	unsigned int link, to;

	damage_u8(test, side, 'm', RTRIE_FAULT_ORDER);
	damage_u8(test, side, 'a', RTRIE_FAULT_ORDER);
	for (link = RTRIE_LINK_LEFT; link <= RTRIE_LINK_MID; link++)
		for (to = 1; to <= 4; to++)
			damage_u8(test, &links[link], links[link] | to, RTRIE_FAULT_ORDER);
}

static void key_without_priority(struct kunit *test)
{
	damage_u32(test, &rtrie_block_prios(block_at(test, 'x'))[1], 0, RTRIE_FAULT_STRING_PRIO);
	damage_u32(test, &rtrie_trailer(long_branch(test))->str_prio, 0,
		   RTRIE_FAULT_STRING_PRIO | RTRIE_FAULT_NODE_PRIO);
}

static void node_unlike_its_best_key(struct kunit *test)
{
	damage_u32(test, prio_in_head(test, 'x'), 29, RTRIE_FAULT_NODE_PRIO);
	damage_u32(test, prio_in_head(test, 'x'), 31, RTRIE_FAULT_NODE_PRIO);
	damage_u32(test, prio_in_head(test, 'z'), 11, RTRIE_FAULT_NODE_PRIO);
}

static void child_above_its_parent(struct kunit *test)
{
	damage_u32(test, prio_in_head(test, 'x'), 51, RTRIE_FAULT_HEAP | RTRIE_FAULT_NODE_PRIO);
	damage_u32(test, &rtrie_block_prios(block_at(test, 'x'))[1], 31, RTRIE_FAULT_HEAP);
}

static void node_that_leads_to_no_key(struct kunit *test)
{
	damage_u8(test, &block_at(test, 'c')->record->link[RTRIE_LINK_MID], 0,
		  RTRIE_FAULT_RUN | RTRIE_FAULT_COUNT);
	long_branch(test)->live = false;
	expect_faults(test->priv, RTRIE_FAULT_RUN | RTRIE_FAULT_STRING_PRIO | RTRIE_FAULT_COUNT);
	rtrie_trailer(long_branch(test))->str_prio = 0;
	expect_faults(test->priv, RTRIE_FAULT_RUN | RTRIE_FAULT_NODE_PRIO | RTRIE_FAULT_COUNT);
	long_branch(test)->live = true;
	rtrie_trailer(long_branch(test))->str_prio = 10;
	expect_faults(test->priv, 0);
}

/* The walk goes no further below such a branch, so it counts too little. */
static void index_unlike_its_tree(struct kunit *test)
{
	const u64 faults = RTRIE_FAULT_INDEX | RTRIE_FAULT_COUNT;
	struct rtrie_branch *head = head_of(test), *nobody = NULL;

	damage_u8(test, rtrie_index(head, 'c'), rtrie_slot(head, 'd'), faults);
	damage_u8(test, rtrie_index(head, 'c'), rtrie_slot(head, 'm'), faults);
	damage_u8(test, rtrie_index(head, 'd'), head->slots, faults);
	expect_faults_with(test, (__force void *)&rtrie_trailer(long_branch(test))->owner, &nobody,
			   sizeof(nobody), faults);
	damage_u8(test, &block_at(test, 'x')->record[2].byte, '3', faults);
}

static void wrong_counts(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct rtrie_counts *counts = &f->trie.counts;
	long *count[] = { &counts->keys, &counts->nodes, &counts->bytes, &counts->tombstones };
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(count); i++) {
		++*count[i];
		expect_faults(f, RTRIE_FAULT_COUNT);
		--*count[i];
	}
	damage_u32(test, &rtrie_trailer(head_of(test))->below.run_bytes, 1, RTRIE_FAULT_COUNT);
	damage_u32(test, &rtrie_trailer(head_of(test))->below.nodes, 1, RTRIE_FAULT_COUNT);
	expect_faults(f, 0);
}

static struct kunit_case verify_cases[] = {
	KUNIT_CASE(siblings_out_of_order),
	KUNIT_CASE(sibling_that_no_link_leads_to),
	KUNIT_CASE(links_in_a_cycle_or_to_nowhere),
	KUNIT_CASE(key_without_priority),
	KUNIT_CASE(node_unlike_its_best_key),
	KUNIT_CASE(child_above_its_parent),
	KUNIT_CASE(node_that_leads_to_no_key),
	KUNIT_CASE(index_unlike_its_tree),
	KUNIT_CASE(wrong_counts),
	{}
};

static struct kunit_suite verify_suite = {
	.name = "rtrie_verify",
	.init = plant_tree,
	.test_cases = verify_cases,
};

kunit_test_suite(verify_suite);
