// SPDX-License-Identifier: GPL-2.0
/*
 * Comparing and sorting keys as a table does. The "start" of a key is what a table reads
 * first: in a domain name, its right end.
 */
#include <stdlib.h>
#include <string.h>

#include "order.h"

/* A key is sorted by digits: one for its end, one for the dot of a name, and the bytes. */
enum { DIGIT_END, DIGIT_DOT, DIGIT_BYTES, NR_DIGITS = DIGIT_BYTES + 256 };

/* Fewer keys than this are not worth a pass over all digits. */
#define RADIX_MIN	24

static unsigned int digit_at(enum rtrie_kind kind, const struct entry *entry, size_t at)
{
	__u8 byte;

	if (at >= entry->len)
		return DIGIT_END;
	if (kind != RTRIE_KIND_DOMAIN)
		return DIGIT_BYTES + (__u8)entry->key[at];
	byte = entry->key[entry->len - 1 - at];
	return byte == '.' ? DIGIT_DOT : DIGIT_BYTES + byte;
}

/* The first place, from @at on, where the keys differ or end. */
static size_t mismatch(enum rtrie_kind kind, const struct entry *a, const struct entry *b,
		       size_t at)
{
	size_t len = a->len < b->len ? a->len : b->len;

	if (kind == RTRIE_KIND_DOMAIN) {
		while (at < len && a->key[a->len - 1 - at] == b->key[b->len - 1 - at])
			at++;
	} else {
		while (at < len && a->key[at] == b->key[at])
			at++;
	}
	return at;
}

/* The length of the start that two keys share. */
size_t common_length(enum rtrie_kind kind, const struct entry *a, const struct entry *b)
{
	return mismatch(kind, a, b, 0);
}

/* Whether the start of @entry, taken as a key of @len bytes, covers @entry. */
bool is_covered_at(enum rtrie_kind kind, const struct entry *entry, size_t len)
{
	if (kind == RTRIE_KIND_BYTES || !len || len == entry->len)
		return true;
	if (kind == RTRIE_KIND_PATH)
		return entry->key[len] == '/' || (len == 1 && *entry->key == '/');
	return digit_at(kind, entry, len) == DIGIT_DOT ||
	       digit_at(kind, entry, len - 1) == DIGIT_DOT;
}

bool covers(enum rtrie_kind kind, const struct entry *rule, const struct entry *entry)
{
	return common_length(kind, rule, entry) == rule->len &&
	       is_covered_at(kind, entry, rule->len);
}

/**
 * struct sort - one run of sort_entries()
 * @kind: Decides the order.
 * @spare: Room for as many pointers as are sorted.
 * @digits: Room for a digit of each key, so that a pass reads every key only once.
 */
struct sort {
	enum rtrie_kind kind;
	const struct entry **spare;
	__u16 *digits;
};

static void insertion_sort(enum rtrie_kind kind, const struct entry **keys, size_t count,
			   size_t depth)
{
	for (size_t i = 1; i < count; i++) {
		const struct entry *key = keys[i];
		size_t place = i;

		for (; place; place--) {
			size_t at = mismatch(kind, keys[place - 1], key, depth);

			if (digit_at(kind, keys[place - 1], at) <= digit_at(kind, key, at))
				break;
			keys[place] = keys[place - 1];
		}
		keys[place] = key;
	}
}

/* Order @keys by their digit at @depth, and set @sizes to how many have each digit. */
static void distribute(const struct sort *sort, const struct entry **keys, size_t count,
		       size_t depth, size_t sizes[NR_DIGITS])
{
	size_t places[NR_DIGITS];

	memset(sizes, 0, sizeof(places));
	for (size_t i = 0; i < count; i++) {
		sort->digits[i] = digit_at(sort->kind, keys[i], depth);
		sizes[sort->digits[i]]++;
	}
	if (sizes[sort->digits[0]] == count)
		return;

	for (size_t digit = 0, place = 0; digit < NR_DIGITS; place += sizes[digit++])
		places[digit] = place;
	for (size_t i = 0; i < count; i++)
		sort->spare[places[sort->digits[i]]++] = keys[i];
	memcpy(keys, sort->spare, count * sizeof(*keys));
}

/*
 * Sort @keys, which share their first @depth bytes. A group with more than half of them
 * is left to the loop, so the recursion is no deeper than the logarithm of @count.
 */
static void radix_sort(const struct sort *sort, const struct entry **keys, size_t count,
		       size_t depth)
{
	for (; count >= RADIX_MIN; depth++) {
		size_t sizes[NR_DIGITS], half = count / 2;
		const struct entry **group;

		distribute(sort, keys, count, depth, sizes);
		group = keys + sizes[DIGIT_END];
		count = 0;
		for (size_t digit = DIGIT_END + 1; digit < NR_DIGITS; group += sizes[digit++]) {
			if (sizes[digit] > half) {
				keys = group;
				count = sizes[digit];
			} else if (sizes[digit] > 1) {
				radix_sort(sort, group, sizes[digit], depth + 1);
			}
		}
	}
	insertion_sort(sort->kind, keys, count, depth);
}

/*
 * Returns pointers to the @entries in the order of a table of @kind, for the caller to
 * free, or NULL for lack of memory. Equal keys stay in the order in which they were added.
 */
const struct entry **sort_entries(enum rtrie_kind kind, const struct entries *entries)
{
	const struct entry **sorted = calloc(entries->count + 1, sizeof(*sorted));
	const struct entry *entry = NULL;
	struct sort sort = {
		.kind = kind,
		.spare = calloc(entries->count + 1, sizeof(*sort.spare)),
		.digits = calloc(entries->count + 1, sizeof(*sort.digits)),
	};

	if (sorted && sort.spare && sort.digits) {
		for (size_t i = 0; (entry = entries_next(entries, entry)); i++)
			sorted[i] = entry;
		radix_sort(&sort, sorted, entries->count, 0);
	} else {
		free(sorted);
		sorted = NULL;
	}
	free(sort.spare);
	free(sort.digits);
	return sorted;
}
