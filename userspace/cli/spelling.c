// SPDX-License-Identifier: GPL-2.0
/* Measuring how close a mistyped word is to a command. */
#include <ctype.h>
#include <string.h>

#include "cli.h"

static bool same(char a, char b)
{
	return tolower((__u8)a) == tolower((__u8)b);
}

/* A typo adds, drops or replaces a letter, or exchanges two neighbours. */
static bool is_within(const char *typed, const char *word, unsigned int typos)
{
	while (*typed && same(*typed, *word)) {
		typed++;
		word++;
	}
	if (!*typed || !*word)
		return strlen(typed) + strlen(word) <= typos;
	if (!typos--)
		return false;
	return is_within(typed + 1, word, typos) || is_within(typed, word + 1, typos) ||
	       is_within(typed + 1, word + 1, typos) ||
	       (same(typed[0], word[1]) && same(typed[1], word[0]) &&
		is_within(typed + 2, word + 2, typos));
}

/* Returns a lower number for a closer match, or TOO_FAR. Short words allow fewer typos. */
unsigned int typing_distance(const char *typed, const char *word)
{
	size_t len = strlen(typed);
	unsigned int max_typos = len > 4 ? 2 : 1;

	for (unsigned int typos = 0; typos <= max_typos; typos++) {
		if (is_within(typed, word, typos))
			return typos;
	}
	if (len > 2 && (!strncasecmp(word, typed, len) || !strncasecmp(typed, word, strlen(word))))
		return max_typos + 1;
	return TOO_FAR;
}
