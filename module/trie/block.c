// SPDX-License-Identifier: GPL-2.0
/* Finding one's way in a block. */
#include "trie/block.h"

static_assert(2 * RTRIE_BLOCK_KEYS <= RTRIE_BLOCK_NODES && RTRIE_BLOCK_NODES <= RTRIE_RECORD_LIVE);
static_assert(RTRIE_BLOCK_KEYS * RTRIE_PLACE_KEY + RTRIE_BLOCK_RUN_BYTES <= U16_MAX);

/* Give path->node the way to a tombstone, if @block has one. */
bool rtrie_block_find_tombstone(const struct rtrie_block *block, struct rtrie_path *path)
{
	unsigned int tombstone = 0, x;

	while (rtrie_record_live(&block->record[tombstone]) ||
	       !rtrie_record_has_key(&block->record[tombstone]))
		if (++tombstone == block->nodes)
			return false;
	path->level = 0;
	for (x = 0; x != tombstone; x = rtrie_block_toward(block, x, tombstone))
		path->node[path->level++] = x;
	path->node[path->level] = tombstone;
	return true;
}

unsigned int rtrie_block_live_keys(const struct rtrie_block *block)
{
	unsigned int keys = 0, x;

	for (x = 0; x < block->nodes; x++)
		keys += rtrie_record_live(&block->record[x]);
	return keys;
}

/* The number of the first record after @x and all below it. */
unsigned int rtrie_block_end(const struct rtrie_block *block, unsigned int x)
{
	unsigned int next = rtrie_record_mid(&block->record[x]);

	while (next) {
		x = next;
		next = block->record[x].link[RTRIE_LINK_RIGHT] ?:
		       rtrie_record_mid(&block->record[x]);
	}
	return x + 1;
}

/* The number that a new child of @x would get if it started with @byte. */
unsigned int rtrie_block_new_child(const struct rtrie_block *block, unsigned int x, u8 byte)
{
	unsigned int y = rtrie_record_mid(&block->record[x]), above = 0;

	while (y) {
		bool right = byte > block->record[y].byte;

		above = right ? above : y;
		y = block->record[y].link[right];
	}
	return above ?: rtrie_block_end(block, x);
}

/* How many nodes of @block, which starts at @depth, come before the position at @key. */
unsigned int rtrie_block_nodes_before(const struct rtrie_block *block, unsigned int depth,
				      const struct rtrie_key *key, enum rtrie_where where)
{
	struct rtrie_path path = { .pos = depth };
	unsigned int x;
	u8 byte = 0;

	rtrie_block_find(block, key, &path);
	x = path.node[path.level];
	if (path.matched == rtrie_record_run_len(&block->record[x])) {
		if (path.pos < key->len)
			return rtrie_block_new_child(block, x, rtrie_key_at(key, path.pos));
		if (where == RTRIE_JUST_AFTER)
			return x + 1;
	} else {
		byte = rtrie_block_run(block, x)[path.matched];
	}
	return rtrie_run_is_above(key, where, path.pos, byte) ? x : rtrie_block_end(block, x);
}

/* The child of @x on the way to @target, which lies below @x: the last that is not after it. */
unsigned int rtrie_block_toward(const struct rtrie_block *block, unsigned int x,
				unsigned int target)
{
	unsigned int y;

	for (y = rtrie_record_mid(&block->record[x]); y; y = block->record[y].link[y <= target])
		x = y <= target ? y : x;
	return x;
}

/* The steps to a left or right child on the way from the top node to @target. */
unsigned int rtrie_block_sidesteps(const struct rtrie_block *block, unsigned int target)
{
	unsigned int x = 0, y, steps = 0;

	while (x != target) {
		y = rtrie_record_mid(&block->record[x]);
		x = rtrie_block_toward(block, x, target);
		for (; y != x; steps++)
			y = block->record[y].link[x > y];
	}
	return steps;
}
