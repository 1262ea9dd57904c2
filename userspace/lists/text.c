// SPDX-License-Identifier: GPL-2.0
/* Helpers for the numbers, names and words in files. */
#include <arpa/inet.h>
#include <ctype.h>
#include <string.h>

#include "../utf8.h"
#include "text.h"
#include "word.h"

/* Accept only decimal or 0x hex. strtoull() allows a sign, and reads 010 as 8. */
bool parse_number(const char *text, __u64 *number)
{
	bool hex = starts_with(text, "0x");
	__u64 sum = 0;

	text += hex ? 2 : 0;
	do {
		bool decimal = class_of(*text) & CH_DIGIT;
		__u64 digit = decimal ? *text - '0' : lower(*text) - 'a' + 10;

		if (!decimal && !(hex && isxdigit((__u8)*text)))
			return false;
		if (__builtin_mul_overflow(sum, hex ? 16U : 10U, &sum) ||
		    __builtin_add_overflow(sum, digit, &sum))
			return false;
	} while (*++text);
	*number = sum;
	return true;
}

bool parse_value(const char *text, __u64 *value)
{
	if (*text != 'n' || strcmp(text, "nomatch"))
		return parse_number(text, value);
	*value = RTRIE_NOMATCH;
	return true;
}

/* IPv4, or IPv6, which may name its interface after a '%'. */
bool is_address(const char *text, size_t len)
{
	char address[INET6_ADDRSTRLEN];
	struct in6_addr parsed;
	const char *percent;

	if (!len || (!(class_of(*text) & CH_DIGIT) && !memchr(text, ':', len)))
		return false;
	percent = memchr(text, '%', len);
	if (percent)
		len = percent - text;
	if (len >= sizeof(address))
		return false;
	*(char *)mempcpy(address, text, len) = '\0';
	return inet_pton(strchr(address, ':') ? AF_INET6 : AF_INET, address, &parsed) > 0;
}

/* Cut the blanks off the end of @text, which has @len bytes. Returns how many are left. */
size_t trim_end(char *text, size_t len)
{
	while (len && class_of(text[len - 1]) & CH_BLANK)
		text[--len] = '\0';
	return len;
}

bool ends_with(const char *text, const char *end)
{
	size_t len = strlen(text);

	return len >= strlen(end) && starts_with(text + len - strlen(end), end);
}

/* Whether the @len bytes of @word are in @words, a list separated by single spaces. */
bool is_among(const char *word, size_t len, const char *words)
{
	while (*words) {
		size_t same = 0;

		while (same < len && words[same] > ' ' && lower(words[same]) == lower(word[same]))
			same++;
		words += same;
		if (same == len && *words <= ' ')
			return true;
		while (*words && *words++ != ' ')
			;
	}
	return false;
}

static __u64 mix(__u64 hash, __u64 word)
{
	hash = (hash ^ (word | EACH_BYTE('a' - 'A'))) * 0x9e3779b97f4a7c15;
	return hash ^ hash >> 32;
}

/* A hash that takes capitals for small letters. Its last word may overlap the one before. */
__u32 hash_text(const char *text, size_t len)
{
	__u64 hash = len, last = 0;

	if (len >= sizeof(last)) {
		for (size_t at = 0; at < len - sizeof(last); at += sizeof(last))
			hash = mix(hash, load_word(text + at));
		last = load_word(text + len - sizeof(last));
	} else {
		while (len--)
			last = last << 8 | (__u8)text[len];
	}
	return mix(hash, last);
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

bool is_utf8(const char *text, size_t len)
{
	return all_valid(text, len, true);
}

bool is_printable(const char *text, size_t len)
{
	return all_valid(text, len, false);
}
