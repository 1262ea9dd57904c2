/* SPDX-License-Identifier: GPL-2.0 */
/* The ioctls, one call each. Those that return int give a negative errno. */
#ifndef DEVICE_H
#define DEVICE_H

#include <fcntl.h>
#include <stdint.h>

#include "model.h"

#define PARAMETER(name)		"/sys/module/rtrie/parameters/" name
#define ADDRESS(pointer)	((__u64)(uintptr_t)(pointer))

/* Fills output buffers, to show what the kernel wrote. */
#define POISON			0xa5

int dev_open(int mode);
int dev_open_as_user(void);
int dev_call(int fd, unsigned int command, void *arg);

struct rtrie_item item_of(struct str key, __u64 value);
struct rtrie_cmpxchg cmpxchg_of(struct str key, __u64 old, __u64 value);
struct rtrie_covering covering_of(struct str key, struct rtrie_cover *covers, __u32 capacity);
struct rtrie_list list_of(const struct range *range, void *buf, __u32 buf_size);
struct rtrie_table_spec spec_of(const char *name);

int dev_insert(int fd, struct str key, __u64 value);
int dev_on_key(int fd, unsigned int command, struct str key);
int dev_batch(int fd, __u32 op, __u32 flags, struct rtrie_item *items, __u32 count);
int dev_create(int fd, const char *name, __u32 kind, __u32 flags, __u64 max_bytes);
int dev_configure(int fd, const char *name, __u32 flags, __u64 max_bytes);
int dev_on_name(int fd, unsigned int command, const char *name);
int dev_swap(int fd, const char *a, const char *b);
int dev_swap_many(int fd, const struct rtrie_swap_pair *pairs, __u32 count);

/* These fail the test if the ioctl fails. */
int new_table(const char *name, __u32 kind);
__u64 value_of(int fd, struct str key);
__u64 count_of(int fd, struct str prefix);
struct rtrie_info info_of(int fd);
struct rtrie_stat stat_of(int fd);
struct rtrie_table_spec describe(int fd, const char *name);
struct rtrie_table_full describe_full(int fd, const char *name);
__u64 generation_of(int fd);
__u64 verified_keys(int fd);
void destroy_all_tables(void);

/* Inserts numbered keys, at most @most, until one is refused. Returns its errno, or 0. */
int fill_table(int fd, unsigned int most);

/* Calls @visit on every entry in order; returns their number. */
size_t visit_entries(int fd, void (*visit)(struct entry entry, void *arg), void *arg);

/* A request to build what @fd's table holds. Its records are never freed. */
struct rtrie_build build_of(int fd);

size_t record_size(size_t header, size_t len);
bool filled_with(const void *memory, __u8 byte, size_t len);

#endif
