// SPDX-License-Identifier: GPL-2.0
/* Turning a key or name that a parser has found into an entry. */
#include <errno.h>
#include <string.h>

#include "quote.h"
#include "rules.h"

/*
 * These give away a URL, a CSV file, a web page or another program's rules. Taken
 * for a name, such a line would become a rule that never matches.
 */
#define NEVER_IN_NAMES	"/|,;=<>`"

/* Whether @name can stand before a tab and a value as it is, and be read as itself. */
bool is_plain_name(const char *name, size_t len)
{
	for (size_t i = 0; i < len; i++) {
		__u8 c = name[i];

		if (c <= ' ' || c > '~' || strchr("#" NEVER_IN_NAMES, c))
			return false;
	}
	return true;
}

/* Add an entry. @key is normalized in place, and @flags are ENTRY_* bits. */
int add_key(struct reader *reader, char *key, size_t len, __u64 value, unsigned int flags)
{
	int stored = rtrie_normalize(reader->kind, key, len);
	struct lines *lines = reader->lines;
	struct entry *entry;

	if (stored == -E2BIG)
		return lines_fail(lines, "the key is too long: %zu bytes, and the limit is %d",
				  len, RTRIE_KEY_MAX);
	if (stored < 0)
		return lines_fail(lines, "%s ends in two dots; remove them", show(key, len));

	flags |= reader->flags;
	entry = entries_add(reader->entries, key, stored,
			    flags & ENTRY_EXCEPTION ? RTRIE_NOMATCH : value);
	if (!entry) {
		lines->fatal = true;
		return lines_fail(lines, "out of memory; split the file");
	}
	entry->flags = flags;
	return 0;
}

int refuse_nameless(struct reader *reader)
{
	return lines_fail(reader->lines,
			  "%s has no name, so it would cover every name; remove it, or write \"\" if you mean that",
			  show_string(reader->lines->text));
}

/* Copy @name to @key, converting an international name to its ASCII form. */
static int encode_name(struct reader *reader, const char *name, char key[LINE_BYTES_MAX + 1])
{
	size_t len = strlen(name);
	const char *why;

	if (is_ascii(name)) {
		memcpy(key, name, len + 1);
		return 0;
	}
	if (!is_utf8(name, len))
		return lines_fail(reader->lines,
				  "%s is not UTF-8; save the file as UTF-8, or use iconv",
				  show(name, len));

	/* Invisible characters map to nothing, and the root would cover every name. */
	why = name_to_ascii(name, key);
	if (!why && is_made_of(key, "."))
		why = "nothing is left of it";
	if (why)
		return lines_fail(reader->lines,
				  "%s is not a valid international name (%s); correct it, or quote it",
				  show(name, len), why);
	return 0;
}

static int encode_plain_name(struct reader *reader, const char *name, char key[LINE_BYTES_MAX + 1])
{
	if (encode_name(reader, name, key))
		return -1;
	if (is_plain_name(key, strlen(key)))
		return 0;
	return lines_fail(reader->lines,
			  "%s is not a host name; give the name alone, or put it in double quotes if you mean it",
			  show_string(name));
}

static int add_checked_name(struct reader *reader, char *key, __u64 value)
{
	if (!reader->querying)
		reader->raised |= key_notes(RTRIE_KIND_DOMAIN, key, strlen(key));
	return add_key(reader, key, strlen(key), value, 0);
}

/* Add a name from a line in rtrie's own form, where no character is special. */
int add_literal_name(struct reader *reader, const char *name, __u64 value)
{
	char key[LINE_BYTES_MAX + 1];

	return encode_plain_name(reader, name, key) ?: add_checked_name(reader, key, value);
}

/* Skip a leading "*." or ".", since a key covers the names below it anyway. */
static char *skip_wildcard(char *name)
{
	if (starts_with(name, "*."))
		return name + 2;
	return *name == '.' ? name + 1 : name;
}

static bool is_nameless(const char *name)
{
	return is_made_of(name, "*.");
}

/*
 * Add a name from a hosts file or a list of names. One that may never match is kept,
 * with a note.
 */
int add_host(struct reader *reader, const char *name, __u64 value)
{
	char key[LINE_BYTES_MAX + 1];
	const char *dot;

	if (encode_plain_name(reader, name, key))
		return -1;
	if (is_nameless(key) && !reader->querying)
		return refuse_nameless(reader);
	if (is_nameless(key))
		return add_checked_name(reader, key, 0);

	dot = strchr(key, '.');
	if (!reader->querying && (!dot || !dot[1]) &&
	    !key_notes(RTRIE_KIND_DOMAIN, key, strlen(key)))
		raise_note(reader, NOTE_NO_DOT);
	return add_checked_name(reader, skip_wildcard(key), value);
}

/*
 * Drop the entry at offset @at if it repeats the one before. Lists often have two lines
 * for one name: for A and AAAA, or for the name and for those below it.
 */
static void drop_repeat(struct reader *reader, size_t at)
{
	struct entries *entries = reader->entries;
	const struct entry *last = (void *)entries->data + reader->last_rule;
	const struct entry *entry = (void *)entries->data + at;

	if (reader->last_rule < at && entries_next(entries, last) == entry &&
	    last->len == entry->len && last->value == entry->value &&
	    last->flags == entry->flags && !memcmp(last->key, entry->key, entry->len)) {
		entries->size = at;
		entries->count--;
	} else {
		reader->last_rule = at;
	}
}

/*
 * Add the name in another program's rule. If it is a pattern or an address, the rule is
 * skipped with a note.
 */
int add_rule(struct reader *reader, const char *name, __u64 value, unsigned int flags)
{
	size_t at = reader->entries->size;
	char encoded[LINE_BYTES_MAX + 1], *key;

	if (encode_name(reader, name, encoded))
		return -1;
	if (is_nameless(encoded))
		return refuse_nameless(reader);

	key = skip_wildcard(encoded);
	if (key_notes(RTRIE_KIND_DOMAIN, key, strlen(key)))
		return raise_note(reader, NOTE_CANNOT_HOLD);
	if (add_key(reader, key, strlen(key), value, flags))
		return -1;
	if (!reader->querying)
		drop_repeat(reader, at);
	return 0;
}
