// SPDX-License-Identifier: GPL-2.0
/* Buffers that end at an unmapped page, or run into it. */
#include <sys/mman.h>

#include "groups.h"
#include "inject.h"
#include "request.h"
#include "twin.h"

static void structures_at_the_edge(void)
{
	void *edge = page_edge();

	for_each_command(command) {
		union request request = valid_request(command->number);
		size_t size = _IOC_SIZE(command->number);
		__u64 before;
		int fd;

		if (!size)
			continue;
		fd = scene_for(command);
		before = scene_hash(fd);
		for (size_t room = 0; room <= size; room++) {
			doing("%s with %zu of its %zu bytes", command->name, room, size);
			memcpy(edge - room, &request, room);

			/* The excess of a grown structure is read or written too. */
			CHECK_EQ(dev_call(fd, with_size(command->number, size + 8), edge - room),
				 -EFAULT);
			if (room < size)
				CHECK_EQ(dev_call(fd, command->number, edge - room), -EFAULT);
		}
		CHECK_EQ(scene_hash(fd), before);
		CHECK(dev_call(fd, command->number, edge - size) >= 0);
	}
}

static void structures_in_read_only_memory(void)
{
	union request *request = page_edge() - PAGE;

	for_each_command(command) {
		int fd = scene_for(command), ret;

		doing("%s", command->name);
		CHECK_OK(mprotect(request, PAGE, PROT_READ | PROT_WRITE));
		*request = valid_request(command->number);
		CHECK_OK(mprotect(request, PAGE, PROT_READ));
		ret = send_request(fd, command->number, request);
		CHECK(only_answers(command) ? ret == -EFAULT : ret >= 0);
	}
}

static void keys_at_the_edge(void)
{
	static const unsigned int numbers[] = {
		RTRIE_IOC_INSERT, RTRIE_IOC_LOOKUP, RTRIE_IOC_LONGEST, RTRIE_IOC_DELETE,
		RTRIE_IOC_INSERT, RTRIE_IOC_DELETE_PREFIX,
	};
	__u8 *edge = page_edge();
	int fd = new_table("", RTRIE_KIND_BYTES);

	memset(edge - 2 * PAGE, 'k', 2 * PAGE);
	for (__u32 len = 1; len <= RTRIE_KEY_MAX; len += len < 9 ? 1 : len - 1) {
		for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
			struct rtrie_item item = item_of((struct str){ edge - len, len }, 0);
			__u64 keys = stat_of(fd).keys;

			doing("ioctl %#x with a key of %u bytes", numbers[i], len);
			item.key++;
			CHECK_EQ(dev_call(fd, numbers[i], &item), -EFAULT);
			CHECK_EQ(verified_keys(fd), keys);
			item.key--;
			CHECK_EQ(dev_call(fd, numbers[i], &item),
				 numbers[i] == RTRIE_IOC_DELETE_PREFIX);
		}
	}
	CHECK_OK(dev_insert(fd, (struct str){ edge - RTRIE_KEY_MAX, RTRIE_KEY_MAX }, 0));
	CHECK_EQ(count_of(fd, (struct str){ edge - RTRIE_KEY_MAX, RTRIE_KEY_MAX }), 1);
}

/* The array has room for @fit items; those after them have @protection. */
static void run_batch_into(__u32 op, unsigned int fit, int protection)
{
	struct rtrie_item *edge = page_edge(), *items = edge - fit;
	int fd = new_table("", RTRIE_KIND_BYTES), done;
	unsigned int count = fit + 3;

	doing("operation %u, %u items, then protection %d", op, fit, protection);
	if (op != RTRIE_BATCH_INSERT)
		CHECK_OK(fill_table(fd, count));
	CHECK_OK(mprotect(edge, PAGE, PROT_READ | PROT_WRITE));
	for (unsigned int i = 0; i < count; i++) {
		items[i] = item_of(numbered_key(i), op == RTRIE_BATCH_INSERT ? i : ~0ULL);
		items[i].result = POISON;
	}
	CHECK_OK(mprotect(edge, PAGE, protection));

	done = dev_batch(fd, op, 0, items, count);
	CHECK_EQ(done, fit ? (int)fit : -EFAULT);
	for (unsigned int i = 0; i < count; i++) {
		bool stored = op == RTRIE_BATCH_INSERT ? i < fit :
							 op != RTRIE_BATCH_DELETE || i >= fit;

		CHECK_EQ(dev_on_key(fd, RTRIE_IOC_LOOKUP, numbered_key(i)), stored ? 0 : -ENOENT);
	}
	for (unsigned int i = 0; i < fit; i++)
		CHECK(!items[i].result && (op == RTRIE_BATCH_DELETE || items[i].value == i));
	close(fd);
}

static void batches_that_run_into_the_edge(void)
{
	static const unsigned int fits[] = { 0, 1, 15, 16, 17, 70 };

	for (__u32 op = RTRIE_BATCH_INSERT; op <= RTRIE_BATCH_LONGEST; op++) {
		for (size_t i = 0; i < ARRAY_SIZE(fits); i++) {
			run_batch_into(op, fits[i], PROT_NONE);
			run_batch_into(op, fits[i], PROT_READ);
		}
	}
}

static void listings_and_shapes_at_the_edge(void)
{
	struct twin twin = twin_new(RTRIE_KIND_BYTES);
	struct rtrie_shape shape = {};
	void *edge = page_edge();
	struct rtrie_list list;
	__u32 size;

	for (unsigned int i = 0; i < 50; i++)
		CHECK_OK(twin_insert(&twin, numbered_key(i), 0));
	size = 50 * record_size(sizeof(struct rtrie_entry), numbered_key(0).len);
	for (__u32 room = 0; room <= size; room += 8) {
		doing("%u of %u bytes", room, size);
		list = list_of(&(struct range){}, edge - room, size);
		CHECK_EQ(dev_call(twin.fd, RTRIE_IOC_LIST, &list), room < size ? -EFAULT : 0);
	}
	CHECK_EQ(list.count, 50);

	CHECK_EQ(dev_call(twin.fd, RTRIE_IOC_SHAPE, &shape), -ENOBUFS);
	shape.buf_size = shape.used;
	shape.buf = ADDRESS(edge - shape.used + 1);
	CHECK_EQ(dev_call(twin.fd, RTRIE_IOC_SHAPE, &shape), -EFAULT);
	shape.buf--;
	CHECK_OK(dev_call(twin.fd, RTRIE_IOC_SHAPE, &shape));
	shape.buf_size--;
	CHECK_EQ(dev_call(twin.fd, RTRIE_IOC_SHAPE, &shape), -ENOBUFS);
	CHECK_EQ(shape.used, shape.buf_size + 1);
	twin_check(&twin);
}

const struct test edges_tests[] = {
	TEST(structures_at_the_edge),
	TEST(structures_in_read_only_memory),
	TEST(keys_at_the_edge),
	TEST(batches_that_run_into_the_edge),
	TEST(listings_and_shapes_at_the_edge),
	{}
};
