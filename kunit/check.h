/* SPDX-License-Identifier: GPL-2.0 */
/* All checks of a fixture. */
#ifndef _RTRIE_KUNIT_CHECK_H
#define _RTRIE_KUNIT_CHECK_H

#include "check_search.h"
#include "check_tree.h"

static inline void check_all(struct fixture *f)
{
	check_contents(f);
	check_tree(f);
}

#endif /* _RTRIE_KUNIT_CHECK_H */
