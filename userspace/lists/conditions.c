// SPDX-License-Identifier: GPL-2.0
/*
 * The parts of an Adblock list between "!#if CONDITION", "!#else" and "!#endif". A condition
 * combines names of browsers and blockers with "!", "&&", "||" and parentheses. We are none
 * of those, so every name but "true" is false.
 */
#include <string.h>

#include "formats.h"

/* Parentheses that are nested more deeply make a condition false. */
#define NESTING_MAX	32

static bool take(const char **text, const char *token)
{
	*text = skip_blanks(*text);
	if (!starts_with(*text, token))
		return false;
	*text += strlen(token);
	return true;
}

static bool take_any_of(const char **text, int nesting);

static bool take_term(const char **text, int nesting)
{
	bool negated = false, value;

	while (take(text, "!"))
		negated = !negated;
	if (nesting < NESTING_MAX && take(text, "(")) {
		value = take_any_of(text, nesting + 1);
		take(text, ")");
	} else {
		size_t len = span(*text, CH_LETTER | CH_DIGIT | CH_UNDERSCORE);

		value = is_among(*text, len, "true");
		*text += len;
	}
	return value != negated;
}

static bool take_any_of(const char **text, int nesting)
{
	bool any = false;

	do {
		bool all = true;

		do {
			all &= take_term(text, nesting);
		} while (take(text, "&&"));
		any |= all;
	} while (take(text, "||"));
	return any;
}

static bool holds(const char *condition)
{
	return take_any_of(&condition, 0) && !*skip_blanks(condition);
}

/* Take note of @text if it is one of the three directives. */
void follow_condition(struct conditions *conditions, const char *text)
{
	size_t len;

	if (text[0] != '!' || text[1] != '#')
		return;
	text += 2;
	len = span(text, CH_LETTER);

	if (is_among(text, len, "if")) {
		conditions->open++;
		if (!conditions->failed && !holds(text + len))
			conditions->failed = conditions->open;
	} else if (conditions->open && is_among(text, len, "else endif")) {
		bool ends = is_among(text, len, "endif");

		if (conditions->failed == conditions->open)
			conditions->failed = 0;
		else if (!conditions->failed && !ends)
			conditions->failed = conditions->open;
		conditions->open -= ends;
	}
}
