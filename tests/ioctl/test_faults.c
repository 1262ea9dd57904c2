// SPDX-License-Identifier: GPL-2.0
/* Each allocation and each user copy fails in turn; the table is as the call reported. */
#include "groups.h"
#include "inject.h"
#include "request.h"
#include "twin.h"

static void need_injection(void)
{
	if (!inject_available())
		skip("the kernel has no fault injection");
}

static void an_insert_outlasts_one_failed_allocation(void)
{
	unsigned int nth = 0, outlasted = 0;

	need_injection();
	do {
		struct twin twin = twin_new(RTRIE_KIND_BYTES);
		__u64 bytes;
		int ret;

		CHECK_OK(twin_insert(&twin, KEY("a"), 0));
		bytes = info_of(twin.fd).bytes;
		inject_next(++nth);
		ret = twin_insert(&twin, KEY("abc"), 0);
		CHECK(ret != -ENOMEM);
		outlasted += !ret && inject_struck();
		if (ret)
			CHECK_EQ(info_of(twin.fd).bytes, bytes);
		twin_check(&twin);
		twin_close(&twin);
	} while (inject_struck());
	CHECK(outlasted);
}

static void fail_each_step(const struct command *command, unsigned int number)
{
	union request request = valid_request(command->number);
	int fd = scene_for(command), ret;
	__u64 before = scene_hash(fd), after;
	unsigned int nth = 0;

	ret = send_request(fd, number, &request);
	CHECK(ret >= 0);
	after = scene_hash(fd);
	do {
		/* A scene that a failed call left as it was serves again. */
		if (ret >= 0 && command->changes)
			fd = scene_for(command);
		doing("%s with fault %u", command->name, ++nth);
		request = valid_request(command->number);
		inject_next(nth);
		ret = send_request(fd, number, &request);
		if (command->number == RTRIE_IOC_BATCH && ret == 1)
			ret = ((struct rtrie_item *)(uintptr_t)request.batch.items)->result;
		CHECK(ret >= 0 || inject_explains(ret));
		CHECK_EQ(scene_hash(fd), ret < 0 ? before : after);
	} while (inject_struck());
	CHECK(nth > 1 || !_IOC_SIZE(number));
}

static void every_ioctl(void)
{
	need_injection();
	for_each_command(command) {
		size_t size = _IOC_SIZE(command->number);

		/* A grown structure takes every copy that the plain one does, and one more. */
		fail_each_step(command, with_size(command->number, size ? size + 8 : 0));
	}
}

static void opening_the_device(void)
{
	unsigned int nth = 0;

	need_injection();
	do {
		int fd;

		inject_next(++nth);
		inject_begin();
		fd = open(RTRIE_DEVICE, O_RDWR);
		fd = fd < 0 ? -errno : fd;
		inject_end();
		CHECK(inject_explains(fd) || !stat_of(fd).keys);
	} while (inject_struck());
	CHECK(nth > 1);
}

/*
 * Sends the same random call with the first, second, ... step failing. A call
 * that gets through changes the table, so the later ones meet new shapes.
 */
static void fail_random_calls(void (*call)(struct twin *twin), unsigned int calls)
{
	need_injection();
	for (int kind = 0; kind < KINDS; kind++) {
		struct twin twin = twin_new(kind);

		for (unsigned int i = 0; i < calls; i++) {
			unsigned int nth = 0;
			__u64 seed;

			twin_fill(&twin, 40);
			seed = random_u64();
			do {
				doing("kind %d, call %u, fault %u", kind, i, ++nth);
				random_seed(seed);
				inject_next(nth);
				call(&twin);
				twin_check(&twin);
			} while (inject_struck() && nth < 60);
		}
		twin_check_shape(&twin);
		twin_close(&twin);
	}
}

static void random_updates(void)
{
	fail_random_calls(twin_random_update, rounds(100));
}

static void random_queries(void)
{
	fail_random_calls(twin_random_query, rounds(40));
}

