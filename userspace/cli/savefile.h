/* SPDX-License-Identifier: GPL-2.0 */
/* Every table in one file. */
#ifndef RTRIE_CLI_SAVEFILE_H
#define RTRIE_CLI_SAVEFILE_H

#include <stdio.h>
#include <librtrie.h>

#include "deadlines.h"

struct saved_table {
	struct rtrie_table_spec spec;
	__u64 timeout;
	__u32 queue_wanted;
	__u64 epoch;		/* not in the file */
	struct entries entries;
	struct deadlines deadlines;
};

struct saved {
	struct saved_table *tables;
	size_t count;
};

struct saved_table *saved_add(struct saved *saved);
void saved_free(struct saved *saved);
bool learns_or_expires(const struct saved_table *table);
int parse_saved(struct lines *lines, struct saved *saved);
int write_saved(FILE *file, const struct saved *saved);

#endif /* RTRIE_CLI_SAVEFILE_H */
