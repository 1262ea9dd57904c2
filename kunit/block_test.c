// SPDX-License-Identifier: GPL-2.0
/* Blocks fill, split and merge where they should, and the tree stays the paper's. */
#include "boundaries.h"
#include "check.h"
#include "keys.h"
#include "trie/branch.h"

static struct rtrie_branch *head_of(struct fixture *f)
{
	return rtrie_as_branch(rcu_dereference_protected(f->trie.head, true));
}

/* Count the branches below @branch. None of them may fit a block. */
static unsigned int branches_below(struct kunit *test, const struct rtrie_branch *branch)
{
	unsigned int count = 0;
	struct rtrie_ref *ref;
	int byte;

	for (byte = 0; branch && (ref = rtrie_branch_next(branch, &byte, 1)); byte++) {
		const struct rtrie_branch *child = rtrie_as_branch(ref);
		const struct rtrie_trailer *trailer;

		if (!child) {
			KUNIT_ASSERT_LE(test, rtrie_block_bytes(rtrie_as_block(ref)), 2048);
			continue;
		}
		trailer = rtrie_trailer(child);
		KUNIT_ASSERT_FALSE(test, rtrie_size_fits(trailer->below,
							 rtrie_size_of(1, child->run_len,
								       !!trailer->str_prio)));
		count += 1 + branches_below(test, child);
	}
	return count;
}

static unsigned int branches(struct fixture *f)
{
	return branches_below(f->test, head_of(f));
}

static void splits_and_merges_at_the_boundary(struct kunit *test)
{
	const struct boundary *boundary = test->param_value;
	struct entry *last;
	struct fixture *f = fixture_at_boundary(test, boundary, &last);
	u64 bytes = stat_of(f).bytes;
	unsigned int i;

	/* As the worst key, as the best, and in between. */
	for (i = 0; i < 4; i++) {
		KUNIT_ASSERT_EQ(test, branches(f), 0);
		KUNIT_ASSERT_EQ(test, stat_of(f).bytes, bytes);
		check_all(f);
		fixture_store(f, last, i == 0 ? 1 : i == 1 ? U32_MAX : random_prio(f));
		KUNIT_ASSERT_EQ(test, branches(f), boundary->branches);
		check_all(f);
		fixture_delete(f, last);
	}
}

/* Any key leaves and comes back with a new priority, so each turn crosses the boundary twice. */
static void churn_that_hovers_at_the_boundary(struct kunit *test)
{
	const struct boundary *boundary = test->param_value;
	struct entry *last;
	struct fixture *f = fixture_at_boundary(test, boundary, &last);
	unsigned int turn;
	u64 bytes;

	fixture_toggle(f, last);
	bytes = stat_of(f).bytes;
	for (turn = 0; turn < 30; turn++) {
		struct entry *e = random_entry(f);

		fixture_toggle(f, e);
		KUNIT_ASSERT_LE(test, branches(f), boundary->branches);
		check_tree(f);
		check_search(f, random_probe(f));
		check_listing(f, random_range(f, random_below(f, RTRIE_LIST_COUNT)));
		fixture_toggle(f, e);
		KUNIT_ASSERT_EQ(test, branches(f), boundary->branches);
		KUNIT_ASSERT_EQ(test, stat_of(f).bytes, bytes);
		check_tree(f);
	}
}

/* A listing stands in the block that splits or merges before each of its steps. */
static void listing_survives_splits_and_merges(struct kunit *test)
{
	struct entry *last;
	struct fixture *f = fixture_at_boundary(test, test->param_value, &last);
	struct listing listing;
	unsigned int flags;

	for (flags = 0; flags <= RTRIE_LIST_REVERSE; flags++) {
		listing_begin(f, &listing, (struct rtrie_range){ .flags = flags });
		while (listing_step(f, &listing))
			fixture_toggle(f, last);
	}
}

static void a_split_at_the_cap_changes_nothing(struct kunit *test)
{
	struct entry *last;
	struct fixture *f = fixture_at_boundary(test, test->param_value, &last);

	fixture_cap(f, stat_of(f).bytes);
	KUNIT_EXPECT_EQ(test, rtrie_insert(&f->trie, last->key.bytes, last->key.len, 0), -ENOSPC);
	KUNIT_EXPECT_EQ(test, stat_of(f).bytes, f->cap);
	KUNIT_EXPECT_EQ(test, branches(f), 0);
	check_all(f);
}

