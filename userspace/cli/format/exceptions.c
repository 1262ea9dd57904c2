// SPDX-License-Identifier: GPL-2.0
/*
 * Rules that overrule others. In a table the longest match decides, but in a list an
 * exception wins over every rule at and below it. So those rules are dropped before
 * the keys are stored, and the order of lines and files does not matter.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "exceptions.h"

/*
 * The byte at position @at of a key, counted from the right in a domain name. It is
 * ranked so that the separator sorts first.
 */
static int rank_at(enum rtrie_kind kind, const struct entry *entry, size_t at)
{
	__u8 byte = entry->key[kind == RTRIE_KIND_DOMAIN ? entry->len - 1 - at : at];

	return byte == (kind == RTRIE_KIND_DOMAIN ? '.' : '/') ? 0 : byte + 1;
}

static size_t common_length(enum rtrie_kind kind, const struct entry *a, const struct entry *b)
{
	size_t at = 0;

	while (at < a->len && at < b->len && rank_at(kind, a, at) == rank_at(kind, b, at))
		at++;
	return at;
}

/* In this order, each key is directly followed by all the keys that it covers. */
static int compare_keys(enum rtrie_kind kind, const struct entry *a, const struct entry *b)
{
	size_t at = common_length(kind, a, b);

	if (at == a->len || at == b->len)
		return a->len - b->len;
	return rank_at(kind, a, at) - rank_at(kind, b, at);
}

static bool covers(enum rtrie_kind kind, const struct entry *rule, const struct entry *entry)
{
	if (common_length(kind, rule, entry) < rule->len)
		return false;
	if (kind == RTRIE_KIND_BYTES || !rule->len || rule->len == entry->len)
		return true;
	return !rank_at(kind, entry, rule->len) ||
	       (kind == RTRIE_KIND_PATH && rule->len == 1 && *rule->key == '/');
}

/* Compare by key, then by flags, ignoring ENTRY_CANCEL. */
static int compare_rules(enum rtrie_kind kind, const struct entry *a, const struct entry *b)
{
	return compare_keys(kind, a, b) ?: (a->flags | ENTRY_CANCEL) - (b->flags | ENTRY_CANCEL);
}

static int compare_sorted(const void *a, const void *b, void *kind)
{
	return compare_rules(*(enum rtrie_kind *)kind, *(const struct entry **)a,
			     *(const struct entry **)b);
}

/* Copy the @entries that have @flag into the empty @set. */
static int fill_set(struct key_set *set, const struct entries *entries, unsigned int flag)
{
	const struct entry *entry = NULL;

	while ((entry = entries_next(entries, entry))) {
		struct entry *copy;

		if (!(entry->flags & flag))
			continue;
		copy = entries_add(&set->entries, entry->key, entry->len, entry->value);
		if (!copy)
			return -ENOMEM;
		copy->flags = entry->flags;
	}

	set->sorted = calloc(set->entries.count + 1, sizeof(*set->sorted));
	if (!set->sorted)
		return -ENOMEM;
	while ((entry = entries_next(&set->entries, entry)))
		set->sorted[set->count++] = entry;
	qsort_r(set->sorted, set->count, sizeof(*set->sorted), compare_sorted, &set->kind);
	return 0;
}

/* Returns the floor of @entry: the last key of @set that is not above it, or NULL. */
static const struct entry *find_floor(const struct key_set *set, const struct entry *entry,
				      typeof(compare_keys) *compare)
{
	size_t low = 0, high = set->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (compare(set->kind, set->sorted[middle], entry) <= 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low ? set->sorted[low - 1] : NULL;
}

static void free_set(struct key_set *set)
{
	entries_free(&set->entries);
	free(set->sorted);
}

/* An ENTRY_CANCEL entry finds itself in the set, so it is dropped as well. */
static bool is_not_cancelled(const struct entry *entry, void *arg)
{
	const struct key_set *set = arg;
	const struct entry *cancel = find_floor(set, entry, compare_rules);

	return !cancel || compare_rules(set->kind, cancel, entry);
}

/* Drop each ENTRY_CANCEL, and what it cancels. Returns 0 or -ENOMEM. */
int apply_cancels(struct entries *entries, enum rtrie_kind kind)
{
	struct key_set cancels = { .kind = kind };
	int err = fill_set(&cancels, entries, ENTRY_CANCEL);

	if (!err)
		entries_keep(entries, is_not_cancelled, &cancels);
	free_set(&cancels);
	return err;
}

/*
 * Drop the keys of @set that another covers. After that, the only key that can cover an
 * entry is its floor, so one binary search decides.
 */
static void keep_outermost(struct key_set *set)
{
	size_t kept = 0;

	for (size_t i = 0; i < set->count; i++) {
		if (!kept || !covers(set->kind, set->sorted[kept - 1], set->sorted[i]))
			set->sorted[kept++] = set->sorted[i];
	}
	set->count = kept;
}

/* Whether @entry is a listed key at or below one of the @exceptions. */
bool is_overruled(const struct exceptions *exceptions, const struct entry *entry)
{
	const struct entry *exception = find_floor(&exceptions->set, entry, compare_keys);

	return entry->value != RTRIE_NOMATCH && exception &&
	       covers(exceptions->set.kind, exception, entry);
}

static bool keep_unless_overruled(const struct entry *entry, void *arg)
{
	struct exceptions *exceptions = arg;

	if (!is_overruled(exceptions, entry))
		return true;
	exceptions->overruled++;
	if (entry->flags & ENTRY_IMPORTANT && !exceptions->important++)
		stpcpy(exceptions->first_important, show(entry->key, entry->len));
	return false;
}

/*
 * Leave in @entries only what is to be stored. @exceptions starts zeroed, and needs
 * exceptions_free() whatever the result. Returns 0 or -ENOMEM.
 */
int apply_exceptions(struct entries *entries, enum rtrie_kind kind, struct exceptions *exceptions)
{
	int err;

	exceptions->set.kind = kind;
	err = apply_cancels(entries, kind) ?: fill_set(&exceptions->set, entries, ENTRY_EXCEPTION);
	if (err)
		return err;
	keep_outermost(&exceptions->set);
	entries_keep(entries, keep_unless_overruled, exceptions);
	return 0;
}

void exceptions_free(struct exceptions *exceptions)
{
	free_set(&exceptions->set);
}
