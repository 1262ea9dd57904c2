/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RTRIE_FUZZ_H
#define RTRIE_FUZZ_H

#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lists/reader.h"

/* libFuzzer calls this LLVMFuzzerTestOneInput. */
int fuzz_one(const __u8 *data, size_t size) __asm__("LLVMFuzzerTestOneInput");

static inline struct lines *open_memory(const void *data, size_t size)
{
	struct lines *lines = lines_new(memfd_create("input", 0));

	assert(lines);
	lines_limit(lines, 1 << 20);
	assert(pwrite(lines->fd, data, size, 0) == (ssize_t)size);
	return lines;
}

/* A reader that fails must say why, in words that are safe on a terminal. */
static inline int close_memory(struct lines *lines, int result)
{
	assert(!result == !lines->error[0]);
	assert(is_printable(lines->error, strlen(lines->error)));
	close(lines->fd);
	lines_free(lines);
	return result;
}

/* Run @reader over all of @data, and check that its notes are safe to print too. */
static inline int read_memory(const void *data, size_t size, struct reader *reader)
{
	const struct note *note = NULL;
	int ret;

	reader->lines = open_memory(data, size);
	do {
		ret = read_line(reader);
	} while (ret > 0);

	while ((note = next_note(reader, note)))
		assert(note->text && is_printable(note->first, strlen(note->first)));
	return close_memory(reader->lines, ret);
}

static inline void assert_same(const struct entries *a, const struct entries *b)
{
	const struct entry *x = NULL, *y = NULL;

	assert(a->count == b->count);
	while ((x = entries_next(a, x))) {
		y = entries_next(b, y);
		assert(x->value == y->value && x->len == y->len && !memcmp(x->key, y->key, x->len));
	}
}

#endif /* RTRIE_FUZZ_H */
