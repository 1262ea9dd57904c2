/* SPDX-License-Identifier: GPL-2.0 */
/* Storing the same nodes in another way. None of this changes the paper's tree. */
#ifndef _RTRIE_REPACK_H
#define _RTRIE_REPACK_H

#include "trie/txn.h"

struct rtrie_branch *rtrie_split_block(struct rtrie_txn *txn, const struct rtrie_block *block,
				       unsigned int lead);
bool rtrie_repack(struct rtrie_txn *txn, struct rtrie_branch *branch, bool resize);

#endif /* _RTRIE_REPACK_H */
