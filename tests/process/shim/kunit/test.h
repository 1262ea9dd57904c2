/* SPDX-License-Identifier: GPL-2.0 */
/* KUnit, and those parts of the kernel that only the tests use. */
#ifndef SHIM_KUNIT_TEST_H
#define SHIM_KUNIT_TEST_H

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "threads.h"

struct kunit {
	void *priv;
	const void *param_value;
	struct kunit_action *actions;
};

struct kunit_case {
	const char *name;
	void (*run)(struct kunit *test);
	const void *(*next_param)(const void *prev, char *desc);
};

struct kunit_suite {
	const char *name;
	int (*init)(struct kunit *test);
	struct kunit_case *test_cases;
	struct {
		enum { KUNIT_SPEED_VERY_SLOW = 1, KUNIT_SPEED_SLOW } speed;
	} attr;
};

#define KUNIT_PARAM_DESC_SIZE		128
#define KUNIT_CASE_PARAM(run, params)	{ #run, run, params }
#define KUNIT_CASE(run)			KUNIT_CASE_PARAM(run, NULL)

#define KUNIT_ARRAY_PARAM_DESC(name, array, member)					\
	static const void *name##_gen_params(const void *prev, char *desc)		\
	{										\
		typeof(*(array)) *next = prev ? (typeof(next))prev + 1 : (array);	\
											\
		if (next == (array) + ARRAY_SIZE(array))				\
			return NULL;							\
		snprintf(desc, KUNIT_PARAM_DESC_SIZE, "%s", next->member);		\
		return next;								\
	}

/* The list ends with NULL. */
void kunit_add_suites(struct kunit_suite *const *suites);

#define kunit_test_suite(suite) kunit_test_suites(&(suite))
#define kunit_test_suites(...)								\
	static __attribute__((constructor)) void add_suites(void)			\
	{										\
		kunit_add_suites((struct kunit_suite *[]){ __VA_ARGS__, NULL });	\
	}

int kunit_add_action(struct kunit *test, void (*function)(void *arg), void *arg);
void kunit_release_action(struct kunit *test, void (*function)(void *arg), void *arg);
void *kunit_kzalloc(struct kunit *test, size_t size, gfp_t gfp);
void kunit_cleanup(struct kunit *test);

#define kunit_add_action_or_reset		kunit_add_action
#define kunit_kcalloc(test, count, size, gfp)	kunit_kzalloc(test, (count) * (size), gfp)
#define kunit_kfree(test, memory)		kunit_release_action(test, free, memory)
#define kunit_info(test, ...)			((void)sizeof(printf(__VA_ARGS__)))

/* The exit status of a case that only a kernel can run. */
#define KUNIT_NEEDS_KERNEL	77
#define kunit_skip(test, why)	_exit(KUNIT_NEEDS_KERNEL)

/* A case has a process to itself, so a failed expectation may end it as an assertion does. */
void kunit_fail(const struct kunit *test, const char *file, int line, const char *claim,
		s64 left, s64 right, const char *format, ...) __attribute__((noreturn, cold));

#define KUNIT_COMPARE(test, a, op, b, ...) ({						\
	__auto_type left_ = (a) + 0;							\
	__auto_type right_ = (b) + 0;							\
											\
	if (!(left_ op right_))								\
		kunit_fail(test, __FILE__, __LINE__, #a " " #op " " #b, (s64)left_,	\
			   (s64)right_, "" __VA_ARGS__);				\
})

#define KUNIT_ASSERT_EQ(test, a, b, ...)	KUNIT_COMPARE(test, a, ==, b, __VA_ARGS__)
#define KUNIT_ASSERT_NE(test, a, b, ...)	KUNIT_COMPARE(test, a, !=, b, __VA_ARGS__)
#define KUNIT_ASSERT_LT(test, a, b)		KUNIT_COMPARE(test, a, <, b)
#define KUNIT_ASSERT_LE(test, a, b)		KUNIT_COMPARE(test, a, <=, b)
#define KUNIT_ASSERT_GT(test, a, b)		KUNIT_COMPARE(test, a, >, b)
#define KUNIT_ASSERT_GE(test, a, b)		KUNIT_COMPARE(test, a, >=, b)
#define KUNIT_ASSERT_TRUE(test, x, ...)		KUNIT_ASSERT_NE(test, (bool)(x), 0, __VA_ARGS__)
#define KUNIT_ASSERT_FALSE(test, x, ...)	KUNIT_ASSERT_EQ(test, (bool)(x), 0, __VA_ARGS__)
#define KUNIT_ASSERT_PTR_EQ(test, a, b)		KUNIT_ASSERT_TRUE(test, (a) == (b))
#define KUNIT_ASSERT_MEMEQ(test, a, b, size)	KUNIT_ASSERT_EQ(test, memcmp(a, b, size), 0)
#define KUNIT_EXPECT_STREQ(test, a, b)		KUNIT_ASSERT_EQ(test, strcmp(a, b), 0)
#define KUNIT_FAIL(test, ...)			KUNIT_ASSERT_TRUE(test, false, __VA_ARGS__)

