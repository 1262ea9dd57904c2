// SPDX-License-Identifier: GPL-2.0
/* Making an entry of a key or rule that a parser has found. */
#include <errno.h>
#include <string.h>

#include "../normalize.h"
#include "rules.h"
#include "typeset.h"

/*
 * These give away a URL, a CSV file, a web page or another program's rules. Taken
 * for a name, such a line would become a rule that never matches.
 */
#define NEVER_IN_NAMES	(CH_SLASH | CH_BAR | CH_COMMA | CH_SEMICOLON | CH_EQUALS | CH_MARKUP)

/* Whether @name can stand before a tab and a value as it is, and be read as itself. */
bool is_plain_name(const char *name, size_t len)
{
	return !(classes_of(name, len) & (CH_UNPRINTABLE | CH_SPACE | CH_HASH | NEVER_IN_NAMES));
}

int refuse_for_memory(struct reader *reader)
{
	reader->lines->fatal = true;
	return lines_fail(reader->lines, "out of memory; split the file");
}

/* @key is normalized in place. Of @rule, only the rank, flags and tag count here. */
static int add_entry(struct reader *reader, char *key, size_t len, __u64 value,
		     const struct rule *rule)
{
	int stored = normalize_key(reader->mode.kind, key, len);
	struct lines *lines = reader->lines;
	struct entry *entry;

	if (stored == -E2BIG)
		return lines_fail(lines, "the key is too long: %zu bytes, and the limit is %d",
				  len, RTRIE_KEY_MAX);
	if (stored < 0)
		return lines_fail(lines, "%s ends in two dots; remove them", show(key, len));

	if (reader->raised & NOTE_BIT(NOTE_EXPIRED))
		return 0;
	entry = entries_add(reader->entries, key, stored, value);
	if (!entry)
		return refuse_for_memory(reader);
	entry->rank = rule->rank;
	entry->flags = rule->flags;
	entry->tag = rule->tag;
	if (reader->timeout) {
		entry->flags |= ENTRY_TIMED;
		entry->tag = reader->timeout;
	}
	if (reader->mode.excepting) {
		entry->value = RTRIE_NOMATCH;
		entry->rank = RANK_EXCEPT_FILE;
	}
	return 0;
}

/* Add a key that the longest match decides about. @flags are RULE_* bits. */
int add_key(struct reader *reader, char *key, size_t len, __u64 value, unsigned int flags)
{
	struct rule rule = { .rank = RANK_LISTED, .flags = flags };

	return add_entry(reader, key, len, value, &rule);
}

/* Like add_key(), for a key that has raised the set of @notes. A query raises none. */
int add_noted_key(struct reader *reader, char *key, size_t len, __u64 value, unsigned int flags,
		  __u64 notes)
{
	if (!reader->mode.querying)
		reader->raised |= notes;
	return add_key(reader, key, len, value,
		       notes & NOTES_DOUBTFUL ? flags | RULE_DOUBTFUL : flags);
}

int skip_rule(struct reader *reader, bool allows)
{
	return raise_note(reader, allows || reader->mode.excepting ? NOTE_LOST_EXCEPTION :
								NOTE_CANNOT_HOLD);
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
	char plain[LINE_BYTES_MAX + 1];
	size_t len = strlen(name);
	const char *why;

	reader->name = name;
	if (is_ascii(name)) {
		memcpy(key, name, len + 1);
		return 0;
	}
	if (!is_utf8(name, len))
		return lines_fail(reader->lines,
				  "%s is not UTF-8; save the file as UTF-8, or use iconv",
				  show(name, len));

	why = undo_typesetting(name, plain);
	if (!why && strcmp(name, plain))
		raise_note(reader, NOTE_TYPESET);

	/* Invisible characters map to nothing, and the root would cover every name. */
	why = why ?: name_to_ascii(plain, key);
	if (!why && is_made_of(key, CH_DOT))
		why = "nothing is left of it";
	if (why)
		return lines_fail(reader->lines,
				  "%s is not a valid international name (%s); correct it",
				  show(name, len), why);
	return 0;
}

