/* SPDX-License-Identifier: GPL-2.0 */
/* Lines of KEY<TAB>VALUE, rtrie's own form. */
#ifndef RTRIE_FORMAT_KEYFILE_H
#define RTRIE_FORMAT_KEYFILE_H

#include "reader.h"

/* The most that format_entry() writes. */
#define ENTRY_TEXT_SIZE	(4 * RTRIE_KEY_MAX + 32)

int parse_quoted(struct reader *reader, char *text);
int parse_key_line(struct reader *reader, char *text);
size_t format_key(const char *key, size_t len, enum rtrie_kind kind, char *out);
size_t format_entry(const char *key, size_t len, __u64 value, enum rtrie_kind kind, char *out);

#endif /* RTRIE_FORMAT_KEYFILE_H */
