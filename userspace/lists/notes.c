// SPDX-License-Identifier: GPL-2.0
/* The text of each note, and the checks that find a key unlikely to match. */
#include <string.h>

#include "dns.h"
#include "notes.h"
#include "text.h"

#define NEEDS_DOMAIN_TABLE \
	", which only a domain table reads; make one with 'rtrie create NAME --kind domain'"

static const char *const texts[NR_NOTES] = {
	[NOTE_HTML] =
		"this is HTML or XML, not a list; download the raw file, not the page about it",
	[NOTE_JSON] =
		"this is JSON, not a list; write its keys one to a line, as with 'jq -r'",
	[NOTE_SAVE_FILE] =
		"this is a save file, which holds whole tables; use 'rtrie restore'",
	[NOTE_SUFFIX_LIST] =
		"this is the public suffix list, whose rules would cover nearly every name; "
		"if you mean that, remove its // lines, and write each !NAME as 'NAME nomatch'",
	[NOTE_CSV] =
		"this is CSV, not a list; give only the column that has the names, as 'cut' can",
	[NOTE_HOSTS_FILE] = "this is a hosts file" NEEDS_DOMAIN_TABLE,
	[NOTE_ADBLOCK_LIST] = "this is an Adblock list" NEEDS_DOMAIN_TABLE,
	[NOTE_DNSMASQ_FILE] = "this is a dnsmasq list" NEEDS_DOMAIN_TABLE,
	[NOTE_UNBOUND_FILE] = "this is an Unbound list" NEEDS_DOMAIN_TABLE,
	[NOTE_ZONE_FILE] = "this is a response policy zone" NEEDS_DOMAIN_TABLE,

	[NOTE_BAD_LINE] = "went on past a bad line",
	[NOTE_CANNOT_HOLD] = "skipped a rule that a table cannot hold",
	[NOTE_LOST_EXCEPTION] =
		"skipped an exception that a table cannot hold, so its names may stay blocked",
	[NOTE_OTHER_PROGRAM] = "skipped a rule that !#if keeps for another program",
	[NOTE_FORWARDED] = "a table cannot send names to another server, so they are not listed",
	[NOTE_REDIRECTION] =
		"skipped a hosts line with a real address, which redirects its names; "
		"if that is the list's own sink, use --any-sink",
	[NOTE_EXPIRED] = "skipped a line whose time is up",
	[NOTE_PLAIN_ZONE] =
		"skipped a host's record; this may be an ordinary zone, not a response policy zone",
	[NOTE_OUT_OF_ZONE] =
		"skipped a record that is outside its zone; remove the name's final dot",
	[NOTE_OPEN_END] =
		"a rule with no final ^ also fits names that go on, but its key does not",
	[NOTE_NEGATION] = "a leading '!' makes a comment; an exception is written @@||NAME^",
	[NOTE_NOT_UTF8] = "not UTF-8, so taken as raw bytes; if it is text, use iconv first",
	[NOTE_CONTROL] = "a control character is part of the key",
	[NOTE_EDGE_SPACE] = "a space at the start or end is part of the key",
	[NOTE_COMMA_VALUE] = "all of the line is the key; only a tab sets off a value",
	[NOTE_SPACE_VALUE] =
		"the number is part of the key, which may never match; only a tab sets off a value",
	[NOTE_COMMENT] =
		"the comment is part of the key, which may never match; give it a line of its own",
	[NOTE_NO_DOT] =
		"a name with no dot covers a whole top-level domain; "
		"put # before a title, or write *.NAME if you mean it",
	[NOTE_TOTAL] =
		"a name with no dot covers a whole top-level domain; "
		"put # before a total, or the name in double quotes if you mean it",
	[NOTE_JOINED] =
		"the key may never match: no name ends in a number; "
		"if files were joined, end each with a newline",
	[NOTE_LOST_SPACE] = "a name starts with an address; a space after that seems to be lost",
	[NOTE_TYPESET] = "read a name without a word processor's quotes, bullets or dashes",
	[NOTE_CUT_OFF] = "the last line has no newline, so it may be cut off",

	[NOTE_EVERYTHING] = "the empty key covers every key",
	[NOTE_LEADING_STAR] =
		"a leading '*' is no wildcard here, so the key may never match; "
		"the bare name covers all below it",
	[NOTE_WILDCARD] =
		"'*' and '?' are no wildcards, so the key may never match; "
		"a key covers all below it without them",
	[NOTE_ODD_CHARACTER] =
		"the key may never match: a host name has only letters, digits, '-', '_' and '.'",
	[NOTE_LABEL_LENGTH] =
		"the key may never match: DNS has 1 to 63 bytes in a label, and 253 in a name",
	[NOTE_ADDRESS] = "the key is an IP address, so it may never match a name",
	[NOTE_RELATIVE] =
		"the key does not start with '/', so it may never match a full path; "
		"if it is a title, put # before it",
	[NOTE_UNRESOLVED] =
		"the key may never match: '//', '.' and '..' in a path are not resolved",
	[NOTE_SYMLINK] =
		"the path leads through a symbolic link, so it never matches a resolved path; "
		"'realpath' prints the one that does",
};

