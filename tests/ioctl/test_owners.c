// SPDX-License-Identifier: GPL-2.0
/* Tables that only one open file may change. */
#include "groups.h"
#include "keys.h"
#include "request.h"

#define PERSISTENT	(RTRIE_TABLE_OWNED | RTRIE_TABLE_PERSIST)
#define DESCRIPTORS	3
#define NOBODY		(-1)

/* Makes "main" and "spare" as in a scene, with an owner. */
static int owned_scene(const struct command *command)
{
	int fd = dev_open(O_RDWR);

	CHECK_OK(dev_create(fd, "spare", RTRIE_KIND_BYTES, RTRIE_TABLE_OWNED, 0));
	CHECK_OK(dev_create(fd, "main", RTRIE_KIND_BYTES, RTRIE_TABLE_OWNED, 0));
	if (command->number != RTRIE_IOC_BUILD)
		CHECK_OK(dev_insert(fd, KEY("key"), 2));
	return fd;
}

static void others_may_read_and_only_the_owner_may_change(void)
{
	for_each_command(command) {
		unsigned int number = command->number, nr = _IOC_NR(number);
		union request request = valid_request(number);
		bool refused = command->changes && number != RTRIE_IOC_ATTACH;
		int owner, other, ret;
		__u64 before;

		if (nr == _IOC_NR(RTRIE_IOC_CREATE) || number == RTRIE_IOC_CLAIM)
			continue;
		doing("%s", command->name);
		owner = owned_scene(command);
		other = dev_open(O_RDWR);
		CHECK_OK(dev_on_name(other, RTRIE_IOC_ATTACH, "main"));
		before = scene_hash(owner);
		ret = send_request(other, number, &request);
		CHECK_EQ(ret, refused ? -EPERM : 0);
		CHECK_EQ(scene_hash(owner), before);

		request = valid_request(number);
		CHECK(send_request(owner, number, &request) >= 0);
		close(other);
		close(owner);
		destroy_all_tables();
	}
}

static void make_and_leave(void *fd)
{
	CHECK_OK(dev_create(*(int *)fd, "inherited", RTRIE_KIND_BYTES, RTRIE_TABLE_OWNED, 0));
}

static void the_owner_is_an_open_file_and_its_process_is_named(void)
{
	int fd = dev_open(O_RDWR), copy = dup(fd), other = dev_open(O_RDWR);
	struct rtrie_table_spec spec = spec_of("owned");

	CHECK_EQ(dev_create(fd, "", RTRIE_KIND_BYTES, RTRIE_TABLE_OWNED, 0), -EINVAL);
	CHECK_OK(dev_create(fd, "owned", RTRIE_KIND_BYTES, RTRIE_TABLE_OWNED | RTRIE_TABLE_PUBLIC,
			    0));
	CHECK_EQ(describe_full(other, "owned").owner, getpid());
	CHECK_EQ(describe_full(dev_open_as_user(), "owned").owner, 0);

	/* What describes a table can configure it. */
	CHECK_OK(dev_call(fd, RTRIE_IOC_DESCRIBE, &spec));
	CHECK_OK(dev_call(fd, RTRIE_IOC_CONFIGURE, &spec));

	join(spawn(make_and_leave, &fd));
	CHECK_EQ(describe(other, "inherited").flags, RTRIE_TABLE_OWNED);
	CHECK_EQ(describe_full(other, "inherited").owner, 0);
	close(fd);
	CHECK_OK(dev_insert(copy, KEY("k"), 1));
	close(copy);
	CHECK_EQ(dev_on_name(other, RTRIE_IOC_ATTACH, "owned"), -ENOENT);
	CHECK_EQ(dev_on_name(other, RTRIE_IOC_ATTACH, "inherited"), -ENOENT);
}

/* Goes on until the table is claimed. */
static void write_until_refused(void *unused)
{
	static struct rtrie_item items[500];
	int fd = dev_open(O_RDWR);

	CHECK_OK(dev_on_name(fd, RTRIE_IOC_ATTACH, "orphan"));
	for (size_t i = 0; i < ARRAY_SIZE(items); i++)
		items[i] = item_of(KEY("k"), i);
	while (dev_batch(fd, RTRIE_BATCH_INSERT, 0, items, ARRAY_SIZE(items)) != -EPERM)
		;
}

