/* SPDX-License-Identifier: GPL-2.0 */
/* Quotes and escapes. */
#ifndef RTRIE_FORMAT_QUOTE_H
#define RTRIE_FORMAT_QUOTE_H

#include "lines.h"

/* The most bytes that escape_char() writes, including the NUL. */
#define ESCAPE_SIZE	5

/* show() cuts a text off after SHOWN_MAX bytes, and its result fits in SHOWN_SIZE. */
#define SHOWN_MAX	200
#define SHOWN_SIZE	(4 * SHOWN_MAX + 8)

size_t escape_char(const char *text, size_t len, char out[ESCAPE_SIZE]);
size_t quote(const char *text, size_t len, char *out);
int unquote(struct lines *lines, char **text);
const char *show(const char *text, size_t len);
const char *show_string(const char *text);

#endif /* RTRIE_FORMAT_QUOTE_H */
