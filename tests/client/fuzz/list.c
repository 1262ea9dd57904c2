// SPDX-License-Identifier: GPL-2.0
/*
 * Read the input as a block list, skipping bad lines. No line may give the empty key,
 * which covers every name, or give a key that cannot match without raising a note.
 * The keys must come in the table's order, and give each rule's name, and one below it,
 * the verdict that trying every rule gives. Templates must change nothing.
 */
#include <ctype.h>

#include "../../../kunit/kinds.h"
#include "fuzz.h"
#include "lists/plan.h"

static struct str key_of(const struct entry *entry)
{
	return (struct str){ (const __u8 *)entry->key, entry->len };
}

static bool is_for(enum rtrie_kind kind, const struct entry *rule, struct str name)
{
	return rule->flags & RULE_ALONE ? str_equal(key_of(rule), name) :
					  kind_covers(kind, key_of(rule), name);
}

/* Whether a $badfilter or a hole of @rule keeps it from applying to @name. */
static bool is_undone(enum rtrie_kind kind, const struct entries *rules, const struct entry *rule,
		      struct str name)
{
	const struct entry *other = NULL;

	while ((other = entries_next(rules, other))) {
		if (other->tag != rule->tag || other->rank != rule->rank)
			continue;
		if (other->flags & RULE_HOLE ? is_for(kind, other, name) :
		    other->flags & RULE_CANCEL && str_equal(key_of(other), key_of(rule)))
			return true;
	}
	return false;
}

static size_t specificity(const struct entry *rule)
{
	return 2 * rule->len + !!(rule->flags & RULE_ALONE);
}

static bool wins(const struct entry *later, const struct entry *best)
{
	if (later->rank < RANK_WITH_HOLES && best->rank < RANK_WITH_HOLES &&
	    specificity(later) != specificity(best))
		return specificity(later) > specificity(best);
	return later->rank == best->rank ? !(later->flags & RULE_YIELDS) : later->rank > best->rank;
}

static void check_verdict(enum rtrie_kind kind, const struct entries *rules,
			  const struct entries *keys, struct str name)
{
	const struct entry *entry = NULL, *best = NULL, *match = NULL;
	bool plain_exception = false, ranked = false;

	while ((entry = entries_next(rules, entry))) {
		if (!is_for(kind, entry, name) || is_undone(kind, rules, entry, name))
			continue;

		/* The suite client-verdicts has Unbound judge what this rule hides. */
		if (entry->flags & RULE_NO_DATA)
			return;
		ranked |= entry->rank >= RANK_WITH_HOLES;
		plain_exception |= entry->rank < RANK_WITH_HOLES && entry->value == RTRIE_NOMATCH;
		best = !best || wins(entry, best) ? entry : best;
	}

	/* What it lifts depends on where it stands among the ranked rules. */
	if (plain_exception && ranked && best->rank < RANK_IMPORTANT_EXCEPTION)
		return;
	while ((entry = entries_next(keys, entry)))
		match = is_for(kind, entry, name) ? entry : match;
	assert((best && best->value != RTRIE_NOMATCH) == (match && match->value != RTRIE_NOMATCH));
}

static void check_plan(enum rtrie_kind kind, const struct entries *rules)
{
	const struct entry *entry = NULL, *last = NULL;
	struct entries keys = {};
	struct plan plan = { .kind = kind, .store = &keys };

	assert(!make_plan(&plan, rules));
	for (; (entry = entries_next(&keys, entry)); last = entry)
		assert(!last || kind_compare(kind, key_of(last), key_of(entry)) < 0);

	while (rules->count < 100 && (entry = entries_next(rules, entry))) {
		__u8 below[RTRIE_KEY_MAX + 2] = "w.";
		bool is_name = kind_from_right(kind);

		memcpy(below + 2 * is_name, entry->key, entry->len);
		if (!is_name)
			memcpy(below + entry->len, "/w", 2);
		check_verdict(kind, rules, &keys, key_of(entry));
		check_verdict(kind, rules, &keys, (struct str){ below, entry->len + 2 });
	}
	entries_free(&keys);
}

/* For input that has no line in rtrie's own form. */
static void check_names(const struct reader *reader)
{
	const struct entry *entry = NULL;
	unsigned long notes = 0;

	for (enum note_id id = NO_NOTE; id < NR_NOTES; id++)
		notes += reader->notes[id].count;
	while ((entry = entries_next(reader->entries, entry))) {
		assert(entry->len);
		assert(notes || !key_notes(reader->mode.kind, entry->key, entry->len));
	}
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
	struct reader list = { .entries = &entries, .mode = { .kind = kind, .skip_bad = true } };
	struct reader except = list;

	list.mode.timeouts = size % 3;
	read_memory(data, size, &list);
	if (kind == RTRIE_KIND_DOMAIN && !may_have_own_form(data, size))
		check_names(&list);

	/* The end of the input, as a file of exceptions, gives keys that cover others. */
	except.mode.excepting = true;
	read_memory(data + size - size / 8, size / 8, &except);
	check_plan(kind, &entries);
	entries_free(&entries);
}

/* Follow each line with three near copies, which a template may take. Returns the new size. */
static size_t add_twins(const __u8 *data, size_t size, char *out)
{
	static const char bytes[] = "aaz09-_..A #/^$\t*:";
	__u32 random = hash_text((const char *)data, size);
	char *to = out;

	for (size_t at = 0, len; at < size; at += len + 1) {
		const __u8 *end = memchr(data + at, '\n', size - at) ?: data + size;

		len = end - (data + at);
		for (int copy = 0; copy < 4; copy++) {
			random = random * 1103515245 + 12345;
			memcpy(to, data + at, len);
			if (copy && len)
				to[(random >> 8) % len] = bytes[(random >> 24) % strlen(bytes)];
			to += len;
			*to++ = '\n';
		}
	}
	return to - out;
}

static void check_templates(const __u8 *data, size_t size)
{
	struct entries rules = {}, parsed = {};
	struct reader quick = {
		.entries = &rules,
		.mode.kind = RTRIE_KIND_DOMAIN,
		.mode.value = 7,
		.mode.excepting = size % 8 == 1,
		.mode.querying = size % 8 == 2,
		.mode.skip_bad = true,
		.mode.timeouts = true,
		.mode.any_sink = size % 8 == 3,
	}, slow = quick;
	const struct entry *a = NULL, *b = NULL;
	char *text = malloc(4 * (size + 1));
	int ret;

	size = add_twins(data, size, text);
	read_memory(text, size, &quick);
	slow.entries = &parsed;
	slow.lines = open_memory(text, size);
	do {
		slow.template.known = false;
		ret = read_line(&slow);
	} while (ret > 0);
	close_memory(slow.lines, ret);

	assert(!memcmp(quick.notes, slow.notes, sizeof(slow.notes)));
	assert_same(&rules, &parsed);
	while ((a = entries_next(&rules, a))) {
		b = entries_next(&parsed, b);
		assert(a->flags == b->flags && a->rank == b->rank && a->tag == b->tag);
	}
	entries_free(&rules);
	entries_free(&parsed);
	free(text);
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
		.mode.kind = RTRIE_KIND_DOMAIN,
		.mode.querying = true,
		.mode.skip_bad = true,
	};
	int ret;

	lines_stream(log.lines, forget, &entries);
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
	check_templates(data, size);
	if (size % 4 == 3)
		check_log(data, size);
	else if (size % 4 == 2)
		check_list(data, size, RTRIE_KIND_SUFFIX);
	else
		check_list(data, size, size % 4 ? RTRIE_KIND_PATH : RTRIE_KIND_BYTES);
	return 0;
}