static void a_claim_stops_a_batch_that_is_under_way(void)
{
	int fd = dev_open(O_RDWR);
	__u64 generation;
	pid_t writer;

	CHECK_OK(dev_create(fd, "orphan", RTRIE_KIND_BYTES, PERSISTENT, 0));
	close(fd);
	fd = dev_open(O_RDWR);
	writer = spawn(write_until_refused, NULL);
	while (!describe(fd, "orphan").keys)
		CHECK(running(writer));
	CHECK_OK(dev_on_name(fd, RTRIE_IOC_CLAIM, "orphan"));
	generation = generation_of(fd);
	join(writer);
	CHECK_EQ(generation_of(fd), generation);
}

struct known_table {
	const char *name;
	bool exists, persists;
	int owner;	/* an index of a descriptor, or NOBODY */
};

/* One random call by descriptor @me on @t. */
static void call_at_random(int fd, int me, struct known_table *t)
{
	static const __u32 sorts[] = { 0, RTRIE_TABLE_OWNED, PERSISTENT };
	int want = !t->exists ? -ENOENT : t->owner == NOBODY || t->owner == me ? 0 : -EPERM;
	__u32 flags = sorts[random_below(ARRAY_SIZE(sorts))];

	switch (random_below(5)) {
	case 0:
	case 1:
		CHECK_EQ(dev_create(fd, t->name, 0, flags, 0), t->exists ? -EEXIST : 0);
		if (!t->exists)
			*t = (struct known_table){ t->name, true, flags == PERSISTENT,
						   flags ? me : NOBODY };
		break;
	case 2:
		if (!want && !t->persists && t->owner == NOBODY)
			want = -EOPNOTSUPP;
		CHECK_EQ(dev_on_name(fd, RTRIE_IOC_CLAIM, t->name), want);
		t->owner = want ? t->owner : me;
		break;
	case 3:
		CHECK_EQ(dev_on_name(fd, RTRIE_IOC_ATTACH, t->name) ?: dev_insert(fd, KEY("k"), 1),
			 want);
		break;
	default:
		CHECK_EQ(dev_on_name(fd, RTRIE_IOC_DESTROY, t->name), want);
		t->exists &= !!want;
	}
}

static void check_known(int fd, const struct known_table *t)
{
	struct rtrie_table_spec spec = spec_of(t->name);

	CHECK_EQ(dev_call(fd, RTRIE_IOC_DESCRIBE, &spec), t->exists ? 0 : -ENOENT);
	if (t->exists)
		CHECK_EQ(spec.flags, (t->owner == NOBODY ? 0 : RTRIE_TABLE_OWNED) |
				     (t->persists ? RTRIE_TABLE_PERSIST : 0));
}

static void owners_that_come_and_go_agree_with_a_model(void)
{
	struct known_table tables[] = { { .name = "a" }, { .name = "b" }, { .name = "c" } };
	int fds[DESCRIPTORS];

	for (int i = 0; i < DESCRIPTORS; i++)
		fds[i] = dev_open(O_RDWR);
	for (unsigned int step = 0; step < rounds(4000); step++) {
		int me = random_below(DESCRIPTORS);
		bool closes = one_in(6);

		doing("step %u", step);
		if (closes) {
			close(fds[me]);
			fds[me] = dev_open(O_RDWR);
		} else {
			call_at_random(fds[me], me, &tables[random_below(ARRAY_SIZE(tables))]);
		}
		for (struct known_table *t = tables; t < tables + ARRAY_SIZE(tables); t++) {
			if (closes && t->owner == me) {
				t->exists &= t->persists;
				t->owner = NOBODY;
			}
			check_known(fds[me], t);
		}
	}
}

const struct test owners_tests[] = {
	TEST(others_may_read_and_only_the_owner_may_change),
	TEST(the_owner_is_an_open_file_and_its_process_is_named),
	TEST(a_claim_stops_a_batch_that_is_under_way),
	TEST(owners_that_come_and_go_agree_with_a_model),
	{}
};
