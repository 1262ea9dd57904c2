// SPDX-License-Identifier: GPL-2.0
#include <time.h>

#include "timed.h"

__u64 boot_time(void)
{
	struct timespec now;

	CHECK_OK(clock_gettime(CLOCK_BOOTTIME, &now));
	return now.tv_sec * 1000 * MSEC + now.tv_nsec;
}

int timed_table(const char *name, __u32 kind, __u64 timeout)
{
	struct rtrie_table_ext ext = { .spec = spec_of(name), .timeout = timeout };
	int fd = dev_open(O_RDWR);

	ext.spec.kind = kind;
	CHECK_OK(dev_call(fd, RTRIE_IOC_CREATE_EXT, &ext));
	return fd;
}

int insert_timed(int fd, struct str key, __u64 value, __u32 flags, __u64 timeout)
{
	struct rtrie_timed_item timed = { item_of(key, value), timeout };

	timed.item.flags = flags;
	return dev_call(fd, RTRIE_IOC_INSERT_TIMED, &timed);
}

struct rtrie_table_ext describe_ext(int fd)
{
	struct rtrie_table_ext ext = {};

	CHECK_OK(dev_call(fd, RTRIE_IOC_DESCRIBE_EXT, &ext));
	return ext;
}

__u64 timeout_in(const struct rtrie_entry *record)
{
	CHECK_EQ(record->size, record_size(sizeof(*record), record->key_len) + sizeof(__u64));
	return ((const __u64 *)record)[record->size / sizeof(__u64) - 1];
}

__u64 timeout_of(int fd, struct str key)
{
	const struct range range = { .prefix = key, .flags = RTRIE_LIST_TIMEOUTS, .limit = 1 };
	__u64 buf[32];
	struct rtrie_list list = list_of(&range, buf, sizeof(buf));

	CHECK_OK(dev_call(fd, RTRIE_IOC_LIST, &list));
	return list.count ? timeout_in((void *)buf) : 0;
}

void await_deadlines(int fd, __u64 count)
{
	__u64 start = boot_time();

	while (describe_ext(fd).deadlines > count) {
		CHECK(boot_time() - start < HOUR / 60);
		usleep(10000);
	}
}
