/* SPDX-License-Identifier: GPL-2.0 */
/* Helpers of the benchmark's programs. They exit on any error. */
#ifndef BENCH_COMMON_H
#define BENCH_COMMON_H

#include <stddef.h>

#include "../protocol.h"

struct tape {
	struct bench_record *first;
	struct bench_record *end;
	size_t records;
};

void *must_calloc(size_t count, size_t size);
void *read_file(const char *path, size_t *size);
struct tape read_tape(const char *path);
unsigned long parse_number(const char *text);
double seconds(void);
long meminfo_bytes(const char *field);
long allocated_bytes(void);
int create_map(__u32 type, __u32 key_size, __u32 entries);

#endif /* BENCH_COMMON_H */
