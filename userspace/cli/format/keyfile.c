// SPDX-License-Identifier: GPL-2.0
/*
 * Lines of KEY<TAB>VALUE. The reader and the writer stand together because they
 * must agree: a key is written in quotes exactly when it would not be read back.
 */
#include <errno.h>
#include <string.h>

#include "format.h"

#define BLANKS	" \t"

static char *skip_blanks(char *text)
{
	return text + strspn(text, BLANKS);
}

/* Returns the length that is left. */
size_t trim_end(char *text)
{
	size_t len = strlen(text);

	while (len && strchr(BLANKS, text[len - 1]))
		text[--len] = '\0';
	return len;
}

static int parse_value(struct lines *lines, char *rest, __u64 *value)
{
	char *text = skip_blanks(rest);
	size_t len = trim_end(text);

	/* Spreadsheets may put every cell in quotes. */
	if (len >= 2 && text[0] == '"' && text[len - 1] == '"') {
		text[len - 1] = '\0';
		text++;
	}
	*value = 0;
	if (!*text || parse_number(text, value))
		return 0;
	return lines_fail(lines, "bad value %s; a line is KEY, or KEY, a tab and %s",
			  show_string(text), "a number below 2^64 in decimal or 0x hex");
}

int add_key(struct lines *lines, enum rtrie_kind kind, char *key, size_t len, __u64 value,
	    struct entries *entries)
{
	int stored = rtrie_normalize(kind, key, len);

	if (stored == -E2BIG)
		return lines_fail(lines, "the key is too long: %zu bytes, and the limit is %d",
				  len, RTRIE_KEY_MAX);
	if (stored < 0)
		return lines_fail(lines, "%s ends in two dots; remove them", show(key, len));
	if (entries_add(entries, key, stored, value))
		return lines_fail(lines, "out of memory; split the file");
	return 0;
}

static int parse_quoted(struct lines *lines, enum rtrie_kind kind, char *key,
			struct entries *entries)
{
	char *rest = key;
	int len = unquote(lines, &rest);
	__u64 value;

	if (len < 0)
		return -1;
	if (*rest && !strchr(BLANKS, *rest))
		return lines_fail(lines, "%s follows the closing quote; %s", show_string(rest),
				  "within quotes, write \" as \\\"");
	if (kind == RTRIE_KIND_DOMAIN)
		*strchrnul(rest, '#') = '\0';
	return parse_value(lines, rest, &value) ?: add_key(lines, kind, key, len, value, entries);
}

static bool looks_like_csv(const char *line)
{
	const char *separator = strpbrk(line, ",;");
	__u64 value;

	return separator && parse_number(separator + 1, &value);
}

static int parse_plain(struct lines *lines, enum rtrie_kind kind, struct entries *entries)
{
	char *key = lines->text, *rest = strchrnul(key, '\t');
	size_t len = rest - key;
	__u64 value;

	if (skip_blanks(key) >= rest)
		return lines_fail(lines, "no key before the tab; %s",
				  "an empty key, or one of spaces, goes in double quotes");
	if (!is_printable(key, len))
		lines_doubt(lines, is_utf8(key, len) ? "a control character is part of the key" :
			    "not UTF-8, so taken as raw bytes; if it is text, use iconv first");
	else if (!*rest && (key[0] == ' ' || key[len - 1] == ' '))
		lines_doubt(lines, "a space at the start or end is part of the key");
	else if (!*rest && !entries->count && looks_like_csv(key))
		lines_doubt(lines, "all of the line is the key; only a tab sets off a value");

	return parse_value(lines, rest, &value) ?: add_key(lines, kind, key, len, value, entries);
}

/* Add the keys of the current line, as a table of @kind stores them. May change the line. */
int parse_entries(struct lines *lines, enum rtrie_kind kind, struct entries *entries)
{
	char *start = skip_blanks(lines->text);

	if (!*start || (*start == '#' && kind != RTRIE_KIND_BYTES))
		return 0;
	if (*start == '"' && (start == lines->text || kind == RTRIE_KIND_DOMAIN))
		return parse_quoted(lines, kind, start, entries);
	if (kind == RTRIE_KIND_DOMAIN)
		return parse_domain_line(lines, entries);
	return parse_plain(lines, kind, entries);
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

/* Write the line for an entry, with its newline, and return its length. */
size_t format_entry(const char *key, size_t len, __u64 value, enum rtrie_kind kind, char *out)
{
	if (needs_quotes(key, len, kind))
		len = quote(key, len, out);
	else
		memcpy(out, key, len);
	return len + snprintf(out + len, ENTRY_TEXT_SIZE - len, "\t%llu\n", value);
}
