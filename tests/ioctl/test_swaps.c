// SPDX-License-Identifier: GPL-2.0
/* Swaps of many tables, with their options: all at one instant, or none. */
#include <sched.h>
#include <stdio.h>

#include "groups.h"
#include "keys.h"
#include "request.h"
#include "timed.h"

/* A pair that gives the table @name the one key "k", with @value. */
static struct rtrie_swap_pair pair_with(const char *name, __u64 value)
{
	struct rtrie_swap_pair pair = {
		.fd = new_table("", RTRIE_KIND_BYTES),
		.flags = RTRIE_SWAP_OPTIONS,
	};

	snprintf(pair.b, sizeof(pair.b), "%s", name);
	CHECK_OK(dev_insert(pair.fd, KEY("k"), value));
	return pair;
}

static void options_and_new_tables_come_with_the_contents(void)
{
	int fd = scene_open();
	struct rtrie_swap_pair pairs[] = { pair_with("main", 5), pair_with("fresh", 6) };
	struct rtrie_table_full before = describe_full(fd, "main"), now;
	__u64 generation = generation_of(fd);

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
		pairs[i].table_flags = RTRIE_TABLE_PUBLIC | RTRIE_TABLE_LEARN;
		pairs[i].queue_wanted = 32 * KIB;
		pairs[i].max_bytes = 1;
		pairs[i].timeout = HOUR;
	}
	CHECK_OK(dev_swap_many(fd, pairs, 2));
	CHECK_EQ(verified_keys(pairs[0].fd), 3);
	CHECK_EQ(verified_keys(pairs[1].fd), 0);
	CHECK(generation_of(fd) > generation);

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
		int user = dev_open_as_user();

		CHECK_OK(dev_on_name(user, RTRIE_IOC_ATTACH, pairs[i].b));
		CHECK_EQ(value_of(user, KEY("k")), 5 + i);
		now = describe_full(user, "");
		CHECK_EQ(now.ext.spec.flags, RTRIE_TABLE_PUBLIC | (i ? RTRIE_TABLE_LEARN : 0));
		CHECK_EQ(now.queue_bytes, i ? 32 * KIB : 0);
		CHECK_EQ(now.ext.spec.max_bytes, 1);
		CHECK_EQ(now.ext.timeout, HOUR);
	}
	now = describe_full(fd, "main");
	CHECK(now.ext.spec.id == before.ext.spec.id && now.epoch != before.epoch);
}

/* Whatever is wrong with its last pair, the first makes no table and the second changes none. */
static void expect_refusal(int fd, struct rtrie_swap_pair last, int error)
{
	struct rtrie_swap_pair pairs[] = { pair_with("fresh", 5), pair_with("main", 6), last };
	__u64 before = scene_hash(fd), bytes = info_of(fd).bytes, generation = generation_of(fd);

	pairs[1].table_flags = RTRIE_TABLE_PUBLIC;
	CHECK_EQ(dev_swap_many(fd, pairs, ARRAY_SIZE(pairs)), -error);
	CHECK_EQ(scene_hash(fd), before);
	CHECK_EQ(info_of(fd).bytes, bytes);
	CHECK_EQ(generation_of(fd), generation);
	close(pairs[0].fd);
	close(pairs[1].fd);
}

static void one_bad_pair_stops_all(void)
{
	const __u32 sets = RTRIE_SWAP_OPTIONS, learn = RTRIE_TABLE_LEARN;
	int fd = scene_open(), own = new_table("", RTRIE_KIND_BYTES), owner = dev_open(O_RDWR);
	const struct {
		struct rtrie_swap_pair pair;
		int error;
	} cases[] = {
		{ { .a = "absent", .b = "spare" }, ENOENT },
		{ { .a = "spare", .b = "absent" }, ENOENT },
		{ { .a = "spare", .b = "spare" }, EINVAL },
		{ { .a = "spare", .b = "main" }, EINVAL },
		{ { .a = "spare", .b = "fresh", .flags = sets }, EINVAL },
		{ { .a = "spare", .b = "paths" }, EINVAL },
		{ { .a = "spare", .b = "tiny" }, ENOSPC },
		{ { .a = "tiny", .b = "spare", .flags = sets }, ENOSPC },
		{ { .a = "spare", .b = "owned", .flags = sets }, EPERM },
		{ { .a = "owned", .b = "spare" }, EPERM },
		{ { .a = "spare" }, EINVAL },
		{ { .a = "a b", .b = "spare" }, EINVAL },
		{ { .a = "spare", .b = "-", .flags = sets }, EINVAL },
		{ { .a = "default", .b = "spare", .fd = own }, EINVAL },
		{ { .b = "spare", .fd = -1 }, EBADF },
		{ { .b = "spare", .fd = STDOUT_FILENO }, EBADF },
		{ { .b = "spare", .fd = dev_open(O_RDWR) }, EINVAL },
		{ { .b = "spare", .fd = own, .flags = 2 }, EINVAL },
		{ { .b = "spare", .fd = own, .max_bytes = 1 }, EINVAL },
		{ { .b = "spare", .fd = own, .flags = sets, .timeout = ~0ULL }, EINVAL },
		{ { .b = "spare", .fd = own, .flags = sets, .queue_wanted = 1 }, EINVAL },
		{ { .b = "new", .fd = own, .flags = sets, .table_flags = RTRIE_TABLE_OWNED },
		  EINVAL },
		{ { .b = "new", .fd = own, .flags = sets, .table_flags = learn }, ENOSPC },
	};

	new_table("paths", RTRIE_KIND_PATH);
	CHECK_OK(dev_create(owner, "tiny", RTRIE_KIND_BYTES, 0, 1));
	CHECK_OK(dev_create(owner, "owned", RTRIE_KIND_BYTES, RTRIE_TABLE_OWNED, 0));
	/* This leaves no room for a queue. */
	write_file(PARAMETER("max_bytes"), "%d", MIB);
	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		doing("case %zu", i);
		expect_refusal(fd, cases[i].pair, cases[i].error);
	}
	CHECK_OK(dev_swap_many(fd, NULL, 0));
}

