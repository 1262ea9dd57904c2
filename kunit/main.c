// SPDX-License-Identifier: GPL-2.0
/* The module that holds the suites. Loading it runs them. */
#include <linux/module.h>

#include "compat.h"
#include "fixture.h"

unsigned int fixture_seed = 1;
module_param_named(seed, fixture_seed, uint, 0444);
MODULE_PARM_DESC(seed, "Seed of the keys, priorities and operations (default: 1)");

MODULE_DESCRIPTION("KUnit tests of rtrie");
MODULE_LICENSE("GPL");
RTRIE_IMPORT_NS();
