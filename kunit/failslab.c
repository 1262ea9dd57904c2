// SPDX-License-Identifier: GPL-2.0
/* Setting up failslab. */
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "failslab.h"

/* The variable behind one of its files. A guest need have no user space to write those. */
static void *setting(struct kunit *test, const char *name)
{
	struct dentry *dir = debugfs_lookup("failslab", NULL);
	struct dentry *file = IS_ERR_OR_NULL(dir) ? NULL : debugfs_lookup(name, dir);
	void *variable = file ? d_inode(file)->i_private : NULL;

	dput(file);
	if (!IS_ERR(dir))
		dput(dir);
	KUNIT_ASSERT_NOT_NULL_MSG(test, variable, "failslab has no %s", name);
	return variable;
}

#define SET(test, type, name, value) WRITE_ONCE(*(type *)setting(test, name), value)

/* Fail every allocation of the tasks that ask for it, and no other. */
static void fail_by_task(void *test)
{
	SET(test, bool, "task-filter", true);
	SET(test, bool, "ignore-gfp-wait", false);
	SET(test, unsigned long, "verbose", 0);
	SET(test, unsigned long, "probability", 100);
	atomic_set(setting(test, "times"), -1);
	if (IS_ENABLED(CONFIG_FAULT_INJECTION_STACKTRACE_FILTER)) {
		SET(test, unsigned long, "require-start", 0);
		SET(test, unsigned long, "require-end", ULONG_MAX);
	}
}

/* If failslab did not work, a test of failures would pass without meeting one. */
void need_failslab(struct kunit *test)
{
	struct fault fault = NO_MEMORY;
	void *first, *second;
	bool works;

	if (!IS_ENABLED(CONFIG_FAILSLAB) || !IS_ENABLED(CONFIG_FAULT_INJECTION_DEBUG_FS))
		kunit_skip(test, "needs CONFIG_FAILSLAB and CONFIG_FAULT_INJECTION_DEBUG_FS");
	fail_by_task(test);
	fault_begin(&fault);
	first = kmalloc(1, GFP_KERNEL);
	second = kmalloc(1, GFP_KERNEL);
	fault_end(&fault);
	works = !first && !second;
	kfree(first);
	kfree(second);
	KUNIT_ASSERT_TRUE_MSG(test, works, "failslab fails no allocation");
}

/*
 * An interrupt has no task to choose it by. So until the test ends, fail @percent
 * of all allocations that cannot wait and that have this module in their call chain.
 */
void fail_atomic_allocations(struct kunit *test, unsigned int percent)
{
#if defined(MODULE) && defined(CONFIG_FAULT_INJECTION_STACKTRACE_FILTER)
	const struct module_memory *text = &THIS_MODULE->mem[MOD_TEXT];

	need_failslab(test);
	KUNIT_ASSERT_EQ(test, kunit_add_action(test, fail_by_task, test), 0);
	SET(test, unsigned long, "require-start", (unsigned long)text->base);
	SET(test, unsigned long, "require-end", (unsigned long)text->base + text->size);
	SET(test, bool, "ignore-gfp-wait", true);
	SET(test, unsigned long, "probability", percent);
	SET(test, bool, "task-filter", false);
#else
	kunit_skip(test, "needs a module, and CONFIG_FAULT_INJECTION_STACKTRACE_FILTER");
#endif
}
