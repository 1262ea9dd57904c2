// SPDX-License-Identifier: GPL-2.0
/*
 * Adblock lists, as DNS blockers read them. A table can hold "[@@]PATTERN[$MODIFIERS]" if
 * the pattern fits whole names. Other rules look at URLs, pages, clients or parts of names.
 *
 * "||NAME" with no final "^" lists the name, with a note. $all changes neither a rule nor its
 * rank. Nor does $dnsrewrite with NXDOMAIN, REFUSED, SERVFAIL, NOERROR, or a null or loopback
 * address, also as "NOERROR;A;0.0.0.0". Other rules still apply to the names of a $denyallow.
 *
 * Once a file has had an Adblock line, a word that has no dot, ends in one, or starts with "-"
 * or "_" is taken for a part of a URL, and skipped. Whole names are read as in any list, so
 * ".ads.example" with no "^" also lists ads.example.
 */
#include <stdlib.h>
#include <string.h>

#include "formats.h"

static bool is_heading(const char *text)
{
	return *text == '[' && ends_with(text, "]") &&
	       is_among(text + 1, span(text + 1, CH_LETTER), "Adblock AdGuard AutoProxy uBlock");
}

/* A rule that hides or scripts a part of a page, such as "x.example##.banner". */
static bool is_cosmetic(const struct reader *reader, const char *text)
{
	const char *mark, *rest;

	if (!line_has(reader, CH_HASH | CH_DOLLAR))
		return false;
	mark = text + span_until(text, CH_BLANK | CH_HASH | CH_DOLLAR);
	if (*mark != '#')
		return starts_with(mark, "$$");
	rest = mark + 1 + strspn(mark + 1, "@?$%");
	if (*rest++ != '#')
		return false;

	/* "###id" selects an element, but "### Title" and "####" are comments. */
	return *rest == '#' ? !strchr(BLANKS "#", rest[1]) : !strchr(BLANKS, *rest);
}

/* Whether a dot has something other than dots on both sides. */
static bool has_two_labels(const char *name)
{
	const char *dot = strchr(name + span(name, CH_DOT), '.');

	return dot && !is_made_of(dot, CH_DOT);
}

/* Whether the @len bytes of @word are shaped like "ads.example", ".ads.example" or "*.zip". */
static bool is_whole_name(const char *word, size_t len)
{
	const char *end = word + len, *last = memrchr(word, '.', len);
	const char *first = word + (starts_with(word, "*.") ? 2 : *word == '.');

	if (!last || last == word || last + 1 == end ||
	    !(class_of(last[1]) & (CH_LETTER | CH_HIGH)) ||
	    strchr("-_", *first) || strchr("-_", end[-1]))
		return false;
	while (first < end && class_of(*first) & (CH_HOST | CH_HIGH))
		first++;
	return first == end;
}

/*
 * An Adblock list may also hold names and hosts lines. Any other word in it, such as ".ad."
 * or "-banner-", is a pattern for part of a URL. Only modifiers may have blanks in them.
 */
static bool is_url_pattern(const char *text)
{
	size_t len = span_until(text, CH_BLANK);

	if (text[len])
		return memchr(text, '$', len);
	return !is_nameless(text) && !is_whole_name(text, span_until(text, CH_HASH));
}

/* These patterns can be nothing else, so they need no heading before them. */
static bool is_anchored(const char *text)
{
	return *text == '|' || starts_with(text, "@@") || starts_with(text, "://") ||
	       ((*text == '.' || *text == '*') && has_any(text, CH_CARET | CH_BAR) &&
		is_one_word(text));
}

bool is_adblock_line(const struct reader *reader, const char *text)
{
	if (*text == '#')
		return reader->in_adblock && is_cosmetic(reader, text);
	return *text == '!' || is_anchored(text) || is_heading(text) ||
	       is_cosmetic(reader, text) || (reader->in_adblock && is_url_pattern(text));
}

