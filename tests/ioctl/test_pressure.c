// SPDX-License-Identifier: GPL-2.0
/* Writers that never stop, and readers that never finish. Not for kernels with KASAN. */
#include <linux/userfaultfd.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "groups.h"
#include "keys.h"
#include "request.h"

#define CGROUPS		"/sys/fs/cgroup"
#define CGROUP		CGROUPS "/rtrie"
#define CGROUP_MAX	(2 * MIB)
#define MOVED_KEYS	300000

static struct str large_key(unsigned int number)
{
	struct str key = repeat_key('x', 4000);

	memcpy((void *)key.bytes, &number, sizeof(number));
	return key;
}

static long sleeps(void)
{
	struct rusage usage;

	CHECK_OK(getrusage(RUSAGE_SELF, &usage));
	return usage.ru_nvcsw;
}

static void enter_cgroup(void)
{
	/* A page fault in a full cgroup would end this process, so take them all first. */
	CHECK_OK(mlockall(MCL_CURRENT));
	write_file(CGROUP "/cgroup.procs", "0");
}

/* Move into the cgroup, and fill it with keys from @spell. Returns their number. */
static unsigned int fill_cgroup(int fd, struct str (*spell)(unsigned int))
{
	unsigned int keys = 0;
	int ret;

	enter_cgroup();
	while (!(ret = dev_insert(fd, spell(keys), 0)) && keys < CGROUP_MAX)
		keys++;
	CHECK_EQ(ret, -ENOMEM);
	CHECK(describe(fd, "").bytes > CGROUP_MAX / 2);
	CHECK(describe(fd, "").bytes <= CGROUP_MAX);
	return keys;
}

static void make_cgroup(void)
{
	write_file(CGROUPS "/cgroup.subtree_control", "+memory");
	/* One that a failed test has left. */
	rmdir(CGROUP);
	CHECK_OK(mkdir(CGROUP, 0755));
	write_file(CGROUP "/memory.max", "%d", CGROUP_MAX);
}

static void run_in_cgroup(void (*body)(void *))
{
	int fd = dev_open(O_RDWR);

	make_cgroup();
	join(spawn(body, NULL));
	CHECK_EQ(read_number(CGROUP "/memory.events", "oom_kill "), 0);
	CHECK(read_number(CGROUP "/memory.peak", "") < CGROUP_MAX + 9 * MIB);
	CHECK_OK(dev_on_name(fd, RTRIE_IOC_ATTACH, "runaway"));
	CHECK(describe(fd, "").bytes <= CGROUP_MAX);
	CHECK_EQ(verified_keys(fd), count_of(fd, KEY("")));
	CHECK_OK(rmdir(CGROUP));
}

static void write_until_refused(void *unused)
{
	int fd = new_table("runaway", RTRIE_KIND_BYTES);
	unsigned int keys = fill_cgroup(fd, large_key);

	CHECK_OK(dev_insert(fd, large_key(0), 1));
	for (unsigned int i = 0; i < keys; i += 2)
		CHECK_OK(dev_on_key(fd, RTRIE_IOC_DELETE, large_key(i)));
	CHECK_EQ(describe(fd, "").keys, keys / 2);
	_exit(0);
}

static void a_memory_cgroup_stops_a_runaway_writer(void)
{
	run_in_cgroup(write_until_refused);
}

static void delete_half_and_insert_again(void *unused)
{
	int fd = new_table("runaway", RTRIE_KIND_BYTES);
	unsigned int keys = fill_cgroup(fd, numbered_key);
	__u64 full = describe(fd, "").bytes;
	long before = sleeps();

	/* A table that has never been read frees at once. */
	CHECK_EQ(value_of(fd, numbered_key(0)), 0);
	for (unsigned int i = 0; i < keys; i += 2) {
		CHECK_OK(dev_on_key(fd, RTRIE_IOC_DELETE, numbered_key(i)));
		CHECK(sleeps() - before < 100);
	}
	CHECK_EQ(count_of(fd, KEY("")), keys / 2);
	CHECK(describe(fd, "").bytes < full * 3 / 4);
	for (unsigned int i = 0; i < keys / 2; i += 2)
		CHECK_OK(dev_insert(fd, numbered_key(i), 0));
	_exit(0);
}

