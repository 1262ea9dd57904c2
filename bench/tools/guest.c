// SPDX-License-Identifier: GPL-2.0
/*
 * In a guest, follow a script and print a line of JSON for each of its steps. A
 * wrong answer is an error. ../protocol.h defines peers and tapes. Each line of
 * the script is one of:
 *
 *	PEER create|table|learning|expiring KIND KEY_MAX [KEYS]
 *	PEER insert|build|delete|lookup|batch|longest|list TAPE [paced]
 *	PEER add|add-new|expire|await TAPE
 *	PEER stat|describe
 *	PEER free
 *
 * In place of "create", the three other words give rtrie a named table: a plain one, one
 * that learns, or one whose keys last a day. Only the hash map needs KEYS. "expire" and
 * "await" both let a tape's keys expire; one times the work, and the other the delay.
 *
 * Several peers can have a table at once, and their steps may be interleaved.
 *
 * User-Mode Linux runs this program as process 1. It then first loads the modules
 * that the environment names and joins a memory cgroup, and powers off at the end.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/bpf.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/reboot.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <termios.h>
#include <unistd.h>

#include "named.h"

static const char *const op_names[] = {
	[BENCH_INSERT] = "insert",
	[BENCH_DELETE] = "delete",
	[BENCH_LOOKUP] = "lookup",
	[BENCH_BATCH] = "batch",
	[BENCH_LONGEST] = "longest",
	[BENCH_LIST] = "list",
	[BENCH_BUILD] = "build",
	[BENCH_ADD] = "add",
	[BENCH_ADD_NEW] = "add-new",
	[BENCH_EXPIRE] = "expire",
	[BENCH_FREE] = "free",
};

#define PEERS_MAX	8
#define BLANKS		"\n "

struct peer {
	char name[16];
	int device;
	int table;	/* its named table, or -1 */
	long bytes_at_start;
};

static int must_open(const char *path)
{
	int fd = open(path, O_RDONLY);

	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

static void power_off(void)
{
	fflush(stdout);
	tcdrain(STDOUT_FILENO);
	reboot(RB_POWER_OFF);
}

static void load_module(const char *variable)
{
	const char *path = getenv(variable);

	if (!path)
		errx(1, "%s is not set", variable);
	if (syscall(SYS_finit_module, must_open(path), "", 0))
		err(1, "cannot load %s", path);
}

/* A profile needs to know where the modules were put. */
static void print_module_symbols(void)
{
	FILE *file = fopen("/proc/kallsyms", "r");
	char line[1024];

	if (!file)
		err(1, "/proc/kallsyms");
	while (fgets(line, sizeof(line), file))
		if (strchr(line, '[') && strcasestr(line, " t "))
			fputs(line, stdout);
	fclose(file);
}

static void write_text(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY);

	if (fd < 0 || write(fd, text, strlen(text)) < 0)
		err(1, "%s", path);
	close(fd);
}

/*
 * The kernel accounts no allocation until a memory cgroup has been made, and
 * never those of the root cgroup. Under systemd every service has a cgroup.
 */
static void join_memory_cgroup(void)
{
	if (mount("cgroup2", "/cgroup", "cgroup2", 0, NULL))
		err(1, "cannot mount /cgroup");
	write_text("/cgroup/cgroup.subtree_control", "+memory");
	if (mkdir("/cgroup/bench", 0700))
		err(1, "cannot make a cgroup");
	write_text("/cgroup/bench/cgroup.procs", "0");
}

static void act_as_init(void)
{
	atexit(power_off);
	if (mount("proc", "/proc", "proc", 0, NULL))
		err(1, "cannot mount /proc");
	load_module("RTRIE_MODULE");
	if (getenv("BASELINE_MODULE"))
		load_module("BASELINE_MODULE");
	load_module("BENCH_MODULE");
	if (getenv("SYMBOLS"))
		print_module_symbols();
	join_memory_cgroup();
}

static struct peer *peer_by_name(const char *name)
{
	static struct peer peers[PEERS_MAX];

	for (struct peer *peer = peers; peer < peers + PEERS_MAX; peer++) {
		if (!peer->name[0]) {
			snprintf(peer->name, sizeof(peer->name), "%s", name);
			peer->device = must_open(BENCH_DEVICE);
			peer->table = -1;
		}
		if (!strcmp(peer->name, name))
			return peer;
	}
	errx(2, "no peer '%s'", name);
}

