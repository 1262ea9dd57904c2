// SPDX-License-Identifier: GPL-2.0
/* Loading and unloading rtrie.ko as it is built out of tree, with three layers in it. */
#include "layer.h"

/* Programs cannot call a kfunc before this returns, but they can open the device. */
static int __init rtrie_module_init(void)
{
	int err = rtrie_lib_init();

	if (err)
		return err;
	if (IS_ENABLED(CONFIG_RTRIE_BPF))
		err = rtrie_bpf_init();
	if (!err)
		err = rtrie_dev_init();
	if (err)
		rtrie_lib_exit();
	return err;
}

static void __exit rtrie_module_exit(void)
{
	rtrie_dev_exit();
	rtrie_lib_exit();
}

module_init(rtrie_module_init);
module_exit(rtrie_module_exit);

MODULE_DESCRIPTION("Ordered string maps on randomized ternary search tries");
MODULE_LICENSE("GPL");
