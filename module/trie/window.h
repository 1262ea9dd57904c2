/* SPDX-License-Identifier: GPL-2.0 */
/* The keys that a build has read but not yet stored, and the blocks that they make. */
#ifndef _RTRIE_WINDOW_H
#define _RTRIE_WINDOW_H

#include "trie/block.h"

#define RTRIE_WINDOW_KEYS	(2 * (RTRIE_BLOCK_KEYS + 1))
#define RTRIE_WINDOW_BYTES	(4 * RTRIE_KEY_MAX)

/* A key is told by how it differs from the one before it. Its last bytes are its "tail". */
struct rtrie_window_key {
	u64 value;
	u32 prio;
	u16 shared;	/* the bytes before its tail */
	u16 len;
	u16 tail;	/* where that starts in the window */
};

struct rtrie_window {
	unsigned int first;
	unsigned int end;	/* key[end] has just a tail, which marks the end of the last one */
	bool complete;		/* no more keys will come */
	struct rtrie_window_key key[RTRIE_WINDOW_KEYS + 1];
	u8 tails[RTRIE_WINDOW_BYTES + sizeof(u64)];
};

/* The first keys of a window, as a whole subtree. */
struct rtrie_subtree {
	unsigned int start;	/* where its top node's run starts in those keys */
	struct rtrie_size size;	/* of no keys if no such subtree fits a block */
};

static inline bool rtrie_window_has_room(const struct rtrie_window *w)
{
	return w->end < RTRIE_WINDOW_KEYS &&
	       w->key[w->end].tail <= RTRIE_WINDOW_BYTES - RTRIE_KEY_MAX;
}

void rtrie_window_slide(struct rtrie_window *w);
bool rtrie_window_find(const struct rtrie_window *w, struct rtrie_subtree *best);
void rtrie_window_write(const struct rtrie_window *w, struct rtrie_block *block);

#endif /* _RTRIE_WINDOW_H */
