/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers, names, words and UTF-8. */
#ifndef RTRIE_FORMAT_TEXT_H
#define RTRIE_FORMAT_TEXT_H

#include <stdbool.h>
#include <string.h>
#include <librtrie.h>

#include "chars.h"

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#define __printf(string, first)	__attribute__((__format__(__printf__, string, first)))

#define BLANKS		" \t"
#define DIGITS		"0123456789"

bool parse_number(const char *text, __u64 *number);
bool parse_value(const char *text, __u64 *value);
bool parse_kind(const char *text, enum rtrie_kind *kind);
const char *kind_name(enum rtrie_kind kind);
bool is_table_name(const char *name);
bool is_address(const char *text, size_t len);

size_t trim_end(char *text, size_t len);
bool ends_with(const char *text, const char *end);
bool is_among(const char *word, size_t len, const char *words);
__u32 hash_text(const char *text, size_t len);

bool is_control(__u32 code);
bool is_utf8(const char *text, size_t len);
bool is_printable(const char *text, size_t len);

static inline bool is_ascii(const char *text)
{
	return !has_any(text, CH_HIGH);
}

static inline bool is_one_word(const char *text)
{
	return !has_any(text, CH_BLANK);
}

static inline char *skip_blanks(const char *text)
{
	return (char *)text + span(text, CH_BLANK);
}

/* The letters, digits and hyphens at the start of @text. */
static inline size_t keyword_length(const char *text)
{
	return span(text, CH_LETTER | CH_DIGIT | CH_HYPHEN);
}

/* Cut the next word out of *@text, and advance past it. Returns "" after the last word. */
static inline char *take_word(char **text)
{
	char *word = skip_blanks(*text), *end = word + span_until(word, CH_BLANK);

	*text = skip_blanks(end);
	*end = '\0';
	return word;
}

/* starts_with(), ends_with() and is_among() ignore case. */
static inline bool starts_with(const char *text, const char *start)
{
	for (; *start; text++, start++) {
		if (lower(*text) != lower(*start))
			return false;
	}
	return true;
}

#endif /* RTRIE_FORMAT_TEXT_H */
