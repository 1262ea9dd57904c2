/* SPDX-License-Identifier: GPL-2.0 */
/* The pseudocode of Nicolai Diethelm, "Randomized Ternary Search Tries", as a model. */
#ifndef _RTRIE_KUNIT_PAPER_H
#define _RTRIE_KUNIT_PAPER_H

#include <kunit/test.h>

/* The pseudocode recurses for each byte, here on the kernel's stack. */
#define PAPER_KEY_MAX 128

struct paper_node {
	u8 chr;
	u32 prio;
	u32 str_prio;
	struct paper_node *left, *mid, *right;
};

struct paper {
	struct paper_node *root;
	u32 empty_prio;		/* of the empty string, which the paper leaves out */
	unsigned int nodes;
	struct paper_node *unused;
};

extern struct paper_node paper_nil;

struct paper *paper_new(struct kunit *test, unsigned int max_nodes);
void paper_insert(struct paper *paper, const u8 *chars, unsigned int length, u32 prio);
void paper_delete(struct paper *paper, const u8 *chars, unsigned int length);
unsigned int paper_sidesteps(const struct paper *paper, const u8 *chars, unsigned int length);

#endif /* _RTRIE_KUNIT_PAPER_H */