/* Without its first key, a long run joins that of a block of 60, and splits it. */
static void a_delete_stays_within_the_cap(struct kunit *test)
{
	struct fixture *f = fixture_new(test, RTRIE_KIND_BYTES, 61);
	u8 *key = memset(must_alloc(test, 60 * 1000), 'k', 60 * 1000);
	struct rtrie_verify report;
	unsigned int i;
	u64 bytes;

	fixture_add(f, key, 900);
	for (i = 0; i < 60; i++, key += 1000) {
		key[999] = 4 * i;
		fixture_add(f, key, 1000);
	}
	fixture_seal(f);
	fixture_fill(f, 100);
	bytes = stat_of(f).bytes;
	fixture_cap(f, bytes);

	fixture_delete(f, &f->pool[0]);
	KUNIT_EXPECT_EQ(test, stat_of(f).bytes, bytes);
	KUNIT_EXPECT_EQ(test, rtrie_verify(&f->trie, &report), 0);
	KUNIT_EXPECT_EQ(test, report.faults, 0);
	KUNIT_EXPECT_EQ(test, stat_of(f).bytes, bytes);
	check_contents(f);

	f->cap = 4 * bytes;
	check_tree(f);
	KUNIT_EXPECT_GT(test, stat_of(f).bytes, bytes);
}

static const struct flavour branchy[] = {
	{ "bytes", RTRIE_KIND_BYTES, "abcde", PAPER_KEY_MAX, 7, 30 },
	{ "paths", RTRIE_KIND_PATH, "//.0a", PAPER_KEY_MAX, 7, 30 },
	{ "names", RTRIE_KIND_DOMAIN, "..-ab", PAPER_KEY_MAX, 7, 30 },
};

KUNIT_ARRAY_PARAM_DESC(branchy, branchy, name);

/* Every operation in turn, on a tree with several levels of branches. */
static void stays_packed_under_all_updates(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 300);
	unsigned int step, most = 0;

	fixture_fill(f, 100);
	for (step = 1; step <= 300; step++) {
		if (step % 30)
			fixture_toggle(f, random_entry(f));
		else
			fixture_delete_prefix(f, f->pool[1 + random_below(f, f->count - 1)].key);
		most = max(most, branches(f));
		if (step % 10 == 0) {
			check_search(f, random_probe(f));
			check_listing(f, random_range(f, random_below(f, RTRIE_LIST_COUNT)));
		}
	}
	check_all(f);
	KUNIT_EXPECT_GT(test, most, 0);
}

static void clear_index(void *entry)
{
	*(u8 *)entry = 0;
}

/* A byte that had a slot must not lead to the child that has it now. */
static void a_slot_passes_to_another_byte(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "\x01", "m", "n", "\xff");
	struct rtrie_branch *head;
	unsigned int slot;

	for_each_entry(f, e)
		if (e != entry_of(f, "n"))
			fixture_toggle(f, e);
	head = head_of(f);
	slot = rtrie_slot(head, 'm');
	fixture_toggle(f, entry_of(f, "m"));
	fixture_toggle(f, entry_of(f, "n"));
	KUNIT_ASSERT_PTR_EQ(test, head_of(f), head);
	KUNIT_ASSERT_EQ(test, rtrie_slot(head, 'n'), slot);

	/* This is what a reader sees that read the index before both updates. */
	*rtrie_index(head, 'm') = slot;
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, clear_index, rtrie_index(head, 'm')),
			0);
	check_contents(f);
	check_search(f, str("m"));
	check_listing(f, prefix_range(str("m")));
	kunit_release_action(test, clear_index, rtrie_index(head, 'm'));
	check_all(f);
}

