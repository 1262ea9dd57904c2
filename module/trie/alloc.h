/* SPDX-License-Identifier: GPL-2.0 */
/* Memory for a writer. All of it is freed by kfree(). */
#ifndef _RTRIE_ALLOC_H
#define _RTRIE_ALLOC_H

#include "trie/writer.h"

void *rtrie_alloc(const struct rtrie_writer *writer, size_t size);
void *rtrie_alloc_branch(const struct rtrie_writer *writer, size_t size);
void rtrie_caches_init(void);
void rtrie_caches_exit(void);

#endif /* _RTRIE_ALLOC_H */
