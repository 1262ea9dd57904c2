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
 * By the words that a node needs. There are four sizes for each doubling, since kmalloc's
 * alone would waste a fifth of a trie. The larger ones are the most that fit five, six or
 * seven times into a power of two, so that a slab has next to nothing left over.
 */
const u16 rtrie_sizes[RTRIE_SIZE_STEPS] = {
	[0 ... 4] = 32, [5] = 40, [6] = 48, [7] = 56, [8] = 64,
	[9 ... 10] = 80, [11 ... 12] = 96, [13 ... 14] = 112, [15 ... 16] = 128,
	[17 ... 20] = 160, [21 ... 24] = 192, [25 ... 28] = 224, [29 ... 32] = 256,
	[33 ... 36] = 288, [37 ... 42] = 336, [43 ... 51] = 408, [52 ... 64] = 512,
	[65 ... 73] = 584, [74 ... 85] = 680, [86 ... 102] = 816, [103 ... 128] = 1024,
	[129 ... 146] = 1168, [147 ... 170] = 1360, [171 ... 204] = 1632, [205 ... 256] = 2048,
};

/*
 * By cache_index(). Blocks have caches for the sizes that kmalloc lacks. The usual sizes of
 * branches all have their own: every search passes several, and strewn among blocks each
 * would take a TLB entry. Where there is no cache, as before the first initcalls, kmalloc
 * serves, and may take more than rtrie_roundup() says.
 */
static struct kmem_cache *block_caches[RTRIE_SIZE_STEPS] __ro_after_init;
static struct kmem_cache *branch_caches[RTRIE_SIZE_STEPS] __ro_after_init;

static unsigned int cache_index(size_t size)
{
	return rtrie_roundup(size) / sizeof(u64);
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
	return alloc_from(writer, block_caches[cache_index(size)], size);
}

/* The memory is zeroed. */
void *rtrie_alloc_branch(const struct rtrie_writer *writer, size_t size)
{
	unsigned int i = cache_index(size);
	struct kmem_cache *slab = i < RTRIE_SIZE_STEPS ? branch_caches[i] ?: block_caches[i] : NULL;
	void *branch = alloc_from(writer, slab, size);

	return branch ? memset(branch, 0, size) : NULL;
}

/* Users choose most bytes of a node, so these are not merged with anyone else's caches. */
static bool __init add_cache(struct kmem_cache **caches, const char *type, unsigned int size)
{
	char name[32];

	snprintf(name, sizeof(name), "rtrie_%s_%u", type, size);
	caches[cache_index(size)] = kmem_cache_create(name, size, sizeof(u64), SLAB_NO_MERGE, NULL);
	return caches[cache_index(size)];
}

int __init rtrie_caches_init(void)
{
	for (unsigned int size = 0; RTRIE_KFREE_TAKES_ANY_SLAB && size < RTRIE_BLOCK_BYTES;) {
		size = rtrie_roundup(size + 1);
		if (kmalloc_size_roundup(size) != size && !add_cache(block_caches, "block", size))
			return -ENOMEM;
		if (size >= 128 && size <= SZ_1K && !add_cache(branch_caches, "branch", size))
			return -ENOMEM;
	}
	return 0;
}

void rtrie_caches_exit(void)
{
	for (unsigned int i = 0; i < RTRIE_SIZE_STEPS; i++) {
		kmem_cache_destroy(block_caches[i]);
		kmem_cache_destroy(branch_caches[i]);
	}
}
