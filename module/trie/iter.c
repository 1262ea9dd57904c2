// SPDX-License-Identifier: GPL-2.0
/* Finding the place in a trie from which an iterator starts. */
#include "trie/head.h"
#include "trie/iter.h"

/* The first byte of a branch that lies beyond each position at that branch's key. */
static const short first_beyond[] = {
	[RTRIE_JUST_BEFORE] = RTRIE_OWN_KEY,
	[RTRIE_JUST_AFTER] = 0,
	[RTRIE_PAST_EXTENSIONS] = U8_MAX + 1,
};

/* Set @iter to the position @where at @key, ready to move by @step. */
void rtrie_iter_seek(struct rtrie_iter *iter, const struct rtrie *trie,
		     const struct rtrie_key *key, enum rtrie_where where, int step)
{
	*iter = (struct rtrie_iter){ .branch = rtrie_as_branch(rtrie_head(trie)) };
	while (iter->branch && iter->depth < key->len) {
		u8 byte = rtrie_key_at(key, iter->depth);
		const struct rtrie_ref *child = rtrie_branch_child(iter->branch, byte);
		const struct rtrie_branch *branch = rtrie_as_branch(child);
		unsigned int same;

		iter->byte = byte + step;
		if (!rtrie_starts_with(child, byte))
			return;
		if (!branch) {
			iter->block = rtrie_as_block(child);
			iter->record = rtrie_block_nodes_before(iter->block, iter->depth, key,
								where) - (step > 0);
			return;
		}
		same = rtrie_key_match(key, iter->depth, branch->run, branch->run_len);
		if (same < branch->run_len) {
			bool above = rtrie_run_is_above(key, where, iter->depth + same,
							branch->run[same]);

			/* Save the pointer: a replacement could hold keys already listed. */
			if (step > 0 ? above : !above)
				iter->pending = child;
			return;
		}
		iter->branch = branch;
		iter->depth += same;
	}
	iter->byte = first_beyond[where] - (step < 0);
}
