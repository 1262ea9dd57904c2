// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <err.h>
#include <linux/bpf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "common.h"

void *must_calloc(size_t count, size_t size)
{
	void *memory = calloc(count, size);

	if (!memory)
		err(1, "cannot allocate memory");
	return memory;
}

/* The contents are followed by enough zeros for the LPM trie to read a whole key. */
void *read_file(const char *path, size_t *size)
{
	FILE *file = fopen(path, "r");
	struct stat st;
	void *data;

	if (!file || fstat(fileno(file), &st))
		err(1, "%s", path);
	*size = st.st_size;
	data = must_calloc(*size + BENCH_LPM_KEY_MAX, 1);
	if (fread(data, 1, *size, file) != *size)
		err(1, "%s", path);
	fclose(file);
	return data;
}

struct tape read_tape(const char *path)
{
	struct tape tape = {};
	size_t size;

	tape.first = read_file(path, &size);
	tape.end = (void *)tape.first + size;
	for (struct bench_record *rec = tape.first; rec < tape.end; rec = bench_next(rec)) {
		if (bench_next(rec) > tape.end)
			errx(1, "%s: the tape is cut off", path);
		tape.records++;
	}
	if (!tape.records)
		errx(1, "%s: the tape is empty", path);
	return tape;
}

unsigned long parse_number(const char *text)
{
	char *end;
	unsigned long number = strtoul(text, &end, 10);

	if (!isdigit((unsigned char)*text) || *end)
		errx(1, "'%s' is not a number", text);
	return number;
}

double seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

/* @field is a name in /proc/meminfo, with its colon. */
long meminfo_bytes(const char *field)
{
	FILE *file = fopen("/proc/meminfo", "r");
	char line[128];

	if (!file)
		err(1, "/proc/meminfo");
	do {
		if (!fgets(line, sizeof(line), file))
			errx(1, "/proc/meminfo lacks %s", field);
	} while (strncmp(line, field, strlen(field)));
	fclose(file);
	return atol(line + strlen(field)) * 1024;
}

/* The size of all pages that the slab allocator and vmalloc hold, even if partly empty. */
long allocated_bytes(void)
{
	return meminfo_bytes("SUnreclaim:") + meminfo_bytes("VmallocUsed:");
}

/* Make a BPF map whose values are __u64. */
int create_map(__u32 type, __u32 key_size, __u32 entries)
{
	static union bpf_attr attr;
	int fd;

	attr.map_type = type;
	attr.key_size = key_size;
	attr.value_size = sizeof(__u64);
	attr.max_entries = entries;
	attr.map_flags = type == BPF_MAP_TYPE_LPM_TRIE ? BPF_F_NO_PREALLOC : 0;
	fd = syscall(SYS_bpf, BPF_MAP_CREATE, &attr, sizeof(attr));
	if (fd < 0)
		err(1, "cannot create a BPF map");
	return fd;
}
