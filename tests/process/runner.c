// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: [SEED=N] model|torture [PATTERN]
 *
 * Run the KUnit cases that are linked in, or those whose SUITE.CASE matches, and print TAP.
 * Each has a process of its own, so a crash or a leak is put down to the case that made it.
 */
#include <fnmatch.h>
#include <sys/wait.h>

#include "kunit/torture.h"
#include "layer.h"

/* This only ends a case that hangs. */
#define SECONDS_MAX 600

unsigned int fixture_seed = 1;

static struct kunit_suite *suites[32];
static unsigned int nr_suites;

/* The suite rtrie_misuse is there to make lockdep stop a kernel. */
void kunit_add_suites(struct kunit_suite *const *list)
{
	for (; *list; list++)
		if (strcmp((*list)->name, "rtrie_misuse"))
			suites[nr_suites++] = *list;
}

u32 prandom_u32_state(struct rnd_state *state)
{
	return next_random(state);
}

static void run_once(const struct kunit_suite *suite, const struct kunit_case *c, const void *param)
{
	struct kunit test = { .param_value = param };

	prandom_seed_state(&current->rnd, ~fixture_seed);
	if (suite->init)
		KUNIT_ASSERT_EQ(&test, suite->init(&test), 0);
	c->run(&test);
	kunit_cleanup(&test);
}

static void run_case(const struct kunit_suite *suite, const struct kunit_case *c)
{
	char desc[KUNIT_PARAM_DESC_SIZE];
	const void *param = NULL;

	alarm(SECONDS_MAX);
	WARN_ON_ONCE(rtrie_lib_init());
	if (!c->next_param)
		run_once(suite, c, NULL);
	while (c->next_param && (param = c->next_param(param, desc))) {
		fprintf(stderr, "with %s\n", desc);
		run_once(suite, c, param);
	}
	rtrie_lib_exit();
}

static bool report_case(const struct kunit_suite *suite, const struct kunit_case *c,
			const char *name)
{
	FILE *log = tmpfile();
	char line[512];
	int status;

	fflush(stdout);
	if (!fork()) {
		dup2(fileno(log), STDERR_FILENO);
		run_case(suite, c);
		exit(0);
	}
	WARN_ON_ONCE(wait(&status) < 0);

	if (WIFEXITED(status) && WEXITSTATUS(status) == KUNIT_NEEDS_KERNEL) {
		printf("# %s is left to the kernel\n", name);
		status = 0;
	} else if (status) {
		printf("not ok - %s\n#   with SEED=%u, wait status %#x\n", name, fixture_seed,
		       status);
		for (rewind(log); fgets(line, sizeof(line), log);)
			printf("#   %s", line);
	} else {
		printf("ok - %s\n", name);
	}
	fclose(log);
	return !status;
}

int main(int argc, char **argv)
{
	bool passed = true;

	if (getenv("SEED") && *getenv("SEED"))
		fixture_seed = strtoul(getenv("SEED"), NULL, 0);
	for (unsigned int i = 0; i < nr_suites; i++) {
		for (const struct kunit_case *c = suites[i]->test_cases; c->run; c++) {
			char name[128];

			snprintf(name, sizeof(name), "%s.%s", suites[i]->name, c->name);
			if (argc < 2 || !fnmatch(argv[1], name, 0))
				passed &= report_case(suites[i], c, name);
		}
	}
	return !passed;
}
