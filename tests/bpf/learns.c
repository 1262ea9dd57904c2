// SPDX-License-Identifier: GPL-2.0
/* The kfuncs that update tables that learn. If one hangs, so does this: give it a time limit. */
#include <bpf/bpf.h>
#include <librtrie.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"
#include "learns.h"
#include "learns.skel.h"

#define ROUNDS	20
#define ABSENT	(-1LL)
#define QUEUE_BYTES	(1 << 20)
#define CGROUP	"/sys/fs/cgroup/learner"

static const char big[RTRIE_KEY_MAX + 1] = { [0 ... RTRIE_KEY_MAX] = 'x' };
static struct learns_bpf *bpf;
static struct update *update;
static struct tally *tally, *second_tally;

/* Returns a descriptor that is attached to the new table. */
static int make_table(const char *name, unsigned int flags, __u64 max_bytes, __u64 *id)
{
	struct rtrie_table_full full = {
		.ext.spec = { .flags = flags, .max_bytes = max_bytes },
		.queue_wanted = flags & RTRIE_TABLE_LEARN ? QUEUE_BYTES : 0,
	};
	int fd = must(rtrie_open(NULL, O_RDWR));

	memcpy(full.ext.spec.name, name, strlen(name));
	must(rtrie_create_full(fd, &full));
	must(rtrie_table_id(fd, NULL, id));
	return fd;
}

/* Make the table that the programs update, and start counting their calls anew. */
static int make_taught(unsigned int flags, __u64 max_bytes)
{
	*tally = (struct tally){};
	return make_table(TAUGHT, flags, max_bytes, &update->table_id);
}

static int make_second(void)
{
	*second_tally = (struct tally){};
	return make_table("second", RTRIE_TABLE_LEARN, 0, &bpf->bss->second_id);
}

static void destroy(int fd)
{
	struct rtrie_table_spec spec;

	must(rtrie_describe(fd, NULL, &spec));
	must(rtrie_destroy(fd, spec.name));
	close(fd);
}

static long long dropped(int fd)
{
	struct rtrie_table_ext ext = {};

	must(ioctl(fd, RTRIE_IOC_DESCRIBE_EXT, &ext));
	return ext.dropped;
}

static long long value_of(int fd, const char *key, size_t len)
{
	__u64 value;
	int ret;

	must(rtrie_sync(fd));
	ret = rtrie_lookup(fd, key, len, &value);
	if (ret == -ENOENT)
		return ABSENT;
	must(ret);
	return value;
}

static int add_up(const struct rtrie_entry *entry, void *sum)
{
	*(long long *)sum += entry->value;
	return 0;
}

static long long sum_of(int fd)
{
	long long sum = 0;

	must(rtrie_sync(fd));
	must(rtrie_list(fd, NULL, add_up, &sum));
	return sum;
}

/* A reader applies nothing, so only the worker can end this. */
static __u64 await_key(int fd, const char *key)
{
	__u64 value;
	int ret;

	while ((ret = rtrie_lookup(fd, key, strlen(key), &value)) == -ENOENT)
		usleep(1000);
	must(ret);
	return value;
}

static int run(const struct bpf_program *program)
{
	LIBBPF_OPTS(bpf_test_run_opts, no_packet);

	must(bpf_prog_test_run_opts(bpf_program__fd(program), &no_packet));
	return bpf->bss->result;
}

static void prepare(enum op op, const void *key, size_t len, __u64 value)
{
	update->op = op;
	update->len = len;
	update->value = value;
	memcpy(update->key, key, len);
}

static int call(enum op op, const void *key, size_t len, __u64 value)
{
	prepare(op, key, len, value);
	return run(bpf->progs.update_once);
}

/* How many of the four kfuncs give something other than @wanted. */
static int others_than(int wanted, const void *key, size_t len)
{
	int others = 0;

	for (enum op op = ADD; op <= OR; op++)
		others += call(op, key, len, 1) != wanted;
	return others;
}

static struct bpf_link *trace_with(const struct bpf_program *program)
{
	struct bpf_link *link = bpf_program__attach(program);

	if (!link)
		err(1, "cannot attach %s", bpf_program__name(program));
	return link;
}

