// SPDX-License-Identifier: GPL-2.0
/* Memory for a writer. */
#include <linux/memcontrol.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "compat.h"
#include "layer.h"
#include "trie/alloc.h"

/* How far above its limit the copies that deletes make may take a memory cgroup. */
#define OVERDRAFT_MAX SZ_8M

/*
 * Branches are few, and every search passes several. Among the blocks in kmalloc's
 * caches, nearly each would lie in a page of its own and take a TLB entry. So the
 * usual sizes have caches to themselves. These are sizes of kmalloc's too, so a
 * branch is counted like a block. Until the caches exist, kmalloc serves.
 */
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

/* Is a memory cgroup that would pay for an allocation with @gfp over @bytes above its limit? */
static bool cgroup_exceeds(gfp_t gfp, unsigned long bytes)
{
	bool exceeds = false;
#ifdef CONFIG_MEMCG
	/* The counters include what each CPU has charged ahead and not used. */
	unsigned long pages = bytes / PAGE_SIZE + (num_online_cpus() + 1) * MEMCG_CHARGE_BATCH;
	struct page_counter *counter;
	struct mem_cgroup *memcg;

	if (!(gfp & __GFP_ACCOUNT) || gfp & __GFP_NOFAIL || !in_task() || mem_cgroup_disabled())
		return false;
	rcu_read_lock();
	memcg = current->active_memcg ?: mem_cgroup_from_css(task_css(current, memory_cgrp_id));
	for (counter = &memcg->memory; counter && !exceeds; counter = counter->parent) {
		unsigned long max = READ_ONCE(counter->max);

		exceeds = max != PAGE_COUNTER_MAX && page_counter_read(counter) > max + pages;
	}
	rcu_read_unlock();
#endif
	return exceeds;
}

/*
 * Even a full cgroup grants __GFP_HIGH, which lets a delete give memory back there. It
 * charges a whole page for that, and hands out the rest of the page to anyone. Turns of
 * deletes and inserts could so grow without bound, if we did not check the limit ourselves.
 */
static __always_inline void *try_alloc(struct kmem_cache *slab, size_t size, gfp_t gfp,
				       bool shrinks)
{
	if (cgroup_exceeds(gfp, shrinks ? OVERDRAFT_MAX : 0))
		return NULL;
	if (shrinks)
		gfp |= __GFP_HIGH;
	return slab ? kmem_cache_alloc(slab, gfp) : kmalloc(size, gfp);
}

static __always_inline void *alloc_from(const struct rtrie_writer *writer, struct kmem_cache *slab,
					size_t size)
{
	bool waits = rtrie_may_wait(writer);
	void *memory;

	memory = try_alloc(slab, size, waits ? writer->gfp | __GFP_NORETRY : writer->gfp,
			   writer->need == RTRIE_SHRINKS);
	if (memory || !waits || writer->need != RTRIE_NEEDED)
		return memory;

	/* Retired nodes may be what fills the machine or the cgroup. */
	rtrie_barrier();
	return try_alloc(slab, size, writer->gfp | __GFP_RETRY_MAYFAIL, false);
}

void *rtrie_alloc(const struct rtrie_writer *writer, size_t size)
{
	return alloc_from(writer, NULL, size);
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_alloc);

/* The memory is zeroed. */
void *rtrie_alloc_branch(const struct rtrie_writer *writer, size_t size)
{
	size_t rounded = kmalloc_size_roundup(size);
	struct kmem_cache *slab = NULL;
	void *branch;

	for (unsigned int i = 0; i < ARRAY_SIZE(caches); i++)
		if (caches[i].size == rounded)
			slab = caches[i].slab;
	branch = alloc_from(writer, slab, size);
	return branch ? memset(branch, 0, size) : NULL;
}

/* A cache that cannot be made costs only speed. */
void __init rtrie_caches_init(void)
{
	for (unsigned int i = 0; RTRIE_KFREE_TAKES_ANY_SLAB && i < ARRAY_SIZE(caches); i++)
		caches[i].slab = kmem_cache_create(caches[i].name, caches[i].size, 64,
						   SLAB_NO_MERGE, NULL);
}

void rtrie_caches_exit(void)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(caches); i++)
		kmem_cache_destroy(caches[i].slab);
}
