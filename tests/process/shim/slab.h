/* SPDX-License-Identifier: GPL-2.0 */
/* The slab allocator. */
#ifndef SHIM_SLAB_H
#define SHIM_SLAB_H

typedef unsigned int gfp_t;

/* The allocator asks only whether it may sleep, and the trie looks at one more flag. */
#define GFP_KERNEL		1
#define GFP_KERNEL_ACCOUNT	GFP_KERNEL
#define GFP_ATOMIC		0
#define GFP_NOWAIT		0
#define __GFP_HIGH		0
#define __GFP_NORETRY		0
#define __GFP_NOWARN		0
#define __GFP_RETRY_MAYFAIL	0
#define __GFP_NOFAIL		2

/* How many calls of kmalloc() there have been, and what share of those that cannot sleep fail. */
extern atomic_long_t allocations;
extern unsigned int atomic_failure_percent;

void *kmalloc(size_t size, gfp_t gfp);
void *kzalloc(size_t size, gfp_t gfp);
void kfree(const void *memory);
void kfree_bulk(size_t count, void **memory);
size_t kmalloc_size_roundup(size_t size);

#define kvmalloc_array(count, size, gfp)	kmalloc((count) * (size), gfp)
#define kvzalloc				kzalloc
#define kvfree					kfree

/* A cache is no more than its size, which stands in the place of its address. */
#define kmem_cache_create(name, size, ...)	((struct kmem_cache *)(size_t)(size))
#define kmem_cache_alloc(cache, gfp)		kmalloc((size_t)(cache), gfp)
#define kmem_cache_destroy(cache)		((void)(cache))

#endif /* SHIM_SLAB_H */
