// SPDX-License-Identifier: GPL-2.0
/* What may be opened under "file_guard guarded", which must be running this. */
#include <librtrie.h>
#include <limits.h>
#include <sched.h>
#include <stdbool.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

#define RELOADS		20
#define PREEMPTIONS	150

/* In memory that the processes share. */
static struct {
	long opens;
	long wrong;
	bool stop;
} *race;

static int table;

static void add_rule(const char *path)
{
	must(rtrie_insert(table, path, strlen(path), 0, 0));
}

static void make_file(const char *path)
{
	must(mknod(path, S_IFREG | 0644, 0));
}

/* Returns 0 or the errno. */
static int try_open(const char *path, int flags)
{
	int fd = open(path, flags, 0644);

	return fd < 0 ? errno : close(fd);
}

/* Make and enter a directory below @root whose @path has exactly @len bytes. */
static void descend(char *path, const char *root, size_t len)
{
	size_t at = sprintf(path, "%s", root);

	must(mkdir(root, 0755));
	must(chdir(root));
	while (at < len) {
		size_t step = len - at > 200 ? 100 : len - at;

		path[at] = '/';
		memset(path + at + 1, 'd', step - 1);
		path[at + step] = '\0';
		must(mkdir(path + at + 1, 0755));
		must(chdir(path + at + 1));
		at += step;
	}
}

static void test_long_rule(void)
{
	char rule[PATH_MAX];

	descend(rule, "/long", 1200);
	must(mkdir("secret", 0755));
	must(mkdir("secretary", 0755));
	make_file("secret/file");
	make_file("secretary/file");
	must(symlink("secret/file", "link"));
	equal(0, try_open("secret/file", O_RDONLY), "a file opens before there is a rule");

	sprintf(rule + strlen(rule), "/secret");
	add_rule(rule);
	equal(EPERM, try_open("secret/file", O_RDONLY),
	      "a rule of %zu bytes denies the file below it", strlen(rule));
	equal(0, try_open("secretary/file", O_RDONLY),
	      "it allows a sibling whose name merely starts the same");
	equal(EPERM, try_open("secret", O_RDONLY), "it denies the directory itself");
	equal(EPERM, try_open("secret/file", O_WRONLY), "it denies writing");
	equal(EPERM, try_open("link", O_RDONLY), "it denies a symbolic link to the file");
	equal(EPERM, try_open("secretary/../secret/file", O_RDONLY), "it denies a way through ..");
}

static void test_longest_paths(void)
{
	char rule[RTRIE_KEY_MAX + 1];

	descend(rule, "/limit", RTRIE_KEY_MAX - 2);
	make_file("a");
	make_file("b");
	make_file("bb");
	sprintf(rule + strlen(rule), "/a");
	add_rule(rule);
	equal(EPERM, try_open("a", O_RDONLY), "a rule of 4096 bytes denies its file");
	equal(0, try_open("b", O_RDONLY), "it allows a path that differs in the last byte");
	equal(ENAMETOOLONG, try_open("bb", O_RDONLY),
	      "a path of 4097 bytes is denied with ENAMETOOLONG, though no rule covers it");
	must(chdir("/"));
}

static int reopen_deleted(const char *path)
{
	int ret, fd = must(open(path, O_PATH));
	char link[32];

	must(unlink(path));
	sprintf(link, "/proc/self/fd/%d", fd);
	ret = try_open(link, O_RDONLY);
	close(fd);
	return ret;
}

static void test_deleted_files(void)
{
	make_file("/doomed");
	make_file("/doomed (deleted)");
	make_file("/doomed too");
	add_rule("/doomed");
	equal(EPERM, reopen_deleted("/doomed"), "a deleted file stays denied through /proc");
	equal(0, reopen_deleted("/doomed too"), "one that no rule covers stays allowed");
	equal(0, try_open("/doomed (deleted)", O_RDONLY),
	      "a name that only looks deleted is allowed");
}

static void make_tree(const char *root)
{
	char path[64];

	must(mkdir(root, 0755));
	sprintf(path, "%s/vault", root);
	must(mkdir(path, 0755));
	sprintf(path, "%s/vault/key", root);
	make_file(path);
	must(truncate(path, 1));
}

static void test_exceptions(void)
{
	make_tree("/home");
	make_file("/home/notes");
	add_rule("/home");
	must(rtrie_insert(table, "/home/vault", 11, RTRIE_NOMATCH, 0));
	equal(0, try_open("/home/vault/key", O_RDONLY), "an exception allows what it covers");
	equal(EPERM, try_open("/home/notes", O_RDONLY), "and nothing else");
}

