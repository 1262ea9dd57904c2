// SPDX-License-Identifier: GPL-2.0
/*
 * Insert a tape into models of the two ternary search tries that the paper
 * compares the r-trie with, and print their sidesteps as JSON: the plain one,
 * and Badr and Oommen's, in which each sibling tree is a treap of its own.
 */
#include <err.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "common.h"

enum { LEFT, RIGHT, MID };

struct node {
	struct node *child[3];
	__u32 prio;
	__u8 byte;
	bool terminal;
};

static struct node *spare;

static int side(const struct node *node, __u8 byte)
{
	return byte < node->byte ? LEFT : RIGHT;
}

/* Find or add @byte in a sibling tree, which is at most 256 deep. */
static struct node *add_sibling(struct node **link, __u8 byte, bool treap)
{
	struct node *node = *link, *found;
	int dir;

	if (!node) {
		*spare = (struct node){ .byte = byte, .prio = treap ? lrand48() : 0 };
		*link = spare++;
		return *link;
	}
	if (byte == node->byte)
		return node;
	dir = side(node, byte);
	found = add_sibling(&node->child[dir], byte, treap);
	if (node->child[dir]->prio > node->prio) {
		*link = node->child[dir];
		node->child[dir] = (*link)->child[!dir];
		(*link)->child[!dir] = node;
	}
	return found;
}

static void insert(struct node *node, const struct bench_record *rec, bool treap)
{
	for (__u32 i = 0; i < bench_len(rec); i++)
		node = add_sibling(&node->child[MID], rec->key[i], treap);
	node->terminal = true;
}

static unsigned int sidesteps(const struct node *node, const struct bench_record *rec)
{
	unsigned int steps = 0;

	for (__u32 i = 0; node && i < bench_len(rec); i++)
		for (node = node->child[MID]; node && node->byte != rec->key[i]; steps++)
			node = node->child[side(node, rec->key[i])];
	if (!node || !node->terminal)
		errx(1, "the model has lost a key");
	return steps;
}

static void measure(const char *name, struct tape tape, bool treap)
{
	struct node *pool = must_calloc((char *)tape.end - (char *)tape.first, sizeof(*pool));
	unsigned long sum = 0, max = 0;
	struct node head = {};

	spare = pool;
	for (struct bench_record *rec = tape.first; rec < tape.end; rec = bench_next(rec))
		insert(&head, rec, treap);
	for (struct bench_record *rec = tape.first; rec < tape.end; rec = bench_next(rec)) {
		unsigned int steps = sidesteps(&head, rec);

		sum += steps;
		if (steps > max)
			max = steps;
	}
	printf("{\"model\": \"%s\", \"keys\": %zu, ", name, tape.records);
	printf("\"sidesteps_sum\": %lu, \"sidesteps_max\": %lu}\n", sum, max);
	free(pool);
}

int main(int argc, char **argv)
{
	struct tape tape;

	if (argc != 3)
		errx(2, "usage: steps TAPE SEED");
	tape = read_tape(argv[1]);
	srand48(parse_number(argv[2]));
	measure("plain", tape, false);
	measure("badr-oommen", tape, true);
	return 0;
}
