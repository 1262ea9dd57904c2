/* SPDX-License-Identifier: GPL-2.0 */
/* Judging the shape of a fixture's trie. */
#ifndef _RTRIE_KUNIT_CHECK_TREE_H
#define _RTRIE_KUNIT_CHECK_TREE_H

#include "fixture.h"

struct rtrie_stat stat_of(struct fixture *f);
const struct shape *shape_of(struct fixture *f);
void check_tree(struct fixture *f);
void check_same_tree(struct fixture *a, struct fixture *b);

#endif /* _RTRIE_KUNIT_CHECK_TREE_H */
