/* SPDX-License-Identifier: GPL-2.0 */
/* Memory for a writer. All of it is freed by kfree(). */
#ifndef _RTRIE_ALLOC_H
#define _RTRIE_ALLOC_H

#include <linux/bitops.h>

#include "trie/writer.h"

/* Blocks come in four sizes for each doubling. Near @bytes they are 1 << this apart. */
static inline unsigned int rtrie_size_shift(size_t bytes)
{
	return __fls((bytes - 1) | 32) - 2;
}

/* The memory that a block of @bytes takes. */
static inline size_t rtrie_block_roundup(size_t bytes)
{
	return round_up(bytes, 1UL << rtrie_size_shift(bytes));
}

void *rtrie_alloc(const struct rtrie_writer *writer, size_t size);
void *rtrie_alloc_block(const struct rtrie_writer *writer, size_t size);
void *rtrie_alloc_branch(const struct rtrie_writer *writer, size_t size);
int rtrie_caches_init(void);
void rtrie_caches_exit(void);

#endif /* _RTRIE_ALLOC_H */
