// SPDX-License-Identifier: GPL-2.0
/* Helpers for the numbers, names and words in files and arguments. */
#include <arpa/inet.h>
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"
#include "utf8.h"

/* Accept only decimal or 0x hex. By itself, strtoull() allows a sign and reads 010 as 8. */
bool parse_number(const char *text, __u64 *number)
{
	bool hex = !strncasecmp(text, "0x", 2);
	const char *digits = hex ? text + 2 : text;

	if (!*digits || !is_made_of(digits, hex ? DIGITS "abcdefABCDEF" : DIGITS))
		return false;
	errno = 0;
	*number = strtoull(digits, NULL, hex ? 16 : 10);
	return !errno;
}

bool parse_value(const char *text, __u64 *value)
{
	if (strcmp(text, "nomatch"))
		return parse_number(text, value);
	*value = RTRIE_NOMATCH;
	return true;
}

static const char *const kinds[] = {
	[RTRIE_KIND_BYTES] = "bytes",
	[RTRIE_KIND_PATH] = "path",
	[RTRIE_KIND_DOMAIN] = "domain",
};

bool parse_kind(const char *text, enum rtrie_kind *kind)
{
	for (*kind = 0; *kind < ARRAY_SIZE(kinds); (*kind)++) {
		if (!strcmp(text, kinds[*kind]))
			return true;
	}
	return false;
}

const char *kind_name(enum rtrie_kind kind)
{
	return kind < ARRAY_SIZE(kinds) ? kinds[kind] : "unknown";
}

bool is_table_name(const char *name)
{
	size_t len = strspn(name, LETTERS DIGITS "_.-");

	return len && len < RTRIE_NAME_SIZE && !name[len] && *name != '-';
}

/* IPv4, or IPv6, which may name its interface after a '%'. */
bool is_address(const char *text, size_t len)
{
	const char *percent = memchr(text, '%', len);
	char address[INET6_ADDRSTRLEN] = "";
	struct in6_addr parsed;

	if (percent)
		len = percent - text;
	if (len >= sizeof(address))
		return false;
	memcpy(address, text, len);
	return inet_pton(strchr(address, ':') ? AF_INET6 : AF_INET, address, &parsed) > 0;
}

char *skip_blanks(const char *text)
{
	return (char *)text + strspn(text, BLANKS);
}

/* Returns the length that is left. */
size_t trim_end(char *text)
{
	size_t len = strlen(text);

	while (len && strchr(BLANKS, text[len - 1]))
		text[--len] = '\0';
	return len;
}

/* Cut the next word out of *@text, and advance past it. Returns "" after the last word. */
char *take_word(char **text)
{
	char *word = skip_blanks(*text), *end = word + strcspn(word, BLANKS);

	*text = skip_blanks(end);
	*end = '\0';
	return word;
}

/* The letters, digits and hyphens at the start of @text. strspn() is slow for so many. */
size_t keyword_length(const char *text)
{
	size_t len = 0;

	while (isalnum((__u8)text[len]) || text[len] == '-')
		len++;
	return len;
}

bool is_one_word(const char *text)
{
	return !strpbrk(text, BLANKS);
}

/* Whether all characters of @text are in @set. This is true of an empty text. */
bool is_made_of(const char *text, const char *set)
{
	return !text[strspn(text, set)];
}

/* starts_with(), ends_with() and is_among() ignore case. */
bool starts_with(const char *text, const char *start)
{
	return !strncasecmp(text, start, strlen(start));
}

bool ends_with(const char *text, const char *end)
{
	size_t len = strlen(text);

	return len >= strlen(end) && !strcasecmp(text + len - strlen(end), end);
}

/* Whether the @len bytes of @word are in @words, a list separated by single spaces. */
bool is_among(const char *word, size_t len, const char *words)
{
	for (const char *end; *words; words = end + !!*end) {
		end = strchrnul(words, ' ');
		if ((size_t)(end - words) == len && !strncasecmp(word, words, len))
			return true;
	}
	return false;
}

/* The hash FNV-1a, which takes capitals for small letters. */
__u32 hash_text(const char *text, size_t len)
{
	__u32 hash = 2166136261;

	while (len--)
		hash = (hash ^ tolower((__u8)*text++)) * 16777619;
	return hash;
}

/* Whether a terminal may act on @code, which is so for C0, DEL and C1. */
bool is_control(__u32 code)
{
	return code < 0x20 || (code >= 0x7f && code < 0xa0);
}

static bool all_valid(const char *text, size_t len, bool allow_controls)
{
	__u32 code;

	for (size_t at = 0, size; at < len; at += size) {
		size = utf8_decode(text + at, len - at, &code);
		if (!size || (!allow_controls && is_control(code)))
			return false;
	}
	return true;
}

bool is_ascii(const char *text)
{
	while (*text && isascii(*text))
		text++;
	return !*text;
}

bool is_utf8(const char *text, size_t len)
{
	return all_valid(text, len, true);
}

bool is_printable(const char *text, size_t len)
{
	return all_valid(text, len, false);
}
