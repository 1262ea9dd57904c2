// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

#include "device.h"
#include "inject.h"
#include "keys.h"

int dev_open(int mode)
{
	int fd = open(RTRIE_DEVICE, mode);

	CHECK(fd >= 0);
	return fd;
}

/* A writable descriptor without CAP_SYS_ADMIN, for a caller that stays root. */
int dev_open_as_user(void)
{
	int fd;

	CHECK_OK(chmod(RTRIE_DEVICE, 0666));
	CHECK_OK(seteuid(1));
	fd = dev_open(O_RDWR);
	CHECK_OK(seteuid(0));
	return fd;
}

int dev_call(int fd, unsigned int command, void *arg)
{
	int ret;

	inject_begin();
	ret = ioctl(fd, command, arg);
	if (ret < 0)
		ret = -errno;
	inject_end();
	return ret;
}

struct rtrie_item item_of(struct str key, __u64 value)
{
	using_key(key.bytes, key.len);
	return (struct rtrie_item){ .key = ADDRESS(key.bytes), .key_len = key.len, .value = value };
}

struct rtrie_cmpxchg cmpxchg_of(struct str key, __u64 old, __u64 value)
{
	using_key(key.bytes, key.len);
	return (struct rtrie_cmpxchg){
		.key = ADDRESS(key.bytes), .key_len = key.len, .old = old, .value = value,
	};
}

struct rtrie_covering covering_of(struct str key, struct rtrie_cover *covers, __u32 capacity)
{
	using_key(key.bytes, key.len);
	return (struct rtrie_covering){
		.key = ADDRESS(key.bytes), .key_len = key.len,
		.covers = ADDRESS(covers), .capacity = capacity,
	};
}

struct rtrie_list list_of(const struct range *range, void *buf, __u32 buf_size)
{
	using_key(range->prefix.bytes, range->prefix.len);
	return (struct rtrie_list){
		.prefix = ADDRESS(range->prefix.bytes),
		.prefix_len = range->prefix.len,
		.after = ADDRESS(range->after.bytes),
		.after_len = range->after.len,
		.before = ADDRESS(range->before.bytes),
		.before_len = range->before.len,
		.flags = range->flags,
		.limit = range->limit,
		.buf = ADDRESS(buf),
		.buf_size = buf_size,
	};
}

static void set_name(char *field, const char *name)
{
	memcpy(field, name, strnlen(name, RTRIE_NAME_SIZE));
}

struct rtrie_table_spec spec_of(const char *name)
{
	struct rtrie_table_spec spec = {};

	set_name(spec.name, name);
	return spec;
}

int dev_insert(int fd, struct str key, __u64 value)
{
	struct rtrie_item item = item_of(key, value);

	return dev_call(fd, RTRIE_IOC_INSERT, &item);
}

int dev_on_key(int fd, unsigned int command, struct str key)
{
	struct rtrie_item item = item_of(key, 0);

	return dev_call(fd, command, &item);
}

int dev_batch(int fd, __u32 op, __u32 flags, struct rtrie_item *items, __u32 count)
{
	struct rtrie_batch batch = {
		.items = ADDRESS(items),
		.count = count,
		.item_size = sizeof(*items),
		.op = op,
		.flags = flags,
	};

	return dev_call(fd, RTRIE_IOC_BATCH, &batch);
}

static int set_options(int fd, unsigned int command, const char *name, __u32 kind, __u32 flags,
		       __u64 max_bytes)
{
	struct rtrie_table_spec spec = { .kind = kind, .flags = flags, .max_bytes = max_bytes };

	set_name(spec.name, name);
	return dev_call(fd, command, &spec);
}

int dev_create(int fd, const char *name, __u32 kind, __u32 flags, __u64 max_bytes)
{
	return set_options(fd, RTRIE_IOC_CREATE, name, kind, flags, max_bytes);
}

int dev_configure(int fd, const char *name, __u32 flags, __u64 max_bytes)
{
	return set_options(fd, RTRIE_IOC_CONFIGURE, name, 0, flags, max_bytes);
}

int dev_on_name(int fd, unsigned int command, const char *name)
{
	struct rtrie_name arg = {};

	set_name(arg.name, name);
	return dev_call(fd, command, &arg);
}

int dev_swap(int fd, const char *a, const char *b)
{
	struct rtrie_swap swap = {};

	set_name(swap.a, a);
	set_name(swap.b, b);
	return dev_call(fd, RTRIE_IOC_SWAP, &swap);
}

int dev_swap_many(int fd, const struct rtrie_swap_pair *pairs, __u32 count)
{
	struct rtrie_swap_many swap = { .pairs = ADDRESS(pairs), .count = count };

	return dev_call(fd, RTRIE_IOC_SWAP_MANY, &swap);
}

int new_table(const char *name, __u32 kind)
{
	int fd = dev_open(O_RDWR);

	CHECK_OK(dev_create(fd, name, kind, 0, 0));
	return fd;
}

