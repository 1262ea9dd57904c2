/* SPDX-License-Identifier: GPL-2.0 */
/* Eight bytes of text at a time, in the order in which they lie in memory. */
#ifndef RTRIE_LISTS_WORD_H
#define RTRIE_LISTS_WORD_H

#include <stdbool.h>
#include <string.h>
#include <linux/types.h>

#define EACH_BYTE(byte)	(0x0101010101010101ULL * (byte))

static inline __u64 load_word(const void *bytes)
{
	__u64 word;

	memcpy(&word, bytes, sizeof(word));
	return word;
}

/* For a few bytes, this is quicker than a call of memcmp(). */
static inline bool same_bytes(const char *a, const char *b, size_t len)
{
	size_t at = 0;

	for (; at + 8 <= len; at += 8) {
		if (load_word(a + at) != load_word(b + at))
			return false;
	}
	while (at < len && a[at] == b[at])
		at++;
	return at == len;
}

/* Returns 1 in each byte that is at least @least, which is ASCII, and 0 in the others. */
static inline __u64 bytes_from(__u64 word, __u8 least)
{
	return (((word & EACH_BYTE(0x7f)) + EACH_BYTE(0x80 - least)) | word) >> 7 & EACH_BYTE(1);
}

#endif /* RTRIE_LISTS_WORD_H */
