// SPDX-License-Identifier: GPL-2.0
/* The caps on a table and on the module. */
#include "groups.h"
#include "twin.h"

#define CAP	(16 * KIB)
#define PLENTY	CAP		/* keys: more than fit */

/* The refused key would have split one block at most. */
static void expect_full(int fd, __u64 cap)
{
	CHECK_EQ(fill_table(fd, PLENTY), -ENOSPC);
	CHECK(stat_of(fd).bytes <= cap);
	CHECK(stat_of(fd).bytes > cap - PAGE);
	CHECK_EQ(verified_keys(fd), count_of(fd, KEY("")));
}

static int capped_table(const char *name)
{
	int fd = dev_open(O_RDWR);

	CHECK_OK(dev_create(fd, name, RTRIE_KIND_BYTES, 0, CAP));
	return fd;
}

static void a_table_stops_at_its_cap(void)
{
	int fd = capped_table("");
	struct rtrie_stat before, after;

	expect_full(fd, CAP);
	before = stat_of(fd);
	CHECK_EQ(dev_insert(fd, repeat_key('k', RTRIE_KEY_MAX), 0), -ENOSPC);
	after = stat_of(fd);
	CHECK(!memcmp(&before, &after, sizeof(before)));

	CHECK_OK(dev_configure(fd, "", 0, 2 * CAP));
	expect_full(fd, 2 * CAP);
	CHECK_OK(dev_call(fd, RTRIE_IOC_FLUSH, NULL));
	expect_full(fd, 2 * CAP);
}

static void replace_and_delete_all(int fd)
{
	__u64 keys = verified_keys(fd);

	for (unsigned int i = 0; i < keys; i++) {
		CHECK_OK(dev_insert(fd, numbered_key(i), ~0ULL));
		CHECK_EQ(value_of(fd, numbered_key(i)), ~0ULL);
	}
	for (unsigned int i = 0; i < keys; i++)
		CHECK_OK(dev_on_key(fd, RTRIE_IOC_DELETE, numbered_key(i)));
	CHECK_EQ(stat_of(fd).bytes, 0);
}

static void replacing_and_deleting_work_at_the_cap_and_above_it(void)
{
	int fd = capped_table("");

	expect_full(fd, CAP);
	replace_and_delete_all(fd);

	expect_full(fd, CAP);
	CHECK_OK(dev_configure(fd, "", 0, 1));
	write_file(PARAMETER("max_bytes"), "1");
	replace_and_delete_all(fd);
	CHECK_EQ(dev_insert(fd, KEY(""), 0), -ENOSPC);
}

static void a_table_without_a_cap_follows_the_parameter(void)
{
	int fd = new_table("", RTRIE_KIND_BYTES);

	write_file(PARAMETER("table_max_bytes"), "%d", CAP);
	expect_full(fd, CAP);
	write_file(PARAMETER("table_max_bytes"), "%d", 2 * CAP);
	expect_full(fd, 2 * CAP);
}

static void a_parameter_set_to_0_has_its_default(void)
{
	int fd = new_table("", RTRIE_KIND_BYTES);

	write_file(PARAMETER("max_bytes"), "1");
	write_file(PARAMETER("max_bytes"), "0");
	write_file(PARAMETER("table_max_bytes"), "1");
	write_file(PARAMETER("table_max_bytes"), "0");
	CHECK_OK(dev_insert(fd, KEY("key"), 0));
	CHECK_EQ(info_of(fd).table_max_bytes, 2048ULL * MIB);
	CHECK_EQ(info_of(fd).max_bytes, read_number(PARAMETER("max_bytes"), ""));
	CHECK_EQ(info_of(fd).max_bytes,
		 read_number("/proc/meminfo", "MemTotal:") * KIB / sysconf(_SC_PAGESIZE) / 2 *
		 sysconf(_SC_PAGESIZE));
}

static void all_tables_share_the_module_cap(void)
{
	int first = capped_table("first"), second = new_table("", RTRIE_KIND_PATH);

	write_file(PARAMETER("max_bytes"), "%d", 3 * CAP);
	expect_full(first, CAP);
	expect_full(second, 3 * CAP - stat_of(first).bytes);
	CHECK(info_of(first).bytes <= 3 * CAP);

	CHECK_OK(dev_on_name(first, RTRIE_IOC_DESTROY, "first"));
	close(first);
	expect_full(second, 3 * CAP);
}

