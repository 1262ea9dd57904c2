/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Timings are taken under User-Mode Linux, with the functions in uml.c. On other
 * kernels the module is only tested, and the ordinary clock will do.
 */
#ifndef BENCH_MACHINE_H
#define BENCH_MACHINE_H

#include <linux/timekeeping.h>

#ifdef CONFIG_UML
u64 machine_clock(void);
u64 machine_uptime(void);
int machine_prepare(bool huge);
void machine_stall(unsigned int ms);
#else
static inline u64 machine_clock(void)
{
	return ktime_get_ns();
}

static inline u64 machine_uptime(void)
{
	return ktime_get_ns();
}

static inline int machine_prepare(bool huge)
{
	return huge ? -EOPNOTSUPP : 0;
}

static inline void machine_stall(unsigned int ms)
{
}
#endif

#endif /* BENCH_MACHINE_H */
