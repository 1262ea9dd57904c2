// SPDX-License-Identifier: GPL-2.0
/* Long calls yield the CPU and can be killed. Meant for a kernel with preempt=none. */
#include <stdio.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <time.h>

#include "groups.h"
#include "keys.h"
#include "request.h"

#define MODULE "/lib/modules/rtrie.ko"

/* A call that does not yield loses the CPU only around its few sleeps, and as it returns. */
#define LONG_CALL_MS	50
#define MIN_PREEMPTIONS	4

static void tick(void *unused)
{
	become_real_time();
	for (;;)
		usleep(1000);
}

/* Shares one CPU with a real-time process, which takes it whenever the kernel allows. */
static pid_t start_rival(void)
{
	pin_to_first_cpu(0);
	return spawn(tick, NULL);
}

struct usage {
	long long cpu_ms;
	long preemptions;
};

static struct usage usage_now(void)
{
	struct rusage usage;
	struct timespec cpu;

	CHECK_OK(getrusage(RUSAGE_SELF, &usage));
	CHECK_OK(clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &cpu));
	return (struct usage){ cpu.tv_sec * 1000LL + cpu.tv_nsec / 1000000, usage.ru_nivcsw };
}

static bool seen_to_yield;

/* A call that is short need not yield, and then shows nothing. */
static bool yielded_since(struct usage start)
{
	struct usage now = usage_now();

	if (now.preemptions - start.preemptions < MIN_PREEMPTIONS)
		return now.cpu_ms - start.cpu_ms <= LONG_CALL_MS;
	seen_to_yield = true;
	return true;
}

static void skip_if_all_were_short(void)
{
	if (!seen_to_yield)
		skip("no call took long enough to need to yield; give -k more keys");
}

static int yielding_call(int fd, unsigned int number, void *arg)
{
	struct usage start = usage_now();
	int ret = dev_call(fd, number, arg);

	doing("ioctl %#x", number);
	CHECK(yielded_since(start));
	return ret;
}

static void check_order(struct entry entry, void *last)
{
	CHECK(str_equal(entry.key, numbered_key(entry.value)));
	CHECK(memcmp(last, entry.key.bytes, entry.key.len) < 0);
	memcpy(last, entry.key.bytes, entry.key.len);
}

/* What a victim does over and over, in memory that outlives it. */
struct victim {
	int fd;
	unsigned int number;
	union request request;
	__u64 *output;		/* not 0 once the call has run to its end */
	atomic_uint calls;
};

/* A call that failed by itself would leave no output either, and pass for one that was killed. */
static void make_call(struct victim *victim)
{
	int ret = dev_call(victim->fd, victim->number, &victim->request);

	CHECK(victim->number == RTRIE_IOC_SHAPE ? ret == -ENOBUFS : ret >= 0);
}

static void call_for_ever(void *arg)
{
	struct victim *victim = arg;

	for (;;) {
		if (victim->output)
			*victim->output = 0;
		victim->calls++;
		if (victim->number == RTRIE_IOC_INSERT)
			victim->request.item.value = victim->calls;
		make_call(victim);
	}
}

static void call_once(void *victim)
{
	make_call(victim);
	pause();
}

static struct victim *victim_new(int fd, unsigned int number)
{
	struct victim *victim = shared_memory(sizeof(*victim));

	victim->fd = fd;
	victim->number = number;
	return victim;
}

/*
 * A call that ignored SIGKILL would leave its output, unless the signal came in
 * the moment between two calls. Several kills without output are no accident.
 */
static void expect_killable(struct victim *victim)
{
	unsigned int cut_short = 0;

	doing("killing ioctl %#x", victim->number);
	for (int trial = 0; cut_short < 4; trial++) {
		pid_t child;

		CHECK(trial < 100);
		victim->calls = 0;
		child = spawn(call_for_ever, victim);
		while (!victim->calls)
			usleep(1000);
		usleep(10000 + random_below(10000));
		kill_child(child);
		if (victim->output)
			cut_short += !*victim->output;
		else
			cut_short += value_of(victim->fd, numbered_key(0)) != victim->calls;
	}
}

static void kill_walks(int fd)
{
	static const struct {
		unsigned int number;
		size_t output;
	} walks[] = {
		{ RTRIE_IOC_STAT, offsetof(struct rtrie_stat, keys) },
		{ RTRIE_IOC_VERIFY, offsetof(struct rtrie_verify, keys) },
		{ RTRIE_IOC_SHAPE, offsetof(struct rtrie_shape, used) },
		{ RTRIE_IOC_LIST, offsetof(struct rtrie_list, count) },
	};

	for (size_t i = 0; i < ARRAY_SIZE(walks); i++) {
		struct victim *victim = victim_new(fd, walks[i].number);

		if (victim->number == RTRIE_IOC_LIST)
			victim->request.list.flags = RTRIE_LIST_COUNT;
		victim->output = (void *)victim->request.bytes + walks[i].output;
		expect_killable(victim);
	}
}

static void kill_waiting_writer(int fd)
{
	struct victim *writer = victim_new(fd, RTRIE_IOC_INSERT);
	pid_t holder = spawn(call_for_ever, victim_new(fd, RTRIE_IOC_VERIFY));

	writer->request.item = item_of(numbered_key(0), 0);
	expect_killable(writer);
	kill_child(holder);
	CHECK_OK(dev_insert(fd, numbered_key(0), 0));
}

