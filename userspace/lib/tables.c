// SPDX-License-Identifier: MIT
/* Calls that name tables. */
#include <string.h>

#include "internal.h"

/*
 * Copy @name into a zeroed field. The kernel takes an empty field to mean a private
 * table or the attached one. A caller asks for that with NULL, so "" is refused.
 */
static int set_name(char field[RTRIE_NAME_SIZE], const char *name)
{
	size_t len;

	if (!name)
		return 0;
	len = strnlen(name, RTRIE_NAME_SIZE);
	if (!len || len == RTRIE_NAME_SIZE)
		return -EINVAL;
	memcpy(field, name, len);
	return 0;
}

static int call_with_spec(int fd, unsigned long request, const char *name,
			  struct rtrie_table_spec *spec)
{
	int err = set_name(spec->name, name);

	if (err)
		return err;
	return call(fd, request, spec);
}

static int call_with_name(int fd, unsigned long request, const char *name)
{
	struct rtrie_name arg = {};
	int err = set_name(arg.name, name);

	if (err)
		return err;
	return call(fd, request, &arg);
}

int rtrie_create(int fd, const char *name, enum rtrie_kind kind, unsigned int flags,
		 __u64 max_bytes)
{
	struct rtrie_table_spec spec = { .kind = kind, .flags = flags, .max_bytes = max_bytes };

	return call_with_spec(fd, RTRIE_IOC_CREATE, name, &spec);
}

int rtrie_create_ext(int fd, const char *name, enum rtrie_kind kind, unsigned int flags,
		     __u64 max_bytes, __u64 timeout)
{
	struct rtrie_table_ext ext = {
		.spec = { .kind = kind, .flags = flags, .max_bytes = max_bytes },
		.timeout = timeout,
	};

	return call_with_spec(fd, RTRIE_IOC_CREATE_EXT, name, &ext.spec);
}

int rtrie_create_full(int fd, const struct rtrie_table_full *full)
{
	return call(fd, RTRIE_IOC_CREATE_FULL, (void *)full);
}

int rtrie_claim(int fd, const char *name)
{
	return call_with_name(fd, RTRIE_IOC_CLAIM, name);
}

int rtrie_attach(int fd, const char *name)
{
	return call_with_name(fd, RTRIE_IOC_ATTACH, name);
}

int rtrie_destroy(int fd, const char *name)
{
	return call_with_name(fd, RTRIE_IOC_DESTROY, name);
}

int rtrie_swap(int fd, const char *a, const char *b)
{
	struct rtrie_swap swap = {};

	if (set_name(swap.a, a) || set_name(swap.b, b))
		return -EINVAL;
	return call(fd, RTRIE_IOC_SWAP, &swap);
}

int rtrie_swap_many(int fd, const struct rtrie_swap_pair *pairs, size_t count)
{
	struct rtrie_swap_many swap = { .pairs = (unsigned long)pairs, .count = count };

	return count > RTRIE_SWAP_MAX ? -EINVAL : call(fd, RTRIE_IOC_SWAP_MANY, &swap);
}

int rtrie_configure(int fd, const char *name, unsigned int flags, __u64 max_bytes)
{
	struct rtrie_table_spec spec = { .flags = flags, .max_bytes = max_bytes };

	return call_with_spec(fd, RTRIE_IOC_CONFIGURE, name, &spec);
}

int rtrie_configure_ext(int fd, const char *name, unsigned int flags, __u64 max_bytes,
			__u64 timeout)
{
	struct rtrie_table_ext ext = {
		.spec = { .flags = flags | RTRIE_TABLE_SET_TIMEOUT, .max_bytes = max_bytes },
		.timeout = timeout,
	};

	return call_with_spec(fd, RTRIE_IOC_CONFIGURE_EXT, name, &ext.spec);
}

int rtrie_describe(int fd, const char *name, struct rtrie_table_spec *spec)
{
	/* @name may point into @spec. */
	struct rtrie_table_spec found = {};
	int err = call_with_spec(fd, RTRIE_IOC_DESCRIBE, name, &found);

	if (!err)
		*spec = found;
	return err;
}

int rtrie_describe_ext(int fd, const char *name, struct rtrie_table_ext *ext)
{
	struct rtrie_table_ext found = {};
	int err = call_with_spec(fd, RTRIE_IOC_DESCRIBE_EXT, name, &found.spec);

	if (!err)
		*ext = found;
	return err;
}

int rtrie_describe_full(int fd, const char *name, struct rtrie_table_full *full)
{
	struct rtrie_table_full found = {};
	int err = call_with_spec(fd, RTRIE_IOC_DESCRIBE_FULL, name, &found.ext.spec);

	if (!err)
		*full = found;
	return err;
}

int rtrie_table_id(int fd, const char *name, __u64 *id)
{
	struct rtrie_table_spec spec;
	int err = rtrie_describe(fd, name, &spec);

	if (!err)
		*id = spec.id;
	return err;
}

int rtrie_next_table(int fd, struct rtrie_table_spec *spec)
{
	struct rtrie_table_spec next = {};
	int err = call_with_spec(fd, RTRIE_IOC_NEXT, spec->name[0] ? spec->name : NULL, &next);

	if (!err)
		*spec = next;
	return err;
}
