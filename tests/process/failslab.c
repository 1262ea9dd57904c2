// SPDX-License-Identifier: GPL-2.0
/* In the place of kunit/failslab.c. The allocator here needs no setting up. */
#include "kunit/failslab.h"

void need_failslab(struct kunit *test)
{
}

void fail_atomic_allocations(struct kunit *test, unsigned int percent)
{
	atomic_failure_percent = percent;
}
