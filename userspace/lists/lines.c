// SPDX-License-Identifier: GPL-2.0
/*
 * The one place that knows how files are saved: packing, encodings, byte-order marks and
 * line ends. iconv(3) is no help here, because it loads its UTF-16 decoder from
 * files that an initramfs does not have.
 */
#include <endian.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lines.h"
#include "word.h"

/* Results that cannot be mistaken for a code unit. */
#define END_OF_FILE	(-2)
#define FAILED		(-1)

/* Returns NULL for lack of memory. Closing @fd is left to the caller. */
struct lines *lines_new(int fd)
{
	struct lines *lines = calloc(1, sizeof(*lines));

	if (lines)
		lines->fd = fd;
	return lines;
}

void lines_free(struct lines *lines)
{
	unpacker_free(lines->unpacker);
	free(lines);
}

/* Refuse a pipe or a packed file after so many @bytes. A plain file has an end, and no limit. */
void lines_limit(struct lines *lines, __u64 bytes)
{
	lines->limit = bytes;
}

/* Return lines as they arrive, and call @before_read before each read(2), which may block. */
void lines_stream(struct lines *lines, void (*before_read)(void *arg), void *arg)
{
	lines->before_read = before_read;
	lines->arg = arg;
}

/* The current line, without its line end. Every line comes in the same buffer. */
char *lines_text(struct lines *lines)
{
	return lines->text;
}

/* The hash_text() of the current line. @len gets its length. */
__u32 lines_hash(const struct lines *lines, size_t *len)
{
	*len = lines->len;
	return hash_text(lines->text, lines->len);
}

/* The number of the current line, from 1; after a failure, of the line to blame. */
unsigned long lines_number(const struct lines *lines)
{
	return lines->number;
}

const char *lines_error(const struct lines *lines)
{
	return lines->error;
}

/* Set the reason for a failure, and return -1. */
int lines_fail(struct lines *lines, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(lines->error, sizeof(lines->error), format, args);
	va_end(args);
	return FAILED;
}

static int check_size(struct lines *lines)
{
	struct stat file;

	if (!lines->limit || lines->size <= lines->limit)
		return 0;
	if (!lines->unpacker && !fstat(lines->fd, &file) && S_ISREG(file.st_mode)) {
		lines->limit = 0;
		return 0;
	}
	lines->fatal = true;
	if (lines->unpacker)
		return lines_fail(lines,
				  "it unpacks to more than %llu MiB, the limit for a packed file",
				  lines->limit >> 20);
	return lines_fail(lines,
			  "more than %llu MiB, the limit for a stream; is it endless? If not, put it in a file",
			  lines->limit >> 20);
}

/* Move the unused bytes to the start of the block, and read more after them. */
static int read_more(struct lines *lines)
{
	const char *error = NULL;
	size_t room;
	ssize_t got;

	lines->end -= lines->at;
	memmove(lines->block, lines->block + lines->at, lines->end);
	lines->at = 0;

	if (lines->before_read)
		lines->before_read(lines->arg);
	room = sizeof(lines->block) - lines->end;
	if (lines->unpacker)
		got = unpack(lines->unpacker, lines->block + lines->end, room, &error);
	else
		got = read(lines->fd, lines->block + lines->end, room);
	if (got < 0) {
		lines->fatal = true;
		return lines_fail(lines, "cannot read: %s", error ?: strerror(errno));
	}
	lines->end += got;
	lines->size += got;
	lines->ended = !got;
	return check_size(lines);
}

static bool block_has(const struct lines *lines, char byte)
{
	return memchr(lines->block, byte, lines->end);
}

static int refuse_compressed(struct lines *lines)
{
	static const struct {
		const char *magic, *format, *tool;
	} formats[] = {
		{ "\x1f\x8b", "gzip", "zcat" },
		{ "\xfd\x37zXZ", "xz", "xzcat" },
		{ "\x28\xb5\x2f\xfd", "zstd", "zstdcat" },
		{ "BZh", "bzip2", "bzcat" },
		{ "PK\x03\x04", "zip", "unzip -p" },
	};

	/* Without a NUL in the block, the magic may just be the start of a key. */
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		size_t len = strlen(formats[i].magic);

		if (lines->end < len || memcmp(lines->block, formats[i].magic, len) ||
		    !block_has(lines, '\0'))
			continue;
		lines->fatal = true;
		return lines_fail(lines, "this is %s data, not text; unpack it first, as with '%s'",
				  formats[i].format, formats[i].tool);
	}
	return 0;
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
 * Whether the block is 8-bit text with a stray NUL. In UTF-16 or UTF-32, every line end
 * would bring a NUL of its own.
 */
static bool has_stray_nul(const struct lines *lines)
{
	size_t nuls = 0, line_ends = 0;

	for (size_t at = 0; at < lines->end; at++) {
		__u8 byte = lines->block[at];

		if (byte < ' ' && !strchr("\t\r\n", byte))
			return false;
		nuls += !byte;
		line_ends += byte == '\n';
	}
	return 2 * nuls < line_ends;
}

/*
 * Set an encoding, and return whether the block is in it. If @marked, look for its
 * byte-order mark, and otherwise for a newline in that encoding. Valid 8-bit text has
 * no such newline, since it may not hold a NUL.
 */
