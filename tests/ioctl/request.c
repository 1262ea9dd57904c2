// SPDX-License-Identifier: GPL-2.0
#include <limits.h>
#include <stdio.h>

#include "inject.h"
#include "request.h"

#define COMMAND(name, released, need, changes) { #name, RTRIE_IOC_##name, released, need, changes }

const struct command commands[] = {
	COMMAND(INFO, 0x8028bf00, NEEDS_NOTHING, false),
	COMMAND(INSERT, 0x4020bf01, NEEDS_WRITE, true),
	COMMAND(DELETE, 0x4020bf02, NEEDS_WRITE, true),
	COMMAND(LOOKUP, 0xc020bf03, NEEDS_READ, false),
	COMMAND(LONGEST, 0xc020bf04, NEEDS_READ, false),
	COMMAND(BATCH, 0x4018bf05, NEEDS_WRITE, true),
	COMMAND(LIST, 0xc058bf06, NEEDS_READ, false),
	COMMAND(DELETE_PREFIX, 0x4020bf07, NEEDS_WRITE, true),
	COMMAND(FLUSH, 0x0000bf08, NEEDS_WRITE, true),
	COMMAND(STAT, 0x8038bf09, NEEDS_READ, false),
	COMMAND(VERIFY, 0x8018bf0a, NEEDS_WRITE, false),
	COMMAND(SHAPE, 0xc018bf0b, NEEDS_ADMIN, false),
	COMMAND(CMPXCHG, 0xc020bf0c, NEEDS_WRITE, true),
	COMMAND(COVERING, 0xc020bf0d, NEEDS_READ, false),
	COMMAND(BUILD, 0xc020bf0e, NEEDS_WRITE, true),
	COMMAND(CREATE, 0x4068bf10, NEEDS_WRITE, true),
	COMMAND(DESTROY, 0x4048bf11, NEEDS_WRITE, true),
	COMMAND(ATTACH, 0x4048bf12, NEEDS_READ, true),
	COMMAND(SWAP, 0x4088bf13, NEEDS_WRITE, true),
	COMMAND(CONFIGURE, 0x4068bf14, NEEDS_WRITE, true),
	COMMAND(DESCRIBE, 0xc068bf15, NEEDS_READ, false),
	COMMAND(INSERT_TIMED, 0x4028bf01, NEEDS_WRITE, true),
	COMMAND(CREATE_EXT, 0x4080bf10, NEEDS_WRITE, true),
	COMMAND(DESCRIBE_EXT, 0xc080bf15, NEEDS_READ, false),
	COMMAND(GENERATION, 0x8008bf0f, NEEDS_READ, false),
	COMMAND(SYNC, 0x0000bf17, NEEDS_WRITE, false),
	COMMAND(CLAIM, 0x4048bf18, NEEDS_WRITE, true),
	COMMAND(SWAP_MANY, 0x4010bf19, NEEDS_WRITE, true),
	COMMAND(CREATE_FULL, 0x4098bf10, NEEDS_WRITE, true),
	COMMAND(CONFIGURE_EXT, 0x4080bf14, NEEDS_WRITE, true),
	COMMAND(DESCRIBE_FULL, 0xc098bf15, NEEDS_READ, false),
	COMMAND(NEXT, 0xc068bf16, NEEDS_NOTHING, false),
	{}
};

/* The descriptor of the last scene that was for CLAIM. Others cannot destroy what it owns. */
static int claimer = -1;

int scene_open(void)
{
	int fd;

	if (claimer >= 0)
		close(claimer);
	claimer = -1;
	destroy_all_tables();
	fd = new_table("spare", RTRIE_KIND_BYTES);
	CHECK_OK(dev_insert(fd, KEY("spare key"), 1));
	CHECK_OK(dev_create(fd, "main", RTRIE_KIND_BYTES, 0, 0));
	CHECK_OK(dev_insert(fd, KEY("key"), 2));
	CHECK_OK(dev_insert(fd, KEY("keys"), 3));
	CHECK_OK(dev_insert(fd, KEY("lock"), 4));
	return fd;
}

