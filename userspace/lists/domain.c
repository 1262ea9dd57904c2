// SPDX-License-Identifier: GPL-2.0
/*
 * Deciding which format a line for a domain table is in. Each line is judged
 * separately, because people join lists with cat. rtrie's own form is tried first, so
 * that a dump is read as it was written, whatever its keys look like.
 */
#include <string.h>

#include "detect.h"
#include "domain.h"
#include "formats.h"
#include "keyfile.h"
#include "typeset.h"

/* These are tried in order. A line that none claims is a name or a hosts line. */
static const struct {
	bool (*claims)(const struct reader *reader, const char *text);
	int (*parse)(struct reader *reader, char *text);
} formats[] = {
	{ is_proxy_line, parse_proxy_line },
	{ is_dnsmasq_line, parse_dnsmasq_line },
	{ is_unbound_line, parse_unbound_line },
	{ is_rpz_line, parse_rpz_line },
	{ is_adblock_line, parse_adblock_line },
};

/* Text copied from a web page has no-break spaces, which look like any other. */
static void blank_odd_spaces(char *text)
{
	static const char *const spaces[] = { "\v", "\f", "\u00a0", "\u202f", "\u3000" };

	for (size_t i = 0; i < ARRAY_SIZE(spaces); i++) {
		for (char *at = strstr(text, spaces[i]); at; at = strstr(at, spaces[i]))
			memset(at, ' ', strlen(spaces[i]));
	}
}

/* Whether @text is a word, a tab and the columns of rtrie's own form, and at most a comment. */
static bool is_key_and_columns(struct reader *reader, const char *text, __u64 *value)
{
	const char *gap = text + span_until(text, CH_BLANK | CH_HASH), *word = skip_blanks(gap);
	size_t len = span_until(word, CH_HASH);
	char columns[LINE_BYTES_MAX + 1];

	if (!len || !memchr(gap, '\t', word - gap))
		return false;

	/*
	 * A zone file's comments and $TTL lines can have this shape too. They cannot
	 * come from a dump, which has no capitals and quotes ';'.
	 */
	if (*text == ';' || (gap - text == 4 && !memcmp(text, "$TTL", 4)))
		return false;
	*(char *)mempcpy(columns, word, len) = '\0';
	trim_end(columns, len);
	return parse_columns(reader, columns, value);
}

/*
 * Pi-hole's regular expressions have no slashes around them, but anchors or escaped
 * dots give them away.
 */
static bool is_regular_expression(const char *text)
{
	if (*text == '/')
		return text[1] != '/' && (ends_with(text + 1, "/") || strstr(text + 1, "/$"));
	return is_one_word(text) && !strchr("#!;", *text) &&
	       (*text == '^' || starts_with(text, "(^") || strstr(text, "\\."));
}

static int parse_list_line(struct reader *reader, char *text)
{
	if (is_regular_expression(text))
		return skip_rule(reader, starts_with(text, "@@"));
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		if (formats[i].claims(reader, text))
			return formats[i].parse(reader, text);
	}
	return parse_hosts_line(reader, text);
}

/*
 * Other lines of such a format look like names but may mean something else, so --skip-bad
 * must not go on past this one.
 */
static int refuse_format(struct reader *reader, const char *format)
{
	reader->lines->fatal = true;
	return lines_fail(reader->lines,
			  "this is %s, which rtrie does not read; get the list in another form, such as Adblock",
			  format);
}

static int parse_rules(struct reader *reader, char *text)
{
	const char *unread = detect_unread_format(text);
	size_t count = reader->entries->count;

	if (unread)
		return refuse_format(reader, unread);
	follow_condition(&reader->conditions, text);
	if (reader->conditions.failed && *text != '!')
		return raise_note(reader, NOTE_OTHER_PROGRAM);

	if (parse_list_line(reader, text))
		return -1;
	reader->in_list |= reader->entries->count > count;
	return 0;
}

static bool may_be_query(const char *text)
{
	return is_one_word(text) && *text != '#' && has_any(text, CH_LETTER | CH_DIGIT) &&
	       strcmp(text, "server:");
}

/*
 * A log may hold a name such as "!x" or ";x", which a list would take for a comment. If
 * the line gives no key as a list line, look it up as it is.
 */
static int parse_query(struct reader *reader, char *text)
{
	size_t count = reader->entries->count, len = strlen(text);
	char copy[LINE_BYTES_MAX + 1];

	if (is_plain_name(text, len))
		return parse_hosts_line(reader, text);
	if (parse_list_line(reader, memcpy(copy, text, len + 1)))
		return -1;
	return reader->entries->count > count ? 0 : add_key(reader, text, len, 0, 0);
}

/* Add the keys of the current line, @text, for a domain table. May modify @text. */
int parse_domain_line(struct reader *reader, char *text)
{
	__u64 value;

	if (!reader->zone.depth && *skip_blanks(text) == '"')
		return parse_quoted(reader, skip_blanks(text));

	reader->classes = classes_of(text, reader->lines->len);
	if (line_has(reader, CH_CONTROL | CH_HIGH))
		blank_odd_spaces(text);
	trim_end(text, reader->lines->len);
	text = skip_blanks(text);
	if (!*text)
		return 0;
	if (line_has(reader, CH_HIGH) && skip_bullet(text) != text) {
		text = skip_bullet(text);
		raise_note(reader, NOTE_TYPESET);
	}
	if (reader->zone.depth)
		return parse_rpz_line(reader, text);
	if (line_has(reader, CH_TAB) && is_key_and_columns(reader, text, &value))
		return add_literal_name(reader, take_word(&text), value);
	if (!reader->mode.querying)
		return parse_rules(reader, text);
	return may_be_query(text) ? parse_query(reader, text) : parse_list_line(reader, text);
}
