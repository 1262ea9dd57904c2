// SPDX-License-Identifier: GPL-2.0
/*
 * The limit on what one command reads. All input is held in memory before a table changes,
 * so an endless one must be refused. No key takes less than 16 bytes of a table, so the
 * limit on lines lets every table's dump through. It is far off, though, and the usual
 * endless input repeats itself. So repeats have a lower limit of their own, and so have bytes.
 */
#include "cli.h"

#define LINES_ALWAYS	1000000
#define CAP_PER_LINE	16
#define CAP_PER_REPEAT	1024
#define CAP_PER_BYTE	4

/* A repeated line counts once more for each of this many bytes, since it takes more memory. */
#define REPEAT_BYTES	64

void set_limit(struct limit *limit, const struct table *table)
{
	struct rtrie_info info;

	check(table, rtrie_info(table->fd, &info));
	limit->cap = table->spec.max_bytes ?: info.table_max_bytes;
	if (limit->cap > info.max_bytes)
		limit->cap = info.max_bytes;
}

/* The most bytes in a file whose end is not known beforehand, in whole MiB. */
__u64 byte_limit(const struct limit *limit)
{
	return BYTES_ALWAYS + (limit->cap / CAP_PER_BYTE >> 20 << 20);
}

static int refuse(const struct limit *limit, struct lines *lines, const char *what, __u64 most)
{
	return lines_fail(lines,
			  "more than %llu %s, the limit for a table with a cap of %llu bytes; is the input endless? If not, drop repeats with 'sort -u', or raise the cap",
			  most, what, limit->cap);
}

/* Count the current line. Returns -1, with the reason in @lines, if it is one too many. */
int count_line(struct limit *limit, struct lines *lines)
{
	__u64 most_lines = LINES_ALWAYS + limit->cap / CAP_PER_LINE;
	__u64 most_repeats = LINES_ALWAYS + limit->cap / CAP_PER_REPEAT;
	size_t len;
	__u32 hash = lines_hash(lines, &len);
	__u32 *recent = &limit->recent[hash % ARRAY_SIZE(limit->recent)];

	if (*recent == hash)
		limit->repeats += 1 + len / REPEAT_BYTES;
	*recent = hash;

	if (limit->repeats > most_repeats)
		return refuse(limit, lines, "repeated lines", most_repeats);
	return ++limit->lines > most_lines ? refuse(limit, lines, "lines", most_lines) : 0;
}
