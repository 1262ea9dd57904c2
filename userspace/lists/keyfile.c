// SPDX-License-Identifier: GPL-2.0
/*
 * Lines of KEY<TAB>VALUE. The reader and the writer stand together because they
 * must agree: a key is written in quotes exactly when it would not be read back.
 */
#include <stdio.h>
#include <string.h>

#include "keyfile.h"
#include "quote.h"
#include "rules.h"

/* Spreadsheets may put every cell in quotes. */
static char *cell_of(char *text)
{
	size_t len;

	text = skip_blanks(text);
	len = trim_end(text, strlen(text));
	if (len < 2 || text[0] != '"' || text[len - 1] != '"')
		return text;
	text[len - 1] = '\0';
	return text + 1;
}

/* A list of bans may still have some whose time is up, and then gives them less than none. */
static bool parse_timeout(struct reader *reader, const char *text)
{
	__u64 time = RTRIE_FOREVER;

	if (!reader->mode.timeouts ||
	    (strcmp(text, "never") && !parse_duration(text + (*text == '-'), &time)) ||
	    time == DURATION_TOO_LONG)
		return false;
	if (reader->mode.querying)
		return true;

	if (!time || *text == '-')
		raise_note(reader, NOTE_EXPIRED);
	else if (time == RTRIE_FOREVER)
		reader->timeout = ENTRY_STAYS;
	else if (time / NSEC_PER_SEC >= ENTRY_STAYS - 1)
		reader->timeout = ENTRY_STAYS - 1;
	else
		reader->timeout = (time + NSEC_PER_SEC - 1) / NSEC_PER_SEC;
	return true;
}

/*
 * Read what follows a key and its tab: a value, a time, or both with a tab between. A number
 * by itself is a value. @text has no blanks at its ends, and may be modified.
 */
bool parse_columns(struct reader *reader, char *text, __u64 *value)
{
	char *time = text;

	*value = reader->mode.value;
	text = cell_of(strsep(&time, "\t"));
	if (time)
		return (!*text || parse_value(text, value)) && parse_timeout(reader, cell_of(time));
	if (!*text || parse_value(text, value))
		return true;
	return has_any(text, CH_LETTER) && parse_timeout(reader, text);
}

static int take_value(struct reader *reader, char *rest, __u64 *value)
{
	char *text = skip_blanks(rest);
	size_t len = trim_end(text, strlen(text));
	char columns[LINE_BYTES_MAX + 1];

	if (parse_columns(reader, memcpy(columns, text, len + 1), value))
		return 0;
	return lines_fail(reader->lines,
			  "bad value %s; a line is KEY, or KEY, a tab and a number below 2^64 in decimal or 0x hex%s",
			  show(text, len),
			  reader->mode.timeouts ? "; then may come a tab and a time such as 1h30m" :
						  "");
}

/* Quotes show that the key is meant exactly as written, so it raises no note. */
int parse_quoted(struct reader *reader, char *text)
{
	char *rest = text;
	int len = unquote(reader->lines, &rest);
	__u64 value;

	if (len < 0)
		return -1;
	if (*rest && !strchr(BLANKS, *rest))
		return lines_fail(reader->lines,
				  "%s follows the closing quote; within quotes, write \" as \\\"",
				  show_string(rest));
	if (reader->mode.kind == RTRIE_KIND_DOMAIN)
		*strchrnul(rest, '#') = '\0';
	if (take_value(reader, rest, &value))
		return -1;
	return add_key(reader, text, len, value, RULE_LITERAL);
}

static bool is_value_after(const char *separator)
{
	__u64 value;

	return separator && parse_value(separator + 1, &value);
}

/* Text copied from a web page has no-break spaces, which look like any other. */
static bool has_edge_space(const char *key, size_t len)
{
	return *key == ' ' || key[len - 1] == ' ' || starts_with(key, "\u00a0") ||
	       (len > 1 && starts_with(key + len - 2, "\u00a0"));
}

/* Raise a note for anything that was probably not meant to be part of the key. */
static void check_line(struct reader *reader, const char *key, size_t len, bool has_tab)
{
	bool is_path = reader->mode.kind == RTRIE_KIND_PATH;

	if (line_has(reader, CH_CONTROL | CH_HIGH) && !is_printable(key, len))
		raise_note(reader, is_utf8(key, len) ? NOTE_CONTROL : NOTE_NOT_UTF8);
	if ((!has_tab || is_path) && has_edge_space(key, len))
		raise_note(reader, NOTE_EDGE_SPACE);
	if (!has_tab && line_has(reader, CH_COMMA | CH_SEMICOLON) &&
	    is_value_after(strpbrk(key, ",;")))
		raise_note(reader, NOTE_COMMA_VALUE);
	if (reader->mode.querying || !is_path)
		return;

	if (line_has(reader, CH_HASH) && strstr(key, " #"))
		raise_note(reader, NOTE_COMMENT);
	else if (!has_tab && line_has(reader, CH_SPACE) && is_value_after(strrchr(key, ' ')))
		raise_note(reader, NOTE_SPACE_VALUE);
	if (reader->mode.has_symlink && reader->mode.has_symlink(key))
		raise_note(reader, NOTE_SYMLINK);
}

/* Add the key in @text, a C string of @len bytes, for any kind but domain. May modify @text. */
int parse_key_line(struct reader *reader, char *text, size_t len)
{
	char *start = skip_blanks(text), *rest;
	bool has_tab;
	__u64 value;

	reader->classes = classes_of(text, len);
	has_tab = line_has(reader, CH_TAB);
	if (has_tab)
		len = span_until(text, CH_TAB);
	rest = text + len;

	if (!*start || (*start == '#' && reader->mode.kind == RTRIE_KIND_PATH))
		return 0;
	if (*text == '"')
		return parse_quoted(reader, text);
	if (start >= rest)
		return lines_fail(reader->lines,
				  "no key before the tab; an empty key, or one of spaces, goes in double quotes");

	*rest = '\0';
	check_line(reader, text, len, has_tab);
	if (take_value(reader, rest + has_tab, &value))
		return -1;
	return add_noted_key(reader, text, len, value, RULE_LITERAL,
			     key_notes(reader->mode.kind, text, len));
}

static bool needs_quotes(const char *key, size_t len, enum rtrie_kind kind)
{
	size_t start = 0;

	while (start < len && key[start] == ' ')
		start++;
	if (start == len || key[0] == '"' || !is_printable(key, len))
		return true;
	if (len >= 3 && !memcmp(key, BYTE_ORDER_MARK, 3))
		return true;
	if (kind == RTRIE_KIND_DOMAIN)
		return !is_plain_name(key, len);
	return kind == RTRIE_KIND_PATH && key[start] == '#';
}

/* Write a key as it stands in a line, and return its length. */
size_t format_key(const char *key, size_t len, enum rtrie_kind kind, char *out)
{
	if (needs_quotes(key, len, kind))
		return quote(key, len, out);
	memcpy(out, key, len);
	return len;
}

/* Write the line for an entry, with its newline, and return its length. */
size_t format_entry(const char *key, size_t len, __u64 value, enum rtrie_kind kind, char *out)
{
	len = format_key(key, len, kind, out);
	return len + snprintf(out + len, ENTRY_TEXT_SIZE - len, "\t%llu\n", value);
}
