// SPDX-License-Identifier: GPL-2.0
/*
 * Policies that are reloaded while they are asked. In each test every policy forbids the
 * same thing, and only a mixture of two could allow it.
 */
#include <bpf/bpf.h>
#include <librtrie.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "check.h"
#include "file_guard.skel.h"
#include "reloads.skel.h"

#define RELOADS		1000
#define KILLS		10
#define PERSISTENT	(RTRIE_TABLE_OWNED | RTRIE_TABLE_PERSIST)
#define SECRET		"/safe/dir/key"

static const char * const names[2] = { "allow", "deny" };

/* Wait for another process to add @more to @counter. */
static void await(const __u64 *counter, __u64 more)
{
	__u64 end = __atomic_load_n(counter, __ATOMIC_RELAXED) + more;

	while (__atomic_load_n(counter, __ATOMIC_RELAXED) < end)
		sched_yield();
}

/* Replace the contents of the first @tables. Rule i, unless it is NULL, goes to table i if any. */
static void reload(int fd, int tables, const char * const rules[2])
{
	struct rtrie_swap_pair pairs[2] = {};

	for (int i = 0; i < tables; i++) {
		pairs[i].fd = must(rtrie_open(NULL, O_RDWR));
		must(rtrie_create(pairs[i].fd, NULL, RTRIE_KIND_PATH, 0, 0));
		memcpy(pairs[i].b, names[i], strlen(names[i]));
	}
	for (int i = 0; i < 2 && rules[i]; i++)
		must(rtrie_insert(pairs[i % tables].fd, rules[i], strlen(rules[i]), 0, 0));
	must(rtrie_swap_many(fd, pairs, tables));
	for (int i = 0; i < tables; i++)
		close(pairs[i].fd);
}

/* Returns the forbidden verdicts. It stops at the first. One table is also emptied by flushes. */
static __u64 reload_under_load(struct reloads_bpf *bpf, int tables, bool with_loop)
{
	static const char * const policies[2][2] = { { "/vault", "/vault/key" }, {} };
	static const char packet[64];
	int fd = must(rtrie_open(NULL, O_RDWR)), reloads;
	pid_t reader;

	for (int i = 0; i < tables; i++)
		must(rtrie_create(fd, names[i], RTRIE_KIND_PATH, 0, 0));
	must(rtrie_table_id(fd, names[0], &bpf->bss->allow_id));
	must(rtrie_table_id(fd, names[tables - 1], &bpf->bss->deny_id));
	bpf->bss->with_loop = with_loop;
	bpf->bss->allowed = 0;

	reader = must(fork());
	while (!reader) {
		LIBBPF_OPTS(bpf_test_run_opts, test, .data_in = packet,
			    .data_size_in = sizeof(packet), .repeat = 1000);

		must(bpf_prog_test_run_opts(bpf_program__fd(bpf->progs.ask_twice), &test));
	}
	for (reloads = 0; reloads < RELOADS && !bpf->bss->allowed; reloads++) {
		await(&bpf->bss->verdicts, 1);
		if (tables == 1 && reloads % 4 == 3)
			must(rtrie_flush(fd));
		else
			reload(fd, tables, policies[reloads % 2]);
	}
	end_process(reader);
	printf("# %d reloads of %d, %s the loop: %llu forbidden verdicts\n", reloads, tables,
	       with_loop ? "with" : "without", bpf->bss->allowed);

	for (int i = 0; i < tables; i++)
		must(rtrie_destroy(fd, names[i]));
	close(fd);
	return bpf->bss->allowed;
}

static void test_retry_loop(void)
{
	struct reloads_bpf *bpf = reloads_bpf__open_and_load();

	if (!bpf)
		err(1, "cannot load the program");
	for (int tables = 1; tables <= 2; tables++) {
		const char *what = tables == 1 ? "one table" : "two tables";

		equal(true, reload_under_load(bpf, tables, false) > 0,
		      "two bare questions to %s can mix policies", what);
		equal(0, reload_under_load(bpf, tables, true),
		      "in the retry loop they never do, in %d reloads of %s", RELOADS, what);
	}
	reloads_bpf__destroy(bpf);
}

/* In memory that the processes share. */
static struct {
	__u64 reloads, claims, opens, wrong;
} *shared;

/* Start an agent, which makes its tables or claims them, and then reloads them for ever. */
static pid_t start_agent(void)
{
	static const char * const policies[2][2] = { { "/", "/safe" }, { "/safe/dir", SECRET } };
	pid_t pid = must(fork());
	int fd;

	if (pid)
		return pid;
	fd = must(rtrie_open(NULL, O_RDWR));
	for (int i = 0; i < 2; i++) {
		int ret = rtrie_create(fd, names[i], RTRIE_KIND_PATH, PERSISTENT, 0);

		shared->claims += ret == -EEXIST;
		must(ret == -EEXIST ? rtrie_claim(fd, names[i]) : ret);
	}
	for (;; __atomic_add_fetch(&shared->reloads, 1, __ATOMIC_RELAXED))
		reload(fd, 2, policies[shared->reloads % 2]);
}

static pid_t start_opener(void)
{
	pid_t pid = must(fork());

	for (; !pid; __atomic_add_fetch(&shared->opens, 1, __ATOMIC_RELAXED)) {
		int file = open(SECRET, O_RDONLY);

		shared->wrong += file >= 0;
		close(file);
	}
	return pid;
}

static struct file_guard_bpf *start_guard(int fd)
{
	struct file_guard_bpf *guard = file_guard_bpf__open();
	struct bpf_program *program;

	if (!guard)
		err(1, "cannot open the file guard");
	must(rtrie_table_id(fd, "allow", &guard->bss->allow_id));
	must(rtrie_table_id(fd, "deny", &guard->bss->table_id));
	bpf_object__for_each_program(program, guard->obj)
		bpf_program__set_autoload(program, program == guard->progs.deny_covered);
	must(file_guard_bpf__load(guard));
	must(file_guard_bpf__attach(guard));
	return guard;
}

static void test_agent(void)
{
	int fd, flushed = 0;
	struct file_guard_bpf *guard;
	pid_t agent, opener;

	must(mkdir("/safe", 0755));
	must(mkdir("/safe/dir", 0755));
	close(must(open(SECRET, O_RDONLY | O_CREAT, 0644)));
	agent = start_agent();
	await(&shared->reloads, 1);
	fd = must(rtrie_open("deny", O_RDWR));
	guard = start_guard(fd);
	opener = start_opener();

	for (int i = 0; i < KILLS; i++) {
		end_process(agent);
		await(&shared->opens, 20);
		agent = start_agent();
		await(&shared->reloads, 10 + i);
		flushed += rtrie_flush(fd) != -EPERM;
	}
	end_process(opener);
	end_process(agent);
	equal(2 * KILLS, shared->claims, "an agent that is killed claims its tables again");
	equal(0, flushed, "nobody else can flush them then");
	equal(0, shared->wrong, "the file guard lets no forbidden open through meanwhile");

	must(rtrie_flush(fd));
	close(must(open(SECRET, O_RDONLY)));
	file_guard_bpf__destroy(guard);
	for (int i = 0; i < 2; i++)
		must(rtrie_destroy(fd, names[i]));
}

int main(void)
{
	shared = mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1,
		      0);
	if (shared == MAP_FAILED)
		err(1, "mmap");
	test_retry_loop();
	test_agent();
	return 0;
}
