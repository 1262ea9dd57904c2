// SPDX-License-Identifier: GPL-2.0
/*
 * Read the input as a block list, skipping bad lines. No line may give the empty key,
 * which covers every name, or give a key that cannot match without raising a note.
 * Applying the exceptions must leave the same keys as comparing every pair does.
 */
#include <ctype.h>

#include "exceptions.h"
#include "fuzz.h"

static bool covers(enum rtrie_kind kind, const struct entry *rule, const struct entry *entry)
{
	size_t rest = entry->len - rule->len;

	if (rule->len > entry->len ||
	    memcmp(rule->key, entry->key + (kind == RTRIE_KIND_DOMAIN ? rest : 0), rule->len))
		return false;
	if (kind == RTRIE_KIND_BYTES || !rule->len || !rest)
		return true;
	if (kind == RTRIE_KIND_DOMAIN)
		return entry->key[rest - 1] == '.';
	return entry->key[rule->len] == '/' || (rule->len == 1 && *rule->key == '/');
}

static bool is_cancelled(const struct entries *entries, const struct entry *entry)
{
	const struct entry *other = NULL;

	while ((other = entries_next(entries, other))) {
		if (other->flags == (entry->flags | ENTRY_CANCEL) && other->len == entry->len &&
		    !memcmp(other->key, entry->key, entry->len))
			return true;
	}
	return false;
}

static bool stays(enum rtrie_kind kind, const struct entries *entries, const struct entry *entry)
{
	const struct entry *other = NULL;

	while (entry->value != RTRIE_NOMATCH && (other = entries_next(entries, other))) {
		if (other->flags & ENTRY_EXCEPTION && covers(kind, other, entry) &&
		    !is_cancelled(entries, other))
			return false;
	}
	return !is_cancelled(entries, entry);
}

static void check_exceptions(enum rtrie_kind kind, struct entries *entries)
{
	struct exceptions exceptions = {};
	const struct entry *entry = NULL;
	struct entries wanted = {};

	while ((entry = entries_next(entries, entry))) {
		if (stays(kind, entries, entry))
			entries_add(&wanted, entry->key, entry->len, entry->value);
	}
	assert(!apply_exceptions(entries, kind, &exceptions));
	assert_same(&wanted, entries);
	exceptions_free(&exceptions);
	entries_free(&wanted);
}

/* For input that has no line in rtrie's own form. */
static void check_names(const struct reader *reader)
{
	const struct entry *entry = NULL;
	unsigned long notes = 0;

	for (enum note_id id = NO_NOTE; id < NR_NOTES; id++)
		notes += reader->notes[id].count;
	while ((entry = entries_next(reader->entries, entry)))
		assert(entry->len && (notes || !key_notes(reader->kind, entry->key, entry->len)));
}

/* A line in rtrie's own form has a tab, or a quote with no word before it. */
static bool may_have_own_form(const __u8 *data, size_t size)
{
	bool after_word = false;

	for (size_t i = 0; i < size; i++) {
		if (data[i] == '\t' || (data[i] == '"' && !after_word))
			return true;
		after_word = data[i] != '\n' && data[i] != '\r' && (after_word || isalnum(data[i]));
	}
	return false;
}

static void check_list(const __u8 *data, size_t size, enum rtrie_kind kind)
{
	struct entries entries = {};
	struct reader list = { .entries = &entries, .kind = kind, .skip_bad = true };
	struct reader except = list;

	read_memory(data, size, &list);
	if (kind == RTRIE_KIND_DOMAIN && !may_have_own_form(data, size))
		check_names(&list);

	/* The end of the input, as a file of exceptions, gives keys that cover others. */
	except.flags = ENTRY_EXCEPTION | ENTRY_EXCEPT_FILE;
	read_memory(data + size - size / 8, size / 8, &except);
	if (entries.count < 200)
		check_exceptions(kind, &entries);
	entries_free(&entries);
}

static void forget(void *entries)
{
	entries_free(entries);
}

/*
 * A log must be read to its end, unless it is compressed, is damaged UTF-16 or UTF-32,
 * or ends within a record of a zone.
 */
static void check_log(const __u8 *data, size_t size)
{
	struct entries entries = {};
	struct reader log = {
		.lines = open_memory(data, size),
		.entries = &entries,
		.kind = RTRIE_KIND_DOMAIN,
		.querying = true,
		.skip_bad = true,
	};
	int ret;

	log.lines->before_read = forget;
	log.lines->arg = &entries;
	do {
		ret = read_line(&log);
	} while (ret > 0);
	assert(!ret || log.lines->fatal || (log.lines->ended && log.lines->at == log.lines->end));
	close_memory(log.lines, ret);
	entries_free(&entries);
}

int fuzz_one(const __u8 *data, size_t size)
{
	check_list(data, size, RTRIE_KIND_DOMAIN);
	if (size % 4 == 3)
		check_log(data, size);
	else if (size % 4 < 2)
		check_list(data, size, size % 4 ? RTRIE_KIND_PATH : RTRIE_KIND_BYTES);
	return 0;
}
