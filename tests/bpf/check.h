/* SPDX-License-Identifier: GPL-2.0 */
/* Reporting results, as tests/lib/tap.sh does. */
#ifndef CHECK_H
#define CHECK_H

#include <err.h>
#include <errno.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))

__attribute__((format(printf, 3, 4)))
static inline void equal(long long wanted, long long got, const char *name, ...)
{
	va_list args;

	printf("%s - %s", wanted == got ? "ok" : "not ok", getenv("tap_prefix") ?: "");
	va_start(args, name);
	vprintf(name, args);
	va_end(args);
	putchar('\n');
	if (wanted != got)
		printf("#   wanted %lld, got %lld\n", wanted, got);
	fflush(stdout);
}

static inline int must_succeed(int ret, const char *call)
{
	if (ret < 0)
		errx(1, "%s gave %d; errno says: %s", call, ret, strerror(errno));
	return ret;
}

/* For a step of the set-up: a negative result ends the program. */
#define must(call) must_succeed(call, #call)

/* For a child that is meant to run until then. */
static inline void end_process(pid_t pid)
{
	int status;

	must(kill(pid, SIGKILL));
	must(waitpid(pid, &status, 0));
	if (status != SIGKILL)
		errx(1, "a child ended by itself, with status %#x", status);
}

#endif /* CHECK_H */
