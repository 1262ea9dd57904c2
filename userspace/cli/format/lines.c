// SPDX-License-Identifier: GPL-2.0
/*
 * The one place that knows how files are saved: encodings, byte-order marks and
 * line ends. iconv(3) is no help here, because it loads its UTF-16 decoder from
 * files that an initramfs does not have.
 */
#include <errno.h>
#include <stdarg.h>
#include <string.h>

#include "format.h"

/* Neither is a code unit. */
#define END_OF_FILE	(-2)
#define FAILED		(-1)

int lines_fail(struct lines *lines, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(lines->error, sizeof(lines->error), format, args);
	va_end(args);
	return FAILED;
}

void lines_doubt(struct lines *lines, const char *doubt)
{
	if (lines->doubt)
		return;
	lines->doubt = doubt;
	lines->doubt_number = lines->number;
}

/* Only the last block is short, so no code unit lies across two. */
static int read_block(struct lines *lines)
{
	lines->at = 0;
	lines->end = 0;
	if (!feof(lines->file))
		lines->end = fread(lines->block, 1, sizeof(lines->block), lines->file);
	return ferror(lines->file) ? lines_fail(lines, "cannot read: %s", strerror(errno)) : 0;
}

static __u32 unit_at(const struct lines *lines, size_t at)
{
	size_t size = lines->unit_size;
	__u32 unit = 0;

	for (size_t i = 0; i < size; i++)
		unit = unit << 8 | lines->block[at + (lines->big_endian ? i : size - 1 - i)];
	return unit;
}

/*
 * A wide encoding shows by its byte-order mark or, lacking that, by a wide line
 * end. No narrow file looks like the latter, since none may hold a NUL.
 */
static bool try_encoding(struct lines *lines, size_t unit_size, bool big_endian, bool marked)
{
	lines->unit_size = unit_size;
	lines->big_endian = big_endian;
	if (marked)
		return lines->end >= unit_size && unit_at(lines, 0) == 0xfeff;

	for (size_t at = 0; at + unit_size <= lines->end && unit_at(lines, at); at += unit_size) {
		if (unit_at(lines, at) == '\n')
			return true;
	}
	return false;
}

static void find_encoding(struct lines *lines)
{
	for (int marked = 1; marked >= 0; marked--) {
		for (size_t size = 4; size > 1; size /= 2) {
			if (try_encoding(lines, size, false, marked) ||
			    try_encoding(lines, size, true, marked))
				return;
		}
	}
	lines->unit_size = 1;
}

static int bad_encoding(struct lines *lines)
{
	return lines_fail(lines, "this UTF-%zu is damaged or cut off; save the file again as UTF-8",
			  8 * lines->unit_size);
}

static int next_unit(struct lines *lines)
{
	__u32 unit;

	if (lines->at == lines->end && read_block(lines))
		return FAILED;
	if (!lines->end)
		return END_OF_FILE;
	if (!lines->unit_size)
		find_encoding(lines);
	if (lines->end - lines->at < lines->unit_size)
		return bad_encoding(lines);

	unit = unit_at(lines, lines->at);
	lines->at += lines->unit_size;
	return unit > 0x10ffff ? bad_encoding(lines) : (int)unit;
}

/* A code point of a wide file, or a byte of a narrow one. */
static int next_code(struct lines *lines)
{
	int high = next_unit(lines), low;

	if (high < 0xd800 || high > 0xdfff)
		return high;
	low = next_unit(lines);
	if (low == FAILED)
		return FAILED;
	if (high >= 0xdc00 || low < 0xdc00 || low > 0xdfff)
		return bad_encoding(lines);
	return 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00);
}

static void append(struct lines *lines, int code)
{
	int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);

	if (!more || lines->unit_size == 1) {
		lines->text[lines->len++] = code;
		return;
	}
	lines->text[lines->len++] = (0xff80 >> more | code >> 6 * more) & 0xff;
	while (more--)
		lines->text[lines->len++] = 0x80 | (code >> 6 * more & 0x3f);
}

/* Read the next line. Returns 1, or 0 at the end of the file. */
int lines_next(struct lines *lines)
{
	int code;

	lines->number++;
	lines->len = 0;
	code = next_code(lines);
	if (code == '\n' && lines->after_cr)
		code = next_code(lines);
	if (code == END_OF_FILE)
		return 0;

	for (; code != '\n' && code != '\r' && code != END_OF_FILE; code = next_code(lines)) {
		if (code == FAILED)
			return FAILED;
		if (!code)
			return lines_fail(lines, "a NUL byte: is this text? %s",
					  "In a key, write it as \\x00 within double quotes");
		append(lines, code);
		if (lines->len > LINE_BYTES_MAX)
			return lines_fail(lines, "the line is longer than %d bytes; %s",
					  LINE_BYTES_MAX, "put one key on each line");

		/* On any line, because people join files with cat. */
		if (lines->len == 3 && !memcmp(lines->text, BYTE_ORDER_MARK, 3))
			lines->len = 0;
	}
	lines->after_cr = code == '\r';
	lines->text[lines->len] = '\0';
	return 1;
}
