/* SPDX-License-Identifier: GPL-2.0 */
/* The fetcher. Each job runs in a process of its own, with its strings as the environment. */
#ifndef RTRIE_BLOCK_FETCH_H
#define RTRIE_BLOCK_FETCH_H

#include <stdio.h>

#include "../io.h"
#include "../job.h"

/**
 * struct reply - what a job sends back
 * @fd: Where it goes.
 * @report: Its head.
 * @text: A stream that gathers its text.
 * @rules: Its rules.
 */
struct reply {
	int fd;
	struct report report;
	FILE *text;
	struct entries rules;
};

/* reply.c: send the report as it stands, or with an error, and end the process */
void finish(struct reply *reply, enum outcome outcome) __attribute__((__noreturn__));
void fail(struct reply *reply, const char *format, ...) __printf(2, 3)
	__attribute__((__noreturn__));

/* download.c, compile.c: these return only if there is more to do */
void download(struct reply *reply, const char *url, int body);
void compile(struct reply *reply, int list);

#endif /* RTRIE_BLOCK_FETCH_H */