static void test_updates(const char *how)
{
	int fd = make_taught(RTRIE_TABLE_LEARN, 0);

	call(ADD, "k", 1, 5);
	equal(5, await_key(fd, "k"), "%s, the worker applies an add by itself", how);
	call(ADD, "k", 1, 2);
	equal(7, value_of(fd, "k", 1), "%s, an add adds to what is there", how);
	call(ADD, "k", 1, -3);
	equal(4, value_of(fd, "k", 1), "%s, an add can subtract", how);
	call(OR, "k", 1, 6);
	equal(6, value_of(fd, "k", 1), "%s, an OR sets bits", how);
	call(STORE, "k", 1, 1ULL << 40);
	equal(1LL << 40, value_of(fd, "k", 1), "%s, a store replaces the value", how);
	call(DELETE, "k", 1, 0);
	call(DELETE, "never there", 11, 0);
	equal(ABSENT, value_of(fd, "k", 1), "%s, a delete removes the key", how);
	call(STORE, big, RTRIE_KEY_MAX, 9);
	equal(9, value_of(fd, big, RTRIE_KEY_MAX), "%s, the longest key is stored", how);
	equal(tally->calls, tally->queued, "%s, each of these calls gives 0", how);

	equal(0, others_than(-E2BIG, big, sizeof(big)), "%s, a longer key gives E2BIG", how);
	equal(9, sum_of(fd), "%s, it changes nothing", how);
	equal(0, dropped(fd), "%s, none of this counts as dropped", how);
	destroy(fd);
}

/* Each key gets another sequence of four updates. */
static void test_order(const char *how)
{
	int fd = make_taught(RTRIE_TABLE_LEARN, 0), wrong = 0;
	long long wanted[3 * 3 * 3 * 3];

	for (char key = 0; key < (char)ARRAY_SIZE(wanted); key++) {
		long long value = ABSENT;

		for (int ops = key, operand = 1; operand <= 1000; ops /= 3, operand *= 10) {
			must(call(ops % 3, &key, 1, operand));
			if (ops % 3 == DELETE)
				value = ABSENT;
			else if (ops % 3 == STORE || value == ABSENT)
				value = operand;
			else
				value += operand;
		}
		wanted[(int)key] = value;
	}
	for (char key = 0; key < (char)ARRAY_SIZE(wanted); key++)
		wrong += value_of(fd, &key, 1) != wanted[(int)key];
	equal(0, wrong, "%s, the updates of a key take effect in their order", how);
	destroy(fd);
}

static void test_wrong_tables(const char *how)
{
	int fd = make_taught(0, 0);

	must(rtrie_insert(fd, "k", 1, 7, 0));
	equal(0, others_than(-EPERM, "k", 1), "%s, a table that does not learn gives EPERM", how);
	equal(7, value_of(fd, "k", 1), "%s, it is unchanged", how);
	destroy(fd);

	fd = make_taught(RTRIE_TABLE_LEARN, 0);
	must(rtrie_destroy(fd, TAUGHT));
	equal(0, others_than(-ENODEV, "k", 1),
	      "%s, a destroyed table gives ENODEV, though a descriptor holds it", how);
	close(fd);
	update->table_id = 0;
	equal(0, others_than(-ENODEV, "k", 1), "%s, so does a missing table", how);
}

static void test_null_key(void)
{
	int fd = make_taught(RTRIE_TABLE_LEARN, 0);

	must(run(bpf->progs.add_null_key));
	equal(1, value_of(fd, "", 0), "an add takes NULL for the empty key");
	destroy(fd);
}

static void test_full_queue(void)
{
	int fd = make_taught(RTRIE_TABLE_LEARN, 0);
	struct bpf_link *link = trace_with(bpf->progs.flood);

	prepare(ADD, big, RTRIE_KEY_MAX, 1);
	must(rtrie_insert(fd, "provoke", 7, 0, 0));
	bpf_link__destroy(link);
	equal(true, tally->queued && tally->full, "a queue fills up, and then gives ENOBUFS");
	equal(tally->queued, sum_of(fd), "all that it took is applied");
	equal(FLOOD, sum_of(fd) + dropped(fd), "the value plus dropped equals the calls");
	equal(0, call(ADD, big, RTRIE_KEY_MAX, 1), "the queue then has room again");
	destroy(fd);
}

static void test_cap(void)
{
	int fd = make_taught(RTRIE_TABLE_LEARN, 16384);

	for (int i = 0; i < 2000; i++)
		call(ADD, &i, sizeof(i), 1);
	equal(2000, tally->queued, "the caller is not told of a cap");
	equal(true, sum_of(fd) && dropped(fd), "the table takes keys up to its cap, and no more");
	equal(2000, sum_of(fd) + dropped(fd), "at a cap too, values plus dropped equal the calls");
	destroy(fd);
}

static void write_text(const char *path, const char *text)
{
	int file = must(open(path, O_WRONLY));

	must(write(file, text, strlen(text)));
	close(file);
}