/* Each byte value, at each place of a name of each length, as one byte at a time reads it. */
static void words_of_a_name_equal_its_bytes(struct kunit *test)
{
	unsigned int len, at, byte, pos, i, wrong = 0;

	for (len = 1; len <= 10; len++) {
		u8 *name = must_alloc(test, len);

		for (at = 0; at < len * 256 * 2; at++) {
			struct rtrie_key key;

			byte = at / len % 256;
			memset(name, ~byte, len);
			name[at % len] = byte;
			key = rtrie_key_view(name, len, RTRIE_KIND_DOMAIN, at / len / 256);
			pos = at / 3 % len;
			for (i = 0; i < 8 && pos + i < len; i++) {
				u64 word = rtrie_key_word(&key, pos);

				wrong += (u8)(word >> 8 * i) != rtrie_key_at(&key, pos + i);
				wrong += (u8)(rtrie_unrank_word(word) >> 8 * i) !=
					 rtrie_unrank(word >> 8 * i);
			}
		}
	}
	KUNIT_EXPECT_EQ(test, wrong, 0);
}

/* Ask for @key, and for it with each one of its bytes changed, alone and in a batch. */
static void check_with_each_byte_changed(struct fixture *f, u8 *key, unsigned int len)
{
	struct rtrie_query queries[] = { [0 ... 3] = { .key = key, .len = len } };
	unsigned int i;

	for (i = 0; i <= len; i++) {
		if (i < len)
			key[i] ^= 0x80;
		check_search(f, (struct str){ key, len });
		check_batch(f, queries, ARRAY_SIZE(queries));
		if (i < len)
			key[i] ^= 0x80;
	}
}

/* One node with a run of @len, a key and @children, and searches that end in and beyond it. */
static void check_run(struct kunit *test, enum rtrie_kind kind, unsigned int len,
		      unsigned int children)
{
	struct fixture *f = fixture_new(test, kind, children + 1);
	bool from_right = kind_from_right(kind);
	u8 *keys = must_alloc(test, children * (len + 1)), *key = must_alloc(test, len + 1);
	unsigned int i;

	for (i = 0; i <= len; i++)
		key[i] = 'a' + i % 26;
	for (i = 0; i < children; i++) {
		key[from_right ? 0 : len] = 0x80 + i;
		fixture_add(f, memcpy(keys + i * (len + 1), key, len + 1), len + 1);
	}
	fixture_add(f, keys + from_right, len);
	fixture_seal(f);
	fixture_fill(f, 100);
	KUNIT_ASSERT_EQ(test, branches_below(test, head_of(f)), children >= RTRIE_BLOCK_KEYS);

	for (i = len - 1; i <= len + 1; i++)
		check_with_each_byte_changed(f, from_right ? key + len + 1 - i : key, i);
}

/* A search has one way for runs shorter than a word, and one for names that fit its buffer. */
static void every_byte_of_a_run_is_compared(struct kunit *test)
{
	static const unsigned int lens[] = {
		1, 2, 6, 7, 8, 9, 15, 16, 17, RTRIE_KEY_BUF_SIZE - 1, RTRIE_KEY_BUF_SIZE,
	};
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(lens); i++) {
		check_run(test, RTRIE_KIND_BYTES, lens[i], 2);
		check_run(test, RTRIE_KIND_BYTES, lens[i], RTRIE_BLOCK_KEYS);
		check_run(test, RTRIE_KIND_DOMAIN, lens[i], 2);
		check_run(test, RTRIE_KIND_DOMAIN, lens[i], RTRIE_BLOCK_KEYS);
		check_run(test, RTRIE_KIND_SUFFIX, lens[i], 2);
		check_run(test, RTRIE_KIND_SUFFIX, lens[i], RTRIE_BLOCK_KEYS);
	}
}

static struct kunit_case block_cases[] = {
	KUNIT_CASE_PARAM(splits_and_merges_at_the_boundary, boundary_gen_params),
	KUNIT_CASE_PARAM(churn_that_hovers_at_the_boundary, boundary_gen_params),
	KUNIT_CASE_PARAM(listing_survives_splits_and_merges, boundary_gen_params),
	KUNIT_CASE_PARAM(a_split_at_the_cap_changes_nothing, boundary_gen_params),
	KUNIT_CASE(a_delete_stays_within_the_cap),
	KUNIT_CASE_PARAM(stays_packed_under_all_updates, branchy_gen_params),
	KUNIT_CASE(a_slot_passes_to_another_byte),
	KUNIT_CASE(words_of_a_name_equal_its_bytes),
	KUNIT_CASE(every_byte_of_a_run_is_compared),
	{}
};

static struct kunit_suite block_suite = {
	.name = "rtrie_block",
	.test_cases = block_cases,
};

kunit_test_suite(block_suite);
