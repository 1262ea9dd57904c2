/* SPDX-License-Identifier: GPL-2.0 */
/* Failing the current task's allocations. Call need_failslab() first. */
#ifndef _RTRIE_KUNIT_FAILSLAB_H
#define _RTRIE_KUNIT_FAILSLAB_H

#include <kunit/test.h>
#include <linux/sched.h>

struct fault {
	unsigned int nth;	/* the allocation that fails, from 1; 0 for none */
	bool lasting;		/* all later ones fail too */
	bool fired;		/* the last call got that far */
};

#define NO_FAULT	((struct fault){})
#define NO_MEMORY	((struct fault){ .nth = 1, .lasting = true })

static inline void fault_begin(const struct fault *fault)
{
#ifdef CONFIG_FAILSLAB
	current->fail_nth = fault->nth;
	current->make_it_fail = fault->lasting;
#endif
}

static inline void fault_end(struct fault *fault)
{
#ifdef CONFIG_FAILSLAB
	fault->fired = fault->nth && !current->fail_nth;
#endif
	fault_begin(&NO_FAULT);
}

/* Each allocation fails alone, then each with all that follow it. False after the last. */
static inline bool next_fault(struct fault *fault)
{
	if (fault->fired)
		*fault = (struct fault){ .nth = fault->nth + 1, .lasting = fault->lasting };
	else if (!fault->lasting)
		*fault = NO_MEMORY;
	else
		return false;
	return true;
}

void need_failslab(struct kunit *test);
void fail_atomic_allocations(struct kunit *test, unsigned int percent);

#endif /* _RTRIE_KUNIT_FAILSLAB_H */