int scene_for(const struct command *command)
{
	int fd = scene_open();

	if (command->number == RTRIE_IOC_BUILD)
		CHECK_OK(dev_call(fd, RTRIE_IOC_FLUSH, NULL));
	if (command->number == RTRIE_IOC_CLAIM) {
		int maker = dev_open(O_RDWR);

		CHECK_OK(dev_create(maker, "orphan", RTRIE_KIND_BYTES,
				    RTRIE_TABLE_OWNED | RTRIE_TABLE_PERSIST, 0));
		close(maker);
		claimer = fd;
	}
	return fd;
}

/* FNV-1a */
static void hash_bytes(__u64 *hash, const void *bytes, size_t len)
{
	for (size_t i = 0; i < len; i++)
		*hash = (*hash ^ ((const __u8 *)bytes)[i]) * 0x100000001b3;
}

static void hash_entry(struct entry entry, void *hash)
{
	hash_bytes(hash, entry.key.bytes, entry.key.len);
	hash_bytes(hash, &entry.value, sizeof(entry.value));
}

/* Without ids and sizes, which differ from one scene to the next. */
static void hash_table(__u64 *hash, int fd)
{
	struct rtrie_table_spec spec = describe(fd, "");

	hash_bytes(hash, &spec, offsetof(struct rtrie_table_spec, id));
	CHECK_EQ(visit_entries(fd, hash_entry, hash), spec.keys);
	CHECK_EQ(verified_keys(fd), spec.keys);
}

__u64 scene_hash(int fd)
{
	struct rtrie_table_spec spec = {};
	int walker = dev_open(O_RDWR);
	__u64 hash = 1;

	hash_table(&hash, fd);
	while (!dev_call(walker, RTRIE_IOC_NEXT, &spec)) {
		CHECK_OK(dev_on_name(walker, RTRIE_IOC_ATTACH, spec.name));
		hash_table(&hash, walker);
		spec = spec_of(spec.name);
	}
	close(walker);
	return hash;
}

union request valid_request(unsigned int number)
{
	static const struct rtrie_entry empty_key = { .value = 8, .size = sizeof(empty_key) };
	static const struct rtrie_swap_pair pairs[] = {
		{ .a = "spare", .b = "fresh", .flags = RTRIE_SWAP_OPTIONS,
		  .table_flags = RTRIE_TABLE_LEARN, .max_bytes = 64 * KIB },
		{ .a = RTRIE_DEFAULT_TABLE, .b = "main", .flags = RTRIE_SWAP_OPTIONS,
		  .table_flags = RTRIE_TABLE_PUBLIC, .max_bytes = MIB },
	};
	static struct rtrie_item item;
	static __u64 buf[KIB];
	const struct range range = {
		.prefix = KEY("key"),
		.after = KEY("a"),
		.before = KEY("z"),
		.flags = RTRIE_LIST_AFTER | RTRIE_LIST_BEFORE,
	};
	union request request = { .bytes = {} };

