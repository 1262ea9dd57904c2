/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Classes of bytes, and scanning text by them. Lines and words are so short that strspn()
 * and its kin spend longer on setting out than on the search.
 */
#ifndef RTRIE_LISTS_CHARS_H
#define RTRIE_LISTS_CHARS_H

#include <stdbool.h>
#include <stddef.h>
#include <linux/types.h>

/* Each byte has exactly one of these bits. A set of classes is a __u32. */
enum {
	CH_NUL		= 1 << 0,
	CH_LINE_END	= 1 << 1,	/* CR and LF */
	CH_TAB		= 1 << 2,
	CH_CONTROL	= 1 << 3,	/* the rest of C0, and DEL */
	CH_HIGH		= 1 << 4,	/* not ASCII */
	CH_SPACE	= 1 << 5,
	CH_DIGIT	= 1 << 6,
	CH_CAPITAL	= 1 << 7,
	CH_SMALL	= 1 << 8,
	CH_HYPHEN	= 1 << 9,
	CH_UNDERSCORE	= 1 << 10,
	CH_DOT		= 1 << 11,
	CH_SLASH	= 1 << 12,
	CH_BACKSLASH	= 1 << 13,
	CH_COLON	= 1 << 14,
	CH_SEMICOLON	= 1 << 15,
	CH_COMMA	= 1 << 16,
	CH_EQUALS	= 1 << 17,
	CH_HASH		= 1 << 18,
	CH_DOLLAR	= 1 << 19,
	CH_BAR		= 1 << 20,
	CH_CARET	= 1 << 21,
	CH_PAREN	= 1 << 22,	/* the opening one */
	CH_WILDCARD	= 1 << 23,	/* '*' and '?' */
	CH_MARKUP	= 1 << 24,	/* '<', '>' and '`' */
	CH_OTHER	= 1 << 25,

	CH_BLANK	= CH_SPACE | CH_TAB,
	CH_LETTER	= CH_CAPITAL | CH_SMALL,
	CH_LABEL	= CH_LETTER | CH_DIGIT | CH_HYPHEN | CH_UNDERSCORE,
	CH_HOST		= CH_LABEL | CH_DOT,
	CH_UNPRINTABLE	= CH_NUL | CH_LINE_END | CH_TAB | CH_CONTROL | CH_HIGH,
};

extern const __u32 char_classes[256];

static inline __u32 class_of(char c)
{
	return char_classes[(__u8)c];
}

/* The set of classes that the @len bytes of @text have. */
static inline __u32 classes_of(const char *text, size_t len)
{
	__u32 classes = 0;

	for (size_t at = 0; at < len; at++)
		classes |= class_of(text[at]);
	return classes;
}

/* How many bytes at the start of the C string @text are in one of the @classes. */
static inline size_t span(const char *text, __u32 classes)
{
	size_t len = 0;

	while (class_of(text[len]) & classes & ~CH_NUL)
		len++;
	return len;
}

/* And how many are in none of them. */
static inline size_t span_until(const char *text, __u32 classes)
{
	return span(text, ~classes);
}

/* Whether all of @text is in the @classes. This is true of an empty text. */
static inline bool is_made_of(const char *text, __u32 classes)
{
	return !text[span(text, classes)];
}

static inline bool has_any(const char *text, __u32 classes)
{
	return text[span_until(text, classes)];
}

static inline char lower(char c)
{
	return c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c;
}

#endif /* RTRIE_LISTS_CHARS_H */
