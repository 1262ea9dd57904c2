// SPDX-License-Identifier: GPL-2.0
/* The life of named and private tables. */
#include "groups.h"
#include "keys.h"
#include "request.h"
#include "timed.h"

static __u64 epoch_of(int fd)
{
	struct rtrie_list list = { .flags = RTRIE_LIST_COUNT };

	CHECK_OK(dev_call(fd, RTRIE_IOC_LIST, &list));
	return list.epoch;
}

static void a_named_table_outlives_its_descriptor(void)
{
	int fd = dev_open(O_RDWR);
	struct rtrie_table_spec spec;

	CHECK_OK(dev_create(fd, "rules", RTRIE_KIND_PATH, RTRIE_TABLE_PUBLIC, MIB));
	CHECK_OK(dev_insert(fd, KEY("/etc"), 1));
	close(fd);

	fd = dev_open(O_RDWR);
	CHECK_EQ(dev_create(fd, "rules", RTRIE_KIND_BYTES, 0, 0), -EEXIST);
	CHECK_EQ(dev_on_key(fd, RTRIE_IOC_LOOKUP, KEY("/etc")), -ENOENT);
	CHECK_OK(dev_on_name(fd, RTRIE_IOC_ATTACH, "rules"));
	CHECK_EQ(value_of(fd, KEY("/etc/")), 1);

	spec = describe(fd, "rules");
	CHECK_EQ(spec.kind, RTRIE_KIND_PATH);
	CHECK_EQ(spec.flags, RTRIE_TABLE_PUBLIC);
	CHECK_EQ(spec.max_bytes, MIB);
	CHECK(spec.id);
}

static void a_private_table_dies_with_its_descriptor(void)
{
	int fd = new_table("", RTRIE_KIND_BYTES), other = new_table("", RTRIE_KIND_BYTES);
	struct rtrie_table_spec spec = describe(fd, "");

	CHECK_EQ(spec.name[0], 0);
	CHECK_EQ(spec.id, 0);
	CHECK_EQ(dev_create(fd, "", RTRIE_KIND_BYTES, RTRIE_TABLE_PUBLIC, 0), -EINVAL);
	CHECK_EQ(dev_configure(fd, "", RTRIE_TABLE_PUBLIC, 0), -EINVAL);

	CHECK_OK(dev_insert(fd, KEY("a"), 1));
	CHECK_EQ(dev_on_key(other, RTRIE_IOC_LOOKUP, KEY("a")), -ENOENT);
	CHECK_OK(dev_insert(other, KEY("b"), 2));
	close(other);
	CHECK_EQ(info_of(fd).bytes, stat_of(fd).bytes);
	CHECK_OK(dev_on_name(fd, RTRIE_IOC_ATTACH, RTRIE_DEFAULT_TABLE));
	CHECK_EQ(info_of(fd).bytes, 0);
}

static void a_missing_name_is_an_error(void)
{
	struct rtrie_table_spec spec = spec_of("absent");
	int fd = scene_open();
	__u64 before = scene_hash(fd);

	CHECK_EQ(dev_on_name(fd, RTRIE_IOC_ATTACH, "absent"), -ENOENT);
	CHECK_EQ(dev_on_name(fd, RTRIE_IOC_DESTROY, "absent"), -ENOENT);
	CHECK_EQ(dev_swap(fd, "main", "absent"), -ENOENT);
	CHECK_EQ(dev_swap(fd, "absent", ""), -ENOENT);
	CHECK_EQ(dev_configure(fd, "absent", 0, 0), -ENOENT);
	CHECK_EQ(dev_call(fd, RTRIE_IOC_DESCRIBE, &spec), -ENOENT);
	CHECK_EQ(dev_on_name(fd, RTRIE_IOC_ATTACH, ""), -EINVAL);
	CHECK_EQ(dev_on_name(fd, RTRIE_IOC_DESTROY, ""), -EINVAL);
	CHECK_EQ(dev_on_name(fd, RTRIE_IOC_DESTROY, RTRIE_DEFAULT_TABLE), -EBUSY);
	CHECK_EQ(scene_hash(fd), before);
}