	switch (number) {
	case RTRIE_IOC_INSERT:
	case RTRIE_IOC_LONGEST:
		request.item = item_of(KEY("key/new"), 5);
		break;
	case RTRIE_IOC_INSERT_TIMED:
		request.item = item_of(KEY("key/timed"), 5);
		request.timed.timeout = 1ULL << 50;
		break;
	case RTRIE_IOC_DELETE:
	case RTRIE_IOC_DELETE_PREFIX:
	case RTRIE_IOC_LOOKUP:
		request.item = item_of(KEY("key"), 0);
		break;
	case RTRIE_IOC_CMPXCHG:
		request.cmpxchg = cmpxchg_of(KEY("key"), 2, 7);
		break;
	case RTRIE_IOC_COVERING:
		request.covering = covering_of(KEY("key"), (struct rtrie_cover *)buf, 5);
		break;
	case RTRIE_IOC_BATCH:
		item = item_of(KEY("kettle"), 6);
		request.batch.items = ADDRESS(&item);
		request.batch.count = 1;
		request.batch.item_size = sizeof(item);
		request.batch.op = RTRIE_BATCH_INSERT;
		break;
	case RTRIE_IOC_LIST:
		request.list = list_of(&range, buf, sizeof(buf));
		break;
	case RTRIE_IOC_BUILD:
		request.build.entries = ADDRESS(&empty_key);
		request.build.size = sizeof(empty_key);
		break;
	case RTRIE_IOC_SHAPE:
		request.shape.buf = ADDRESS(buf);
		request.shape.buf_size = sizeof(buf);
		break;
	case RTRIE_IOC_CREATE:
	case RTRIE_IOC_CREATE_EXT:
		request.spec = spec_of("fresh");
		break;
	case RTRIE_IOC_CREATE_FULL:
		request.spec = spec_of("fresh");
		request.spec.flags = RTRIE_TABLE_LEARN;
		request.full.queue_wanted = RTRIE_QUEUE_MIN;
		break;
	case RTRIE_IOC_CONFIGURE:
	case RTRIE_IOC_CONFIGURE_EXT:
		request.spec.max_bytes = MIB;
		break;
	case RTRIE_IOC_DESCRIBE:
	case RTRIE_IOC_DESCRIBE_EXT:
	case RTRIE_IOC_DESCRIBE_FULL:
		request.spec = spec_of("spare");
		break;
	case RTRIE_IOC_DESTROY:
	case RTRIE_IOC_ATTACH:
		request.name = (struct rtrie_name){ .name = "spare" };
		break;
	case RTRIE_IOC_SWAP:
		request.swap = (struct rtrie_swap){ .b = "spare" };
		break;
	case RTRIE_IOC_CLAIM:
		request.name = (struct rtrie_name){ .name = "orphan" };
		break;
	case RTRIE_IOC_SWAP_MANY:
		request.swap_many.pairs = ADDRESS(pairs);
		request.swap_many.count = ARRAY_SIZE(pairs);
		break;
	}
	return request;
}

int send_request(int fd, unsigned int number, union request *request)
{
	return dev_call(fd, number, _IOC_SIZE(number) ? request : NULL);
}

unsigned int with_size(unsigned int number, size_t size)
{
	return _IOC(_IOC_DIR(number), _IOC_TYPE(number), _IOC_NR(number), size);
}

size_t latest_size(unsigned int number)
{
	size_t size = 0;

	for_each_command(command) {
		if (_IOC_NR(command->number) == _IOC_NR(number) &&
		    _IOC_SIZE(command->number) > size)
			size = _IOC_SIZE(command->number);
	}
	return size;
}

__u64 bad_address(void)
{
	static void *edge;

	if (!edge)
		edge = page_edge();
	switch (random_below(5)) {
	case 0:
		return random_below(PAGE / 2);
	case 1:
		return ADDRESS(edge);
	case 2:
		return ~0ULL - random_below(16);
	case 3:
		return 0xffffffff81000000;	/* in the kernel's half */
	default:
		/* Valid if cut to 32 bits, in a 32-bit process. */
		return 1ULL << 62 | ADDRESS(edge - PAGE);
	}
}

enum flaw_sort {
	FLAW_BIT,	/* a bit outside @valid */
	FLAW_ABOVE,	/* a number above @valid */
	FLAW_EQUAL,	/* exactly @valid */
	FLAW_ADDRESS,
	FLAW_NAME,
};

struct field_flaw {
	const char *what;
	unsigned int number;
	size_t offset;
	enum flaw_sort sort;
	__u32 valid;
	int error;
};

