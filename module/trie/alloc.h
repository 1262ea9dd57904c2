/* SPDX-License-Identifier: GPL-2.0 */
/* Memory for a writer. All of it is freed by kfree(). */
#ifndef _RTRIE_ALLOC_H
#define _RTRIE_ALLOC_H

#include <linux/slab.h>

#include "trie/block.h"
#include "trie/writer.h"

#define RTRIE_SIZE_STEPS (RTRIE_BLOCK_BYTES / sizeof(u64) + 1)

extern const u16 rtrie_sizes[RTRIE_SIZE_STEPS];

/* The memory that a block or a branch of @bytes takes. */
static inline size_t rtrie_roundup(size_t bytes)
{
	if (unlikely(bytes > RTRIE_BLOCK_BYTES))
		return kmalloc_size_roundup(bytes);
	return rtrie_sizes[DIV_ROUND_UP(bytes, sizeof(u64))];
}

void *rtrie_alloc(const struct rtrie_writer *writer, size_t size);
void *rtrie_alloc_block(const struct rtrie_writer *writer, size_t size);
void *rtrie_alloc_branch(const struct rtrie_writer *writer, size_t size);
int rtrie_caches_init(void);
void rtrie_caches_exit(void);

#endif /* _RTRIE_ALLOC_H */
