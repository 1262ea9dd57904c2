/* SPDX-License-Identifier: GPL-2.0 */
/* The ioctls for keys that expire. Those that do not return int fail the test on an error. */
#ifndef TIMED_H
#define TIMED_H

#include "device.h"

#define MSEC	1000000ULL
#define HOUR	(3600000 * MSEC)

/* The clock of deadlines. */
__u64 boot_time(void);

/* As new_table(), with a default @timeout. */
int timed_table(const char *name, __u32 kind, __u64 timeout);
int insert_timed(int fd, struct str key, __u64 value, __u32 flags, __u64 timeout);
struct rtrie_table_ext describe_ext(int fd);

/* What a listing says is left to @key, or 0 if it is not there. */
__u64 timeout_of(int fd, struct str key);
__u64 timeout_in(const struct rtrie_entry *record);

/* How long after its deadline a key may still be there. */
__u64 lateness(void);

/* Waits until only @count keys have a deadline. The others are due by the time @due. */
void await_deadlines(int fd, __u64 count, __u64 due);

#endif