static void deleting_in_a_full_cgroup_frees_memory_without_waiting(void)
{
	run_in_cgroup(delete_half_and_insert_again);
}

/* A cgroup that is forced to take a few bytes is charged a page, and lets anyone use the rest. */
static void evict_one_and_refill(void *table)
{
	int fd = *(int *)table, ret;
	unsigned int keys = fill_cgroup(fd, numbered_key);

	for (unsigned int turn = 0; turn < 600; turn++) {
		CHECK_OK(dev_on_key(fd, RTRIE_IOC_DELETE, numbered_key(turn * 4)));
		while (!(ret = dev_insert(fd, numbered_key(keys), 0)))
			keys++;
		CHECK_EQ(ret, -ENOMEM);
	}
	_exit(0);
}

static void delete_most_and_insert(void *table)
{
	int fd = *(int *)table;
	unsigned int keys = describe(fd, "").keys;

	enter_cgroup();
	for (unsigned int i = 0; i < keys; i++)
		if (i % 4)
			CHECK_OK(dev_on_key(fd, RTRIE_IOC_DELETE, numbered_key(i)));
	CHECK_OK(dev_insert(fd, numbered_key(1), 0));
	_exit(0);
}

static void deleting_and_refilling_does_not_outgrow_a_cgroup(void)
{
	int fd = new_table("", RTRIE_KIND_BYTES);

	make_cgroup();
	join(spawn(evict_one_and_refill, &fd));
	CHECK(describe(fd, "").bytes <= CGROUP_MAX + MIB);
	join(spawn(delete_most_and_insert, &fd));
	CHECK(describe(fd, "").bytes < CGROUP_MAX / 2);
	CHECK_OK(rmdir(CGROUP));
}

/* The room that is left takes what some hundred turns replace. */
static void churn_near_the_limit(void *unused)
{
	int fd = new_table("runaway", RTRIE_KIND_BYTES);
	unsigned int keys = fill_cgroup(fd, large_key) * 3 / 4;

	CHECK_EQ(dev_on_key(fd, RTRIE_IOC_LOOKUP, KEY("")), -ENOENT);
	CHECK_OK(dev_call(fd, RTRIE_IOC_FLUSH, NULL));
	for (unsigned int i = 0; i < keys; i++)
		CHECK_OK(dev_insert(fd, large_key(i), 0));
	for (unsigned int turn = 0; turn < 5000; turn++) {
		struct str key = large_key(random_below(keys));

		CHECK_OK(dev_on_key(fd, RTRIE_IOC_DELETE, key));
		CHECK_OK(dev_insert(fd, key, turn));
	}
	_exit(0);
}

static void churn_near_a_cgroups_limit_waits_for_its_own_memory(void)
{
	run_in_cgroup(churn_near_the_limit);
}

/* Some five of these share a block. */
static struct str padded_key(unsigned int number)
{
	struct str key = repeat_key('x', 64), start = numbered_key(number);

	memcpy((void *)key.bytes, start.bytes, start.len);
	return key;
}

static void delete_here_and_there(void *fd)
{
	enter_cgroup();
	for (unsigned int i = 0; i < MOVED_KEYS; i += 1 + random_below(7))
		CHECK_OK(dev_on_key(*(int *)fd, RTRIE_IOC_DELETE, padded_key(i)));
	_exit(0);
}