static void next_walks_the_names_in_order(void)
{
	static const char * const names[] = {
		".", "0-9", "A", "_", "a", RTRIE_DEFAULT_TABLE,
		"z123456789012345678901234567890123456789012345678901234567890ab",
	};
	struct rtrie_table_spec spec = {};
	int fd = dev_open(O_RDWR);

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		const char *name = names[i * 3 % ARRAY_SIZE(names)];

		CHECK_EQ(dev_create(fd, name, RTRIE_KIND_BYTES, 0, 0),
			 strcmp(name, RTRIE_DEFAULT_TABLE) ? 0 : -EEXIST);
	}
	CHECK_OK(dev_create(fd, "", RTRIE_KIND_BYTES, 0, 0));
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		CHECK_OK(dev_call(fd, RTRIE_IOC_NEXT, &spec));
		CHECK(!strcmp(spec.name, names[i]));
	}
	CHECK_EQ(dev_call(fd, RTRIE_IOC_NEXT, &spec), -ENOENT);
}

static void a_destroyed_table_works_on_for_its_holder(void)
{
	int holder = scene_open(), fd = dev_open(O_RDWR);
	__u64 id = describe(fd, "main").id;

	CHECK_OK(dev_on_name(fd, RTRIE_IOC_DESTROY, "main"));
	CHECK_EQ(dev_on_name(fd, RTRIE_IOC_ATTACH, "main"), -ENOENT);
	CHECK_EQ(describe(holder, "").flags, RTRIE_TABLE_DESTROYED);
	CHECK_EQ(value_of(holder, KEY("key")), 2);

	CHECK_OK(dev_create(fd, "main", RTRIE_KIND_BYTES, 0, 0));
	CHECK(describe(fd, "main").id != id);
	CHECK_OK(dev_insert(holder, KEY("late"), 1));
	CHECK_EQ(verified_keys(holder), 4);
	CHECK_EQ(verified_keys(fd), 0);
}

static void swap_moves_contents_and_nothing_else(void)
{
	int fd = scene_open();
	struct rtrie_table_spec before, after;
	__u64 epoch = epoch_of(fd);

	CHECK_OK(dev_configure(fd, "main", RTRIE_TABLE_PUBLIC, MIB));
	CHECK_OK(dev_insert(fd, KEY(""), 9));
	CHECK_EQ(epoch_of(fd), epoch);
	before = describe(fd, "main");

	CHECK_OK(dev_swap(fd, "spare", ""));
	after = describe(fd, "main");
	CHECK(!memcmp(&before, &after, offsetof(struct rtrie_table_spec, keys)));
	CHECK_EQ(value_of(fd, KEY("spare key")), 1);
	CHECK_EQ(verified_keys(fd), 1);
	CHECK_EQ(describe(fd, "spare").keys, before.keys);
	CHECK_EQ(describe(fd, "spare").bytes, before.bytes);
	CHECK(epoch_of(fd) != epoch);

	CHECK_OK(dev_swap(fd, "main", ""));
	CHECK_EQ(verified_keys(fd), 1);
	CHECK_OK(dev_create(fd, "", RTRIE_KIND_PATH, 0, 0));
	CHECK_EQ(dev_swap(fd, "", "main"), -EINVAL);
	CHECK_EQ(describe(fd, "main").keys, 1);
}

static void a_name_never_shows_a_generation_twice(void)
{
	int holder = new_table("again", RTRIE_KIND_BYTES);

	CHECK_OK(fill_table(holder, 10));
	CHECK_OK(dev_on_name(holder, RTRIE_IOC_DESTROY, "again"));
	CHECK_OK(dev_insert(holder, KEY("late"), 1));
	CHECK(generation_of(new_table("again", RTRIE_KIND_BYTES)) > generation_of(holder));
}

