/* SPDX-License-Identifier: MIT */
/* libc's decoder depends on the locale, but the meaning of a key must not. */
#ifndef RTRIE_UTF8_H
#define RTRIE_UTF8_H

#include <stddef.h>
#include <linux/types.h>

/*
 * Decode the first character of @text, which is not empty, into @code. Returns
 * its size in bytes, or 0 if it is not valid UTF-8.
 */
static inline size_t utf8_decode(const void *text, size_t len, __u32 *code)
{
	static const __u32 least[] = { [2] = 0x80, [3] = 0x800, [4] = 0x10000 };
	const __u8 *bytes = text;
	size_t size;
	__u32 c;

	*code = bytes[0];
	if (bytes[0] < 0x80)
		return 1;
	if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
		return 0;

	size = 2 + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
	if (size > len)
		return 0;
	c = bytes[0] & (0x7f >> size);
	for (size_t i = 1; i < size; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		c = c << 6 | (bytes[i] & 0x3f);
	}
	if (c < least[size] || c > 0x10ffff || (c >= 0xd800 && c <= 0xdfff))
		return 0;
	*code = c;
	return size;
}

#endif /* RTRIE_UTF8_H */