#define FLAW(name, field, sort, valid, error) \
	{ #name " " #field, RTRIE_IOC_##name, offsetof(union request, field), sort, valid, error }

static const struct field_flaw field_flaws[] = {
	FLAW(INSERT, item.flags, FLAW_BIT, RTRIE_INSERT_NEW | RTRIE_INSERT_EXISTING, EINVAL),
	FLAW(INSERT, item.flags, FLAW_EQUAL, RTRIE_INSERT_NEW | RTRIE_INSERT_EXISTING, EINVAL),
	FLAW(INSERT, item.key_len, FLAW_ABOVE, RTRIE_KEY_MAX, E2BIG),
	FLAW(INSERT, item.key, FLAW_ADDRESS, 0, EFAULT),
	FLAW(DELETE, item.flags, FLAW_BIT, 0, EINVAL),
	FLAW(DELETE, item.key_len, FLAW_ABOVE, RTRIE_KEY_MAX, E2BIG),
	FLAW(DELETE, item.key, FLAW_ADDRESS, 0, EFAULT),
	FLAW(LOOKUP, item.flags, FLAW_BIT, 0, EINVAL),
	FLAW(LOOKUP, item.key_len, FLAW_ABOVE, RTRIE_KEY_MAX, E2BIG),
	FLAW(LOOKUP, item.key, FLAW_ADDRESS, 0, EFAULT),
	FLAW(LONGEST, item.flags, FLAW_BIT, 0, EINVAL),
	FLAW(LONGEST, item.key_len, FLAW_ABOVE, RTRIE_KEY_MAX, E2BIG),
	FLAW(LONGEST, item.key, FLAW_ADDRESS, 0, EFAULT),
	FLAW(DELETE_PREFIX, item.flags, FLAW_BIT, 0, EINVAL),
	FLAW(DELETE_PREFIX, item.key_len, FLAW_ABOVE, RTRIE_KEY_MAX, E2BIG),
	FLAW(DELETE_PREFIX, item.key, FLAW_ADDRESS, 0, EFAULT),
	FLAW(CMPXCHG, cmpxchg.flags, FLAW_BIT, 0, EINVAL),
	FLAW(CMPXCHG, cmpxchg.key_len, FLAW_ABOVE, RTRIE_KEY_MAX, E2BIG),
	FLAW(CMPXCHG, cmpxchg.key, FLAW_ADDRESS, 0, EFAULT),
	FLAW(COVERING, covering.flags, FLAW_BIT, 0, EINVAL),
	FLAW(COVERING, covering.key_len, FLAW_ABOVE, RTRIE_KEY_MAX, E2BIG),
	FLAW(COVERING, covering.key, FLAW_ADDRESS, 0, EFAULT),
	FLAW(COVERING, covering.covers, FLAW_ADDRESS, 0, EFAULT),
	FLAW(BATCH, batch.flags, FLAW_BIT, RTRIE_BATCH_STOP, EINVAL),
	FLAW(BATCH, batch.op, FLAW_EQUAL, 0, EINVAL),
	FLAW(BATCH, batch.op, FLAW_ABOVE, RTRIE_BATCH_LONGEST, EINVAL),
	FLAW(BATCH, batch.count, FLAW_ABOVE, INT_MAX, EINVAL),
	FLAW(BATCH, batch.item_size, FLAW_EQUAL, 0, EINVAL),
	FLAW(BATCH, batch.item_size, FLAW_EQUAL, sizeof(struct rtrie_item) - 8, EINVAL),
	FLAW(BATCH, batch.item_size, FLAW_BIT, ~7U, EINVAL),
	FLAW(BATCH, batch.items, FLAW_ADDRESS, 0, EFAULT),
	FLAW(LIST, list.flags, FLAW_BIT, 2 * RTRIE_LIST_TIMEOUTS - 1, EINVAL),
	FLAW(LIST, list.flags, FLAW_EQUAL, RTRIE_LIST_AFTER, EINVAL),
	FLAW(LIST, list.flags, FLAW_EQUAL, RTRIE_LIST_BEFORE, EINVAL),
	FLAW(LIST, list.reserved, FLAW_BIT, 0, EINVAL),
	FLAW(LIST, list.prefix_len, FLAW_ABOVE, RTRIE_KEY_MAX, E2BIG),
	FLAW(LIST, list.after_len, FLAW_ABOVE, RTRIE_KEY_MAX, E2BIG),
	FLAW(LIST, list.before_len, FLAW_ABOVE, RTRIE_KEY_MAX, E2BIG),
	FLAW(LIST, list.prefix, FLAW_ADDRESS, 0, EFAULT),
	FLAW(LIST, list.after, FLAW_ADDRESS, 0, EFAULT),
	FLAW(LIST, list.before, FLAW_ADDRESS, 0, EFAULT),
	FLAW(LIST, list.buf, FLAW_ADDRESS, 0, EFAULT),
	FLAW(BUILD, build.flags, FLAW_BIT, 0, EINVAL),
	FLAW(BUILD, build.reserved, FLAW_BIT, 0, EINVAL),
	FLAW(SHAPE, shape.flags, FLAW_BIT, 0, EINVAL),
	FLAW(CREATE, spec.name, FLAW_NAME, 0, EINVAL),
	FLAW(CREATE, spec.kind, FLAW_ABOVE, RTRIE_KIND_SUFFIX, EINVAL),
	FLAW(CREATE, spec.flags, FLAW_BIT,
	     RTRIE_TABLE_PUBLIC | RTRIE_TABLE_LEARN | RTRIE_TABLE_OWNED, EINVAL),
	FLAW(CREATE_FULL, spec.flags, FLAW_EQUAL, 0, EINVAL),
	FLAW(CREATE_FULL, full.queue_wanted, FLAW_ABOVE, RTRIE_QUEUE_MAX, EINVAL),
	FLAW(CREATE_FULL, full.reserved, FLAW_BIT, 0, EINVAL),
	FLAW(CONFIGURE, spec.name, FLAW_NAME, 0, EINVAL),
	FLAW(CONFIGURE, spec.flags, FLAW_BIT, RTRIE_TABLE_PUBLIC | RTRIE_TABLE_SET_TIMEOUT, EINVAL),
	FLAW(CONFIGURE_EXT, full.ext.timeout, FLAW_BIT, 0, EINVAL),
	FLAW(DESCRIBE, spec.name, FLAW_NAME, 0, EINVAL),
	FLAW(NEXT, spec.name, FLAW_NAME, 0, EINVAL),
	FLAW(DESTROY, name.name, FLAW_NAME, 0, EINVAL),
	FLAW(DESTROY, name.flags, FLAW_BIT, 0, EINVAL),
	FLAW(DESTROY, name.reserved, FLAW_BIT, 0, EINVAL),
	FLAW(ATTACH, name.name, FLAW_NAME, 0, EINVAL),
	FLAW(ATTACH, name.flags, FLAW_BIT, 0, EINVAL),
	FLAW(ATTACH, name.reserved, FLAW_BIT, 0, EINVAL),
	FLAW(SWAP, swap.a, FLAW_NAME, 0, EINVAL),
	FLAW(SWAP, swap.b, FLAW_NAME, 0, EINVAL),
	FLAW(SWAP, swap.flags, FLAW_BIT, 0, EINVAL),
	FLAW(SWAP, swap.reserved, FLAW_BIT, 0, EINVAL),
	FLAW(CLAIM, name.name, FLAW_NAME, 0, EINVAL),
	FLAW(CLAIM, name.flags, FLAW_BIT, 0, EINVAL),
	FLAW(CLAIM, name.reserved, FLAW_BIT, 0, EINVAL),
	FLAW(SWAP_MANY, swap_many.pairs, FLAW_ADDRESS, 0, EFAULT),
	FLAW(SWAP_MANY, swap_many.count, FLAW_ABOVE, RTRIE_SWAP_MAX, EINVAL),
	FLAW(SWAP_MANY, swap_many.flags, FLAW_BIT, 0, EINVAL),
};

const size_t field_flaw_count = ARRAY_SIZE(field_flaws);

static void spoil_name(char *name)
{
	static const char forbidden[] = " /\n\t*,:@[`{\x7f\x80\xc4\xe9\xff";

	switch (random_below(4)) {
	case 0:
		memset(name, 'x', RTRIE_NAME_SIZE);
		break;
	case 1:
		name[0] = '-';
		break;
	case 2:
		name[strlen(name) + 1 + random_below(RTRIE_NAME_SIZE - 1 - strlen(name))] = 'x';
		break;
	default:
		name[strlen(name)] = forbidden[random_below(sizeof(forbidden) - 1)];
		break;
	}
}

static void spoil_field(void *field, const struct field_flaw *flaw)
{
	__u32 *word = field, bit;

	switch (flaw->sort) {
	case FLAW_BIT:
		do
			bit = 1U << random_below(32);
		while (bit & flaw->valid);
		*word |= bit;
		break;
	case FLAW_ABOVE:
		/* The first value too large, the last, and those that wrap to valid ones. */
		*word = one_in(3) ? flaw->valid + 1 : one_in(2) ? ~0U : *word | 1U << 31;
		break;
	case FLAW_EQUAL:
		*word = flaw->valid;
		break;
	case FLAW_ADDRESS:
		*(__u64 *)field = bad_address();
		break;
	case FLAW_NAME:
		spoil_name(field);
		break;
	}
}

void send_field_flaw(int fd, size_t index)
{
	const struct field_flaw *flaw = &field_flaws[index];
	union request request = valid_request(flaw->number);
	void *field = request.bytes + flaw->offset;

	spoil_field(field, flaw);
	doing("%s, starting with %#x", flaw->what, *(__u32 *)field);
	CHECK_EQ(send_request(fd, flaw->number, &request), -flaw->error);
}

void send_size_flaw(int fd, unsigned int number)
{
	union request request = valid_request(number);
	size_t size = latest_size(number), least = size;

	if (!size)
		return;
	/* A structure that has grown may have any size from its first to its last. */
	for_each_command(command) {
		if (_IOC_NR(command->number) == _IOC_NR(number) &&
		    _IOC_SIZE(command->number) < least)
			least = _IOC_SIZE(command->number);
	}
	if (_IOC_DIR(number) & _IOC_WRITE && one_in(2)) {
		size_t excess = 1 + random_below(REQUEST_SIZE - size);

		request.bytes[size + (one_in(2) ? excess - 1 : random_below(excess))] = 1;
		size += excess;
	} else {
		size = one_in(3) ? least - 1 : random_below(least);
	}
	doing("ioctl %#x with size %zu", number, size);
	CHECK_EQ(dev_call(fd, with_size(number, size), &request), -EINVAL);
}

void send_number_flaw(int fd, unsigned int number)
{
	union request request = valid_request(number);

	if (one_in(3))
		number ^= (1 + random_below(3)) << _IOC_DIRSHIFT;
	else if (one_in(2))
		number ^= 1 << (_IOC_TYPESHIFT + random_below(_IOC_TYPEBITS));
	else
		number |= (1 + random_below(7)) << 5;
	doing("ioctl %#x", number);
	CHECK_EQ(dev_call(fd, number, &request), -ENOTTY);
}

void send_address_flaw(int fd, unsigned int number)
{
	__u64 address = bad_address();

	/* A 32-bit process cannot pass the upper half. */
	if ((uintptr_t)address != address || !address)
		address = 1;
	doing("ioctl %#x with its argument at %#llx", number, address);
	CHECK_EQ(dev_call(fd, number, (void *)(uintptr_t)address),
		 _IOC_SIZE(number) ? -EFAULT : -EINVAL);
}
