// SPDX-License-Identifier: GPL-2.0
/* The rules of enum rtrie_kind, for the brute-force answers. */
#include "kinds.h"

struct shown show(struct str key)
{
	struct shown shown;

	snprintf(shown.text, sizeof(shown.text), "%*pE", (int)key.len, key.bytes);
	return shown;
}

/* Write @key to @buf, which may be where it is, as a trie would store it. */
struct str kind_normalize(enum rtrie_kind kind, struct str key, u8 *buf)
{
	unsigned int len = key.len, i;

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
u8 kind_weight(enum rtrie_kind kind, u8 byte)
{
	if (kind != RTRIE_KIND_DOMAIN || byte > '.')
		return byte;
	return byte == '.' ? 0 : byte + 1;
}

/* The weight of the byte that is read after @i others. */
u8 kind_char(enum rtrie_kind kind, struct str key, unsigned int i)
{
	return kind_weight(kind, key.bytes[kind == RTRIE_KIND_DOMAIN ? key.len - 1 - i : i]);
}

int kind_compare(enum rtrie_kind kind, struct str a, struct str b)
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
bool kind_covers(enum rtrie_kind kind, struct str rule, struct str key)
{
	unsigned int rest = key.len - rule.len;

	if (!rule.len)
		return true;
	if (rule.len > key.len)
		return false;
	if (kind == RTRIE_KIND_DOMAIN)
		return (!rest || key.bytes[rest - 1] == '.') &&
		       !memcmp(key.bytes + rest, rule.bytes, rule.len);
	if (kind == RTRIE_KIND_PATH && rest && key.bytes[rule.len] != '/' &&
	    !str_equal(rule, str("/")))
		return false;
	return !memcmp(key.bytes, rule.bytes, rule.len);
}
