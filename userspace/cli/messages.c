// SPDX-License-Identifier: GPL-2.0
/* Standard error: messages, and the progress line that they replace. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli.h"

#define PROGRESS_STEP	32768
#define ERASE_LINE	"\r\033[K"

static bool progress_shown;

/* Call this as @keys grows. Only a terminal gets the line, and only for long jobs. */
void progress(const char *doing, size_t keys)
{
	static size_t last_step;
	size_t step = keys / PROGRESS_STEP;

	if (step && step != last_step && isatty(STDERR_FILENO)) {
		fprintf(stderr, ERASE_LINE "rtrie: %s: %zu keys", doing, keys);
		progress_shown = true;
	}
	last_step = step;
}

void end_progress(void)
{
	if (progress_shown)
		fputs(ERASE_LINE, stderr);
	progress_shown = false;
}

const char *plural(size_t count)
{
	return count == 1 ? "" : "s";
}

static __printf(1, 0) void vsay(const char *format, va_list args)
{
	char message[4096];

	end_progress();
	vsnprintf(message, sizeof(message), format, args);
	fprintf(stderr, "rtrie: %s\n", message);
}

void say(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsay(format, args);
	va_end(args);
}

void die(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsay(format, args);
	va_end(args);
	exit(FAILURE);
}
