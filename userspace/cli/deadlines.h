/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The deadlines of a list of entries. A deadline is a time of day, in nanoseconds since 1970,
 * and a timeout is the time from now until then. For a key that stays, both are RTRIE_FOREVER.
 */
#ifndef RTRIE_CLI_DEADLINES_H
#define RTRIE_CLI_DEADLINES_H

#include "../lists/lists.h"

/**
 * struct deadlines - by the position of their entries; zeroed at first
 * @at: The deadlines, up to the last entry that has one.
 * @count: How many those are. It is 0 if every key stays.
 * @capacity: How many @at has room for.
 * @saved_at: The time of day just after they were listed, or 0 if that is not known.
 */
struct deadlines {
	__u64 *at;
	size_t count;
	size_t capacity;
	__u64 saved_at;
};

__u64 time_of_day(void);
__u64 deadline_after(__u64 timeout);
__u64 time_until(__u64 deadline);
bool deadlines_set(struct deadlines *deadlines, size_t position, __u64 deadline);
void deadlines_free(struct deadlines *deadlines);
void limit_to_time_left(struct deadlines *deadlines);
void drop_expired(struct entries *entries, struct deadlines *deadlines);

static inline __u64 deadline_at(const struct deadlines *deadlines, size_t position)
{
	return position < deadlines->count ? deadlines->at[position] : RTRIE_FOREVER;
}

static inline __u64 divide_up(__u64 time, __u64 unit)
{
	return time / unit + (time % unit != 0);
}

#endif /* RTRIE_CLI_DEADLINES_H */
