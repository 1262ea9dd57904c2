/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A block: a node and all below it, in one allocation.
 *
 *	header | a record for each node | end mark | runs | values | priorities
 *
 * The nodes stand in the order of their keys, so a node is followed by all that
 * lies below it, and a rotation changes nothing but links. Runs, values and
 * priorities stand in the same order. A link is the number of a record, and 0 is
 * nil, because record 0 is the top node.
 *
 * Only keys have their priority stored. By the paper's property 2, a node's
 * follows from the keys on its chain of middle children.
 *
 * Once a block is published, only its values and its live bits change. Readers never
 * look at the priorities, so those make way for a link when the block is retired.
 */
#ifndef _RTRIE_BLOCK_H
#define _RTRIE_BLOCK_H

#include "trie/key.h"
#include "trie/ref.h"

/* The limits of a block. It has fewer than two nodes for each key. */
#define RTRIE_BLOCK_BYTES	2048
#define RTRIE_BLOCK_KEYS	63
#define RTRIE_BLOCK_RUN_BYTES	1023

#define RTRIE_RECORD_LIVE	0x80	/* in the middle link */

/*
 * A record's "place" packs two offsets into one number: how many run bytes come before
 * the node, plus this for each key that does. The next record's place less its own thus
 * gives the length of its run, and whether it has a key.
 */
#define RTRIE_PLACE_KEY		(RTRIE_BLOCK_RUN_BYTES + 1)

struct rtrie_record {
	u16 place;	/* the end mark is one more of these */
	u8 byte;	/* the first of the run */
	u8 link[3];	/* by enum rtrie_link */
};

struct rtrie_block {
	u8 nodes;
	u8 values_at;	/* in units of one value */
	struct rtrie_record record[];
};

/* The size of a subtree, in the units by which a block is limited. */
struct rtrie_size {
	int run_bytes;
	s16 nodes;
	s16 keys;
};

#define RTRIE_BLOCK_OVERHEAD	(sizeof(struct rtrie_block) + sizeof(u16))

static inline struct rtrie_size rtrie_size_of(int nodes, int run_bytes, int keys)
{
	return (struct rtrie_size){ .run_bytes = run_bytes, .nodes = nodes, .keys = keys };
}

/* Add @more to @size, or with a @sign of -1 take it away. */
static inline void rtrie_size_add(struct rtrie_size *size, struct rtrie_size more, int sign)
{
	size->run_bytes += sign * more.run_bytes;
	size->nodes += sign * more.nodes;
	size->keys += sign * more.keys;
}

static inline size_t rtrie_size_values_at(struct rtrie_size size)
{
	return ALIGN(RTRIE_BLOCK_OVERHEAD + size.nodes * sizeof(struct rtrie_record) +
		     size.run_bytes, sizeof(u64));
}

static inline size_t rtrie_size_bytes(struct rtrie_size size)
{
	return rtrie_size_values_at(size) + size.keys * (sizeof(u64) + sizeof(u32));
}

/* Would @a and @b together fit one block? */
static inline bool rtrie_size_fits(struct rtrie_size a, struct rtrie_size b)
{
	rtrie_size_add(&a, b, 1);
	return a.keys <= RTRIE_BLOCK_KEYS && a.run_bytes <= RTRIE_BLOCK_RUN_BYTES &&
	       rtrie_size_bytes(a) <= RTRIE_BLOCK_BYTES;
}

static __always_inline unsigned int rtrie_record_mid(const struct rtrie_record *record)
{
	return READ_ONCE(record->link[RTRIE_LINK_MID]) & ~RTRIE_RECORD_LIVE;
}

static inline void rtrie_record_set_mid(struct rtrie_record *record, unsigned int mid)
{
	record->link[RTRIE_LINK_MID] = (record->link[RTRIE_LINK_MID] & RTRIE_RECORD_LIVE) | mid;
}

/* The middle link of @record, with its live bit, once all below it has moved by @shift. */
static inline u8 rtrie_record_moved_mid(const struct rtrie_record *record, int shift)
{
	return record->link[RTRIE_LINK_MID] + (rtrie_record_mid(record) ? shift : 0);
}

static __always_inline bool rtrie_record_live(const struct rtrie_record *record)
{
	return READ_ONCE(record->link[RTRIE_LINK_MID]) & RTRIE_RECORD_LIVE;
}

/* The key stays as a tombstone, unless its value and priority are taken out too. */
static inline void rtrie_record_clear_live(struct rtrie_record *record)
{
	WRITE_ONCE(record->link[RTRIE_LINK_MID], rtrie_record_mid(record));
}

static __always_inline unsigned int rtrie_runs_before(const struct rtrie_record *record)
{
	return record->place % RTRIE_PLACE_KEY;
}

static __always_inline unsigned int rtrie_keys_before(const struct rtrie_record *record)
{
	return record->place / RTRIE_PLACE_KEY;
}

static __always_inline unsigned int rtrie_record_run_len(const struct rtrie_record *record)
{
	return (unsigned int)(record[1].place - record->place) % RTRIE_PLACE_KEY;
}

/* A key or a tombstone. */
static __always_inline bool rtrie_record_has_key(const struct rtrie_record *record)
{
	return record[1].place - record->place >= RTRIE_PLACE_KEY;
}

static __always_inline u8 *rtrie_block_runs(const struct rtrie_block *block)
{
	return (u8 *)block + RTRIE_BLOCK_OVERHEAD + block->nodes * sizeof(struct rtrie_record);
}

