// SPDX-License-Identifier: GPL-2.0
/*
 * When the sources that have failed are tried again. While one has, a file holds the time of
 * the next try and the wait before it, and rtrie-block-retry.path watches for that file.
 */
#include <time.h>
#include <unistd.h>

#include "block.h"

#define RETRY_FILE	RUN_DIR "/retry"
#define FIRST_WAIT	60
#define LONGEST_WAIT	(4 * 3600)

static bool read_plan(long long *due, long *wait)
{
	const char *text = get_file(RETRY_FILE);

	return text && sscanf(text, "%lld %ld", due, wait) == 2;
}

/* Each wait is twice as long as the last. */
void plan_retry(void)
{
	long long due;
	long wait;

	wait = read_plan(&due, &wait) ? 2 * wait : FIRST_WAIT;
	if (wait > LONGEST_WAIT)
		wait = LONGEST_WAIT;
	put_file(RETRY_FILE, text_of("%lld %ld\n", (long long)time(NULL) + wait, wait));
}

void cancel_retry(void)
{
	unlink(RETRY_FILE);
}

/* The seconds until the next try, or -1 if none is planned. */
long retry_in(void)
{
	long long due, left;
	long wait;

	if (!read_plan(&due, &wait))
		return -1;
	/* More than the whole wait is left only if the clock has been set back. */
	left = due - time(NULL);
	return left > 0 && left <= wait ? left : 0;
}