static void deleting_moves_no_table_into_a_full_cgroup(void)
{
	int fd = new_table("", RTRIE_KIND_BYTES);

	for (unsigned int i = 0; i < MOVED_KEYS; i++)
		CHECK_OK(dev_insert(fd, padded_key(i), 0));
	make_cgroup();
	join(spawn(delete_here_and_there, &fd));
	CHECK(describe(fd, "").bytes > CGROUP_MAX + 10 * MIB);
	CHECK(read_number(CGROUP "/memory.peak", "") < CGROUP_MAX + 9 * MIB);
	CHECK_OK(rmdir(CGROUP));
}

static void build_until_refused(void *unused)
{
	int fd = new_table("runaway", RTRIE_KIND_BYTES);
	struct rtrie_build request;

	for (unsigned int i = 0; i < CGROUP_MAX / PAGE * 2; i++)
		CHECK_OK(dev_insert(fd, large_key(i), 0));
	request = build_of(fd);
	CHECK_OK(dev_call(fd, RTRIE_IOC_FLUSH, NULL));
	enter_cgroup();
	CHECK_EQ(dev_call(fd, RTRIE_IOC_BUILD, &request), -ENOMEM);
	CHECK(request.failed > CGROUP_MAX / PAGE / 2 && request.failed < CGROUP_MAX / PAGE);
	CHECK_EQ(info_of(fd).bytes, 0);
	_exit(0);
}

static void a_memory_cgroup_stops_a_build(void)
{
	run_in_cgroup(build_until_refused);
}

static long long slab_bytes(void)
{
	return read_number("/proc/meminfo", "SUnreclaim:") * KIB;
}

static pid_t grace_period_thread(void)
{
	FILE *output = popen("pidof rcu_preempt rcu_sched", "r");
	pid_t pid;

	CHECK(output && fscanf(output, "%d", &pid) == 1);
	pclose(output);
	return pid;
}

/* Take @turns, each of which frees a page or more. */
static void expect_bounded_memory(void (*turn)(unsigned int), unsigned int turns, int most)
{
	long long start = slab_bytes(), peak = 0;
	pid_t rcu = grace_period_thread();
	cpu_set_t cpus;

	/* Grace periods now end only when this writer waits, or is throttled once a second. */
	CHECK_OK(sched_getaffinity(rcu, sizeof(cpus), &cpus));
	pin_to_first_cpu(rcu);
	pin_to_first_cpu(0);
	become_real_time();
	write_file("/sys/kernel/rcu_expedited", "0");

	for (unsigned int i = 0; i < turns; i++) {
		turn(i);
		if (i % 200 == 0 && slab_bytes() - start > peak)
			peak = slab_bytes() - start;
	}
	write_file("/sys/kernel/rcu_expedited", "1");
	CHECK_OK(sched_setaffinity(rcu, sizeof(cpus), &cpus));
	printf("# slab memory grew by at most %lld KiB\n", peak / KIB);
	CHECK(peak < most);
}

#define CHURN_KEYS 50

static int churned[16];
static unsigned int churned_count;

static void add_churned_table(int fd)
{
	CHECK_OK(dev_create(fd, "", RTRIE_KIND_BYTES, 0, 0));
	for (unsigned int i = 0; i < CHURN_KEYS; i++)
		CHECK_OK(dev_insert(fd, large_key(i), 0));
	CHECK_EQ(value_of(fd, large_key(0)), 0);
	churned[churned_count++] = fd;
}

static void renew_a_key(unsigned int turn)
{
	struct str key = large_key(random_below(CHURN_KEYS));

	CHECK_OK(dev_on_key(churned[turn % churned_count], RTRIE_IOC_DELETE, key));
	CHECK_OK(dev_insert(churned[turn % churned_count], key, turn));
}

static void churn_keeps_memory_bounded(void)
{
	add_churned_table(dev_open(O_RDWR));
	expect_bounded_memory(renew_a_key, 20000, 20 * MIB);
	CHECK_EQ(verified_keys(churned[0]), CHURN_KEYS);
}

