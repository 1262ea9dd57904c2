// SPDX-License-Identifier: GPL-2.0
/* What a trie counts, and so what caps limit, is what the slab allocator has handed out. */
#include <linux/bitmap.h>
#include <linux/slab.h>

#include "keys.h"
#include "trie/branch.h"

#define SIZES (RTRIE_BLOCK_BYTES + 1)

/* The slab objects of @ref and all below it. Each size of a block gets its bit in @seen. */
static size_t slab_bytes(const struct rtrie_ref *ref, unsigned long *seen)
{
	const struct rtrie_branch *branch = rtrie_as_branch(ref);
	size_t bytes = ksize(rtrie_ref_address(ref));
	const struct rtrie_ref *child;

	if (!branch)
		__set_bit(bytes % SIZES, seen);
	for (int byte = 0; branch && (child = rtrie_branch_next(branch, &byte, 1)); byte++)
		bytes += slab_bytes(child, seen);
	return bytes;
}

static void every_byte_is_counted(struct kunit *test)
{
	struct fixture *f = FIXTURE_OF(test, "unused");
	u8 *key = must_alloc(test, RTRIE_KEY_MAX);
	DECLARE_BITMAP(seen, SIZES) = {};
	struct rnd_state rnd;

	prandom_seed_state(&rnd, fixture_seed);
	for (unsigned int len = 2; len <= RTRIE_KEY_MAX; len += 1 + len / 4) {
		/* With their first byte in common, these fill one block and then split it. */
		for (int keys = 0; keys < 2 * RTRIE_BLOCK_KEYS; keys++) {
			prandom_bytes_state(&rnd, key + 1, len - 1);
			key[0] = 'a';
			KUNIT_ASSERT_GE(test, rtrie_store(&f->trie, key, len, 0, NULL), 0);
			KUNIT_ASSERT_EQ(test, f->trie.counts.bytes,
					slab_bytes(rcu_access_pointer(f->trie.head), seen));
		}
		rtrie_destroy(&f->trie, NULL, NULL);
	}
	/* There are four sizes for each doubling, from 32 bytes to 2,048. */
	KUNIT_EXPECT_EQ(test, bitmap_weight(seen, SIZES), 1 + 4 * 6);
}

static struct kunit_case slab_cases[] = {
	KUNIT_CASE(every_byte_is_counted),
	{}
};

static struct kunit_suite slab_suite = {
	.name = "rtrie_slab",
	.test_cases = slab_cases,
};

kunit_test_suite(slab_suite);
