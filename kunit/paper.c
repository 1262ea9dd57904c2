// SPDX-License-Identifier: GPL-2.0
/*
 * Section 4 of the paper, line for line: a byte a node, recursion, rotations in
 * place, characters counted from 1. Do not improve it. The one liberty is that
 * the caller draws a string's priority, so that the module can get the same.
 */
#include <linux/minmax.h>

#include "paper.h"

struct paper_node paper_nil;
static struct paper_node *const nil = &paper_nil;

struct string {
	struct paper *paper;
	const u8 *chars;
	unsigned int length;
	u32 random_integer;
};

static u8 at(const struct string *s, unsigned int i)
{
	return s->chars[i - 1];
}

static struct paper_node *new_node(struct paper *paper)
{
	struct paper_node *x = paper->unused;

	paper->unused = x->mid;
	paper->nodes++;
	return x;
}

static void free_node(struct paper *paper, struct paper_node *x)
{
	x->mid = paper->unused;
	paper->unused = x;
	paper->nodes--;
}

static struct paper_node *rotate_with_left(struct paper_node *x)
{
	struct paper_node *y = x->left;

	x->left = y->right;
	y->right = x;
	return y;
}

static struct paper_node *rotate_with_right(struct paper_node *x)
{
	struct paper_node *y = x->right;

	x->right = y->left;
	y->left = x;
	return y;
}

static struct paper_node *insert(const struct string *s, unsigned int i, struct paper_node *x)
{
	if (x == nil) {
		x = new_node(s->paper);
		x->chr = at(s, i);
		x->prio = 0;
		x->str_prio = 0;
		x->left = nil;
		x->mid = nil;
		x->right = nil;
	}
	if (at(s, i) < x->chr) {
		x->left = insert(s, i, x->left);
		if (x->left->prio > x->prio)
			x = rotate_with_left(x);
	} else if (at(s, i) > x->chr) {
		x->right = insert(s, i, x->right);
		if (x->right->prio > x->prio)
			x = rotate_with_right(x);
	} else {
		if (i < s->length)
			x->mid = insert(s, i + 1, x->mid);
		else if (x->str_prio == 0)
			x->str_prio = s->random_integer;
		x->prio = max(x->str_prio, x->mid->prio);
	}
	return x;
}

static struct paper_node *heapify_or_delete(struct paper *paper, struct paper_node *x)
{
	if (x->prio < x->left->prio || x->prio < x->right->prio) {
		if (x->left->prio > x->right->prio) {
			x = rotate_with_left(x);
			x->right = heapify_or_delete(paper, x->right);
		} else {
			x = rotate_with_right(x);
			x->left = heapify_or_delete(paper, x->left);
		}
	} else if (x->prio == 0) {
		free_node(paper, x);
		x = nil;
	}
	return x;
}

static struct paper_node *delete(const struct string *s, unsigned int i, struct paper_node *x)
{
	if (x != nil) {
		if (at(s, i) < x->chr) {
			x->left = delete(s, i, x->left);
		} else if (at(s, i) > x->chr) {
			x->right = delete(s, i, x->right);
		} else {
			if (i < s->length)
				x->mid = delete(s, i + 1, x->mid);
			else
				x->str_prio = 0;
			x->prio = max(x->str_prio, x->mid->prio);
			x = heapify_or_delete(s->paper, x);
		}
	}
	return x;
}

struct paper *paper_new(struct kunit *test, unsigned int max_nodes)
{
	struct paper_node *nodes = kunit_kcalloc(test, max_nodes, sizeof(*nodes), GFP_KERNEL);
	struct paper *paper = kunit_kzalloc(test, sizeof(*paper), GFP_KERNEL);

	KUNIT_ASSERT_TRUE(test, nodes && paper);
	paper->root = nil;
	paper->nodes = max_nodes;
	while (paper->nodes)
		free_node(paper, nodes++);
	return paper;
}

void paper_insert(struct paper *paper, const u8 *chars, unsigned int length, u32 prio)
{
	if (length)
		paper->root = insert(&(struct string){ paper, chars, length, prio }, 1,
				     paper->root);
	else if (paper->empty_prio == 0)
		paper->empty_prio = prio;
}

void paper_delete(struct paper *paper, const u8 *chars, unsigned int length)
{
	if (length)
		paper->root = delete(&(struct string){ paper, chars, length }, 1, paper->root);
	else
		paper->empty_prio = 0;
}

/* Steps to a left or right child in the search for a stored string. */
unsigned int paper_sidesteps(const struct paper *paper, const u8 *chars, unsigned int length)
{
	const struct paper_node *x = paper->root;
	unsigned int sidesteps = 0, i;

	for (i = 0; i < length; i++, x = x->mid)
		for (; chars[i] != x->chr; sidesteps++)
			x = chars[i] < x->chr ? x->left : x->right;
	return sidesteps;
}
