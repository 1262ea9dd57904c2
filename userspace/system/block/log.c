// SPDX-License-Identifier: GPL-2.0
/* Standard error, which is the log. This takes the place of the client's messages.c. */
#include <stdarg.h>
#include <stdlib.h>

#include "block.h"

int die_status = 1;

static __printf(1, 0) void vsay(const char *format, va_list args)
{
	char message[4096];

	vsnprintf(message, sizeof(message), format, args);
	hide_url_secrets(message);
	fflush(stdout);
	fprintf(stderr, "rtrie-block: %s\n", message);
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
	exit(die_status);
}

const char *plural(size_t count)
{
	return count == 1 ? "" : "s";
}

/* A log has no progress line. */
void progress(const char *doing, size_t keys)
{
	(void)doing;
	(void)keys;
}

void end_progress(void)
{
}

/* Each command is brief, so most of what it allocates is left to its exit. */
void *allocated(void *memory)
{
	if (!memory)
		die("out of memory");
	return memory;
}

char *text_of(const char *format, ...)
{
	va_list args;
	char *text;

	va_start(args, format);
	if (vasprintf(&text, format, args) < 0)
		text = NULL;
	va_end(args);
	return allocated(text);
}
