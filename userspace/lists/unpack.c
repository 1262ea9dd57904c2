// SPDX-License-Identifier: GPL-2.0
/*
 * Reading a file that gzip or xz has packed. Both end in a checksum, so one that is cut off
 * or damaged is an error. With NO_UNPACK, for a build without their libraries, none is known.
 */
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "unpack.h"

#ifndef NO_UNPACK
#include <lzma.h>
#include <zlib.h>

static const __u8 gzip_magic[] = { 0x1f, 0x8b, Z_DEFLATED };
static const __u8 xz_magic[] = { 0xfd, '7', 'z', 'X', 'Z', 0 };

/* The files of xz -9 need a quarter of this. */
#define XZ_MEMORY_MAX	(256 << 20)

/* To zlib this means the largest window, and gzip's header. */
#define GZIP_WINDOW	(MAX_WBITS + 16)

/**
 * struct unpacker - a packed file being read
 * @fd: The file.
 * @is_xz: Whether @xz is in use, and not @gzip.
 * @gzip: zlib's state.
 * @xz: liblzma's.
 * @whole: Whether the file may end here.
 * @ended: Whether it has ended.
 * @at: Next byte of @block.
 * @end: Bytes in @block.
 * @block: Packed bytes that have been read ahead.
 */
struct unpacker {
	int fd;
	bool is_xz;
	z_stream gzip;
	lzma_stream xz;
	bool whole;
	bool ended;
	size_t at;
	size_t end;
	__u8 block[UNPACK_BLOCK];
};

/* Whether a file that has these first bytes is packed. */
bool is_packed(const void *start, size_t len)
{
	return (len >= sizeof(gzip_magic) && !memcmp(start, gzip_magic, sizeof(gzip_magic))) ||
	       (len >= sizeof(xz_magic) && !memcmp(start, xz_magic, sizeof(xz_magic)));
}

/* Up to UNPACK_BLOCK bytes at @start have been read already. Returns NULL for lack of memory. */
struct unpacker *unpacker_new(int fd, const void *start, size_t len)
{
	struct unpacker *new = calloc(1, sizeof(*new));
	bool ready;

	if (!new)
		return NULL;
	new->fd = fd;
	new->end = len;
	memcpy(new->block, start, len);
	new->is_xz = *new->block == *xz_magic;
	if (new->is_xz)
		ready = lzma_stream_decoder(&new->xz, XZ_MEMORY_MAX, LZMA_CONCATENATED) == LZMA_OK;
	else
		ready = inflateInit2(&new->gzip, GZIP_WINDOW) == Z_OK;
	if (ready)
		return new;
	free(new);
	return NULL;
}

/* These unpack what they can of the block. They return the bytes put in @out, or -1. */
static ssize_t step_gzip(struct unpacker *unpacker, void *out, size_t size)
{
	z_stream *gzip = &unpacker->gzip;
	int ret;

	if (unpacker->whole && unpacker->ended)
		return 0;
	/* People join packed files with cat. */
	if (unpacker->whole)
		inflateReset(gzip);
	gzip->next_in = unpacker->block + unpacker->at;
	gzip->avail_in = unpacker->end - unpacker->at;
	gzip->next_out = out;
	gzip->avail_out = size;
	ret = inflate(gzip, Z_NO_FLUSH);
	unpacker->at = unpacker->end - gzip->avail_in;
	unpacker->whole = ret == Z_STREAM_END;
	return ret == Z_OK || ret == Z_STREAM_END ? (ssize_t)(size - gzip->avail_out) : -1;
}

static ssize_t step_xz(struct unpacker *unpacker, void *out, size_t size)
{
	lzma_stream *xz = &unpacker->xz;
	lzma_ret ret;

	if (unpacker->whole)
		return 0;
	xz->next_in = unpacker->block + unpacker->at;
	xz->avail_in = unpacker->end - unpacker->at;
	xz->next_out = out;
	xz->avail_out = size;
	ret = lzma_code(xz, unpacker->ended ? LZMA_FINISH : LZMA_RUN);
	unpacker->at = unpacker->end - xz->avail_in;
	unpacker->whole = ret == LZMA_STREAM_END;
	return ret == LZMA_OK || ret == LZMA_STREAM_END ? (ssize_t)(size - xz->avail_out) : -1;
}

/* Like read(2), with the reason for a failure in @error. */
ssize_t unpack(struct unpacker *unpacker, void *out, size_t size, const char **error)
{
	ssize_t got;

	do {
		if (unpacker->at == unpacker->end && !unpacker->ended) {
			got = read(unpacker->fd, unpacker->block, sizeof(unpacker->block));
			if (got < 0) {
				*error = strerror(errno);
				return got;
			}
			unpacker->at = 0;
			unpacker->end = got;
			unpacker->ended = !got;
		}
		got = (unpacker->is_xz ? step_xz : step_gzip)(unpacker, out, size);
	} while (!got && !(unpacker->whole && unpacker->ended));

	*error = unpacker->is_xz ? "the xz data is damaged, cut off, or needs over 256 MiB" :
				   "the gzip data is damaged or cut off";
	return got;
}

void unpacker_free(struct unpacker *unpacker)
{
	if (unpacker && unpacker->is_xz)
		lzma_end(&unpacker->xz);
	else if (unpacker)
		inflateEnd(&unpacker->gzip);
	free(unpacker);
}
#else
#pragma GCC diagnostic ignored "-Wunused-parameter"

bool is_packed(const void *start, size_t len)
{
	return false;
}

struct unpacker *unpacker_new(int fd, const void *start, size_t len)
{
	return NULL;
}

ssize_t unpack(struct unpacker *unpacker, void *out, size_t size, const char **error)
{
	return 0;
}

void unpacker_free(struct unpacker *unpacker)
{
}
#endif
