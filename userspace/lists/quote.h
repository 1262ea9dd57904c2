/* SPDX-License-Identifier: GPL-2.0 */
/* Quotes and escapes. */
#ifndef RTRIE_LISTS_QUOTE_H
#define RTRIE_LISTS_QUOTE_H

#include "lists.h"

size_t quote(const char *text, size_t len, char *out);
int unquote(struct lines *lines, char **text);

#endif /* RTRIE_LISTS_QUOTE_H */
