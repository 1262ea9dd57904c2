/* SPDX-License-Identifier: GPL-2.0 */
/* Letting other tasks run during a long call. */
#ifndef _RTRIE_RESCHED_H
#define _RTRIE_RESCHED_H

#include <linux/sched/signal.h>

/* As cond_resched(). Returns -EINTR if the task has been killed. */
static inline int rtrie_resched_killable(void)
{
	cond_resched();
	return fatal_signal_pending(current) ? -EINTR : 0;
}

/* The same on every 64th @step, for loops whose steps are short. */
static inline int rtrie_resched_periodically(unsigned long step)
{
	return step % 64 ? 0 : rtrie_resched_killable();
}

#endif /* _RTRIE_RESCHED_H */
