/* SPDX-License-Identifier: GPL-2.0 */
/* Filling an empty trie from sorted keys. */
#ifndef _RTRIE_BUILD_H
#define _RTRIE_BUILD_H

#include <linux/rtrie.h>

int __rtrie_build(struct rtrie *trie, rtrie_source_t next, rtrie_release_t release, void *arg,
		  unsigned long *failed, const void *caller);

#endif /* _RTRIE_BUILD_H */