static void test_overlay(void)
{
	static const char * const places[] = { "/upper", "/work", "/merged" };

	make_tree("/lower");
	for (size_t i = 0; i < ARRAY_SIZE(places); i++)
		must(mkdir(places[i], 0755));
	must(mount("overlay", "/merged", "overlay", 0,
		   "lowerdir=/lower,upperdir=/upper,workdir=/work"));

	add_rule("/vault");
	equal(0, try_open("/merged/vault/key", O_RDONLY), "/vault does not cover /merged/vault");
	equal(0, try_open("/merged/vault", O_RDONLY), "nor that directory itself");
	equal(0, try_open("/merged/vault/key", O_WRONLY), "nor the copying up of its file");
	add_rule("/merged/vault");
	equal(EPERM, try_open("/merged/vault/key", O_RDONLY), "a rule works on an overlay");
	must(umount("/merged"));
}

/* What docs/bpf.md admits to. */
static void test_limits(void)
{
	make_tree("/srv");
	add_rule("/srv");
	equal(0, unlink("/srv/vault/key"), "a denied file can be removed");
	equal(EPERM, try_open("/srv/new", O_WRONLY | O_CREAT), "creating one is denied");
	equal(0, access("/srv/new", F_OK), "but leaves it there");
}

static void open_and_count(const char *path, int wanted)
{
	__atomic_add_fetch(&race->wrong, try_open(path, O_RDONLY) != wanted, __ATOMIC_RELAXED);
	__atomic_add_fetch(&race->opens, 1, __ATOMIC_RELAXED);
}

static void wait_for_children(void)
{
	int status;

	while (wait(&status) > 0)
		if (status)
			errx(1, "a child ended with status %#x", status);
}

/* Open a long path on CPU 0 until the other task has often opened its own meanwhile. */
static void open_until_preempted(const char *root, int wanted)
{
	char path[PATH_MAX];
	cpu_set_t cpus = {};
	int preemptions = 0;

	CPU_SET(0, &cpus);
	must(sched_setaffinity(0, sizeof(cpus), &cpus));
	descend(path, root, 4000);
	if (wanted)
		add_rule(path);
	while (preemptions < PREEMPTIONS && !race->stop) {
		long opens = race->opens;

		open_and_count(".", wanted);
		preemptions += race->opens > opens + 1;
	}
	race->stop = true;
	exit(0);
}

static void test_preemption(void)
{
	memset(race, 0, sizeof(*race));
	if (!must(fork()))
		open_until_preempted("/barred", EPERM);
	if (!must(fork()))
		open_until_preempted("/free", 0);
	wait_for_children();
	equal(0, race->wrong, "tasks that preempt each other are judged by their own paths");
}

static void reload(const char *rule)
{
	FILE *client = popen("exec rtrie -t guarded load --replace - 2>/dev/null", "w");

	if (!client || fprintf(client, "/always\n%s\n", rule) < 0 || pclose(client))
		errx(1, "rtrie load --replace failed");
}

static void test_reload(void)
{
	static const char * const files[] = { "/even", "/odd" };
	int stale = 0;

	make_file("/always");
	make_file(files[0]);
	make_file(files[1]);
	add_rule("/always");

	memset(race, 0, sizeof(*race));
	if (!must(fork())) {
		while (!__atomic_load_n(&race->stop, __ATOMIC_RELAXED))
			open_and_count("/always", EPERM);
		exit(0);
	}
	for (int i = 0; i < RELOADS; i++) {
		long opens = race->opens;

		while (race->opens == opens)
			usleep(200);
		reload(files[i % 2]);
		stale += try_open(files[i % 2], O_RDONLY) != EPERM;
		stale += try_open(files[!(i % 2)], O_RDONLY) != 0;
	}
	race->stop = true;
	wait_for_children();
	equal(0, stale, "load --replace changes the verdict of the loaded program");
	equal(0, race->wrong, "there is no moment without rules in %d reloads", RELOADS);
}

int main(void)
{
	race = mmap(NULL, sizeof(*race), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	if (race == MAP_FAILED)
		err(1, "mmap");
	table = must(rtrie_open("guarded", O_RDWR));

	test_long_rule();
	test_longest_paths();
	test_deleted_files();
	test_exceptions();
	test_overlay();
	test_limits();
	test_preemption();
	test_reload();

	must(rtrie_destroy(table, "guarded"));
	equal(EPERM, try_open("/", O_RDONLY), "without its table the guard denies everything");
	return 0;
}
