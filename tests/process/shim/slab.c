// SPDX-License-Identifier: GPL-2.0
/* The slab allocator with its fault injection, on malloc(), where the sanitizers watch it. */
#include <stdlib.h>

atomic_long_t allocations;
unsigned int atomic_failure_percent;

/* As in the kernel, make_it_fail counts only once fail_nth has run out. */
static bool should_fail(gfp_t gfp)
{
	if (current->fail_nth)
		return !--current->fail_nth;
	if (atomic_failure_percent && !(gfp & GFP_KERNEL))
		return get_random_u32() % 100 < atomic_failure_percent;
	return current->make_it_fail;
}

/* This and kfree() must stay calls, for scripts/count to leave them out. */
__attribute__((noinline)) void *kmalloc(size_t size, gfp_t gfp)
{
	if (gfp & GFP_KERNEL)
		might_sleep();
	atomic_inc(&allocations);
	return should_fail(gfp) ? NULL : malloc(size);
}

void *kzalloc(size_t size, gfp_t gfp)
{
	void *memory = kmalloc(size, gfp);

	return memory ? memset(memory, 0, size) : NULL;
}

__attribute__((noinline)) void kfree(const void *memory)
{
	free((void *)memory);
}

void kfree_bulk(size_t count, void **memory)
{
	while (count--)
		kfree(*memory++);
}

/* These are the sizes of x86-64. */
size_t kmalloc_size_roundup(size_t size)
{
	if (size > 64 && size <= 96)
		return 96;
	if (size > 128 && size <= 192)
		return 192;
	return size <= 8 ? 8 : roundup_pow_of_two(size);
}
