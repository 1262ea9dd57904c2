// SPDX-License-Identifier: GPL-2.0
/* Ending a job that has nothing to send but its report. */
#include <stdarg.h>
#include <unistd.h>

#include "fetch.h"

void finish(struct reply *reply, enum outcome outcome)
{
	reply->report.outcome = outcome;
	_exit(!write_all(reply->fd, &reply->report, sizeof(reply->report)));
}

void fail(struct reply *reply, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(reply->report.error, sizeof(reply->report.error), format, args);
	va_end(args);
	finish(reply, JOB_FAILED);
}