static long long charged(void)
{
	int file = must(open(CGROUP "/memory.current", O_RDONLY));
	char text[32] = "";

	must(read(file, text, sizeof(text) - 1));
	close(file);
	return atoll(text);
}

/* Have the worker, or else a writer from another cgroup, apply 2 MB of new keys. */
static long long charged_for_keys(int fd, bool by_worker)
{
	long long before = charged();
	char key[RTRIE_KEY_MAX] = "";

	memset(key, 'x', sizeof(key) - 1);
	for (int i = 0; i < 512; i++) {
		key[sprintf(key, "%d%d", by_worker, i)] = '.';
		must(call(ADD, key, strlen(key), 1));
		if (!by_worker)
			must(rtrie_sync(fd));
		else if (i % 128 == 127)
			await_key(fd, key);
	}
	return charged() - before;
}

/* A cgroup's counter runs some pages ahead for each CPU, so these ask for less than all. */
static void test_charges(void)
{
	int fd;

	write_text("/sys/fs/cgroup/cgroup.subtree_control", "+memory");
	must(mkdir(CGROUP, 0755));
	write_text(CGROUP "/cgroup.procs", "0");
	fd = make_taught(RTRIE_TABLE_LEARN, 0);
	write_text("/sys/fs/cgroup/cgroup.procs", "0");

	equal(true, charged() >= QUEUE_BYTES, "a queue is charged to its creator's cgroup");
	equal(true, charged_for_keys(fd, true) > 1 << 20, "so are the keys that the worker stores");
	equal(true, charged_for_keys(fd, false) > 1 << 20, "and those that another writer does");
	destroy(fd);
	must(rmdir(CGROUP));
}

/* Whether the table got @queued adds and refused @busy, with all of them accounted for. */
static bool came_to(int fd, const struct tally *t, __u64 queued, __u64 busy)
{
	__u64 sum = sum_of(fd), lost = dropped(fd);

	if (t->calls == queued + busy && t->busy == busy && sum == queued && lost == busy)
		return true;
	printf("# %llu calls, %llu queued, %llu busy; the values are %llu, dropped is %llu\n",
	       t->calls, t->queued, t->busy, sum, lost);
	return false;
}

/*
 * In the next three, the worker has run the program by the time that a key shows. If it
 * queued nothing there, no work is left that could run the program again.
 */
static void test_tracing_the_worker(void)
{
	int fd = make_taught(RTRIE_TABLE_LEARN, 0);
	struct bpf_link *link = trace_with(bpf->progs.echo_store);

	call(ADD, "k", 1, 1);
	await_key(fd, "k");
	equal(true, came_to(fd, tally, 1, 1), "an add from inside the worker is dropped");

	must(rtrie_insert(fd, "provoke", 7, 0, 0));
	await_key(fd, ECHO);
	equal(true, came_to(fd, tally, 2, 2),
	      "one from inside another writer is applied, and there the calls stop");
	bpf_link__destroy(link);
	destroy(fd);
}

static void test_tracing_two_workers(void)
{
	int fd = make_taught(RTRIE_TABLE_LEARN, 0), second = make_second();
	struct bpf_link *link = trace_with(bpf->progs.echo_store_twice);

	must(rtrie_insert(fd, "provoke", 7, 0, 0));
	await_key(fd, ECHO);
	await_key(second, ECHO);
	equal(true, came_to(fd, tally, 1, 2) && came_to(second, second_tally, 1, 2),
	      "a kprobe that adds to two tables is dropped in the workers of both");
	bpf_link__destroy(link);
	destroy(second);
	destroy(fd);
}

static void test_tracing_across(void)
{
	int fd = make_taught(RTRIE_TABLE_LEARN, 0), second = make_second();
	struct bpf_link *link = trace_with(bpf->progs.echo_across);

	must(rtrie_insert(fd, "provoke", 7, 0, 0));
	await_key(second, ECHO);
	equal(true, came_to(fd, tally, 0, 1) && came_to(second, second_tally, 1, 0),
	      "two workers cannot be made to feed each other");
	bpf_link__destroy(link);
	destroy(second);
	destroy(fd);
}

/* Interrupts and the scheduler release other locks, and adds from there may be queued. */
static void test_tracing_under_the_lock(void)
{
	int fd = make_taught(RTRIE_TABLE_LEARN, 0), second = make_second();
	struct bpf_link *link = trace_with(bpf->progs.echo_under_lock);

	equal(0, call(ADD, "k", 1, 1), "an add that is traced under the queue's lock succeeds");
	bpf_link__destroy(link);
	equal(true, tally->busy && came_to(fd, tally, tally->queued, tally->busy),
	      "the tracer's add to the same table is dropped");
	equal(true, second_tally->busy &&
	      came_to(second, second_tally, second_tally->queued, second_tally->busy),
	      "so is its add to another table");
	destroy(second);
	destroy(fd);
}

