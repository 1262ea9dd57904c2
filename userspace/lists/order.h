/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The order of a table's keys, and which keys cover which, as docs/kinds.md has them. The
 * "start" of a key is what a table reads first: in a domain name or a suffix, its right end.
 */
#ifndef RTRIE_LISTS_ORDER_H
#define RTRIE_LISTS_ORDER_H

#include <endian.h>
#include <stddef.h>

#include "../normalize.h"
#include "lists.h"
#include "word.h"

size_t common_length(enum rtrie_kind kind, const struct entry *a, const struct entry *b);
bool covers(enum rtrie_kind kind, const struct entry *rule, const struct entry *entry);

/* Whether the start of @entry, taken as a key of @len bytes, covers @entry. */
static inline bool is_covered_at(enum rtrie_kind kind, const struct entry *entry, size_t len)
{
	if (!has_components(kind) || !len || len == entry->len)
		return true;
	if (kind == RTRIE_KIND_PATH)
		return entry->key[len] == '/' || (len == 1 && *entry->key == '/');
	return entry->key[entry->len - len - 1] == '.' || entry->key[entry->len - len] == '.';
}

/*
 * Eight bytes of a key, from @at on, with the first at the top and zeros for those past its
 * end. A short key is read together with its entry's head, so that no load passes its end.
 */
static inline __u64 word_at(enum rtrie_kind kind, const struct entry *entry, size_t at)
{
	const char *end = (const char *)entry + offsetof(struct entry, key) + entry->len;
	size_t left = entry->len - at;
	unsigned int missing = left < 8 ? 8 * (8 - left) : 0;

	if (!left)
		return 0;
	if (reads_from_right(kind))
		return le64toh(load_word(end - at - 8)) >> missing << missing;
	return be64toh(load_word(missing ? end - 8 : end - left)) << missing;
}

#endif /* RTRIE_LISTS_ORDER_H */
