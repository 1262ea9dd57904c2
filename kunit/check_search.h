/* SPDX-License-Identifier: GPL-2.0 */
/* Judging what readers get from a fixture's trie. */
#ifndef _RTRIE_KUNIT_CHECK_SEARCH_H
#define _RTRIE_KUNIT_CHECK_SEARCH_H

#include "fixture.h"

struct listing {
	struct rtrie_range range;
	struct str prefix, after, before;	/* as the trie should read them */
	int next;				/* the entry to consider next */
};

void check_search(struct fixture *f, struct str key);
void search_batch(struct rtrie *trie, struct rtrie_query *queries, unsigned int count, bool longest,
		  bool large);
void check_batch(struct fixture *f, struct rtrie_query *queries, unsigned int count);
struct rtrie_range random_range(struct fixture *f, unsigned int flags);
void listing_begin(struct fixture *f, struct listing *l, struct rtrie_range range);
struct entry *listing_step(struct fixture *f, struct listing *l);
unsigned int check_listing(struct fixture *f, struct rtrie_range range);
void check_contents(struct fixture *f);

static inline struct rtrie_range prefix_range(struct str prefix)
{
	return (struct rtrie_range){ .prefix = prefix.bytes, .prefix_len = prefix.len };
}

#endif /* _RTRIE_KUNIT_CHECK_SEARCH_H */
