// SPDX-License-Identifier: GPL-2.0
/*
 * Making blocks of sorted keys.
 *
 * What each key shares with the one before it tells the whole tree. A node ends
 * wherever a key ends or the next one turns off, and a block's runs, which stand in
 * the order of their keys, are just the tails of those keys one after another.
 *
 *	key	shared	tail		[A]
 *	AMY	0	AMY		 |
 *	ANN	1	NN		[MY] [NN]
 *	ANNA	3	A		      |
 *					     [A]
 */
#include <linux/string.h>

#include "trie/window.h"

/* Move the keys that are left to the front. */
void rtrie_window_slide(struct rtrie_window *w)
{
	unsigned int gone = w->key[w->first].tail, i;

	memmove(w->tails, w->tails + gone, w->key[w->end].tail - gone);
	w->end -= w->first;
	for (i = 0; i <= w->end; i++) {
		w->key[i] = w->key[w->first + i];
		w->key[i].tail -= gone;
	}
	w->first = 0;
}

/*
 * Find the largest subtree that starts with the first key and fits a block. Returns
 * false if that depends on keys that are still to come.
 */
bool rtrie_window_find(const struct rtrie_window *w, struct rtrie_subtree *best)
{
	const struct rtrie_window_key *first = &w->key[w->first], *key;
	u16 ends[RTRIE_BLOCK_KEYS + 1];		/* of the nodes on the way to @key */
	unsigned int nodes = 0, open = 0;

	*best = (struct rtrie_subtree){ .start = first->shared };
	for (key = first; key < first + RTRIE_BLOCK_KEYS; key++) {
		bool last = key + 1 == &w->key[w->end];
		unsigned int next = last ? 0 : key[1].shared;

		if (key[1].tail - first[1].tail > RTRIE_BLOCK_RUN_BYTES)
			break;
		if (last && !w->complete)
			return false;
		ends[open++] = key->len;
		nodes++;
		while (open && ends[open - 1] > next)
			open--;

		if (!open) {
			unsigned int start = max_t(unsigned int, first->shared, next);
			int bytes = key[1].tail - first->tail - (start - first->shared);
			struct rtrie_size size = rtrie_size_of(nodes, bytes, key + 1 - first);

			if (!rtrie_size_fits(size, (struct rtrie_size){}))
				break;
			*best = (struct rtrie_subtree){ start, size };
			if (start == first->shared)
				break;
		}
		if (!open || ends[open - 1] < next) {
			ends[open++] = next;
			nodes++;
		}
	}
	return true;
}

/* The sibling tree of a node that is yet to be written, as far as that tree has been. */
struct open_tree {
	s16 start;	/* where the runs of those siblings start in a key */
	u8 root;
};

/* Add @x to a sibling tree whose nodes all come after it. */
static void prepend(struct rtrie_record *records, const u32 *prios, u8 *link, unsigned int x)
{
	while (*link && prios[*link] > prios[x])
		link = &records[*link].link[RTRIE_LINK_LEFT];
	records[x].link[RTRIE_LINK_RIGHT] = *link;
	*link = x;
}

/*
 * Fill @block, which has the size of the subtree that was found. Going from the last
 * node to the first, each finds its children and later siblings written already.
 */
void rtrie_window_write(const struct rtrie_window *w, struct rtrie_block *block)
{
	struct open_tree stack[RTRIE_BLOCK_KEYS + 2], *tree = stack;
	const struct rtrie_window_key *first = &w->key[w->first];
	unsigned int x = block->nodes, i = rtrie_block_keys(block);
	const u8 *runs = w->tails + first->tail;
	u32 prios[RTRIE_BLOCK_NODES];

	memcpy(rtrie_block_runs(block), runs, first[i].tail - first->tail);
	tree->start = -1;
	while (i--) {
		const struct rtrie_window_key *key = &first[i];
		unsigned int live = RTRIE_RECORD_LIVE;
		int end = key->len;
		u32 prio = key->prio;

		atomic64_set(&rtrie_block_values(block)[i], key->value);
		rtrie_block_prios(block)[i] = prio;
		for (; end > key->shared; end = tree->start, live = 0, prio = 0) {
			unsigned int mid = tree->start == end ? tree->root : 0, run;

			if (mid)
				tree--;
			if (tree->start < key->shared)
				*++tree = (struct open_tree){ .start = key->shared };
			run = key->tail - first->tail + tree->start - key->shared;
			block->record[--x] = (struct rtrie_record){
				.place = run + i * RTRIE_PLACE_KEY,
				.byte = runs[run],
				.link[RTRIE_LINK_MID] = mid | live,
			};
			prios[x] = mid ? max(prio, prios[mid]) : prio;
			prepend(block->record, prios, &tree->root, x);
		}
	}
}