static __always_inline u8 *rtrie_block_run(const struct rtrie_block *block, unsigned int x)
{
	return rtrie_block_runs(block) + rtrie_runs_before(&block->record[x]);
}

static inline unsigned int rtrie_block_keys(const struct rtrie_block *block)
{
	return rtrie_keys_before(&block->record[block->nodes]);
}

static __always_inline atomic64_t *rtrie_block_values(const struct rtrie_block *block)
{
	return (atomic64_t *)block + block->values_at;
}

/*
 * The value of node @x. A node with no key gets that of the first key below it. So a
 * reader that mispredicts the test for a key still loads a value, and nothing else.
 */
static __always_inline atomic64_t *rtrie_block_value(const struct rtrie_block *block,
						     unsigned int x)
{
	return rtrie_block_values(block) + rtrie_keys_before(&block->record[x]);
}

static inline u32 *rtrie_block_prios(const struct rtrie_block *block)
{
	return (u32 *)(rtrie_block_values(block) + rtrie_block_keys(block));
}

static inline size_t rtrie_block_bytes(const struct rtrie_block *block)
{
	return (void *)(rtrie_block_prios(block) + rtrie_block_keys(block)) - (void *)block;
}

static inline struct rtrie_size rtrie_block_size(const struct rtrie_block *block)
{
	const struct rtrie_record *end = &block->record[block->nodes];

	return rtrie_size_of(block->nodes, rtrie_runs_before(end), rtrie_keys_before(end));
}

static inline struct rtrie_ref *rtrie_block_ref(const struct rtrie_block *block)
{
	return rtrie_ref_to_block(block, (void *)rtrie_block_prios(block) - (void *)block);
}

static inline struct rtrie_node rtrie_block_node(const struct rtrie_block *block, unsigned int x)
{
	const struct rtrie_record *record = &block->record[x];
	u32 prio = rtrie_block_prios(block)[rtrie_keys_before(record)];

	return (struct rtrie_node){
		.run = rtrie_block_run(block, x),
		.run_len = rtrie_record_run_len(record),
		.str_prio = rtrie_record_has_key(record) ? prio : 0,
		.live = rtrie_record_live(record),
		.value = rtrie_block_value(block, x),
	};
}

/* The priority of node @x, given the records and the priorities of the keys. */
static inline u32 rtrie_record_prio(const struct rtrie_record *records, const u32 *prios,
				    unsigned int x)
{
	u32 prio = 0;

	/* A node with no key gives that of a key below it, which does no harm. */
	do {
		prio = max(prio, prios[rtrie_keys_before(&records[x])]);
		x = rtrie_record_mid(&records[x]);
	} while (x);
	return prio;
}

static inline u32 rtrie_block_prio(const struct rtrie_block *block, unsigned int x)
{
	return rtrie_record_prio(block->record, rtrie_block_prios(block), x);
}

/* Sidestep to the child of @x that starts with @byte. Returns 0 if there is none. */
static __always_inline unsigned int rtrie_block_child(const struct rtrie_block *block,
						      unsigned int x, u8 byte)
{
	x = rtrie_record_mid(&block->record[x]);
	while (x && block->record[x].byte != byte) {
		const struct rtrie_record *record = &block->record[x];

		x = rtrie_choose(byte > record->byte, record->link[RTRIE_LINK_RIGHT],
				 record->link[RTRIE_LINK_LEFT]);
	}
	return x;
}

/* Where the search for a key ended. */
struct rtrie_path {
	unsigned int pos;		/* bytes of the key that were found */
	unsigned int matched;		/* how many of those are in the last node's run */
	unsigned int level;		/* in a block, that node is node[level] */
	u8 node[RTRIE_BLOCK_KEYS + 1];	/* and its owners stand before it */
};

/* Follow @key as far as @block has it, from path->pos, where the block starts. */
static __always_inline void rtrie_block_find(const struct rtrie_block *block,
					     const struct rtrie_key *key, struct rtrie_path *path)
{
	unsigned int x = 0, level = 0, pos = path->pos, len, matched;
	const u8 *runs = rtrie_block_runs(block);
	const struct rtrie_record *record;

	for (;; level++) {
		record = &block->record[x];
		len = rtrie_record_run_len(record);
		matched = rtrie_key_match(key, pos, runs + rtrie_runs_before(record), len);
		pos += matched;
		path->node[level] = x;
		if (matched < len || pos == key->len)
			break;
		x = rtrie_block_child(block, x, rtrie_key_at(key, pos));
		if (!x)
			break;
	}
	path->pos = pos;
	path->matched = matched;
	path->level = level;
}

bool rtrie_block_find_tombstone(const struct rtrie_block *block, struct rtrie_path *path);
unsigned int rtrie_block_live_keys(const struct rtrie_block *block);
unsigned int rtrie_block_end(const struct rtrie_block *block, unsigned int x);
unsigned int rtrie_block_new_child(const struct rtrie_block *block, unsigned int x, u8 byte);
unsigned int rtrie_block_nodes_before(const struct rtrie_block *block, unsigned int depth,
				      const struct rtrie_key *key, enum rtrie_where where);
unsigned int rtrie_block_toward(const struct rtrie_block *block, unsigned int x,
				unsigned int target);
unsigned int rtrie_block_sidesteps(const struct rtrie_block *block, unsigned int target);

#endif /* _RTRIE_BLOCK_H */
