/* SPDX-License-Identifier: GPL-2.0 */
/* Each group is defined in test_GROUP.c, and ends with a test without a name. */
#ifndef GROUPS_H
#define GROUPS_H

#include "harness.h"

extern const struct test access_tests[];
extern const struct test arguments_tests[];
extern const struct test basics_tests[];
extern const struct test build_tests[];
extern const struct test caps_tests[];
extern const struct test deadlines_tests[];
extern const struct test edges_tests[];
extern const struct test expiry_tests[];
extern const struct test faults_tests[];
extern const struct test fuzz_tests[];
extern const struct test large_tests[];
extern const struct test leaks_tests[];
extern const struct test owners_tests[];
extern const struct test pressure_tests[];
extern const struct test queries_tests[];
extern const struct test reload_tests[];
extern const struct test shapes_tests[];
extern const struct test swaps_tests[];
extern const struct test tables_tests[];

#endif
