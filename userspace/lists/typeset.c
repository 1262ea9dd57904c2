// SPDX-License-Identifier: GPL-2.0
/*
 * Names that have been pasted from a word processor or a web page. Their quotes, bullets and
 * dashes are symbols to IDNA, which would make of each a valid name that nobody asks for.
 */
#include "../utf8.h"
#include "text.h"
#include "typeset.h"

#define MIDDLE_DOT 0xb7

static bool is_dash(__u32 code)
{
	return (code >= 0x2010 && code <= 0x2015) || code == 0x2212;
}

/* Quotes, bullets, arrows and the like. The last are the bullets of Word's symbol fonts. */
static bool is_mark(__u32 code)
{
	static const __u32 ranges[][2] = {
		{ 0xab, 0xab }, { 0xb4, 0xb4 }, { 0xbb, 0xbb }, { 0x2016, 0x2027 },
		{ 0x2030, 0x205e }, { 0x2190, 0x2192 }, { 0x2219, 0x2219 }, { 0x25a0, 0x25ff },
		{ 0x27a2, 0x27a4 }, { 0x3008, 0x3011 }, { 0xf0a7, 0xf0b7 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(ranges); i++) {
		if (code >= ranges[i][0] && code <= ranges[i][1])
			return true;
	}
	return false;
}

/* The bytes of the mark, dash or middle dot at the start of @text, or 0. */
static size_t ornament_at(const char *text)
{
	__u32 code = 0;
	size_t size = *text ? utf8_decode(text, strnlen(text, 4), &code) : 0;

	return size && (is_mark(code) || is_dash(code) || code == MIDDLE_DOT) ? size : 0;
}

static const char *skip_ornaments(const char *text)
{
	for (size_t size; (size = ornament_at(text));)
		text += size;
	return text;
}

/* Skip a bullet and the blanks after it, if more follows. */
char *skip_bullet(char *text)
{
	const char *end = skip_ornaments(text);

	return end > text && skip_blanks(end) > end ? skip_blanks(end) : text;
}

/*
 * Copy @name, which is UTF-8, to @out without the marks at its ends, and with hyphens for
 * its dashes. @out is never longer. Returns NULL, or else what is wrong.
 */
const char *undo_typesetting(const char *name, char *out)
{
	char *to = out;

	for (name = skip_ornaments(name); *skip_ornaments(name);) {
		__u32 code = 0;
		size_t size = utf8_decode(name, strnlen(name, 4), &code) ?: 1;

		if (is_mark(code))
			return "it has a quote or a bullet inside";
		if (!is_dash(code)) {
			to = mempcpy(to, name, size);
		} else {
			/* Two hyphens become one dash. */
			bool after_xn = to - out >= 2 && !strncasecmp(to - 2, "xn", 2) &&
					(to - out == 2 || to[-3] == '.');

			to = stpcpy(to, after_xn ? "--" : "-");
		}
		name += size;
	}
	*to = '\0';
	return NULL;
}
