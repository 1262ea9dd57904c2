/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Making blocks. To change a block, a writer edits a draft of its records, and
 * then has a new block made from that and from the old block's other parts.
 */
#ifndef _RTRIE_DRAFT_H
#define _RTRIE_DRAFT_H

#include "trie/block.h"
#include "trie/writer.h"

/* A draft may gain or lose run bytes at one place, and keys at one place. */
struct rtrie_draft {
	const struct rtrie_block *old;
	unsigned int nodes;
	unsigned int run_edit;
	unsigned int key_edit;
	struct rtrie_record record[RTRIE_BLOCK_NODES + 1];
};

void rtrie_draft_open(struct rtrie_draft *draft, const struct rtrie_block *old);
void rtrie_draft_cut_run(struct rtrie_draft *draft, unsigned int x, unsigned int len);
void rtrie_draft_join_runs(struct rtrie_draft *draft, unsigned int x);
void rtrie_draft_lengthen_top(struct rtrie_draft *draft, u8 byte, unsigned int len);
void rtrie_draft_add_leaf(struct rtrie_draft *draft, unsigned int x, u8 byte, unsigned int len);
void rtrie_draft_add_key(struct rtrie_draft *draft, unsigned int x);
void rtrie_draft_remove_key(struct rtrie_draft *draft, unsigned int x);
void rtrie_draft_remove(struct rtrie_draft *draft, unsigned int x, unsigned int end);
struct rtrie_block *rtrie_draft_close(const struct rtrie_writer *writer,
				      const struct rtrie_draft *draft);

struct rtrie_block *rtrie_block_new(const struct rtrie_writer *writer, unsigned int nodes,
				    unsigned int place);
void rtrie_block_set_key(struct rtrie_block *block, unsigned int x, u64 value, u32 prio);
void rtrie_block_copy(struct rtrie_block *to, unsigned int at, unsigned int place,
		      const struct rtrie_block *from, unsigned int x, unsigned int end);

#endif /* _RTRIE_DRAFT_H */
