/* SPDX-License-Identifier: GPL-2.0 */
/* Words and addresses in a line. */
#ifndef RTRIE_LISTS_TEXT_H
#define RTRIE_LISTS_TEXT_H

#include "chars.h"
#include "lists.h"

#define BLANKS		" \t"
#define DIGITS		"0123456789"

bool is_address(const char *text, size_t len);
bool ends_with(const char *text, const char *end);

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

#endif /* RTRIE_LISTS_TEXT_H */