__u64 value_of(int fd, struct str key)
{
	struct rtrie_item item = item_of(key, 0);

	CHECK_OK(dev_call(fd, RTRIE_IOC_LOOKUP, &item));
	return item.value;
}

__u64 count_of(int fd, struct str prefix)
{
	struct range range = { .prefix = prefix, .flags = RTRIE_LIST_COUNT };
	struct rtrie_list list = list_of(&range, NULL, 0);

	CHECK_OK(dev_call(fd, RTRIE_IOC_LIST, &list));
	return list.count;
}

struct rtrie_info info_of(int fd)
{
	struct rtrie_info info;

	CHECK_OK(dev_call(fd, RTRIE_IOC_INFO, &info));
	return info;
}

struct rtrie_stat stat_of(int fd)
{
	struct rtrie_stat stat;

	CHECK_OK(dev_call(fd, RTRIE_IOC_STAT, &stat));
	return stat;
}

struct rtrie_table_spec describe(int fd, const char *name)
{
	struct rtrie_table_spec spec = spec_of(name);

	CHECK_OK(dev_call(fd, RTRIE_IOC_DESCRIBE, &spec));
	return spec;
}

struct rtrie_table_full describe_full(int fd, const char *name)
{
	struct rtrie_table_full full = { .ext.spec = spec_of(name) };

	CHECK_OK(dev_call(fd, RTRIE_IOC_DESCRIBE_FULL, &full));
	return full;
}

__u64 generation_of(int fd)
{
	__u64 generation;

	CHECK_OK(dev_call(fd, RTRIE_IOC_GENERATION, &generation));
	return generation;
}

__u64 verified_keys(int fd)
{
	struct rtrie_verify verify;

	CHECK_OK(dev_call(fd, RTRIE_IOC_VERIFY, &verify));
	CHECK_EQ(verify.faults, 0);
	CHECK_EQ(verify.nodes, stat_of(fd).nodes);
	return verify.keys;
}

/* Leaves only "default", empty and with the options that it starts with. */
void destroy_all_tables(void)
{
	struct rtrie_table_spec spec = {};
	int fd = dev_open(O_RDWR);

	while (!dev_call(fd, RTRIE_IOC_NEXT, &spec)) {
		if (strcmp(spec.name, RTRIE_DEFAULT_TABLE))
			CHECK_OK(dev_on_name(fd, RTRIE_IOC_DESTROY, spec.name));
		spec = spec_of(spec.name);
	}
	CHECK_OK(dev_call(fd, RTRIE_IOC_FLUSH, NULL));
	CHECK_OK(dev_configure(fd, "", 0, 0));
	close(fd);
}

int fill_table(int fd, unsigned int most)
{
	struct rtrie_item items[200];

	for (unsigned int next = 0; next < most;) {
		unsigned int count;
		int done;

		for (count = 0; count < ARRAY_SIZE(items) && next < most; count++, next++)
			items[count] = item_of(numbered_key(next), next);
		done = dev_batch(fd, RTRIE_BATCH_INSERT, RTRIE_BATCH_STOP, items, count);
		if (done < 0)
			return done;
		if (items[done - 1].result)
			return items[done - 1].result;
		CHECK_EQ(done, count);
	}
	return 0;
}

size_t visit_entries(int fd, void (*visit)(struct entry entry, void *arg), void *arg)
{
	static __u64 buf[8 * KIB];
	struct range range = {};
	struct rtrie_list list;
	size_t count = 0;

	do {
		const struct rtrie_entry *record;

		list = list_of(&range, buf, sizeof(buf));
		CHECK_OK(dev_call(fd, RTRIE_IOC_LIST, &list));
		CHECK(list.count || !list.more);
		for (__u32 at = 0; at < list.used; at += record->size) {
			record = (void *)buf + at;
			range.after = (struct str){ record->key, record->key_len };
			visit((struct entry){ range.after, record->value }, arg);
			count++;
		}
		if (list.more)
			range.after = copy_key(range.after);
		range.flags = RTRIE_LIST_AFTER;
	} while (list.more);
	return count;
}

static void add_record(struct entry entry, void *arg)
{
	struct rtrie_build *request = arg;
	struct rtrie_entry *record = (void *)(uintptr_t)(request->entries + request->size);

	record->value = entry.value;
	record->key_len = entry.key.len;
	record->size = record_size(sizeof(*record), entry.key.len);
	memcpy(record->key, entry.key.bytes, entry.key.len);
	request->size += record->size;
}

struct rtrie_build build_of(int fd)
{
	struct rtrie_stat stat = stat_of(fd);
	struct rtrie_build request = {
		.entries = ADDRESS(malloc(stat.key_bytes + (stat.keys + 1) * 24)),
	};

	CHECK(request.entries);
	visit_entries(fd, add_record, &request);
	return request;
}

size_t record_size(size_t header, size_t len)
{
	return (header + len + 7) / 8 * 8;
}

bool filled_with(const void *memory, __u8 byte, size_t len)
{
	const __u8 *bytes = memory;

	return !len || (bytes[0] == byte && !memcmp(bytes, bytes + 1, len - 1));
}
