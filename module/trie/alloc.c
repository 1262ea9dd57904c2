// SPDX-License-Identifier: GPL-2.0
/* Memory for a writer. */
#include <linux/memcontrol.h>
#include <linux/sizes.h>
#include <linux/slab.h>

#include "compat.h"
#include "layer.h"
#include "trie/alloc.h"
#include "trie/block.h"

/* How far above its limit the copies that deletes make may take a memory cgroup. */
#define OVERDRAFT_MAX SZ_8M

/* The sizes of rtrie_block_roundup(), from 8 to RTRIE_BLOCK_BYTES. */
#define SIZES 28

/*
 * kmalloc would waste a quarter of the blocks' memory, so the sizes between its own have
 * caches. So have the usual sizes of branches, which are kmalloc's: every search passes
 * several, and strewn among blocks each would take a TLB entry. Where there is no cache,
 * as before the first initcalls, kmalloc serves.
 */
static struct kmem_cache *block_caches[SIZES] __ro_after_init;
static struct kmem_cache *branch_caches[SIZES] __ro_after_init;

static unsigned int size_index(size_t size)
{
	unsigned int shift = rtrie_size_shift(size);

	return ((size - 1) >> shift) + 4 * (shift - 3);
}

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

void *rtrie_alloc_block(const struct rtrie_writer *writer, size_t size)
{
	return alloc_from(writer, block_caches[size_index(size)], size);
}

/* The memory is zeroed. */
void *rtrie_alloc_branch(const struct rtrie_writer *writer, size_t size)
{
	unsigned int i = size_index(kmalloc_size_roundup(size));
	void *branch = alloc_from(writer, i < SIZES ? branch_caches[i] : NULL, size);

	return branch ? memset(branch, 0, size) : NULL;
}

/* Users choose most bytes of a node, so these are not merged with anyone else's caches. */
static bool __init add_cache(struct kmem_cache **caches, const char *type, unsigned int size,
			     unsigned int align)
{
	char name[32];

	snprintf(name, sizeof(name), "rtrie_%s_%u", type, size);
	caches[size_index(size)] = kmem_cache_create(name, size, align, SLAB_NO_MERGE, NULL);
	return caches[size_index(size)];
}

/* After a failure, too, rtrie_caches_exit() is to be called. */
int __init rtrie_caches_init(void)
{
	unsigned int size = 32;
	bool made = true;

	for (; RTRIE_KFREE_TAKES_ANY_SLAB && made && size <= RTRIE_BLOCK_BYTES;
	     size = rtrie_block_roundup(size + 1)) {
		if (kmalloc_size_roundup(size) != size)
			made = add_cache(block_caches, "block", size, sizeof(u64));
		else if (size >= 128 && size <= SZ_1K)
			made = add_cache(branch_caches, "branch", size, 64);
	}
	return made ? 0 : -ENOMEM;
}

void rtrie_caches_exit(void)
{
	for (unsigned int i = 0; i < SIZES; i++) {
		kmem_cache_destroy(block_caches[i]);
		kmem_cache_destroy(branch_caches[i]);
	}
}
