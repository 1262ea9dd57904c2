// SPDX-License-Identifier: MIT
/* Opening the device, and the calls that are one ioctl on its table. */
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "internal.h"

/* Any released module will do. Calls that it lacks fail one by one, with -ENOTTY. */
static int check_version(int fd)
{
	struct rtrie_info info;
	int err = rtrie_info(fd, &info);

	if (err == -ENOTTY || (!err && !info.version))
		return -EPROTONOSUPPORT;
	return err;
}

int rtrie_open(const char *table, int access)
{
	int fd, err;

	if (access != O_RDONLY && access != O_RDWR)
		return -EINVAL;

	/* -ENOENT and -EPERM are reserved for a missing table and a forbidden one. */
	fd = open(RTRIE_DEVICE, access | O_CLOEXEC);
	if (fd < 0 && (errno == ENOENT || errno == ENXIO))
		return -ENODEV;
	if (fd < 0)
		return errno == EPERM ? -EACCES : -errno;

	err = check_version(fd);
	if (!err && table)
		err = rtrie_attach(fd, table);
	if (err) {
		close(fd);
		return err;
	}
	return fd;
}

int rtrie_info(int fd, struct rtrie_info *info)
{
	return call(fd, RTRIE_IOC_INFO, info);
}

int rtrie_insert(int fd, const void *key, size_t len, __u64 value, unsigned int flags)
{
	struct rtrie_item item = rtrie_make_item(key, len, value);

	item.flags = flags;
	return call(fd, RTRIE_IOC_INSERT, &item);
}

int rtrie_insert_timed(int fd, const void *key, size_t len, __u64 value, unsigned int flags,
		       __u64 timeout)
{
	struct rtrie_timed_item timed = { rtrie_make_item(key, len, value), timeout };

	timed.item.flags = flags;
	return call(fd, RTRIE_IOC_INSERT_TIMED, &timed);
}

int rtrie_cmpxchg(int fd, const void *key, size_t len, __u64 *old, __u64 value)
{
	struct rtrie_cmpxchg request = {
		.key = (unsigned long)key,
		.key_len = len,
		.old = *old,
		.value = value,
	};
	int err = len > RTRIE_KEY_MAX ? -E2BIG : call(fd, RTRIE_IOC_CMPXCHG, &request);

	if (err == -EAGAIN)
		*old = request.old;
	return err;
}

static int find(int fd, unsigned long request, const void *key, size_t len, __u64 *value)
{
	struct rtrie_item item = rtrie_make_item(key, len, 0);
	int err = call(fd, request, &item);

	if (err)
		return err;
	if (value)
		*value = item.value;
	return request == RTRIE_IOC_LONGEST ? item.match_len : 0;
}

int rtrie_lookup(int fd, const void *key, size_t len, __u64 *value)
{
	return find(fd, RTRIE_IOC_LOOKUP, key, len, value);
}

int rtrie_longest(int fd, const void *key, size_t len, __u64 *value)
{
	return find(fd, RTRIE_IOC_LONGEST, key, len, value);
}

int rtrie_covering(int fd, const void *key, size_t len, struct rtrie_cover *covers,
		   size_t capacity)
{
	struct rtrie_covering request = {
		.key = (unsigned long)key,
		.key_len = len,
		.covers = (unsigned long)covers,
		.capacity = capacity > INT_MAX ? INT_MAX : capacity,
	};
	int err;

	if (len > RTRIE_KEY_MAX)
		return -E2BIG;
	err = call(fd, RTRIE_IOC_COVERING, &request);
	if (err)
		return err;
	return request.count;
}

int rtrie_delete(int fd, const void *key, size_t len)
{
	struct rtrie_item item = rtrie_make_item(key, len, 0);

	return call(fd, RTRIE_IOC_DELETE, &item);
}

int rtrie_delete_prefix(int fd, const void *prefix, size_t len)
{
	struct rtrie_item item = rtrie_make_item(prefix, len, 0);

	return call(fd, RTRIE_IOC_DELETE_PREFIX, &item);
}

int rtrie_flush(int fd)
{
	return call(fd, RTRIE_IOC_FLUSH, NULL);
}

int rtrie_generation(int fd, __u64 *generation)
{
	return call(fd, RTRIE_IOC_GENERATION, generation);
}

int rtrie_sync(int fd)
{
	return call(fd, RTRIE_IOC_SYNC, NULL);
}

static int call_batch(int fd, enum rtrie_batch_op op, void *items, size_t item_size, size_t count,
		      unsigned int flags)
{
	struct rtrie_batch batch = {
		.items = (unsigned long)items,
		.count = count,
		.item_size = item_size,
		.op = op,
		.flags = flags,
	};

	if (count > INT_MAX)
		return -EINVAL;
	return call(fd, RTRIE_IOC_BATCH, &batch);
}

int rtrie_batch(int fd, enum rtrie_batch_op op, struct rtrie_item *items, size_t count,
		unsigned int flags)
{
	return call_batch(fd, op, items, sizeof(*items), count, flags);
}

int rtrie_batch_timed(int fd, struct rtrie_timed_item *items, size_t count, unsigned int flags)
{
	return call_batch(fd, RTRIE_BATCH_INSERT, items, sizeof(*items), count, flags);
}

int rtrie_build(int fd, const struct rtrie_entry *entries, size_t size, size_t *failed)
{
	struct rtrie_build build = { .entries = (unsigned long)entries, .size = size };
	int err = call(fd, RTRIE_IOC_BUILD, &build);

	if (err && failed)
		*failed = build.failed;
	return err;
}

int rtrie_stat(int fd, struct rtrie_stat *stat)
{
	return call(fd, RTRIE_IOC_STAT, stat);
}

int rtrie_verify(int fd, struct rtrie_verify *result)
{
	return call(fd, RTRIE_IOC_VERIFY, result);
}

int rtrie_shape(int fd, struct rtrie_shape_node **nodes)
{
	/* The table may grow between calls. Doubling the buffer bounds the retries. */
	for (__u32 size = 1 << 16; size <= RTRIE_SHAPE_MAX;) {
		void *buf = malloc(size);
		struct rtrie_shape shape = { .buf = (unsigned long)buf, .buf_size = size };
		int err;

		if (!buf)
			return -ENOMEM;
		err = call(fd, RTRIE_IOC_SHAPE, &shape);
		if (!err) {
			*nodes = buf;
			return shape.used;
		}
		free(buf);
		if (err != -ENOBUFS)
			return err;
		do {
			size *= 2;
		} while (size < shape.used && size <= RTRIE_SHAPE_MAX);
	}
	return -EFBIG;
}
