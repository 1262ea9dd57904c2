/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Making blocks. To change a block, a writer says in a draft how the new one differs
 * from it, and has that made in one pass.
 */
#ifndef _RTRIE_DRAFT_H
#define _RTRIE_DRAFT_H

#include "trie/block.h"
#include "trie/writer.h"

/* Before the old record @at, this many @records come. If negative, they go from there on. */
struct rtrie_splice {
	unsigned int at;
	int records;
};

/*
 * An update adds or removes a subtree, and may cut or join a run just above it. The
 * records between those two splices are all below that run, and no others are. The
 * writer sets the link that leads to them, and fills whatever room it has made.
 */
struct rtrie_draft {
	const struct rtrie_record *records;	/* the old block's, or a changed copy */
	struct rtrie_splice run;
	struct rtrie_splice subtree;
	unsigned int place;			/* where run bytes and keys come or go */
	int growth;				/* how many, as a difference of places */
};

/* Fill in the key of node @x in a private block. */
static inline void rtrie_block_set_key(struct rtrie_block *block, unsigned int x, u64 value,
				       u32 prio)
{
	block->record[x].link[RTRIE_LINK_MID] |= RTRIE_RECORD_LIVE;
	rtrie_block_prios(block)[rtrie_keys_before(&block->record[x])] = prio;
	atomic64_set(rtrie_block_value(block, x), value);
}

struct rtrie_block *rtrie_block_new(const struct rtrie_writer *writer, unsigned int nodes,
				    unsigned int place);
struct rtrie_block *rtrie_block_redraft(const struct rtrie_writer *writer,
					const struct rtrie_block *old,
					const struct rtrie_draft *draft);
void rtrie_block_copy(struct rtrie_block *to, unsigned int at, unsigned int place,
		      const struct rtrie_block *from, unsigned int x, unsigned int end);

#endif /* _RTRIE_DRAFT_H */
