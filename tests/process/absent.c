// SPDX-License-Identifier: GPL-2.0
/* What the cases call that is not built here. One that needs a table is left to the kernel. */
#include "kunit/torture.h"

struct rtrie *rtrie_table_get(const char *name)
{
	kunit_skip(NULL, "there are no tables");
}

void rtrie_table_put(struct rtrie *trie)
{
	kunit_skip(NULL, "there are no tables");
}

u64 rtrie_table_id(const struct rtrie *trie)
{
	kunit_skip(NULL, "there are no tables");
}

void torture_learning(struct kunit *test, unsigned int seconds)
{
	kunit_skip(test, "there are no tables");
}

void torture_learning_lifetimes(struct kunit *test, unsigned int seconds)
{
	kunit_skip(test, "there are no tables");
}

void learning_table_that_goes_under_a_caller(struct kunit *test)
{
	kunit_skip(test, "there are no tables");
}

/* The allocator here needs no setting up. */
void need_failslab(struct kunit *test)
{
}

void fail_atomic_allocations(struct kunit *test, unsigned int percent)
{
	atomic_failure_percent = percent;
}