static int encode_plain_name(struct reader *reader, const char *name, char key[LINE_BYTES_MAX + 1])
{
	if (encode_name(reader, name, key))
		return -1;
	if (is_plain_name(key, strlen(key)))
		return 0;
	return lines_fail(reader->lines, "%s is not a host name; give the name alone",
			  show_string(name));
}

static __u64 notes_of(const char *name)
{
	return key_notes(RTRIE_KIND_DOMAIN, name, strlen(name));
}

/* Returns the last label of @name, with any final dot. */
static const char *last_label(const char *name)
{
	const char *dot = *name ? memrchr(name, '.', strlen(name) - 1) : NULL;

	return dot ? dot + 1 : name;
}

/*
 * Add a name from a line in rtrie's own form, where no character is special. A dump may
 * hold a name with no dot, but has neither capitals nor lines of lists.
 */
int add_literal_name(struct reader *reader, const char *name, __u64 value)
{
	char key[LINE_BYTES_MAX + 1];
	__u64 notes;

	if (encode_plain_name(reader, name, key))
		return -1;
	notes = notes_of(key);
	if (!notes && last_label(key) == key && (reader->in_list || has_any(key, CH_CAPITAL)))
		notes = NOTE_BIT(NOTE_TOTAL);
	return add_noted_key(reader, key, strlen(key), value, RULE_LITERAL, notes);
}

bool is_nameless(const char *name)
{
	return !(class_of(*name) & CH_LABEL) && !name[strspn(name, "*.")];
}

/*
 * Add a name from a hosts file or a list of names, where a leading "*." or "." changes
 * nothing. One that may never match is kept, with a note.
 */
int add_host(struct reader *reader, const char *name, __u64 value)
{
	char encoded[LINE_BYTES_MAX + 1], *key = encoded;
	const char *last;
	__u64 notes;

	if (encode_plain_name(reader, name, encoded))
		return -1;
	if (is_nameless(key))
		return reader->mode.querying ? add_key(reader, key, strlen(key), 0, 0) :
					  refuse_nameless(reader);

	key += starts_with(key, "*.") ? 2 : *key == '.';
	last = last_label(key);
	notes = *key == '.' ? NOTE_BIT(NOTE_LABEL_LENGTH) : notes_of(key);
	if (!notes && last == encoded)
		notes = NOTE_BIT(NOTE_NO_DOT);
	else if (!notes && is_made_of(last, CH_DIGIT | CH_DOT))
		notes = NOTE_BIT(NOTE_JOINED);
	return add_noted_key(reader, key, strlen(key), value, RULE_BARE, notes);
}

/* If *@name starts with "*.", skip that and return SCOPE_BELOW. */
enum scope take_wildcard(const char **name, enum scope otherwise)
{
	if (!starts_with(*name, "*."))
		return otherwise;
	*name += 2;
	return SCOPE_BELOW;
}

/* Add another program's rule. If @name is a pattern or an address, skip it with a note. */
int add_rule(struct reader *reader, const char *name, const struct rule *rule)
{
	char dotted[LINE_BYTES_MAX + 2], *key = dotted + 1;
	__u64 value = rule->allows ? RTRIE_NOMATCH : reader->mode.value;
	struct rule held = *rule;

	if (encode_name(reader, name, key))
		return -1;
	if (is_nameless(key))
		return refuse_nameless(reader);
	if (*key == '.' || notes_of(key))
		return skip_rule(reader, rule->allows);

	/* A query asks for the name, and a file of exceptions frees all at and below it. */
	if (reader->mode.querying || reader->mode.excepting)
		held.scope = SCOPE_BOTH;
	if (held.scope == SCOPE_ALONE)
		held.flags |= RULE_ALONE;
	if (held.scope == SCOPE_BELOW)
		*--key = '.';
	return add_entry(reader, key, strlen(key), value, &held);
}
