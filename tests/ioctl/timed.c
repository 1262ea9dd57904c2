// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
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

/*
 * The promise is a second, and the kunit kernel is held to it: its clock moves only while
 * all tasks sleep. A real clock runs on while the host holds up the guest, so there a key
 * that is late proves nothing, and we only give up on one that never goes.
 */
__u64 lateness(void)
{
	return strcmp(getenv("RTRIE_KERNEL") ?: "", "kunit") ? HOUR / 60 : 1000 * MSEC;
}

void await_deadlines(int fd, __u64 count, __u64 due)
{
	for (__u64 now = boot_time(); describe_ext(fd).deadlines > count; now = boot_time()) {
		CHECK(now < due + lateness());
		usleep(10000);
	}
}
