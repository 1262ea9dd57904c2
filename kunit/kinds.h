/* SPDX-License-Identifier: GPL-2.0 */
/* What each kind of trie means by a key, said plainly and apart from the module's code. */
#ifndef _RTRIE_KUNIT_KINDS_H
#define _RTRIE_KUNIT_KINDS_H

#include <linux/rtrie.h>
#include <linux/string.h>

struct str {
	const u8 *bytes;
	unsigned int len;
};

static inline struct str str(const char *text)
{
	return (struct str){ (const u8 *)text, strlen(text) };
}

static inline bool str_equal(struct str a, struct str b)
{
	return a.len == b.len && !memcmp(a.bytes, b.bytes, a.len);
}

/* The start of a key, escaped for a failure's message. */
struct shown {
	char text[64];
};

struct shown show(struct str key);
struct str kind_normalize(enum rtrie_kind kind, struct str key, u8 *buf);
u8 kind_weight(enum rtrie_kind kind, u8 byte);
u8 kind_char(enum rtrie_kind kind, struct str key, unsigned int i);
int kind_compare(enum rtrie_kind kind, struct str a, struct str b);
bool kind_covers(enum rtrie_kind kind, struct str rule, struct str key);

#endif /* _RTRIE_KUNIT_KINDS_H */