/* A level gains and loses its index on the way, and every insert is tried until it fits. */
static void a_level_that_grows_to_256_siblings(void)
{
	struct twin twin = twin_new(RTRIE_KIND_BYTES);

	need_injection();
	for (unsigned int i = 0; i < 256; i++) {
		struct str key = repeat_key(i * 37, 3);
		unsigned int nth = 0;
		int ret;

		do {
			inject_next(++nth);
			ret = twin_insert(&twin, key, RTRIE_INSERT_NEW);
			CHECK_EQ(verified_keys(twin.fd), twin.model->count);
		} while (ret);
	}
	twin_check(&twin);

	for (unsigned int i = 0; twin.model->count; i++) {
		inject_next(1 + random_below(8));
		twin_delete(&twin, repeat_key(i * 91, 3));
		twin_random_query(&twin);
	}
	twin_check(&twin);
}

static void delete_without_memory(struct twin *twin)
{
	const struct model *model = twin->model;
	struct str key = stored_key(model);
	struct rtrie_item items[] = { item_of(key, 0), item_of(random_key(model), 0) };

	inject_next(EVERY_ALLOCATION);
	if (one_in(10))
		CHECK(twin_delete_prefix(twin, key) > 0);
	else if (one_in(4))
		CHECK_EQ(twin_batch(twin, RTRIE_BATCH_DELETE, 0, items, 2), 2);
	else
		CHECK_OK(twin_delete(twin, key));
}

static void deletes_succeed_while_all_allocations_fail(void)
{
	__u64 untidy = 0;

	need_injection();
	for (int kind = 0; kind < KINDS; kind++) {
		struct twin twin = twin_new(kind);

		/* Twice down to a few keys, to verify those; then down to none. */
		for (int left = 40; left >= 0; left -= 20) {
			twin_fill(&twin, 150);
			CHECK_OK(twin_insert(&twin, repeat_key('a', RTRIE_KEY_MAX), 0));
			inject_next(EVERY_ALLOCATION);
			CHECK_EQ(twin_insert(&twin, KEY("a key that needs a node"), 0), -ENOMEM);
			inject_next(EVERY_ALLOCATION);
			CHECK_OK(twin_delete(&twin, repeat_key('a', RTRIE_KEY_MAX)));

			while ((int)twin.model->count > left) {
				delete_without_memory(&twin);
				twin_random_query(&twin);
			}
			untidy += stat_of(twin.fd).untidy;
			twin_check(&twin);
			twin_check_shape(&twin);
		}

		twin_fill(&twin, 150);
		inject_next(EVERY_ALLOCATION);
		twin_flush(&twin);
		CHECK_EQ(stat_of(twin.fd).bytes, 0);
	}
	CHECK(untidy);
}

static void the_next_update_of_a_block_takes_out_its_tombstone(void)
{
	struct twin twin = twin_new(RTRIE_KIND_BYTES);

	need_injection();
	CHECK_OK(twin_insert(&twin, KEY("ab"), 0));
	CHECK_OK(twin_insert(&twin, KEY("abcd"), 0));
	inject_next(EVERY_ALLOCATION);
	CHECK_OK(twin_delete(&twin, KEY("ab")));
	CHECK_EQ(stat_of(twin.fd).untidy, 1);

	CHECK_OK(twin_insert(&twin, KEY("abcde"), 0));
	CHECK_EQ(stat_of(twin.fd).untidy, 0);
	CHECK_EQ(stat_of(twin.fd).nodes, 2);
}

const struct test faults_tests[] = {
	TEST(an_insert_outlasts_one_failed_allocation),
	TEST(every_ioctl),
	TEST(opening_the_device),
	TEST(random_updates),
	TEST(random_queries),
	TEST(a_level_that_grows_to_256_siblings),
	TEST(deletes_succeed_while_all_allocations_fail),
	TEST(the_next_update_of_a_block_takes_out_its_tombstone),
	{}
};
