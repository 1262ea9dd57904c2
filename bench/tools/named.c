// SPDX-License-Identifier: GPL-2.0
#include <err.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "named.h"

#define DAY_NS	(24 * 3600 * 1000000000ULL)

/* No key that make_due() stored has an earlier deadline, in seconds(). */
static double first_deadline;

/* @sort is "table", "learning" or "expiring". Returns a descriptor that is attached to it. */
int create_table(const char *peer, const char *sort, __u32 kind)
{
	const char *device = strcmp(peer, "baseline") ? "/dev/rtrie" : "/dev/rbase";
	struct rtrie_table_ext ext = {
		.spec.kind = kind,
		.spec.flags = strcmp(sort, "learning") ? 0 : RTRIE_TABLE_LEARN,
		.timeout = strcmp(sort, "expiring") ? 0 : DAY_NS,
	};
	int table = open(device, O_RDWR);

	if (table < 0)
		err(1, "%s", device);
	snprintf(ext.spec.name, sizeof(ext.spec.name), "%s", peer);
	if (ioctl(table, RTRIE_IOC_CREATE_EXT, &ext))
		err(1, "%s: cannot create a table", peer);
	return table;
}

void destroy_table(int table, const char *peer)
{
	struct rtrie_name name = {};

	snprintf(name.name, sizeof(name.name), "%s", peer);
	if (ioctl(table, RTRIE_IOC_DESTROY, &name))
		err(1, "%s: cannot destroy its table", peer);
	close(table);
}

struct rtrie_table_ext describe_table(int table)
{
	struct rtrie_table_ext ext = {};

	if (ioctl(table, RTRIE_IOC_DESCRIBE_EXT, &ext))
		err(1, "cannot describe a table");
	return ext;
}

/* Give the stored keys on a tape BENCH_TIMEOUT_MS to live, and return how many others there are. */
__u64 make_due(int table, const char *path)
{
	struct tape tape = read_tape(path);
	struct rtrie_timed_item *items = must_calloc(tape.records, sizeof(*items));
	struct rtrie_batch batch = {
		.op = RTRIE_BATCH_INSERT, .items = (uintptr_t)items, .count = tape.records,
		.item_size = sizeof(*items),
	};
	__u64 keys = describe_table(table).spec.keys;
	struct bench_record *rec = tape.first;

	for (size_t i = 0; i < tape.records; i++, rec = bench_next(rec)) {
		items[i].item.key = (uintptr_t)rec->key;
		items[i].item.key_len = bench_len(rec);
		items[i].item.value = rec->answer;
		items[i].item.flags = RTRIE_INSERT_EXISTING;
		items[i].timeout = BENCH_TIMEOUT_MS * 1000000ULL;
	}
	first_deadline = seconds() + BENCH_TIMEOUT_MS / 1e3;
	if (ioctl(table, RTRIE_IOC_BATCH, &batch) < 0)
		err(1, "%s: cannot set deadlines", path);
	for (size_t i = 0; i < tape.records; i++)
		if (items[i].item.result)
			errx(1, "%s: no deadline: %s", path, strerror(-items[i].item.result));
	keys -= tape.records;
	free(items);
	free(tape.first);
	return keys;
}

/* Wait until only @left keys remain, and return the seconds since the first one was due. */
double await_expiry(int table, __u64 left)
{
	__u64 keys;

	while ((keys = describe_table(table).spec.keys) > left) {
		if (seconds() > first_deadline + BENCH_PATIENCE_S)
			errx(1, "%llu keys do not expire", keys - left);
		usleep(1000);
	}
	if (keys < left || seconds() < first_deadline)
		errx(1, "keys have expired early");
	return seconds() - first_deadline;
}