const char *note_text(enum note_id id)
{
	return texts[id];
}

enum severity note_severity(enum note_id id)
{
	switch (id) {
	case NOTE_CUT_OFF:
	case NOTE_EXPIRED:
	case NOTE_SYMLINK:
		return SEVERITY_MILD;
	case NOTE_CANNOT_HOLD:
	case NOTE_LOST_EXCEPTION:
	case NOTE_OTHER_PROGRAM:
	case NOTE_FORWARDED:
	case NOTE_REDIRECTION:
	case NOTE_PLAIN_ZONE:
	case NOTE_OUT_OF_ZONE:
		return SEVERITY_SKIPPED;
	default:
		return SEVERITY_WARNING;
	}
}

/* Bytes of @text before its first @separator, or all @len. */
static size_t part_length(const char *text, size_t len, char separator)
{
	size_t part = 0;

	while (part < len && text[part] != separator)
		part++;
	return part;
}

/* Whether no component is empty, "." or "..", but for the root and trailing slashes. */
static bool is_resolved(const char *path, size_t len)
{
	while (len && path[len - 1] == '/')
		len--;
	for (size_t at = *path == '/', component; at < len; at += component + 1) {
		component = part_length(path + at, len - at, '/');
		if (component <= 2 && !(classes_of(path + at, component) & ~CH_DOT))
			return false;
	}
	return true;
}

static bool fits_dns(const char *name, size_t len)
{
	for (size_t at = 0, label; at <= len; at += label + 1) {
		label = part_length(name + at, len - at, '.');
		if (!label || label > LABEL_MAX)
			return false;
	}
	return len <= DNS_NAME_MAX;
}

/* These notes overlap, so a name gets only the first that applies. */
static __u64 name_notes(const char *name, size_t len)
{
	__u32 classes;

	len -= name[len - 1] == '.';
	if (!len)
		return NOTE_BIT(NOTE_EVERYTHING);
	if (len > 1 && !memcmp(name, "*.", 2))
		return NOTE_BIT(NOTE_LEADING_STAR);
	if (*name == '.') {
		name++;
		len--;
	}
	classes = classes_of(name, len);
	if (classes & CH_WILDCARD)
		return NOTE_BIT(NOTE_WILDCARD);
	if (is_address(name, len))
		return NOTE_BIT(NOTE_ADDRESS);
	if (classes & ~CH_HOST)
		return NOTE_BIT(NOTE_ODD_CHARACTER);
	return fits_dns(name, len) ? 0 : NOTE_BIT(NOTE_LABEL_LENGTH);
}

static __u64 path_notes(const char *path, size_t len)
{
	__u64 raised = *path == '/' ? 0 : NOTE_BIT(NOTE_RELATIVE);

	if (!is_resolved(path, len))
		raised |= NOTE_BIT(NOTE_UNRESOLVED);
	if (memchr(path, '*', len) || memchr(path, '?', len))
		raised |= NOTE_BIT(NOTE_WILDCARD);
	return raised;
}

/* Returns the set of notes that @key deserves as a rule in a table of @kind. */
__u64 key_notes(enum rtrie_kind kind, const char *key, size_t len)
{
	if (!len)
		return NOTE_BIT(NOTE_EVERYTHING);
	if (kind == RTRIE_KIND_DOMAIN)
		return name_notes(key, len);
	if (kind == RTRIE_KIND_SUFFIX && *key == '*')
		return NOTE_BIT(NOTE_WILDCARD);
	return kind == RTRIE_KIND_PATH ? path_notes(key, len) : 0;
}

/*
 * Call @report with the text of each note for a @key that comes from no file. Being an
 * international name raises none. @has_symlink says that it leads through a symbolic link.
 */
void report_key_notes(enum rtrie_kind kind, const char *key, bool has_symlink,
		      void (*report)(const char *key, const char *text))
{
	__u64 raised = key_notes(kind, key, strlen(key));
	char ascii[RTRIE_KEY_MAX + 1];

	if (!is_ascii(key) && !name_to_ascii(key, ascii) &&
	    !key_notes(RTRIE_KIND_DOMAIN, ascii, strlen(ascii)))
		raised &= ~NOTE_BIT(NOTE_ODD_CHARACTER);
	if (has_symlink)
		raised |= NOTE_BIT(NOTE_SYMLINK);
	for (enum note_id id = NO_NOTE; id < NR_NOTES; id++) {
		if (raised & NOTE_BIT(id))
			report(key, texts[id]);
	}
}
