// SPDX-License-Identifier: GPL-2.0
/* The start and end of the library. Built in, it can be used even before it has started. */
#include "layer.h"
#include "trie/alloc.h"
#include "trie/reclaim.h"

int __init rtrie_lib_init(void)
{
	int err = rtrie_reclaim_init() ?: rtrie_caches_init();

	/* Built in, the library goes on being used, with what it has got. */
	if (err && __is_defined(MODULE))
		rtrie_lib_exit();
	return err;
}

void rtrie_lib_exit(void)
{
	rtrie_reclaim_exit();
	rtrie_caches_exit();
}

#ifndef RTRIE_ONE_MODULE
early_initcall(rtrie_lib_init);
module_exit(rtrie_lib_exit);

MODULE_DESCRIPTION("Ordered string maps on randomized ternary search tries");
MODULE_LICENSE("GPL");
#endif