static bool try_encoding(struct lines *lines, size_t unit_size, bool big_endian, bool marked)
{
	lines->unit_size = unit_size;
	lines->big_endian = big_endian;
	if (marked)
		return lines->end >= unit_size && unit_at(lines, 0) == 0xfeff;

	for (size_t at = 0; at + unit_size <= lines->end && unit_at(lines, at); at += unit_size) {
		if (unit_at(lines, at) == '\n')
			return !has_stray_nul(lines);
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

/* When lines must be returned as they arrive, the first line has to do. */
static int fill_block(struct lines *lines)
{
	while (!lines->ended && lines->end < sizeof(lines->block)) {
		if (read_more(lines))
			return FAILED;
		if (lines->before_read && (block_has(lines, '\n') || block_has(lines, '\r')))
			break;
	}
	return 0;
}

static int start_unpacking(struct lines *lines)
{
	lines->unpacker = unpacker_new(lines->fd, lines->block, lines->end);
	if (!lines->unpacker) {
		lines->fatal = true;
		return lines_fail(lines, "out of memory");
	}
	lines->end = 0;
	lines->size = 0;
	lines->ended = false;
	return fill_block(lines);
}

/* Read the first block, and work out from it how the file was saved. */
static int read_first_block(struct lines *lines)
{
	if (fill_block(lines))
		return FAILED;
	if (is_packed(lines->block, lines->end) && block_has(lines, '\0') && start_unpacking(lines))
		return FAILED;
	find_encoding(lines);
	return refuse_compressed(lines);
}

static int bad_encoding(struct lines *lines)
{
	lines->fatal = true;
	return lines_fail(lines, "this UTF-%zu is damaged or cut off; save the file again as UTF-8",
			  8 * lines->unit_size);
}

static int next_unit(struct lines *lines)
{
	__u32 unit;

	while (lines->end - lines->at < lines->unit_size) {
		if (lines->ended)
			return lines->at == lines->end ? END_OF_FILE : bad_encoding(lines);
		if (read_more(lines))
			return FAILED;
	}

	unit = unit_at(lines, lines->at);
	lines->at += lines->unit_size;
	return unit > 0x10ffff ? bad_encoding(lines) : (int)unit;
}

/* Returns the next code point of a UTF-16 or UTF-32 file, or the next byte of any other. */
static inline int next_code(struct lines *lines)
{
	int high, low;

	if (lines->unit_size == 1 && lines->at < lines->end)
		return lines->block[lines->at++];
	high = next_unit(lines);
	if (high < 0xd800 || high > 0xdfff)
		return high;
	low = next_unit(lines);
	if (low == FAILED)
		return FAILED;
	if (high >= 0xdc00 || low < 0xdc00 || low > 0xdfff)
		return bad_encoding(lines);
	return 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00);
}

static void append_utf8(struct lines *lines, int code)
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

/*
 * Append, a word at a time, the printable ASCII that comes next. It needs no decoding and no
 * check, and most lines have nothing else. What is left near a limit goes byte by byte.
 */
static void append_ascii(struct lines *lines)
{
	size_t most = lines->end - lines->at, len = 0;
	const __u8 *from = lines->block + lines->at;
	char *to = lines->text + lines->len;

	if (most > LINE_BYTES_MAX - lines->len)
		most = LINE_BYTES_MAX - lines->len;
	for (; len + 8 <= most; len += 8) {
		__u64 word = load_word(from + len), others = le64toh(word);

		/* A borrow can mark a byte wrongly, but only after one that is rightly marked. */
		others = ((others - EACH_BYTE(' ')) | others) & EACH_BYTE(0x80);
		memcpy(to + len, &word, sizeof(word));
		if (others) {
			len += __builtin_ctzll(others) / 8;
			break;
		}
	}
	lines->len += len;
	lines->at += len;
}

static bool ends_line(int code)
{
	return code == '\n' || code == '\r' || code == END_OF_FILE;
}

/*
 * Skip the rest of a bad line. This waits until the next line is asked for, so that an
 * endless line is refused at once.
 */
static int finish_bad_line(struct lines *lines)
{
	int code;

	do {
		code = next_code(lines);
	} while (code != FAILED && !ends_line(code));
	lines->after_cr = code == '\r';
	return code == FAILED ? FAILED : 0;
}

static int take_line(struct lines *lines)
{
	int code = next_code(lines);

	if (code == '\n' && lines->after_cr)
		code = next_code(lines);
	if (code == END_OF_FILE)
		return 0;

	for (; !ends_line(code); code = next_code(lines)) {
		if (code == FAILED)
			return FAILED;
		if (!code)
			return lines_fail(lines,
					  "a NUL byte: is this text? In a key, write it as \\x00 within double quotes");
		append_utf8(lines, code);
		if (lines->len > LINE_BYTES_MAX)
			return lines_fail(lines,
					  "the line is longer than %d bytes; put one key on each line",
					  LINE_BYTES_MAX);

		/* Drop a byte-order mark on any line, because people join files with cat. */
		if (lines->len == 3 && !memcmp(lines->text, BYTE_ORDER_MARK, 3))
			lines->len = 0;
		if (lines->unit_size == 1 && code < 0x80)
			append_ascii(lines);
	}
	lines->after_cr = code == '\r';
	lines->open_ended = code == END_OF_FILE;
	return 1;
}

/*
 * Read the next line. Returns 1, or 0 at the end of the file. After a failure that
 * is not fatal, it may be called again for the line after the bad one.
 */
int lines_next(struct lines *lines)
{
	int ret = lines->unfinished ? finish_bad_line(lines) : 0;

	lines->number++;
	lines->len = 0;
	if (!lines->unit_size)
		ret = read_first_block(lines);
	if (!ret)
		ret = take_line(lines);
	lines->unfinished = ret < 0;
	lines->text[lines->len] = '\0';
	return ret;
}