static int parse_comment(struct reader *reader, const char *text)
{
	/* We do not follow includes, so rules will be missing. */
	if (starts_with(text, "#include"))
		return skip_rule(reader, false);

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

/* Whether $dnsrewrite gives no usable address. @answer is a word, or "CODE;TYPE;VALUE". */
static bool rewrite_blocks(char *answer)
{
	const char *code = strsep(&answer, ";"), *type = strsep(&answer, ";");

	if (is_among(code, strlen(code), "NXDOMAIN REFUSED SERVFAIL"))
		return true;
	if (strcasecmp(code, "NOERROR"))
		return !type && is_sinkhole(code);
	return !type || !*type || (answer && is_sinkhole(answer));
}

/**
 * struct filter - a line that is being parsed
 * @rule: What it says.
 * @important: Whether it has $important.
 * @holes: The argument of $denyallow, or NULL.
 */
struct filter {
	struct rule rule;
	bool important;
	char *holes;
};

/* Returns false if the rule applies only to some requests, or does not block them. */
static bool parse_modifier(struct filter *filter, char *modifier)
{
	if (!strcasecmp(modifier, "badfilter")) {
		filter->rule.flags |= RULE_CANCEL;
		return true;
	}

	/* $badfilter names a rule by its text, with the modifiers in any order. */
	filter->rule.tag += hash_text(modifier, strlen(modifier));
	if (!strcasecmp(modifier, "important"))
		filter->important = true;
	else if (starts_with(modifier, "denyallow=") && !filter->holes)
		filter->holes = strchr(modifier, '=') + 1;
	else if (starts_with(modifier, "dnsrewrite="))
		return !filter->rule.allows && rewrite_blocks(strchr(modifier, '=') + 1);
	else
		return !filter->rule.allows && !strcasecmp(modifier, "all");
	return true;
}

static enum rank rank_of(const struct filter *filter)
{
	if (filter->rule.allows)
		return filter->important ? RANK_IMPORTANT_EXCEPTION : RANK_EXCEPTION;
	if (filter->important)
		return RANK_IMPORTANT;
	return filter->holes ? RANK_WITH_HOLES : RANK_LISTED;
}

/* Skip the anchor of *@pattern, and set @scope. Returns false if it may start inside a label. */
static bool take_anchor(const char **pattern, enum scope *scope)
{
	bool anchored = true;

	*scope = SCOPE_ALONE;
	if (starts_with(*pattern, "||")) {
		*scope = SCOPE_BOTH;
		*pattern += 2;
	} else if (starts_with(*pattern, "://")) {
		*pattern += 3;
	} else if (**pattern == '|') {
		*pattern += 1;
	} else {
		anchored = false;
	}

	if (**pattern == '.' && (!anchored || *scope == SCOPE_BOTH)) {
		*scope = SCOPE_BELOW;
		*pattern += 1;
	} else {
		*scope = take_wildcard(pattern, *scope);
	}
	return anchored || *scope == SCOPE_BELOW;
}

static int parse_pattern(struct reader *reader, char *pattern, struct filter *filter)
{
	bool by_labels = starts_with(pattern, "||"), closed;
	const char *name = pattern;
	char *end;

	filter->rule.tag += hash_text(pattern, strlen(pattern));
	filter->rule.rank = rank_of(filter);
	if (!take_anchor(&name, &filter->rule.scope))
		return skip_rule(reader, filter->rule.allows);

	/* Without a "^", "||ads." matches names that start so, and is no top-level domain. */
	end = pattern + (name - pattern) + span_until(name, CH_CARET | CH_BAR);
	closed = *end;
	if (closed ? !is_among(end, strlen(end), "^ | ^|") :
		     !by_labels || !has_two_labels(name) || ends_with(name, "."))
		return skip_rule(reader, filter->rule.allows);
	*end = '\0';

	if (add_rule_with_holes(reader, name, &filter->rule, filter->holes))
		return -1;
	return closed || reader->raised ? 0 : raise_note(reader, NOTE_OPEN_END);
}

int parse_adblock_line(struct reader *reader, char *text)
{
	struct filter filter = { .rule.allows = starts_with(text, "@@") };
	char *modifiers, *pattern;

	if (*text == '!')
		return parse_comment(reader, text + 1);
	reader->in_adblock = true;
	if (is_heading(text))
		return 0;
	if (is_cosmetic(reader, text))
		return raise_note(reader, NOTE_CANNOT_HOLD);

	text += filter.rule.allows ? 2 : 0;
	modifiers = take_word(&text);
	pattern = strsep(&modifiers, "$");
	while (modifiers) {
		if (!parse_modifier(&filter, strsep(&modifiers, ",")))
			return skip_rule(reader, filter.rule.allows);
	}
	if (!strchr("#!", *text))
		return lines_fail(reader->lines,
				  "%s follows an Adblock rule; put each rule on a line of its own",
				  show_string(text));

	if (pattern[strspn(pattern, "|^*.")])
		return parse_pattern(reader, pattern, &filter);
	return filter.holes ? skip_rule(reader, filter.rule.allows) : refuse_nameless(reader);
}
