// SPDX-License-Identifier: GPL-2.0
/* Runs groups of tests against /dev/rtrie and prints TAP. It destroys every table. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>

#include "device.h"
#include "groups.h"

static const struct group {
	const char *name;
	const struct test *tests;
} groups[] = {
	{ "basics", basics_tests },
	{ "arguments", arguments_tests },
	{ "queries", queries_tests },
	{ "tables", tables_tests },
	{ "swaps", swaps_tests },
	{ "owners", owners_tests },
	{ "reload", reload_tests },
	{ "build", build_tests },
	{ "expiry", expiry_tests },
	{ "deadlines", deadlines_tests },
	{ "access", access_tests },
	{ "leaks", leaks_tests },
	{ "edges", edges_tests },
	{ "faults", faults_tests },
	{ "fuzz", fuzz_tests },
	{ "caps", caps_tests },
	{ "pressure", pressure_tests },
	{ "shapes", shapes_tests },
	{ "large", large_tests },
};

static struct rtrie_info limits;
static mode_t node_mode;

static void note_settings(void)
{
	int fd = dev_open(O_RDWR);
	struct stat node;

	limits = info_of(fd);
	CHECK_OK(fstat(fd, &node));
	node_mode = node.st_mode;
	close(fd);
}

/* Undoes whatever a test did. With every table gone, no memory may be left on the books. */
static void clean_up(void *unused)
{
	write_file(PARAMETER("max_bytes"), "%llu", limits.max_bytes);
	write_file(PARAMETER("table_max_bytes"), "%llu", limits.table_max_bytes);
	CHECK_OK(chmod(RTRIE_DEVICE, node_mode));
	destroy_all_tables();
	doing("cleaning up");
	CHECK_EQ(info_of(dev_open(O_RDWR)).bytes, 0);
}

static void start_test(void *test)
{
	random_seed(options.seed);
	((const struct test *)test)->run();
}

static int exit_code(void (*body)(void *), const void *arg)
{
	int status;

	CHECK(waitpid(spawn(body, (void *)arg), &status, 0) > 0);

	/* Orphans of a failed test may still hold tables. */
	while (wait(NULL) > 0)
		;
	if (WIFEXITED(status))
		return WEXITSTATUS(status);
	printf("# ended by signal %d\n", WTERMSIG(status));
	return EXIT_FAILURE;
}

static bool run_test(const struct group *group, const struct test *test)
{
	time_t start = time(NULL);
	int code = exit_code(start_test, test);
	bool passed = !exit_code(clean_up, NULL) && (!code || code == EXIT_SKIP);

	printf("%s - %s%zu-bit %s: ", passed ? "ok" : "not ok", getenv("tap_prefix") ?: "",
	       8 * sizeof(void *), group->name);
	for (const char *c = test->name; *c; c++)
		putchar(*c == '_' ? ' ' : *c);
	puts(passed && code ? " # SKIP not possible here" : "");
	if (time(NULL) - start > 2)
		printf("# took %lld s\n", (long long)(time(NULL) - start));
	return passed;
}

static noreturn void usage(void)
{
	fputs("Usage: ioctl-test [-s SEED] [-e PERCENT] [-t SECONDS] [-k KEYS] GROUP|TEST...\n"
	      "Destroys every table: run it in a guest. Groups:", stderr);
	for (size_t i = 0; i < ARRAY_SIZE(groups); i++)
		fprintf(stderr, " %s", groups[i].name);
	fputc('\n', stderr);
	exit(2);
}

static bool run_named(const char *name)
{
	bool known = false, passed = true;

	for (const struct group *group = groups; group < groups + ARRAY_SIZE(groups); group++) {
		for (const struct test *test = group->tests; test->name; test++) {
			if (strcmp(name, group->name) && strcmp(name, test->name))
				continue;
			known = true;
			passed &= run_test(group, test);
		}
	}
	if (!known)
		usage();
	return passed;
}

static __u64 number_argument(void)
{
	char *end;
	__u64 number = strtoull(optarg, &end, 0);

	if (end == optarg || *end)
		usage();
	return number;
}

int main(int argc, char **argv)
{
	bool passed = true;
	int option;

	while ((option = getopt(argc, argv, "s:e:t:k:")) != -1) {
		if (option == 's')
			options.seed = number_argument();
		else if (option == 'e')
			options.effort = number_argument();
		else if (option == 't')
			options.seconds = number_argument();
		else if (option == 'k')
			options.keys = number_argument();
		else
			usage();
	}
	if (optind == argc || !options.effort)
		usage();

	/* Nothing may wait in the buffer across a fork. */
	setlinebuf(stdout);
	CHECK_OK(prctl(PR_SET_CHILD_SUBREAPER, 1));
	note_settings();
	while (optind < argc)
		passed &= run_named(argv[optind++]);
	return !passed;
}
