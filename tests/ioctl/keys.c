// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>

#include "keys.h"

/* Separators, their neighbours in order, the edges of case folding and of signed bytes. */
static const __u8 awkward[] = "aaabb//..-0AZz@[\x7f\x80\xc4\xff";

static __u8 *take_bytes(size_t len)
{
	static __u8 ring[MIB];
	static size_t used;

	if (used + len > sizeof(ring))
		used = 0;
	used += len;
	return &ring[used - len];
}

struct str format_key(const char *format, ...)
{
	char text[128];
	va_list args;
	size_t len;

	va_start(args, format);
	len = vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	CHECK(len < sizeof(text));
	return copy_key((struct str){ (__u8 *)text, len });
}

struct str repeat_key(__u8 byte, __u32 len)
{
	return (struct str){ memset(take_bytes(len), byte, len), len };
}

/* Like "k/3f/a07c1": scattered, and distinct for numbers below 2^28. */
struct str numbered_key(unsigned int number)
{
	__u32 bits = number * 0x9e3779b1;
	struct str key = copy_key(KEY("k/../....."));

	for (__u8 *byte = (__u8 *)key.bytes + key.len - 1; *byte != 'k'; byte--) {
		if (*byte == '.') {
			*byte = "0123456789abcdef"[bits % 16];
			bits /= 16;
		}
	}
	return key;
}

struct str copy_key(struct str key)
{
	return (struct str){ memcpy(take_bytes(key.len), key.bytes, key.len), key.len };
}

static __u8 random_byte(void)
{
	return awkward[random_below(sizeof(awkward))];
}

static struct str fresh_key(void)
{
	bool wide = one_in(4);
	__u32 len = wide ? 1 + random_below(2) : random_below(9);
	__u8 *bytes = take_bytes(len);

	for (__u32 i = 0; i < len; i++)
		bytes[i] = wide ? random_below(256) : random_byte();
	return (struct str){ bytes, len };
}

/* Lengths around each power of two up to the limit, with long shared runs. */
static struct str long_key(void)
{
	__u32 len = (8 << random_below(10)) - 2;
	__u8 *bytes;

	len += random_below(4);
	bytes = memset(take_bytes(len), 'a', len);
	for (unsigned int n = random_below(3); n; n--) {
		__u32 at = random_below(len);

		bytes[at] = random_byte();
	}
	return (struct str){ bytes, len };
}

/* Cuts or extends @key at the end where a table of this kind branches. */
static struct str resize(enum rtrie_kind kind, struct str key, __u32 len)
{
	__u32 kept = len < key.len ? len : key.len;
	bool leftward = kind_from_right(kind);
	__u8 *bytes = take_bytes(len);

	for (__u32 i = 0; i < len; i++) {
		__u8 *byte = &bytes[leftward ? len - 1 - i : i];

		if (i < kept)
			*byte = key.bytes[leftward ? key.len - 1 - i : i];
		else if (i == kept && one_in(2))
			*byte = leftward ? '.' : '/';
		else
			*byte = random_byte();
	}
	return (struct str){ bytes, len };
}

/* The same key to a path or domain table, and another to a table of bytes. */
static struct str respell(enum rtrie_kind kind, struct str key)
{
	__u32 len = key.len + random_below(3);
	__u8 *bytes = memset(take_bytes(len), kind == RTRIE_KIND_DOMAIN ? '.' : '/', len);

	for (__u32 i = 0; i < key.len; i++)
		bytes[i] = kind != RTRIE_KIND_PATH && one_in(2) ? toupper(key.bytes[i]) :
								  key.bytes[i];
	return (struct str){ bytes, len };
}

/* The component or label that covers @key, if it has one. */
static struct str parent(enum rtrie_kind kind, struct str key)
{
	__u32 len = key.len;

	while (len--) {
		if (kind_from_right(kind) ? key.bytes[key.len - 1 - len] == '.' :
					    key.bytes[len] == '/')
			return resize(kind, key, len);
	}
	return copy_key(key);
}

static struct str misspell(struct str key)
{
	__u32 at = random_below(key.len);

	key = copy_key(key);
	if (key.len)
		((__u8 *)key.bytes)[at] = random_byte();
	return key;
}

struct str stored_key(const struct model *model)
{
	return copy_key(model->entries[random_below(model->count)].key);
}

struct str random_key(const struct model *model)
{
	struct str near;

	if (one_in(50))
		return long_key();
	if (!model->count || one_in(4))
		return fresh_key();

	near = stored_key(model);
	switch (random_below(8)) {
	case 0:
		return resize(model->kind, near, random_below(near.len + 1));
	case 1:
	case 2:
		return resize(model->kind, near, near.len + 1 + random_below(4));
	case 3:
		return respell(model->kind, near);
	case 4:
		return parent(model->kind, near);
	case 5:
		return misspell(near);
	default:
		return near;
	}
}

struct range random_range(const struct model *model)
{
	struct range range = { .flags = random_below(2 * RTRIE_LIST_COUNT) };

	if (one_in(2))
		range.prefix = random_key(model);
	if (range.flags & RTRIE_LIST_AFTER)
		range.after = random_key(model);
	if (range.flags & RTRIE_LIST_BEFORE)
		range.before = random_key(model);
	if (one_in(2))
		range.limit = 1 + random_below(12);

	/* Independent bounds seldom fall inside a prefix. */
	if (range.flags & RTRIE_LIST_AFTER && one_in(3))
		range.prefix = parent(model->kind, range.after);
	else if (range.flags & RTRIE_LIST_BEFORE && one_in(3))
		range.prefix = parent(model->kind, range.before);
	return range;
}
