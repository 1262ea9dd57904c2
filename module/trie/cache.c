// SPDX-License-Identifier: GPL-2.0
/*
 * Slab caches for branches.
 *
 * Branches are few, and every search passes several. Among the blocks in kmalloc's
 * caches, nearly each would lie in a page of its own and take a TLB entry. So the
 * usual sizes have caches to themselves. These are sizes of kmalloc's too, so a
 * branch is counted like a block, and like a block it is freed by kfree().
 */
#include <linux/slab.h>

#include "compat.h"
#include "trie/cache.h"

static struct cache {
	unsigned int size;
	const char *name;
	struct kmem_cache *slab;
} caches[] __ro_after_init = {
	{ 128, "rtrie_branch_128" },
	{ 192, "rtrie_branch_192" },
	{ 256, "rtrie_branch_256" },
	{ 512, "rtrie_branch_512" },
	{ 1024, "rtrie_branch_1k" },
};

/* As kzalloc(). */
void *rtrie_cache_zalloc(size_t size, gfp_t gfp)
{
	size_t rounded = kmalloc_size_roundup(size);
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(caches); i++)
		if (caches[i].size == rounded && caches[i].slab)
			return kmem_cache_zalloc(caches[i].slab, gfp);
	return kzalloc(size, gfp);
}

int __init rtrie_caches_init(void)
{
	struct cache *cache;

	if (!RTRIE_KFREE_TAKES_ANY_SLAB)
		return 0;
	for (cache = caches; cache < caches + ARRAY_SIZE(caches); cache++) {
		cache->slab = kmem_cache_create(cache->name, cache->size, 64, SLAB_NO_MERGE, NULL);
		if (!cache->slab)
			return -ENOMEM;
	}
	return 0;
}

/* Also after a failure of rtrie_caches_init(). */
void rtrie_caches_exit(void)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(caches); i++)
		kmem_cache_destroy(caches[i].slab);
}
