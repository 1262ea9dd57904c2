// SPDX-License-Identifier: GPL-2.0
/*
 * Adblock lists, as DNS blockers read them. A table can hold "[@@]||NAME^[$MODIFIERS]",
 * a name and all below it. Other rules look at URLs, pages, clients or parts of names.
 */
#include <ctype.h>
#include <string.h>

#include "domain.h"
#include "quote.h"
#include "rules.h"

static bool is_heading(const char *text)
{
	return *text == '[' && ends_with(text, "]") &&
	       is_among(text + 1, strspn(text + 1, LETTERS), "Adblock AdGuard uBlock");
}

/* A rule that hides or scripts a part of a page, such as "x.example##.banner". */
static bool is_cosmetic(const char *text)
{
	const char *mark = text + strcspn(text, BLANKS "#$"), *rest;

	if (*mark != '#')
		return starts_with(mark, "$$");
	rest = mark + 1 + strspn(mark + 1, "@?$%");
	if (*rest++ != '#')
		return false;

	/* "###id" selects an element, but "### Title" is a comment. */
	return *rest == '#' ? isalnum((__u8)rest[1]) : !strchr(BLANKS, *rest);
}

/* Whether a dot has something other than dots on both sides. */
static bool has_two_labels(const char *name)
{
	const char *dot = strchr(name + strspn(name, "."), '.');

	return dot && !is_made_of(dot, ".");
}

/*
 * An Adblock list may also hold bare names. Any other word in it, such as ".ad.", is a
 * pattern for part of a URL.
 */
static bool is_url_pattern(const char *text)
{
	if (!is_one_word(text) || is_made_of(text, "*."))
		return false;
	if (starts_with(text, "*."))
		text += 2;
	else if (strchr(text, '.') && !has_two_labels(text))
		return true;

	while (isalnum((__u8)*text) || !isascii(*text) || (*text && strchr("-_.", *text)))
		text++;
	return *text && *text != '#';
}

bool is_adblock_line(const struct reader *reader, const char *text)
{
	if (*text == '#')
		return reader->in_adblock && is_cosmetic(text);
	return *text == '!' || *text == '|' || starts_with(text, "@@") || is_heading(text) ||
	       is_cosmetic(text) || (reader->in_adblock && is_url_pattern(text));
}

static int parse_comment(struct reader *reader, const char *text)
{
	/* We do not follow includes, so rules will be missing. */
	if (starts_with(text, "#include"))
		return raise_note(reader, NOTE_CANNOT_HOLD);

	/*
	 * Some lists write an exception as "!NAME". Warn about that until a line has
	 * shown the file to be an Adblock list.
	 */
	if (!reader->in_adblock && has_two_labels(text) &&
	    !key_notes(RTRIE_KIND_DOMAIN, text, strlen(text)))
		return raise_note(reader, NOTE_NEGATION);
	reader->in_adblock = true;
	return 0;
}

/* Whether a rule with @modifier still blocks every query for its names. */
static bool blocks_all(const char *modifier)
{
	const char *answer;

	if (!starts_with(modifier, "dnsrewrite="))
		return !strcasecmp(modifier, "all");
	answer = strchr(modifier, '=') + 1;
	return is_sinkhole(answer) || is_among(answer, strlen(answer), "NXDOMAIN REFUSED");
}

/*
 * Add the ENTRY_* bits of @modifiers to @flags. Returns false if the rule applies only
 * to some requests, or does not block them.
 */
static bool parse_modifiers(char *modifiers, unsigned int *flags)
{
	while (modifiers) {
		const char *modifier = strsep(&modifiers, ",");

		if (!strcasecmp(modifier, "important"))
			*flags |= ENTRY_IMPORTANT;
		else if (!strcasecmp(modifier, "badfilter"))
			*flags |= ENTRY_CANCEL;
		else if (*flags & ENTRY_EXCEPTION || !blocks_all(modifier))
			return false;
	}
	return true;
}

/* @name follows the "||". */
static int parse_name(struct reader *reader, char *name, unsigned int flags)
{
	char *end = name + strcspn(name, "^|");
	bool closed = *end;

	if (closed && !is_among(end, strlen(end), "^ | ^|"))
		return raise_note(reader, NOTE_CANNOT_HOLD);
	*end = '\0';

	/* Without a "^", "||ads." matches names that start so, and is no top-level domain. */
	if (!closed && (!has_two_labels(name) || ends_with(name, ".")))
		return raise_note(reader, NOTE_CANNOT_HOLD);
	if (add_rule(reader, name, reader->value, flags))
		return -1;
	return closed || reader->raised ? 0 : raise_note(reader, NOTE_OPEN_END);
}

int parse_adblock_line(struct reader *reader, char *text)
{
	unsigned int flags = ENTRY_ADBLOCK;
	char *modifiers, *pattern;

	if (*text == '!')
		return parse_comment(reader, text + 1);
	reader->in_adblock = true;
	if (is_heading(text))
		return 0;
	if (is_cosmetic(text))
		return raise_note(reader, NOTE_CANNOT_HOLD);

	if (starts_with(text, "@@")) {
		flags |= ENTRY_EXCEPTION;
		text += 2;
	}
	modifiers = take_word(&text);
	pattern = strsep(&modifiers, "$");
	if (!parse_modifiers(modifiers, &flags))
		return raise_note(reader, NOTE_CANNOT_HOLD);
	if (!strchr("#!", *text))
		return lines_fail(reader->lines,
				  "%s follows an Adblock rule; put each rule on a line of its own",
				  show_string(text));

	if (is_made_of(pattern, "|^*."))
		return refuse_nameless(reader);
	if (!starts_with(pattern, "||"))
		return raise_note(reader, NOTE_CANNOT_HOLD);
	return parse_name(reader, pattern + 2, flags);
}
