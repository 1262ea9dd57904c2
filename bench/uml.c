// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel of User-Mode Linux is one thread of an ordinary process, so its
 * modules can ask the host for that thread's clock and about its memory.
 */
#include <linux/mm.h>
#include <linux/mman.h>
#include <linux/sizes.h>
#include <linux/time.h>
#include <as-layout.h>

#include "machine.h"

#define HOST_MADVISE		28
#define HOST_CLOCK_GETTIME	228

static long host_call(long nr, long a, long b, long c)
{
	asm volatile("syscall" : "+a"(nr) : "D"(a), "S"(b), "d"(c) : "rcx", "r11", "memory");
	return nr;
}

static u64 host_clock(clockid_t clock)
{
	struct timespec64 now;

	WARN_ON(host_call(HOST_CLOCK_GETTIME, clock, (long)&now, 0));
	return timespec64_to_ns(&now);
}

/*
 * The CPU time of the whole guest kernel, in nanoseconds. Workers and RCU callbacks
 * count, while sleeping and waiting for one of the host's CPUs do not.
 */
u64 machine_clock(void)
{
	return host_clock(CLOCK_THREAD_CPUTIME_ID);
}

/* The clock by which the host's perf stamps its samples. */
u64 machine_uptime(void)
{
	return host_clock(CLOCK_MONOTONIC);
}

/*
 * Touch all memory, once, or whoever first uses a page would pay for the host's
 * page fault. The start of the memory holds the kernel's image, which is mapped
 * from elsewhere and cannot become huge pages. With @huge, fail if the host leaves
 * more than an eighth of the memory in small pages.
 */
int machine_prepare(bool huge)
{
	unsigned long addr, refused = 0;
	static bool prepared;

	if (prepared)
		return 0;
	for (addr = ALIGN(uml_physmem, SZ_2M); huge && addr + SZ_2M <= high_physmem;
	     addr += SZ_2M) {
		if (PageReserved(virt_to_page((void *)addr)))
			continue;
		READ_ONCE(*(u8 *)addr);
		if (host_call(HOST_MADVISE, addr, SZ_2M, MADV_COLLAPSE))
			refused += SZ_2M / PAGE_SIZE;
	}
	for (addr = PAGE_ALIGN(uml_physmem); addr < high_physmem; addr += PAGE_SIZE)
		if (!PageReserved(virt_to_page((void *)addr)))
			READ_ONCE(*(u8 *)addr);
	prepared = refused <= totalram_pages() / 8;
	return prepared ? 0 : -EOPNOTSUPP;
}

/*
 * Keep the only CPU from all other tasks for at least @ms, while timers go on ringing.
 * Afterwards none of the guest's memory is in the caches.
 */
void machine_stall(unsigned int ms)
{
	u64 end = machine_uptime() + (u64)ms * NSEC_PER_MSEC;
	unsigned long addr;

	for (addr = PAGE_ALIGN(uml_physmem); addr < high_physmem; addr += 64)
		if (!PageReserved(virt_to_page((void *)addr)))
			asm volatile("clflush %0" : : "m"(*(u8 *)addr));
	while (machine_uptime() < end)
		cpu_relax();
}
