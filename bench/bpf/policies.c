// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: policies FILE ROUNDS
 *
 * In a guest: what the retry loop, suffixes and a small table that learns cost. Each line of
 * FILE is a key. Prints a line of JSON for each figure.
 */
#include <bpf/bpf.h>
#include <err.h>
#include <errno.h>
#include <librtrie.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "policies.h"

/* The skeleton uses the types of policies.h. */
#include "policies.skel.h"

#define PASSES		10	/* over the queries, for one figure */
#define LEARNERS	200
#define LEARNT_KEYS	1000
#define CGROUP		"/sys/fs/cgroup/learners"

static struct policies_bpf *bpf;
static struct query *keys;
static size_t key_count;

static int must(int ret, const char *what)
{
	if (ret < 0)
		errx(1, "cannot %s: %s", what, strerror(ret == -1 ? errno : -ret));
	return ret;
}

/* Leaves room for the byte that a longest match adds. */
static void read_keys(const char *path)
{
	FILE *file = fopen(path, "r");
	char line[RTRIE_KEY_MAX + 2];

	while (file && fgets(line, sizeof(line), file)) {
		size_t len = strcspn(line, "\n");

		if (len >= QUERY_MAX)
			continue;
		keys = reallocarray(keys, key_count + 1, sizeof(*keys));
		if (!keys)
			err(1, "cannot hold the keys");
		keys[key_count].len = len;
		memcpy(keys[key_count++].key, line, len);
	}
	if (!key_count)
		errx(1, "%s has no keys", path);
	fclose(file);
}

static struct query reversed(struct query query)
{
	struct query result = { .len = query.len };

	for (__u32 i = 0; i < query.len; i++)
		result.key[i] = query.key[query.len - 1 - i];
	return result;
}

/* Store the first @count keys, and leave @fd attached to their table. Returns its id. */
static __u64 fill(int fd, const char *name, enum rtrie_kind kind, bool reverse, size_t count)
{
	__u64 id;

	must(rtrie_create(fd, name, kind, 0, 0), "create a table");
	for (size_t i = 0; i < count && i < key_count; i++) {
		struct query key = reverse ? reversed(keys[i]) : keys[i];

		must(rtrie_insert(fd, key.key, key.len, i, 0), "store a key");
	}
	must(rtrie_table_id(fd, NULL, &id), "get an id");
	return id;
}

/* Every peer of one @round gets the same keys. With @longer, a byte comes before each. */
static void draw_queries(int round, bool longer, bool reverse)
{
	srandom(round);
	for (int i = 0; i < QUERIES; i++) {
		struct query query = keys[random() % key_count];

		if (longer) {
			memmove(query.key + 1, query.key, query.len++);
			query.key[0] = '/';
		}
		bpf->bss->queries[i] = reverse ? reversed(query) : query;
	}
}

static double now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1e9 + now.tv_nsec;
}

static void report(const char *work, const char *peer, double figure)
{
	printf("{\"work\": \"%s\", \"peer\": \"%s\", \"figure\": %.1f}\n", work, peer, figure);
}

/* The first pass only warms up. */
static void time_program(const char *work, const char *peer, const struct bpf_program *program)
{
	double start = 0;

	bpf->bss->hits = 0;
	for (int pass = 0; pass <= PASSES; pass++) {
		LIBBPF_OPTS(bpf_test_run_opts, test);

		must(bpf_prog_test_run_opts(bpf_program__fd(program), &test), "run a program");
		start = pass ? start : now_ns();
	}
	report(work, peer, (now_ns() - start) / PASSES / QUERIES);
	if (bpf->bss->hits != (PASSES + 1) * QUERIES)
		errx(1, "%s: wrong answers", peer);
}

static void time_all(int fd, int rounds)
{
	const __u64 allow = fill(fd, "allow", RTRIE_KIND_PATH, false, key_count);
	const __u64 ends[] = {
		fill(fd, "suffixes", RTRIE_KIND_SUFFIX, false, key_count),
		fill(fd, "reversed", RTRIE_KIND_BYTES, true, key_count),
	};

	bpf->bss->second_id = fill(fd, "deny", RTRIE_KIND_PATH, false, key_count);
	for (int turn = 0; turn < 2 * rounds; turn++) {
		int round = turn / 2;
		bool ours = (turn + round) % 2;

		draw_queries(round, false, false);
		bpf->bss->first_id = allow;
		time_program("loop", ours ? "ours" : "plain",
			     ours ? bpf->progs.two_in_loop : bpf->progs.two_bare);
		draw_queries(round, true, !ours);
		bpf->bss->first_id = ends[!ours];
		time_program("suffix", ours ? "ours" : "plain", bpf->progs.longest);
	}
}

static void write_text(const char *path, const char *text)
{
	FILE *file = fopen(path, "w");

	if (!file || fputs(text, file) < 0 || fclose(file))
		err(1, "%s", path);
}

static long long charged(void)
{
	FILE *file = fopen(CGROUP "/memory.current", "r");
	char text[32];

	if (!file || !fgets(text, sizeof(text), file))
		err(1, CGROUP);
	fclose(file);
	return atoll(text);
}

/* Many tables are made, since a cgroup is charged some pages ahead. */
static void measure_learners(int fd)
{
	struct rtrie_table_spec full;
	long long before;

	fill(fd, NULL, RTRIE_KIND_PATH, false, LEARNT_KEYS);
	must(rtrie_describe(fd, NULL, &full), "describe a table");
	write_text("/sys/fs/cgroup/cgroup.subtree_control", "+memory");
	must(mkdir(CGROUP, 0755), "make a cgroup");
	write_text(CGROUP "/cgroup.procs", "0");

	before = charged();
	for (int i = 0; i < LEARNERS; i++) {
		char name[16];

		sprintf(name, "learner%d", i);
		must(rtrie_create(fd, name, RTRIE_KIND_PATH, RTRIE_TABLE_LEARN, full.bytes),
		     "create a table that learns");
	}
	report("learner", "ours", (double)(charged() - before) / LEARNERS);
}

int main(int argc, char **argv)
{
	int fd = must(rtrie_open(NULL, O_RDWR), "open the device");

	if (argc != 3)
		errx(2, "usage: policies FILE ROUNDS");
	read_keys(argv[1]);
	bpf = policies_bpf__open_and_load();
	if (!bpf)
		err(1, "cannot load the programs");
	time_all(fd, atoi(argv[2]));
	measure_learners(fd);
	return 0;
}
