// SPDX-License-Identifier: GPL-2.0
/* Loading and unloading the module. */
#include <linux/module.h>

#include "bpf/kfuncs.h"
#include "dev/dev.h"
#include "table/table.h"

static int __init rtrie_module_init(void)
{
	int err;

	err = rtrie_tables_init();
	if (err)
		goto fail;
	err = rtrie_bpf_init();
	if (err)
		goto fail;
	err = rtrie_dev_init();
	if (err)
		goto fail;
	return 0;

fail:
	rtrie_tables_exit();
	return err;
}

static void __exit rtrie_module_exit(void)
{
	rtrie_dev_exit();
	rtrie_tables_exit();
}

module_init(rtrie_module_init);
module_exit(rtrie_module_exit);

MODULE_DESCRIPTION("Ordered string maps on randomized ternary search tries");
MODULE_LICENSE("GPL");