static void a_queue_suits_the_cap_or_has_the_size_that_is_asked_for(void)
{
	static const struct {
		__u32 cap, wanted, bytes;
	} cases[] = {
		{ 0, 0, MIB }, { 64 * MIB, 0, MIB }, { 100000, 0, 16 * KIB }, { 1, 0, 8 * KIB },
		{ 1, 100000, 128 * KIB }, { 0, 1, 8 * KIB }, { 0, 4 * MIB, 4 * MIB },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct rtrie_table_full full = {
			.ext.spec.name = "learner",
			.ext.spec.flags = RTRIE_TABLE_LEARN,
			.ext.spec.max_bytes = cases[i].cap,
			.queue_wanted = cases[i].wanted,
		};
		int fd = dev_open(O_RDWR);

		CHECK_OK(dev_call(fd, RTRIE_IOC_CREATE_FULL, &full));
		CHECK_EQ(describe_full(fd, "").queue_wanted, cases[i].wanted);
		CHECK_EQ(describe_full(fd, "").queue_bytes, cases[i].bytes);
		CHECK_EQ(info_of(fd).bytes, cases[i].bytes + RTRIE_KEY_MAX);
		CHECK_OK(dev_on_name(fd, RTRIE_IOC_DESTROY, "learner"));
		close(fd);
	}
}

static void the_default_timeout_changes_only_when_that_is_asked_for(void)
{
	struct rtrie_table_ext ext = { .spec.flags = RTRIE_TABLE_SET_TIMEOUT };
	int fd = timed_table("", RTRIE_KIND_BYTES, 0);

	CHECK_OK(dev_insert(fd, KEY("old"), 1));
	ext.timeout = RTRIE_TIMEOUT_MAX + 1;
	CHECK_EQ(dev_call(fd, RTRIE_IOC_CONFIGURE_EXT, &ext), -EINVAL);
	ext.timeout = HOUR;
	CHECK_OK(dev_call(fd, RTRIE_IOC_CONFIGURE_EXT, &ext));
	CHECK_OK(dev_configure(fd, "", 0, MIB));
	CHECK_EQ(describe_ext(fd).timeout, HOUR);
	CHECK_OK(dev_insert(fd, KEY("new"), 1));
	CHECK_EQ(timeout_of(fd, KEY("old")), RTRIE_FOREVER);

	ext.timeout = 0;
	CHECK_OK(dev_call(fd, RTRIE_IOC_CONFIGURE_EXT, &ext));
	CHECK_OK(dev_insert(fd, KEY("last"), 1));
	CHECK_EQ(timeout_of(fd, KEY("last")), RTRIE_FOREVER);
	CHECK(timeout_of(fd, KEY("new")) <= HOUR);
}

struct shared_use {
	int fd;
	atomic_uint turns;
};

/* Uses whichever table the shared descriptor is on, while that changes under it. */
static void use_descriptor(void *arg)
{
	struct shared_use *use = arg;
	int fd = use->fd;

	for (;; use->turns++) {
		struct str key = numbered_key(random_below(50));
		int ret;

		CHECK_OK(dev_insert(fd, key, 1));
		ret = dev_on_key(fd, one_in(2) ? RTRIE_IOC_LONGEST : RTRIE_IOC_DELETE, key);
		CHECK(!ret || ret == -ENOENT);
		CHECK(stat_of(fd).key_bytes % key.len == 0);
	}
}

static void tables_may_go_while_calls_are_using_them(void)
{
	struct shared_use *use = shared_memory(sizeof(*use));
	int fd = dev_open(O_RDWR);
	pid_t user;

	use->fd = fd;
	user = spawn(use_descriptor, use);
	for (unsigned int i = 0; i < rounds(100) || use->turns < rounds(100); i++) {
		CHECK_OK(dev_create(fd, "doomed", RTRIE_KIND_PATH, 0, 0));
		CHECK_OK(fill_table(fd, 20));
		CHECK_OK(dev_on_name(fd, RTRIE_IOC_DESTROY, "doomed"));
		CHECK_OK(dev_create(fd, "", RTRIE_KIND_BYTES, 0, 0));
		CHECK(running(user));
	}
	kill_child(user);
}

const struct test tables_tests[] = {
	TEST(a_named_table_outlives_its_descriptor),
	TEST(a_private_table_dies_with_its_descriptor),
	TEST(a_missing_name_is_an_error),
	TEST(next_walks_the_names_in_order),
	TEST(a_destroyed_table_works_on_for_its_holder),
	TEST(swap_moves_contents_and_nothing_else),
	TEST(a_name_never_shows_a_generation_twice),
	TEST(a_queue_suits_the_cap_or_has_the_size_that_is_asked_for),
	TEST(the_default_timeout_changes_only_when_that_is_asked_for),
	TEST(tables_may_go_while_calls_are_using_them),
	{}
};