static void the_tables_of_users_share_one_bound(void)
{
	while (churned_count < ARRAY_SIZE(churned))
		add_churned_table(dev_open_as_user());
	expect_bounded_memory(renew_a_key, 20000, 20 * MIB);
}

static void renew_the_table(unsigned int turn)
{
	if (turn % CHURN_KEYS == 0)
		CHECK_OK(dev_create(churned[0], "", RTRIE_KIND_BYTES, 0, 0));
	CHECK_OK(dev_insert(churned[0], large_key(turn), 0));
}

static void tables_that_come_and_go_keep_memory_bounded(void)
{
	churned[0] = dev_open_as_user();
	expect_bounded_memory(renew_the_table, 20000, 20 * MIB);
}

/* A call whose access to one buffer waits until the test lets it go on. */
struct stalled_call {
	int fd;
	unsigned int number;
	union request request;
	int result;
};

static void *make_call(void *arg)
{
	struct stalled_call *call = arg;

	call->result = send_request(call->fd, call->number, &call->request);
	return NULL;
}

/* Makes the call with the address at @offset stalled, and runs @meanwhile. Returns its result. */
static int stall(int fd, unsigned int number, union request request, size_t offset,
		 void (*meanwhile)(void))
{
	void *page = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	struct stalled_call call = { fd, number, request, 0 };
	struct uffdio_register watch = {
		.range = { .start = ADDRESS(page), .len = PAGE },
		.mode = UFFDIO_REGISTER_MODE_MISSING,
	};
	int faults = syscall(SYS_userfaultfd, 0);
	struct uffd_msg message;
	pthread_t thread;

	doing("ioctl %#x stalled on the address at offset %zu", number, offset);
	CHECK_OK(ioctl(faults, UFFDIO_API, &(struct uffdio_api){ .api = UFFD_API }));
	CHECK_OK(ioctl(faults, UFFDIO_REGISTER, &watch));
	*(__u64 *)(call.request.bytes + offset) = ADDRESS(page);

	/* Turns a deadlock into a failure of this test alone. */
	alarm(90);
	CHECK_OK(pthread_create(&thread, NULL, make_call, &call));
	CHECK_EQ(read(faults, &message, sizeof(message)), sizeof(message));
	meanwhile();
	close(faults);
	CHECK_OK(pthread_join(thread, NULL));
	return call.result;
}

/* Each of these would wait for ever if the stalled call held a lock or an RCU read lock. */
static void write_in_every_way(void)
{
	int fd = dev_open(O_RDWR);

	CHECK_OK(dev_on_name(fd, RTRIE_IOC_ATTACH, "main"));
	CHECK_OK(fill_table(fd, 100));
	CHECK_OK(dev_on_key(fd, RTRIE_IOC_DELETE, numbered_key(0)));
	CHECK_EQ(dev_on_key(fd, RTRIE_IOC_DELETE_PREFIX, KEY("k/")), 99);
	CHECK_EQ(verified_keys(fd), 3);
	CHECK_OK(dev_swap(fd, "", "spare"));
	CHECK_OK(dev_call(fd, RTRIE_IOC_FLUSH, NULL));
	CHECK_OK(dev_on_name(fd, RTRIE_IOC_DESTROY, "main"));
}

/* The first of these are what readers pass in. */
#define READERS_INPUTS 5

static const struct buffer {
	unsigned int number;
	size_t offset;
} buffers[] = {
	{ RTRIE_IOC_LIST, offsetof(struct rtrie_list, prefix) },
	{ RTRIE_IOC_LOOKUP, offsetof(struct rtrie_item, key) },
	{ RTRIE_IOC_LONGEST, offsetof(struct rtrie_item, key) },
	{ RTRIE_IOC_COVERING, offsetof(struct rtrie_covering, key) },
	{ RTRIE_IOC_BATCH, offsetof(struct rtrie_batch, items) },
	{ RTRIE_IOC_LIST, offsetof(struct rtrie_list, buf) },
	{ RTRIE_IOC_SHAPE, offsetof(struct rtrie_shape, buf) },
	{ RTRIE_IOC_COVERING, offsetof(struct rtrie_covering, covers) },
	{ RTRIE_IOC_CMPXCHG, offsetof(struct rtrie_cmpxchg, key) },
	{ RTRIE_IOC_INSERT, offsetof(struct rtrie_item, key) },
	{ RTRIE_IOC_DELETE, offsetof(struct rtrie_item, key) },
	{ RTRIE_IOC_DELETE_PREFIX, offsetof(struct rtrie_item, key) },
};

