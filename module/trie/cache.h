/* SPDX-License-Identifier: GPL-2.0 */
/* Slab caches for branches. */
#ifndef _RTRIE_CACHE_H
#define _RTRIE_CACHE_H

#include <linux/types.h>

int rtrie_caches_init(void);
void rtrie_caches_exit(void);
void *rtrie_cache_zalloc(size_t size, gfp_t gfp);

#endif /* _RTRIE_CACHE_H */