static void the_most_pairs_swap(void)
{
	static struct rtrie_swap_pair pairs[RTRIE_SWAP_MAX];
	int fd = dev_open(O_RDWR);

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
		sprintf(pairs[i].a, "a%zu", i);
		sprintf(pairs[i].b, "b%zu", i);
		pairs[i].flags = RTRIE_SWAP_OPTIONS;
		CHECK_OK(dev_create(fd, pairs[i].a, RTRIE_KIND_BYTES, 0, 0));
	}
	CHECK_OK(dev_insert(fd, KEY("k"), 1));
	CHECK_OK(dev_swap_many(fd, pairs, ARRAY_SIZE(pairs)));
	CHECK_EQ(describe(fd, pairs[ARRAY_SIZE(pairs) - 1].b).keys, 1);
}

/* Passes that the reader has finished, and whether it is to stop. */
static struct {
	atomic_uint passes;
	atomic_bool done;
} *race;

/* Round N gives "main" and "spare" the value N and the cap MIB + N, and makes "newN". */
static void keep_restoring(void *unused)
{
	int fd = dev_open(O_RDWR);

	for (unsigned int round = 1; round <= rounds(200); round++) {
		struct rtrie_swap_pair pairs[] = {
			pair_with("main", round), pair_with("spare", round), pair_with("", round),
		};

		sprintf(pairs[2].b, "new%u", round);
		pairs[0].max_bytes = MIB + round;
		while (race->passes < round)
			sched_yield();
		CHECK_OK(dev_swap_many(fd, pairs, ARRAY_SIZE(pairs)));
		for (size_t i = 0; i < ARRAY_SIZE(pairs); i++)
			close(pairs[i].fd);
	}
	race->done = true;
}

static bool round_has_made_its_table(int fd, __u64 round)
{
	struct rtrie_table_spec spec = {};

	sprintf(spec.name, "new%llu", round);
	if (dev_call(fd, RTRIE_IOC_DESCRIBE, &spec))
		return false;
	CHECK_EQ(spec.keys, 1);
	return true;
}

/* Whichever part of a round a reader has seen, it finds all others from then on. */
static void a_reader_never_goes_back_to_an_earlier_round(void)
{
	int fds[] = { new_table("main", RTRIE_KIND_BYTES), new_table("spare", RTRIE_KIND_BYTES) };
	__u64 seen = 0, round;
	pid_t writer;

	CHECK_OK(dev_configure(fds[0], "", 0, MIB));
	CHECK_OK(dev_insert(fds[0], KEY("k"), 0));
	CHECK_OK(dev_insert(fds[1], KEY("k"), 0));
	race = shared_memory(sizeof(*race));
	writer = spawn(keep_restoring, NULL);
	for (; !race->done && running(writer); race->passes++) {
		unsigned int what = random_below(4);

		if (what < 2)
			round = value_of(fds[what], KEY("k"));
		else if (what == 2)
			round = describe(fds[0], "").max_bytes - MIB;
		else
			round = seen + round_has_made_its_table(fds[0], seen + 1);
		CHECK(round >= seen);
		CHECK(round == seen || round_has_made_its_table(fds[0], round));
		seen = round;
	}
	join(writer);
}

const struct test swaps_tests[] = {
	TEST(options_and_new_tables_come_with_the_contents),
	TEST(one_bad_pair_stops_all),
	TEST(the_most_pairs_swap),
	TEST(a_reader_never_goes_back_to_an_earlier_round),
	{}
};
