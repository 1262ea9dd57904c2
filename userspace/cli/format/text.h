/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers, names, words and UTF-8. */
#ifndef RTRIE_FORMAT_TEXT_H
#define RTRIE_FORMAT_TEXT_H

#include <stdbool.h>
#include <librtrie.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#define __printf(string, first)	__attribute__((__format__(__printf__, string, first)))

#define BLANKS		" \t"
#define DIGITS		"0123456789"
#define CAPITALS	"ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define LETTERS		"abcdefghijklmnopqrstuvwxyz" CAPITALS

bool parse_number(const char *text, __u64 *number);
bool parse_value(const char *text, __u64 *value);
bool parse_kind(const char *text, enum rtrie_kind *kind);
const char *kind_name(enum rtrie_kind kind);
bool is_table_name(const char *name);
bool is_address(const char *text, size_t len);

char *skip_blanks(const char *text);
size_t trim_end(char *text);
char *take_word(char **text);
size_t keyword_length(const char *text);
bool is_one_word(const char *text);
bool is_made_of(const char *text, const char *set);
bool starts_with(const char *text, const char *start);
bool ends_with(const char *text, const char *end);
bool is_among(const char *word, size_t len, const char *words);
__u32 hash_text(const char *text, size_t len);

bool is_control(__u32 code);
bool is_ascii(const char *text);
bool is_utf8(const char *text, size_t len);
bool is_printable(const char *text, size_t len);

#endif /* RTRIE_FORMAT_TEXT_H */
