// SPDX-License-Identifier: GPL-2.0
/* Quotes and escapes, which let any bytes stand in a file of keys or in a message. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../utf8.h"
#include "quote.h"

/* escaped[i] is written as a backslash followed by escapes[i]. */
static const char escaped[] = "\t\n\\\"";
static const char escapes[] = "tn\\\"";

/* Write the first character of @text as it looks within quotes. Returns the bytes used up. */
size_t escape_char(const char *text, size_t len, char out[ESCAPE_SIZE])
{
	const char *special = *text ? strchr(escaped, *text) : NULL;
	__u32 code;
	size_t size = utf8_decode(text, len, &code);

	if (special) {
		snprintf(out, ESCAPE_SIZE, "\\%c", escapes[special - escaped]);
		return 1;
	}
	if (!size || is_control(code) || code == 0xfeff) {
		snprintf(out, ESCAPE_SIZE, "\\x%02x", (__u8)*text);
		return 1;
	}
	memcpy(out, text, size);
	out[size] = '\0';
	return size;
}

/* @out needs 4 * @len + 3 bytes. Returns the length of the C string put there. */
size_t quote(const char *text, size_t len, char *out)
{
	char *end = stpcpy(out, "\"");

	for (size_t at = 0; at < len; end += strlen(end))
		at += escape_char(text + at, len - at, end);
	return stpcpy(end, "\"") - out;
}

/*
 * Decode, in place, the quoted key that starts at *@text, and move *@text past it.
 * Returns the key's length.
 */
int unquote(struct lines *lines, char **text)
{
	char *start = *text, *to = start, *from = start + 1;

	while (*from != '"') {
		const char *escape;

		if (!*from || (*from == '\\' && !from[1]))
			return lines_fail(lines,
					  "no closing quote; a key that starts with \" is written \"\\\"...\"");
		if (*from != '\\') {
			*to++ = *from++;
			continue;
		}

		escape = strchr(escapes, from[1]);
		if (escape || from[1] == 'r') {
			*to++ = escape ? escaped[escape - escapes] : '\r';
			from += 2;
		} else if (from[1] == 'x' && isxdigit((__u8)from[2]) && isxdigit((__u8)from[3])) {
			char digits[] = { from[2], from[3], '\0' };

			*to++ = strtol(digits, NULL, 16);
			from += 4;
		} else {
			return lines_fail(lines,
					  "bad escape %s; within quotes use \\t, \\n, \\\\, \\\" or \\xHH",
					  show(from, 2));
		}
	}
	*text = from + 1;
	return to - start;
}

/* Returns @text in quotes, safe to print in a message. The last three results stay valid. */
const char *show(const char *text, size_t len)
{
	static char shown[3][SHOWN_SIZE];
	static unsigned int turn;
	char *out = shown[turn++ % ARRAY_SIZE(shown)];
	size_t part = len < SHOWN_MAX ? len : SHOWN_MAX;
	size_t used;

	if (is_printable(text, part))
		used = snprintf(out, sizeof(*shown), "'%.*s'", (int)part, text);
	else
		used = quote(text, part, out);
	if (part < len)
		stpcpy(out + used, "...");
	return out;
}

const char *show_string(const char *text)
{
	return show(text, strlen(text));
}