#define KUNIT_ASSERT_EQ_MSG		KUNIT_ASSERT_EQ
#define KUNIT_ASSERT_FALSE_MSG		KUNIT_ASSERT_FALSE
#define KUNIT_ASSERT_NOT_ERR_OR_NULL	KUNIT_ASSERT_TRUE
#define KUNIT_ASSERT_NOT_NULL		KUNIT_ASSERT_TRUE
#define KUNIT_ASSERT_NOT_NULL_MSG	KUNIT_ASSERT_TRUE
#define KUNIT_ASSERT_TRUE_MSG		KUNIT_ASSERT_TRUE
#define KUNIT_EXPECT_EQ			KUNIT_ASSERT_EQ
#define KUNIT_EXPECT_EQ_MSG		KUNIT_ASSERT_EQ
#define KUNIT_EXPECT_FALSE		KUNIT_ASSERT_FALSE
#define KUNIT_EXPECT_FALSE_MSG		KUNIT_ASSERT_FALSE
#define KUNIT_EXPECT_GE			KUNIT_ASSERT_GE
#define KUNIT_EXPECT_GT			KUNIT_ASSERT_GT
#define KUNIT_EXPECT_LE			KUNIT_ASSERT_LE
#define KUNIT_EXPECT_LT			KUNIT_ASSERT_LT
#define KUNIT_EXPECT_MEMEQ		KUNIT_ASSERT_MEMEQ
#define KUNIT_EXPECT_NE			KUNIT_ASSERT_NE
#define KUNIT_EXPECT_NULL		KUNIT_ASSERT_FALSE
#define KUNIT_EXPECT_PTR_EQ		KUNIT_ASSERT_PTR_EQ
#define KUNIT_EXPECT_TRUE		KUNIT_ASSERT_TRUE
#define KUNIT_FAIL_AND_ABORT		KUNIT_FAIL

/* This also knows the kernel's "%*pE", when that is the whole format. */
int kernel_snprintf(char *text, size_t size, const char *format, ...);

#undef snprintf
#define snprintf	kernel_snprintf
#define scnprintf	kernel_snprintf

#define module_param(...)
#define MODULE_PARM_DESC(...)
#define sort_r(base, count, size, compare, swap, arg) \
	qsort_r(base, count, size, (int (*)(const void *, const void *, void *))(compare), arg)

#define spinlock_t			pthread_mutex_t
#define spin_lock_init(lock)		pthread_mutex_init(lock, NULL)
#define spin_lock_irq(lock)		(pthread_mutex_lock(lock), preempt_disable())
#define spin_unlock_irq(lock)		(preempt_enable(), pthread_mutex_unlock(lock))
#define spin_lock_irqsave(lock, flags)	((flags) = spin_lock_irq(lock))
#define spin_unlock_irqrestore(lock, flags) ((void)(flags), spin_unlock_irq(lock))

/* The one mutex that a case guards with is its own, so it need not be let go. */
#define guard(type)		type##_lock

struct rcu_gp_oldstate {
	long done;
};

#define get_state_synchronize_rcu_full(state)	((state)->done = atomic_read(&grace_periods))
#define poll_state_synchronize_rcu_full(state)	((state)->done != atomic_read(&grace_periods))

/* Only a kernel can tell how much of its stack is used. The cases find an empty one here. */
#define THREAD_SIZE		sizeof(long)
#define end_of_stack(task)	({ static const unsigned long stack[] = { 1, 1 }; stack; })
#define READ_ONCE_NOCHECK	READ_ONCE

#endif /* SHIM_KUNIT_TEST_H */
