// SPDX-License-Identifier: GPL-2.0
/* Timeouts, and the options of a table that learns. In test_deadlines.c, time passes. */
#include "groups.h"
#include "keys.h"
#include "timed.h"

static void bad_timeouts_and_options_are_refused(void)
{
	struct rtrie_table_ext ext = { .timeout = RTRIE_TIMEOUT_MAX + 1 };
	int fd = timed_table("", RTRIE_KIND_DOMAIN, 0);

	CHECK_EQ(insert_timed(fd, KEY("a"), 0, 0, RTRIE_TIMEOUT_MAX + 1), -EINVAL);
	CHECK_EQ(insert_timed(fd, KEY("a"), 0, 0, RTRIE_FOREVER - 1), -EINVAL);
	CHECK_EQ(insert_timed(fd, KEY("a.."), 0, 0, HOUR), -EINVAL);
	CHECK_EQ(insert_timed(fd, KEY("a"), 0, RTRIE_INSERT_EXISTING, HOUR), -ENOENT);
	CHECK_EQ(describe(fd, "").bytes, 0);
	CHECK_OK(insert_timed(fd, KEY("A."), 0, 0, RTRIE_TIMEOUT_MAX));
	CHECK(timeout_of(fd, KEY("a")) > RTRIE_TIMEOUT_MAX - HOUR);
	CHECK_OK(dev_insert(fd, KEY("a"), 0));
	CHECK_EQ(timeout_of(fd, KEY("a")), RTRIE_FOREVER);

	CHECK_EQ(dev_call(fd, RTRIE_IOC_CREATE_EXT, &ext), -EINVAL);
	CHECK_EQ(dev_create(fd, "", RTRIE_KIND_BYTES, RTRIE_TABLE_LEARN, 0), -EINVAL);
	CHECK_EQ(dev_configure(fd, RTRIE_DEFAULT_TABLE, RTRIE_TABLE_LEARN, 0), -EINVAL);
}

static void released_calls_keep_the_new_options(void)
{
	struct rtrie_table_ext ext = { .spec = spec_of("learner"), .timeout = HOUR };
	int fd = dev_open(O_RDWR);

	ext.spec.flags = RTRIE_TABLE_LEARN;
	CHECK_OK(dev_call(fd, RTRIE_IOC_CREATE_EXT, &ext));
	CHECK_OK(dev_configure(fd, "", RTRIE_TABLE_PUBLIC, 0));
	CHECK_OK(dev_insert(fd, KEY("a"), 0));
	ext = describe_ext(fd);
	CHECK_EQ(ext.spec.flags, RTRIE_TABLE_LEARN | RTRIE_TABLE_PUBLIC);
	CHECK_EQ(ext.spec.max_bytes, 16 * MIB);
	CHECK_EQ(ext.timeout, HOUR);
	CHECK_EQ(ext.deadlines, 1);
	CHECK_OK(dev_call(fd, RTRIE_IOC_CONFIGURE, &ext.spec));
}

static void deadlines_count_towards_the_caps(void)
{
	int fd = timed_table("timed", RTRIE_KIND_BYTES, HOUR);
	int plain = new_table("plain", RTRIE_KIND_BYTES);
	__u64 keys, bytes;

	CHECK_OK(dev_configure(fd, "", 0, 16 * KIB));
	CHECK_EQ(fill_table(fd, 16 * KIB), -ENOSPC);
	keys = verified_keys(fd);
	bytes = describe(fd, "").bytes;
	CHECK(bytes <= 16 * KIB && bytes > 12 * KIB);
	CHECK_EQ(describe_ext(fd).deadlines, keys);
	CHECK_EQ(stat_of(fd).bytes, bytes);
	CHECK_EQ(info_of(fd).bytes, bytes);
	CHECK_OK(dev_insert(fd, numbered_key(0), 1));

	CHECK_OK(dev_configure(plain, "", 0, bytes - 1));
	CHECK_EQ(dev_swap(fd, "", "plain"), -ENOSPC);
	CHECK_OK(dev_configure(plain, "", 0, bytes));
	CHECK_OK(dev_swap(fd, "", "plain"));
	CHECK_EQ(describe(fd, "").bytes, 0);
	CHECK_OK(fill_table(plain, keys));
	CHECK(describe(plain, "").bytes < bytes / 2);
}

static void come_and_go(void *fd)
{
	for (;;) {
		CHECK_OK(insert_timed(*(int *)fd, KEY("key"), 0, 0, HOUR));
		CHECK_OK(dev_on_key(*(int *)fd, RTRIE_IOC_DELETE, KEY("key")));
	}
}

/* A save would keep such a key for ever. */
static void a_key_that_is_going_is_not_listed_as_staying(void)
{
	int fd = timed_table("", RTRIE_KIND_BYTES, 0);
	pid_t writer = spawn(come_and_go, &fd);

	for (unsigned int seen = 0; seen < rounds(10000);) {
		__u64 timeout = timeout_of(fd, KEY("key"));

		CHECK(timeout != RTRIE_FOREVER);
		seen += !!timeout;
	}
	kill_child(writer);
}

const struct test expiry_tests[] = {
	TEST(bad_timeouts_and_options_are_refused),
	TEST(released_calls_keep_the_new_options),
	TEST(deadlines_count_towards_the_caps),
	TEST(a_key_that_is_going_is_not_listed_as_staying),
	{}
};
