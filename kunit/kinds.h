/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What each kind of trie means by a key, said plainly and apart from the module's
 * code. The tests of the device use this too, so it also compiles in user space.
 */
#ifndef _RTRIE_KUNIT_KINDS_H
#define _RTRIE_KUNIT_KINDS_H

#include <linux/rtrie.h>
#ifdef __KERNEL__
#include <linux/string.h>
#else
#include <stdbool.h>
#include <string.h>
#endif

struct str {
	const __u8 *bytes;
	unsigned int len;
};

static inline struct str str(const char *text)
{
	return (struct str){ (const __u8 *)text, strlen(text) };
}

static inline bool str_equal(struct str a, struct str b)
{
	return a.len == b.len && (!a.len || !memcmp(a.bytes, b.bytes, a.len));
}

static inline bool kind_from_right(enum rtrie_kind kind)
{
	return kind == RTRIE_KIND_DOMAIN || kind == RTRIE_KIND_SUFFIX;
}

/* Write @key to @buf, which may be where it is, as a trie would store it. */
static inline struct str kind_normalize(enum rtrie_kind kind, struct str key, __u8 *buf)
{
	unsigned int len = key.len, i;

	if (len)
		memmove(buf, key.bytes, len);
	while (kind == RTRIE_KIND_PATH && len > 1 && buf[len - 1] == '/')
		len--;
	if (kind == RTRIE_KIND_DOMAIN) {
		if (len && buf[len - 1] == '.')
			len--;
		for (i = 0; i < len; i++)
			if (buf[i] >= 'A' && buf[i] <= 'Z')
				buf[i] |= 0x20;
	}
	return (struct str){ buf, len };
}

/* Where @byte stands in the kind's alphabet. */
static inline __u8 kind_weight(enum rtrie_kind kind, __u8 byte)
{
	if (kind != RTRIE_KIND_DOMAIN || byte > '.')
		return byte;
	return byte == '.' ? 0 : byte + 1;
}

/* The weight of the byte that is read after @i others. */
static inline __u8 kind_char(enum rtrie_kind kind, struct str key, unsigned int i)
{
	return kind_weight(kind, key.bytes[kind_from_right(kind) ? key.len - 1 - i : i]);
}

static inline int kind_compare(enum rtrie_kind kind, struct str a, struct str b)
{
	unsigned int i;

	for (i = 0; i < a.len && i < b.len; i++) {
		int order = kind_char(kind, a, i) - kind_char(kind, b, i);

		if (order)
			return order;
	}
	return (int)a.len - (int)b.len;
}

/* Both are normalized. */
static inline bool kind_covers(enum rtrie_kind kind, struct str rule, struct str key)
{
	unsigned int rest = key.len - rule.len;

	if (!rule.len)
		return true;
	if (rule.len > key.len)
		return false;
	if (kind == RTRIE_KIND_DOMAIN)
		return (!rest || key.bytes[rest - 1] == '.' || rule.bytes[0] == '.') &&
		       !memcmp(key.bytes + rest, rule.bytes, rule.len);
	if (kind == RTRIE_KIND_SUFFIX)
		return !memcmp(key.bytes + rest, rule.bytes, rule.len);
	if (kind == RTRIE_KIND_PATH && rest && key.bytes[rule.len] != '/' &&
	    !str_equal(rule, str("/")))
		return false;
	return !memcmp(key.bytes, rule.bytes, rule.len);
}

#endif /* _RTRIE_KUNIT_KINDS_H */