/* A private table of an ordinary user, who asks for the largest cap. */
static int users_table(void)
{
	int fd = dev_open_as_user();

	CHECK_OK(dev_create(fd, "", RTRIE_KIND_BYTES, 0, ~0ULL));
	return fd;
}

static void users_stop_at_a_quarter_of_the_module_cap(void)
{
	int admin = new_table("", RTRIE_KIND_BYTES), user = users_table();

	write_file(PARAMETER("max_bytes"), "%d", 4 * CAP);
	expect_full(user, CAP);
	CHECK_EQ(dev_insert(users_table(), repeat_key('k', RTRIE_KEY_MAX), 0), -ENOSPC);
	expect_full(admin, 4 * CAP - stat_of(user).bytes);
}

static void users_cannot_raise_their_table_above_the_parameter(void)
{
	int user = users_table();

	write_file(PARAMETER("table_max_bytes"), "%d", CAP);
	expect_full(user, CAP);
	CHECK_OK(dev_configure(user, "", 0, 2 * CAP));
	expect_full(user, CAP);
}

/* A short key, and below it 50 long ones that have all the run bytes of a block. */
static int insert_group(int fd, __u8 group)
{
	struct str key = repeat_key(group, 976);
	int err = dev_insert(fd, repeat_key(group, 2), 0);

	for (unsigned int i = 0; !err && i < 50; i++) {
		((__u8 *)key.bytes)[key.len - 1] = 5 * i;
		err = dev_insert(fd, key, 0);
	}
	return err;
}

/* Without the short key, its run joins the block's, which then has to be split. */
static void deletes_do_not_take_a_table_past_a_cap(void)
{
	int user = users_table();
	__u8 groups = 0;

	write_file(PARAMETER("max_bytes"), "%d", 8 * CAP);
	while (!insert_group(user, groups))
		groups++;
	CHECK(stat_of(user).bytes <= 2 * CAP);
	while (groups--)
		CHECK_OK(dev_on_key(user, RTRIE_IOC_DELETE, repeat_key(groups, 2)));
	verified_keys(user);
	CHECK(stat_of(user).bytes <= 2 * CAP);

	write_file(PARAMETER("max_bytes"), "0");
	verified_keys(user);
	CHECK(stat_of(user).bytes > 3 * CAP);
}

static void swap_respects_both_caps(void)
{
	int small = capped_table("small"), large = new_table("large", RTRIE_KIND_BYTES);

	CHECK_OK(fill_table(large, 1000));
	CHECK_EQ(dev_swap(small, "small", "large"), -ENOSPC);
	CHECK_EQ(dev_swap(small, "large", "small"), -ENOSPC);
	CHECK_EQ(verified_keys(large), 1000);

	/* Each cap then counts the contents that it has received. */
	CHECK_OK(dev_call(large, RTRIE_IOC_FLUSH, NULL));
	CHECK_OK(fill_table(large, 100));
	CHECK_OK(dev_swap(small, "small", "large"));
	expect_full(small, CAP);
	CHECK_EQ(info_of(small).bytes, stat_of(small).bytes);
}

static void a_refused_key_changes_nothing(void)
{
	for (int kind = 0; kind < KINDS; kind++) {
		struct twin twin = twin_new(kind);
		unsigned int refused = 0;

		twin.capped = true;
		CHECK_OK(dev_configure(twin.fd, "", 0, PAGE));
		while (refused < rounds(100)) {
			__u64 bytes = describe(twin.fd, "").bytes;

			if (twin_insert(&twin, random_key(twin.model), 0) != -ENOSPC)
				continue;
			refused++;
			CHECK_EQ(describe(twin.fd, "").bytes, bytes);
			twin_check(&twin);
			twin_random_update(&twin);
		}
	}
}

const struct test caps_tests[] = {
	TEST(a_table_stops_at_its_cap),
	TEST(replacing_and_deleting_work_at_the_cap_and_above_it),
	TEST(a_table_without_a_cap_follows_the_parameter),
	TEST(a_parameter_set_to_0_has_its_default),
	TEST(all_tables_share_the_module_cap),
	TEST(users_stop_at_a_quarter_of_the_module_cap),
	TEST(users_cannot_raise_their_table_above_the_parameter),
	TEST(deletes_do_not_take_a_table_past_a_cap),
	TEST(swap_respects_both_caps),
	TEST(a_refused_key_changes_nothing),
	{}
};
