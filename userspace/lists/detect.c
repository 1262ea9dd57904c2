// SPDX-License-Identifier: GPL-2.0
/*
 * Recognising files that people give by mistake: those that are not lists of keys, and
 * lists for another kind of table or for a program whose format we do not read. The
 * detect_by_*() functions return the note that names the format, or NO_NOTE.
 */
#include <ctype.h>
#include <string.h>

#include "detect.h"
#include "text.h"

/* Only rtrie's own form ends a line in a tab and a value. */
static bool ends_in_value(const char *line)
{
	const char *tab = strrchr(line, '\t');
	__u64 value;

	return tab && parse_value(tab + 1, &value);
}

static bool is_markup(const char *text)
{
	return *text == '<' && is_among(text + 1, strcspn(text + 1, BLANKS ">"),
					"!doctype !-- ?xml html head body meta title script div");
}

static bool is_json(const char *text)
{
	return (*text == '{' || *text == '[') && strchr("\"{[]}", *skip_blanks(text + 1));
}

/* The public suffix list opens with its licence, and an excerpt with a section heading. */
static bool is_suffix_list(const char *text)
{
	return starts_with(text, "//") && (strstr(text, "Mozilla Public") ||
					   strstr(text, "publicsuffix.org") ||
					   strstr(text, "===BEGIN "));
}

/* Detect the formats that show in the first line that is not blank. */
enum note_id detect_by_first_line(const char *first_line)
{
	const char *text = skip_blanks(first_line);

	if (ends_in_value(text))
		return NO_NOTE;
	if (is_markup(text))
		return NOTE_HTML;
	if (is_json(text))
		return NOTE_JSON;
	if (starts_with(text, "rtrie-save ") && isdigit((__u8)text[strlen("rtrie-save ")]))
		return NOTE_SAVE_FILE;
	return is_suffix_list(text) ? NOTE_SUFFIX_LIST : NO_NOTE;
}

/* Privoxy's actions start with a section such as "{+block{Ads}}" or "{{settings}}". */
static bool is_action_section(const char *text)
{
	const char *first = skip_blanks(text + 1);

	return *text == '{' && (starts_with(text, "{{") || *first == '+' || *first == '-') &&
	       isalpha((__u8)first[1]) && strpbrk(first, "}\\");
}

/* Name the format of a line for a domain table, if it is one that no parser reads. */
const char *detect_unread_format(const char *text)
{
	size_t len = span_until(text, CH_BLANK);
	const char *rest = skip_blanks(text + len);

	if (is_action_section(text))
		return "a Privoxy action file";
	if (!*rest)
		return starts_with(text, "/ip/dns/static") ? "a MikroTik script" : NULL;
	if (*rest == '/' && is_among(text, len, "address nameserver domain-rules"))
		return "smartdns configuration";
	if (is_among(text, len, "zone") && (*rest == '"' || strchr(rest, '{')))
		return "BIND configuration";
	if (is_among(text, len, "/ip /ip/dns/static /ip/dns/static/add") ||
	    (is_among(text, len, "add") && strchr(rest, '=')))
		return "a MikroTik script";
	return NULL;
}

/* "1,ads.example", as rankings of sites have it, perhaps with each cell in quotes. */
static bool is_ranked_name(const char *text)
{
	const char *rest = text;

	while (class_of(*rest) & CH_DIGIT || *rest == '"')
		rest++;
	return rest > text && (*rest == ',' || *rest == ';') && is_one_word(rest) &&
	       strchr(rest, '.') && has_any(rest, CH_LETTER);
}

/* Any row of a CSV file, or its heading. The test is weak, so use it only on a bad line. */
static bool is_row(const char *text)
{
	size_t len = 0;

	while (class_of(text[len]) & CH_HOST || text[len] == '"')
		len++;
	return len && (text[len] == ',' || text[len] == ';');
}

static bool is_hosts_line(const char *text)
{
	size_t len = span_until(text, CH_BLANK);

	return text[len] && is_address(text, len) && has_any(text + len, CH_LETTER);
}

static enum note_id detect_domain_list(const char *text)
{
	static const struct {
		const char *start;
		enum note_id id;
	} marks[] = {
		{ "||", NOTE_ADBLOCK_LIST },
		{ "@@||", NOTE_ADBLOCK_LIST },
		{ "[Adblock", NOTE_ADBLOCK_LIST },
		{ "address=/", NOTE_DNSMASQ_FILE },
		{ "local=/", NOTE_DNSMASQ_FILE },
		{ "server=/", NOTE_DNSMASQ_FILE },
		{ "local-zone:", NOTE_UNBOUND_FILE },
		{ "local-data:", NOTE_UNBOUND_FILE },
	};

	for (size_t i = 0; i < ARRAY_SIZE(marks); i++) {
		if (starts_with(text, marks[i].start))
			return marks[i].id;
	}
	if (strstr(text, " CNAME ") || strstr(text, "\tCNAME"))
		return NOTE_ZONE_FILE;
	return is_hosts_line(text) ? NOTE_HOSTS_FILE : NO_NOTE;
}

/*
 * Detect the formats that show in any line. @failed says whether the parser for @kind
 * has rejected this one.
 */
enum note_id detect_by_line(const char *line, enum rtrie_kind kind, bool failed)
{
	const char *text = skip_blanks(line);

	if (kind == RTRIE_KIND_DOMAIN)
		return failed && is_row(text) ? NOTE_CSV : NO_NOTE;
	if (ends_in_value(text) || (!failed && *text == '"'))
		return NO_NOTE;

	/* A bytes table has no comments, so a rule in one may be the first line to fail. */
	if (failed && *text == '#')
		text = skip_blanks(text + 1);
	return is_ranked_name(text) ? NOTE_CSV : detect_domain_list(text);
}
