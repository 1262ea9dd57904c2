/* SPDX-License-Identifier: GPL-2.0 */
/* Reading, judging and answering a query, for both the target and the hook. */
#ifndef _RTRIE_BLOCK_H
#define _RTRIE_BLOCK_H

#include <linux/rtrie.h>

#include "netfilter/query.h"

/**
 * struct policy - which names are blocked, and what becomes of them
 * @listed: The table of those names, or NULL for all.
 * @passed: Unless NULL, a table of names that are not blocked after all.
 * @counts: Unless NULL, the table in which each blocked name gains 1.
 * @public_only: Whether the first two may be read only while they are public.
 * @answer: An enum xt_rtrie_answer, or 0 to let every packet go on.
 * @ttl: How many seconds an answer may be cached.
 */
struct policy {
	struct rtrie *listed;
	struct rtrie *passed;
	struct rtrie *counts;
	bool public_only;
	u8 answer;
	u32 ttl;
};

unsigned int xt_rtrie_block(struct query *query, const struct policy *policy);

#endif /* _RTRIE_BLOCK_H */