static int large_table(const char *name, unsigned int keys)
{
	int fd = new_table(name, RTRIE_KIND_BYTES);

	doing("filling a table with %u keys", keys);
	CHECK_OK(fill_table(fd, keys));
	return fd;
}

/* One that ignored the signal would fill its table. */
static void kill_build(int fd)
{
	struct victim *victim = victim_new(new_table("", RTRIE_KIND_BYTES), RTRIE_IOC_BUILD);
	__u64 bytes = info_of(fd).bytes;

	victim->request.build = build_of(fd);
	for (int trial = 0; !victim->request.build.failed; trial++) {
		pid_t child = spawn(call_once, victim);

		CHECK(trial < 100);
		while (info_of(fd).bytes == bytes && running(child))
			;
		kill_child(child);
		if (victim->request.build.failed)
			CHECK_EQ(info_of(fd).bytes, bytes);
		CHECK_OK(dev_call(victim->fd, RTRIE_IOC_FLUSH, NULL));
	}
	CHECK(victim->request.build.failed < describe(fd, "").keys);
}

static void long_calls_die_on_sigkill(void)
{
	int fd = large_table("", 100000);

	kill_walks(fd);
	kill_waiting_writer(fd);
	kill_build(fd);
	CHECK_EQ(verified_keys(fd), 100000);
}

/* Tens of millions of empty keys in little memory: one piece, mapped again and again. */
static void a_long_batch_dies_on_sigkill(void)
{
	const size_t piece = MIB, size = 1024 * piece;
	void *area = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	struct victim *victim = victim_new(new_table("", RTRIE_KIND_BYTES), RTRIE_IOC_BATCH);
	struct rtrie_item *first = area, *last = (struct rtrie_item *)(area + size) - 1;
	int memory = memfd_create("items", 0);

	CHECK_OK(ftruncate(memory, 2 * piece));
	for (size_t at = 0; at < size; at += piece)
		CHECK(mmap(area + at, piece, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_FIXED, memory,
			   at + piece < size ? 0 : piece) == area + at);

	for (__u32 op = RTRIE_BATCH_INSERT; op <= RTRIE_BATCH_LONGEST; op++) {
		pid_t child;

		victim->request.batch = (struct rtrie_batch){
			ADDRESS(area), size / sizeof(*first), sizeof(*first), op, 0
		};
		first->result = POISON;
		last->result = POISON;
		child = spawn(call_for_ever, victim);
		while (first->result == POISON && running(child))
			usleep(1000);
		kill_child(child);
		CHECK_EQ(last->result, POISON);
	}
}

static void walks_flush_and_build_yield_the_cpu(void)
{
	int fd = large_table("", options.keys);
	struct rtrie_list count = { .flags = RTRIE_LIST_COUNT };
	struct rtrie_build build = build_of(fd);
	struct rtrie_verify verify;
	struct rtrie_stat stat;
	__u8 last[16] = {};
	pid_t rival;
	int removed;

	CHECK_EQ(visit_entries(fd, check_order, last), options.keys);
	rival = start_rival();
	CHECK_OK(yielding_call(fd, RTRIE_IOC_STAT, &stat));
	CHECK_EQ(stat.keys, options.keys);
	printf("# %llu keys take %llu bytes\n", stat.keys, stat.bytes);
	CHECK_OK(yielding_call(fd, RTRIE_IOC_VERIFY, &verify));
	CHECK(!verify.faults && verify.keys == options.keys);
	CHECK_EQ(yielding_call(fd, RTRIE_IOC_SHAPE, &(struct rtrie_shape){}), -ENOBUFS);

	removed = dev_on_key(fd, RTRIE_IOC_DELETE_PREFIX, KEY("k/7"));
	CHECK_OK(yielding_call(fd, RTRIE_IOC_LIST, &count));
	CHECK(removed > 0 && count.count == options.keys - removed);

	CHECK_OK(yielding_call(fd, RTRIE_IOC_FLUSH, NULL));
	CHECK_EQ(info_of(fd).bytes, 0);

	CHECK_OK(yielding_call(fd, RTRIE_IOC_BUILD, &build));
	kill_child(rival);
	CHECK_EQ(info_of(fd).bytes, stat.bytes);
	CHECK_EQ(verified_keys(fd), options.keys);
	skip_if_all_were_short();
}

static void unloading_frees_a_large_table_and_yields_the_cpu(void)
{
	int fd = large_table("large", options.keys);
	struct usage start;
	bool yielded;
	pid_t rival;

	CHECK(syscall(SYS_delete_module, "rtrie", O_NONBLOCK) && errno == EWOULDBLOCK);
	close(fd);

	rival = start_rival();
	start = usage_now();
	CHECK_OK(syscall(SYS_delete_module, "rtrie", O_NONBLOCK));
	yielded = yielded_since(start);
	kill_child(rival);

	CHECK_OK(syscall(SYS_finit_module, open(MODULE, O_RDONLY), "", 0));
	CHECK_EQ(dev_on_name(dev_open(O_RDWR), RTRIE_IOC_ATTACH, "large"), -ENOENT);
	CHECK(yielded);
	skip_if_all_were_short();
}

const struct test large_tests[] = {
	TEST(long_calls_die_on_sigkill),
	TEST(a_long_batch_dies_on_sigkill),
	TEST(walks_flush_and_build_yield_the_cpu),
	TEST(unloading_frees_a_large_table_and_yields_the_cpu),
	{}
};
