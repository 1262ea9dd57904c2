/* SPDX-License-Identifier: GPL-2.0 */
/* The named tables of tools/guest. A table has its peer's name. Any error ends the program. */
#ifndef BENCH_NAMED_H
#define BENCH_NAMED_H

#include "common.h"

int create_table(const char *peer, const char *sort, __u32 kind);
void destroy_table(int table, const char *peer);
struct rtrie_table_ext describe_table(int table);
__u64 make_due(int table, const char *tape);
double await_expiry(int table, __u64 left);

#endif /* BENCH_NAMED_H */
