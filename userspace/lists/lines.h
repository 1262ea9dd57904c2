/* SPDX-License-Identifier: GPL-2.0 */
/* A file in any of the usual encodings, as lines of UTF-8. */
#ifndef RTRIE_LISTS_LINES_H
#define RTRIE_LISTS_LINES_H

#include "text.h"
#include "unpack.h"

/* This is four times what the longest key needs when every byte of it is escaped. */
#define LINE_BYTES_MAX	65536

#define BYTE_ORDER_MARK	"\xef\xbb\xbf"

/**
 * struct lines - a file being read
 * @fd: The file.
 * @before_read: NULL, or as given to lines_stream().
 * @arg: The argument of @before_read.
 * @unpacker: Unless NULL, what the file is read through.
 * @limit: Unless 0, the most bytes that it may have, if its size was not known beforehand.
 * @size: The bytes that it has had so far, unpacked.
 * @number: Number of the current line, from 1.
 * @text: That line as a C string, without its line end. After a failure, the part
 *	that was read.
 * @len: Bytes in @text.
 * @open_ended: Whether the file ended before the line did.
 * @error: Why reading failed.
 * @fatal: Whether the error concerns the whole file, so that reading cannot go on.
 * @unit_size: Bytes in a code unit; 0 until the encoding is known.
 * @big_endian: Byte order of a code unit.
 * @after_cr: Whether the last line ended in CR, which an LF may complete.
 * @unfinished: Whether the rest of a bad line has yet to be skipped.
 * @ended: Whether @block holds the last of the file.
 * @at: Next byte of @block.
 * @end: Bytes in @block.
 * @block: Bytes read ahead.
 */
struct lines {
	int fd;
	void (*before_read)(void *arg);
	void *arg;
	struct unpacker *unpacker;
	__u64 limit;
	__u64 size;

	unsigned long number;
	char text[LINE_BYTES_MAX + 5];
	size_t len;
	bool open_ended;
	char error[1024];
	bool fatal;

	size_t unit_size;
	bool big_endian;
	bool after_cr;
	bool unfinished;
	bool ended;
	size_t at;
	size_t end;
	__u8 block[UNPACK_BLOCK];
};

#endif /* RTRIE_LISTS_LINES_H */
