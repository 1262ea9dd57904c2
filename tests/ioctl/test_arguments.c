// SPDX-License-Identifier: GPL-2.0
/* Bad arguments get the right errno and change nothing; structures can grow. */
#include "groups.h"
#include "request.h"

/* Released numbers are written as on x86 and ARM. PowerPC and MIPS have other direction bits. */
static unsigned int native(unsigned int number)
{
	unsigned int dir = (number >> 31) * _IOC_READ | (number >> 30 & 1) * _IOC_WRITE;

	return (dir ?: _IOC_NONE) << _IOC_DIRSHIFT | number % (1U << 30);
}

/* This also shows that each refusal below has no other cause than its flaw. */
static void every_ioctl_works_under_its_released_number(void)
{
	for_each_command(command) {
		union request request = valid_request(command->number);
		unsigned int released = native(command->released);
		int fd = scene_for(command);
		__u64 before = scene_hash(fd);

		doing("%s", command->name);
		CHECK_EQ(with_size(command->number, _IOC_SIZE(released)), released);
		CHECK(send_request(fd, released, &request) >= 0);
		CHECK_EQ(scene_hash(fd) != before, command->changes);
	}
}

static void bad_fields_are_refused(void)
{
	int fd = scene_open();
	__u64 before = scene_hash(fd);

	for (size_t flaw = 0; flaw < field_flaw_count; flaw++) {
		for (unsigned int i = rounds(200); i; i--)
			send_field_flaw(fd, flaw);
		CHECK_EQ(scene_hash(fd), before);
	}
}

static void refuse_everywhere(void (*send_flaw)(int fd, unsigned int number))
{
	int fd = scene_open();
	__u64 before = scene_hash(fd);

	for_each_command(command) {
		for (unsigned int i = rounds(100); i; i--)
			send_flaw(fd, command->number);
		CHECK_EQ(scene_hash(fd), before);
	}
}

static void short_structures_and_unknown_excess_are_refused(void)
{
	refuse_everywhere(send_size_flaw);
}

static void unknown_ioctls_are_refused(void)
{
	refuse_everywhere(send_number_flaw);
}

static void bad_argument_addresses_are_refused(void)
{
	refuse_everywhere(send_address_flaw);
}

static void gaps_between_ioctl_numbers_are_unknown(void)
{
	bool known[1 << _IOC_NRBITS] = {};
	union request request = { .bytes = {} };
	int fd = dev_open(O_RDWR);

	for_each_command(command)
		known[_IOC_NR(command->number)] = true;
	for (unsigned int nr = 0; nr < ARRAY_SIZE(known); nr++) {
		doing("number %#x", nr);
		for (unsigned int dir = 0; !known[nr] && dir <= (_IOC_READ | _IOC_WRITE); dir++)
			CHECK_EQ(dev_call(fd, _IOC(dir, RTRIE_IOC_MAGIC, nr, dir ? 128 : 0),
					  &request), -ENOTTY);
	}
}

static void grown_structures_are_accepted(void)
{
	for_each_command(command) {
		size_t size = latest_size(command->number), grown = size + 40;
		union request request = valid_request(command->number);
		__u64 before;
		int fd;

		if (!size)
			continue;
		fd = scene_for(command);
		before = scene_hash(fd);
		doing("%s", command->name);

		/* A newer caller must find zeros in outputs that this kernel does not know. */
		if (!(_IOC_DIR(command->number) & _IOC_WRITE))
			memset(&request, POISON, grown);
		request.bytes[grown] = POISON;
		CHECK(dev_call(fd, with_size(command->number, grown), &request) >= 0);
		CHECK(filled_with(request.bytes + size, 0, grown - size));
		CHECK_EQ(request.bytes[grown], POISON);
		CHECK_EQ(scene_hash(fd) != before, command->changes);
	}
}

static void grown_batch_items_are_accepted(void)
{
	struct {
		struct rtrie_item item;
		__u64 excess[2];
	} items[] = {
		{ .item = item_of(KEY("a"), 1) },
		{ .item = item_of(KEY("b"), 2), .excess = { 0, 1 } },
		{ .item = item_of(KEY("c"), 3) },
	};
	struct rtrie_batch batch = {
		.items = ADDRESS(items),
		.count = ARRAY_SIZE(items),
		.item_size = sizeof(items[0]),
	};
	int fd = new_table("", RTRIE_KIND_BYTES);
	static const __u32 ops[] = {
		RTRIE_BATCH_INSERT, RTRIE_BATCH_LOOKUP, RTRIE_BATCH_LONGEST, RTRIE_BATCH_DELETE
	};

	for (size_t i = 0; i < ARRAY_SIZE(ops); i++) {
		batch.op = ops[i];
		doing("operation %u", batch.op);
		CHECK_EQ(dev_call(fd, RTRIE_IOC_BATCH, &batch), 3);
		CHECK_EQ(items[0].item.result, 0);
		CHECK_EQ(items[1].item.result, -EINVAL);
		CHECK_EQ(items[2].item.result, 0);
		CHECK_EQ(items[2].item.value, 3);
		CHECK_EQ(verified_keys(fd), batch.op == RTRIE_BATCH_DELETE ? 0 : 2);
	}
	CHECK_EQ(dev_batch(fd, RTRIE_BATCH_INSERT, 0, NULL, 0), 0);
}

static void outputs_are_ignored_on_input(void)
{
	union request item = valid_request(RTRIE_IOC_INSERT), list = valid_request(RTRIE_IOC_LIST);
	struct rtrie_table_spec spec = {};
	int fd = scene_open();

	item.item.match_len = ~0U;
	item.item.result = -1;
	CHECK_OK(dev_call(fd, RTRIE_IOC_INSERT, &item));
	CHECK_OK(dev_call(fd, RTRIE_IOC_LONGEST, &item));

	list.list.used = ~0U;
	list.list.count = ~0ULL;
	list.list.epoch = ~0ULL;
	list.list.more = ~0U;
	CHECK_OK(dev_call(fd, RTRIE_IOC_LIST, &list));
	CHECK_EQ(list.list.count, 3);

	/* So NEXT can be fed its own output. */
	CHECK_OK(dev_configure(fd, "main", RTRIE_TABLE_PUBLIC, MIB));
	for (int i = 0; i < 3; i++)
		CHECK_OK(dev_call(fd, RTRIE_IOC_NEXT, &spec));
	CHECK_OK(dev_call(fd, RTRIE_IOC_DESCRIBE, &spec));
	CHECK_OK(dev_call(fd, RTRIE_IOC_CONFIGURE, &spec));
	CHECK(!strcmp(spec.name, "spare"));
}

const struct test arguments_tests[] = {
	TEST(every_ioctl_works_under_its_released_number),
	TEST(bad_fields_are_refused),
	TEST(short_structures_and_unknown_excess_are_refused),
	TEST(unknown_ioctls_are_refused),
	TEST(bad_argument_addresses_are_refused),
	TEST(gaps_between_ioctl_numbers_are_unknown),
	TEST(grown_structures_are_accepted),
	TEST(grown_batch_items_are_accepted),
	TEST(outputs_are_ignored_on_input),
	{}
};
