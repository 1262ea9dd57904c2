// SPDX-License-Identifier: GPL-2.0
/*
 * Deadlines lie beside their entries, so a list without any pays nothing.
 *
 * The kernel deals in timeouts. The clock is read after it has given one and before it is
 * given one, so any delay makes a key go later, never earlier.
 */
#include <stdlib.h>
#include <time.h>

#include "deadlines.h"

__u64 time_of_day(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

__u64 deadline_after(__u64 timeout)
{
	return timeout == RTRIE_FOREVER ? RTRIE_FOREVER : time_of_day() + timeout;
}

/* Returns a timeout that the kernel takes. It is never 0, which would mean the default. */
__u64 time_until(__u64 deadline)
{
	__u64 now;

	if (deadline == RTRIE_FOREVER)
		return RTRIE_FOREVER;
	now = time_of_day();
	if (deadline <= now)
		return 1;
	return deadline - now < RTRIE_TIMEOUT_MAX ? deadline - now : RTRIE_TIMEOUT_MAX;
}

/* @position is above all that have been set. Returns false for lack of memory. */
bool deadlines_set(struct deadlines *deadlines, size_t position, __u64 deadline)
{
	if (deadline == RTRIE_FOREVER)
		return true;
	if (position >= deadlines->capacity) {
		size_t capacity = position + position / 2 + 1;
		__u64 *at = reallocarray(deadlines->at, capacity, sizeof(*at));

		if (!at)
			return false;
		deadlines->at = at;
		deadlines->capacity = capacity;
	}
	while (deadlines->count < position)
		deadlines->at[deadlines->count++] = RTRIE_FOREVER;
	deadlines->at[deadlines->count++] = deadline;
	return true;
}

void deadlines_free(struct deadlines *deadlines)
{
	free(deadlines->at);
	*deadlines = (struct deadlines){};
}

/* If our clock is behind the time of saving, give each key just what it had left then. */
void limit_to_time_left(struct deadlines *deadlines)
{
	__u64 now = time_of_day(), behind = deadlines->saved_at - now;

	for (size_t i = 0; now < deadlines->saved_at && i < deadlines->count; i++) {
		if (deadlines->at[i] != RTRIE_FOREVER)
			deadlines->at[i] -= deadlines->at[i] < behind ? deadlines->at[i] : behind;
	}
}

/* Take the entries whose deadlines have passed out of both lists. */
void drop_expired(struct entries *entries, struct deadlines *deadlines)
{
	size_t from = 0, to = 0, kept = 0;
	__u64 now = time_of_day();

	if (!deadlines->count)
		return;
	for (size_t i = 0; i < deadlines->count; i++) {
		size_t size = entry_size(((struct entry *)(entries->data + from))->len);

		if (deadlines->at[i] > now) {
			memmove(entries->data + to, entries->data + from, size);
			deadlines->at[kept++] = deadlines->at[i];
			to += size;
		}
		from += size;
	}
	memmove(entries->data + to, entries->data + from, entries->size - from);
	entries->size -= from - to;
	entries->count -= deadlines->count - kept;
	deadlines->count = kept;
}