/* Start a process that adds 1 to "k" over and over. */
static pid_t start_adder(void)
{
	LIBBPF_OPTS(bpf_test_run_opts, test, .data_in = big, .data_size_in = 64, .repeat = 100);
	int program = bpf_program__fd(bpf->progs.update_in_xdp);
	pid_t pid;

	prepare(ADD, "k", 1, 1);
	bpf->bss->stop = false;
	pid = must(fork());
	if (pid)
		return pid;
	/* Its copy of a descriptor would keep a destroyed table from being freed. */
	close_range(3, program - 1, 0);
	closefrom(program + 1);
	while (!__atomic_load_n(&bpf->bss->stop, __ATOMIC_RELAXED)) {
		must(bpf_prog_test_run_opts(program, &test));
		usleep(1);
	}
	exit(0);
}

static void stop_adder(pid_t pid)
{
	int status;

	__atomic_store_n(&bpf->bss->stop, true, __ATOMIC_RELAXED);
	must(waitpid(pid, &status, 0));
	if (status)
		errx(1, "the adder ended with status %#x", status);
}

/* Wait for a call that starts after now to add to @counter. */
static void await(const __u64 *counter)
{
	__u64 start = __atomic_load_n(counter, __ATOMIC_RELAXED);

	while (__atomic_load_n(counter, __ATOMIC_RELAXED) < start + 2)
		usleep(200);
}

static void test_swap_race(const char *how)
{
	int fd = make_taught(RTRIE_TABLE_LEARN, 0), second = make_second();
	pid_t adder = start_adder();

	for (int i = 0; i < ROUNDS; i++) {
		await(&tally->queued);
		must(rtrie_swap(fd, TAUGHT, "second"));
	}
	stop_adder(adder);
	equal(true, sum_of(fd) && sum_of(second), "%s, adds follow swaps", how);
	equal(tally->calls, sum_of(fd) + sum_of(second) + dropped(fd),
	      "%s, a swap loses none of them", how);
	destroy(second);
	destroy(fd);
}

static void test_flush_race(const char *how)
{
	int fd = make_taught(RTRIE_TABLE_LEARN, 0);
	pid_t adder = start_adder();
	long long sum, before = 0;

	for (int i = 0; i < ROUNDS; i++) {
		before = __atomic_load_n(&tally->queued, __ATOMIC_RELAXED);
		must(rtrie_flush(fd));
		await(&tally->queued);
	}
	stop_adder(adder);
	sum = sum_of(fd);
	equal(true, sum > 0 && sum <= (long long)tally->queued - before,
	      "%s, a flush removes the adds before it, and later ones count", how);
	equal(tally->calls, tally->queued + dropped(fd), "%s, none is refused unseen", how);
	destroy(fd);
}

static void test_destroy_race(const char *how)
{
	int fd = make_taught(RTRIE_TABLE_LEARN, 0);
	pid_t adder = start_adder();

	for (int i = 0; i < ROUNDS; i++) {
		await(&tally->queued);
		destroy(fd);
		await(&tally->gone);
		fd = make_table(TAUGHT, RTRIE_TABLE_LEARN, 0, &update->table_id);
	}
	await_key(fd, "k");
	stop_adder(adder);
	equal(tally->calls, tally->queued + tally->full + tally->gone,
	      "%s, while tables come and go, an add reaches the new one or gives ENODEV", how);
	destroy(fd);
}

int main(void)
{
	bpf = learns_bpf__open_and_load();
	if (!bpf)
		err(1, "cannot load the programs");
	update = &bpf->bss->update;
	tally = &bpf->bss->tally;
	second_tally = &bpf->bss->second_tally;

	test_null_key();
	test_full_queue();
	test_cap();
	test_charges();
	test_tracing_the_worker();
	test_tracing_two_workers();
	test_tracing_across();
	test_tracing_under_the_lock();
	for (; update->by_name < 2; update->by_name++) {
		const char *how = update->by_name ? "by name" : "by id";

		test_updates(how);
		test_order(how);
		test_wrong_tables(how);
		test_swap_race(how);
		test_flush_race(how);
		test_destroy_race(how);
	}
	learns_bpf__destroy(bpf);
	return 0;
}
