/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The two ways to store a node, and the references that lead to them.
 *
 * A node stands for a chain of the paper's nodes, whose characters are its
 * "run". If the node and all below it are small enough, they share one
 * allocation, a block (block.h). Any other node has an allocation of its own, a
 * branch (branch.h). Either holds the left and right links of its top node's
 * children, but not those of the top node itself.
 */
#ifndef _RTRIE_REF_H
#define _RTRIE_REF_H

#include <linux/prefetch.h>
#include <linux/rtrie.h>

/* A struct rtrie_ref pointer is a branch's address, or a block's with these in its lowest bits. */
#define RTRIE_REF_BLOCK		1UL
#define RTRIE_REF_SIZE_SHIFT	1	/* two bits: about how much of it a search may read */
#define RTRIE_REF_BITS		7UL

/* The bytes that those two bits stand for: 128, 512, 1,024 or 1,536. */
static __always_inline unsigned long rtrie_prefetch_bytes(unsigned long bits)
{
	return bits * 512 + !bits * 128;
}

static inline struct rtrie_ref *rtrie_ref_to_block(const void *block, size_t searched)
{
	unsigned long bits = (searched > rtrie_prefetch_bytes(0)) +
			     (searched > rtrie_prefetch_bytes(1)) +
			     (searched > rtrie_prefetch_bytes(2));

	return (struct rtrie_ref *)((unsigned long)block | bits << RTRIE_REF_SIZE_SHIFT |
				    RTRIE_REF_BLOCK);
}

/* What a node says of itself, however it is stored. */
struct rtrie_node {
	const u8 *run;
	unsigned int run_len;
	u32 str_prio;		/* not 0 if a key or a tombstone ends here */
	bool live;		/* it is a key */
	atomic64_t *value;	/* atomic, or 32-bit CPUs would tear it */
};

static __always_inline u64 rtrie_read_value(const atomic64_t *value)
{
	/* Pairs with the release of the value, or of its node. Litmus: value, deadline-first. */
	return atomic64_read_acquire(value);
}

/*
 * Users choose most bytes of a block. If a mispredicted test of the lowest bit
 * let those pass for a branch, they would be followed as pointers. So each of
 * the next two functions gives NULL for the other type by arithmetic alone. They
 * hide that from the compiler, which might drop it or turn it back into a test.
 */
static __always_inline struct rtrie_branch *rtrie_as_branch(const struct rtrie_ref *ref)
{
	unsigned long bits = (unsigned long)ref, mask;

	OPTIMIZER_HIDE_VAR(bits);
	mask = (bits & RTRIE_REF_BLOCK) - 1;
	OPTIMIZER_HIDE_VAR(mask);
	return (struct rtrie_branch *)(bits & mask);
}

static __always_inline struct rtrie_block *rtrie_as_block(const struct rtrie_ref *ref)
{
	unsigned long bits = (unsigned long)ref, mask;

	OPTIMIZER_HIDE_VAR(bits);
	mask = -(bits & RTRIE_REF_BLOCK);
	OPTIMIZER_HIDE_VAR(mask);
	return (struct rtrie_block *)(bits & mask & ~RTRIE_REF_BITS);
}

static __always_inline void *rtrie_ref_address(const struct rtrie_ref *ref)
{
	return (void *)((unsigned long)ref & ~RTRIE_REF_BITS);
}

/* One of two values, both at hand. Hiding them keeps the compiler from using a branch. */
static __always_inline unsigned long rtrie_choose(bool first, unsigned long a, unsigned long b)
{
	OPTIMIZER_HIDE_VAR(a);
	OPTIMIZER_HIDE_VAR(b);
	return first ? a : b;
}

/* Ask for what a search needs of most branches, beyond the line that it reads first. */
static __always_inline void rtrie_prefetch_branch(const void *branch)
{
	prefetch(branch + 64);
	prefetch(branch + 128);
	prefetch(branch + 192);
	prefetch(branch + 256);
	prefetch(branch + 320);
}

/* Ask for a block at once, or a search would wait for one line after another. */
static __always_inline void rtrie_prefetch_block(const struct rtrie_ref *ref)
{
	unsigned long bits = (unsigned long)ref >> RTRIE_REF_SIZE_SHIFT & 3;
	const void *line = rtrie_ref_address(ref), *end = line + rtrie_prefetch_bytes(bits);

	do {
		prefetch(line);
		prefetch(line + 64);
		line += 128;
	} while (line < end);
	prefetch(end - 1);	/* most blocks start inside a line */
}

#endif /* _RTRIE_REF_H */