static void a_stalled_buffer_holds_up_no_writer(void)
{
	for (const struct buffer *b = buffers; b < buffers + ARRAY_SIZE(buffers); b++) {
		int ret = stall(scene_open(), b->number, valid_request(b->number), b->offset,
				write_in_every_way);

		CHECK(ret >= 0 || ret == -ENOENT);
	}
}

static void withdraw_public(void)
{
	CHECK_OK(dev_configure(dev_open(O_RDWR), "main", 0, 0));
}

static void a_stalled_reader_loses_its_right_with_the_rest(void)
{
	int admin = scene_open(), user = dev_open_as_user();

	for (const struct buffer *b = buffers; b < buffers + READERS_INPUTS; b++) {
		union request request = valid_request(b->number);

		if (b->number == RTRIE_IOC_BATCH)
			request.batch.op = RTRIE_BATCH_LOOKUP;
		CHECK_OK(dev_configure(admin, "", RTRIE_TABLE_PUBLIC, 0));
		CHECK_OK(dev_on_name(user, RTRIE_IOC_ATTACH, "main"));
		CHECK_EQ(stall(user, b->number, request, b->offset, withdraw_public), -EPERM);
	}
}

static void closing_a_private_table_waits_for_no_grace_period(void)
{
	long before = sleeps();

	for (int i = 0; i < 100; i++) {
		int fd = new_table("", RTRIE_KIND_BYTES);

		CHECK_OK(fill_table(fd, 10));
		close(fd);
	}
	CHECK(sleeps() - before < 10);
}

static void destroying_tables_waits_for_no_grace_period(void)
{
	int fd = dev_open(O_RDWR);
	char name[RTRIE_NAME_SIZE];
	long before;

	for (int i = 0; i < 300; i++) {
		sprintf(name, "table-%d", i);
		CHECK_OK(dev_create(fd, name, RTRIE_KIND_BYTES, 0, 0));
		CHECK_OK(fill_table(fd, 10));
	}
	CHECK_OK(dev_on_name(fd, RTRIE_IOC_ATTACH, RTRIE_DEFAULT_TABLE));
	before = sleeps();
	for (int i = 0; i < 300; i++) {
		sprintf(name, "table-%d", i);
		CHECK_OK(dev_on_name(fd, RTRIE_IOC_DESTROY, name));
	}
	CHECK(sleeps() - before < 10);
	CHECK_EQ(info_of(fd).bytes, 0);
}

const struct test pressure_tests[] = {
	TEST(a_memory_cgroup_stops_a_runaway_writer),
	TEST(deleting_in_a_full_cgroup_frees_memory_without_waiting),
	TEST(deleting_moves_no_table_into_a_full_cgroup),
	TEST(deleting_and_refilling_does_not_outgrow_a_cgroup),
	TEST(churn_near_a_cgroups_limit_waits_for_its_own_memory),
	TEST(a_memory_cgroup_stops_a_build),
	TEST(churn_keeps_memory_bounded),
	TEST(the_tables_of_users_share_one_bound),
	TEST(tables_that_come_and_go_keep_memory_bounded),
	TEST(a_stalled_buffer_holds_up_no_writer),
	TEST(a_stalled_reader_loses_its_right_with_the_rest),
	TEST(closing_a_private_table_waits_for_no_grace_period),
	TEST(destroying_tables_waits_for_no_grace_period),
	{}
};
