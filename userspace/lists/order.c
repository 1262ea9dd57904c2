// SPDX-License-Identifier: GPL-2.0
/* Comparing keys as a table does. */
#include "order.h"

/* The length of the start that two keys share. */
size_t common_length(enum rtrie_kind kind, const struct entry *a, const struct entry *b)
{
	size_t len = a->len < b->len ? a->len : b->len;

	for (size_t at = 0; at < len; at += 8) {
		__u64 difference = word_at(kind, a, at) ^ word_at(kind, b, at);

		if (difference) {
			at += __builtin_clzll(difference) / 8;
			return at < len ? at : len;
		}
	}
	return len;
}

bool covers(enum rtrie_kind kind, const struct entry *rule, const struct entry *entry)
{
	return common_length(kind, rule, entry) == rule->len &&
	       is_covered_at(kind, entry, rule->len);
}

/* The collation weight of the byte @at from the start of a key. The key's end comes before all. */
static int weight_at(enum rtrie_kind kind, const struct entry *entry, size_t at)
{
	__u8 byte;

	if (at == entry->len)
		return -2;
	if (!reads_from_right(kind))
		return (__u8)entry->key[at];
	byte = entry->key[entry->len - 1 - at];
	return kind == RTRIE_KIND_DOMAIN && byte == '.' ? -1 : byte;
}

/* Like strcmp(), in the table's order. */
int compare_keys(enum rtrie_kind kind, const struct entry *a, const struct entry *b)
{
	size_t len = common_length(kind, a, b);

	return weight_at(kind, a, len) - weight_at(kind, b, len);
}