static void create(struct peer *peer, const char *sort, __u32 kind, __u32 key_max, __u32 keys)
{
	struct bench_setup setup = { .kind = kind, .map_fd = -1, .huge = !!getenv("HUGE_PAGES") };

	memcpy(setup.peer, peer->name, sizeof(setup.peer));
	peer->bytes_at_start = allocated_bytes();
	if (!strcmp(peer->name, "lpm"))
		setup.map_fd = create_map(BPF_MAP_TYPE_LPM_TRIE, sizeof(__u32) + key_max,
					  UINT32_MAX);
	if (!strcmp(peer->name, "hash"))
		setup.map_fd = create_map(BPF_MAP_TYPE_HASH, (key_max + 3) & ~3, keys);
	setup.named = !!strcmp(sort, "create");
	if (setup.named)
		peer->table = create_table(peer->name, sort, kind);
	if (ioctl(peer->device, BENCH_IOC_SETUP, &setup))
		err(1, "cannot set up %s%s", peer->name, setup.huge ? " on huge pages" : "");
	if (setup.map_fd >= 0)
		close(setup.map_fd);
	puts("{}");
}

static void print_stat(const struct peer *peer)
{
	struct rtrie_stat stat;

	if (ioctl(peer->device, BENCH_IOC_STAT, &stat))
		err(1, "%s: stat", peer->name);
	printf("{\"keys\": %llu, \"bytes\": %llu, ", stat.keys, stat.bytes);
	printf("\"sidesteps_sum\": %llu, \"sidesteps_max\": %llu}\n",
	       stat.sidesteps_sum, stat.sidesteps_max);
}

static void print_description(const struct peer *peer)
{
	struct rtrie_table_ext ext = describe_table(peer->table);

	printf("{\"bytes\": %llu, \"dropped\": %llu}\n", ext.spec.bytes, ext.dropped);
}

static void print_delay(const struct peer *peer, const char *tape)
{
	double late = await_expiry(peer->table, make_due(peer->table, tape));

	printf("{\"late_ms\": %.1f}\n", late * 1e3);
}

/* The bytes printed are this peer's alone only if no other table has changed meanwhile. */
static void play_tape(struct peer *peer, const char *op, const char *tape, bool paced)
{
	struct bench_play play = { .tape_fd = -1, .paced = paced };

	while (strcmp(op, op_names[play.op]))
		if (++play.op > BENCH_FREE)
			errx(2, "no operation '%s'", op);
	if (tape)
		play.tape_fd = must_open(tape);
	if (play.op == BENCH_EXPIRE)
		make_due(peer->table, tape);
	if (ioctl(peer->device, BENCH_IOC_PLAY, &play))
		err(1, "%s: %s", peer->name, op);
	if (play.wrong)
		errx(1, "%s: %s: %llu wrong answers on %s", peer->name, op, play.wrong, tape);
	if (play.op == BENCH_FREE && peer->table >= 0) {
		destroy_table(peer->table, peer->name);
		peer->table = -1;
	}
	if (tape) {
		posix_fadvise(play.tape_fd, 0, 0, POSIX_FADV_DONTNEED);
		close(play.tape_fd);
	}
	printf("{\"keys\": %llu, \"ns\": %llu, \"bytes\": %ld, ",
	       play.keys, play.ns, allocated_bytes() - peer->bytes_at_start);
	printf("\"worker_ns\": %llu, ", play.worker_ns);
	printf("\"began\": %llu, \"ended\": %llu}\n", play.began, play.ended);
}

static void take_step(char *line)
{
	const char *name = strtok(line, BLANKS), *op = strtok(NULL, BLANKS);
	const char *first = strtok(NULL, BLANKS), *second = strtok(NULL, BLANKS);
	const char *third = strtok(NULL, BLANKS);

	if (!op)
		errx(2, "a step needs a peer and an operation");
	if (!strcmp(op, "create") || !strcmp(op, "table") || !strcmp(op, "learning") ||
	    !strcmp(op, "expiring"))
		create(peer_by_name(name), op, parse_number(first ?: ""),
		       parse_number(second ?: ""), parse_number(third ?: "0"));
	else if (!strcmp(op, "describe"))
		print_description(peer_by_name(name));
	else if (!strcmp(op, "await"))
		print_delay(peer_by_name(name), first);
	else if (!strcmp(op, "stat"))
		print_stat(peer_by_name(name));
	else
		play_tape(peer_by_name(name), op, first, second && !strcmp(second, "paced"));
}

int main(int argc, char **argv)
{
	char line[256];

	if (getpid() == 1)
		act_as_init();
	if (argc > 2)
		errx(2, "usage: guest [SCRIPT]");
	if (argc == 2 && !freopen(argv[1], "r", stdin))
		err(1, "%s", argv[1]);
	while (fgets(line, sizeof(line), stdin))
		take_step(line);
	return 0;
}
