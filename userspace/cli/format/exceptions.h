/* SPDX-License-Identifier: GPL-2.0 */
/* Rules that overrule others. */
#ifndef RTRIE_FORMAT_EXCEPTIONS_H
#define RTRIE_FORMAT_EXCEPTIONS_H

#include "entries.h"
#include "quote.h"

/**
 * struct key_set - a sorted copy of some entries, for binary search
 * @kind: Decides what a key covers.
 * @entries: The keys.
 * @sorted: Pointers into @entries. Each key comes before the keys that it covers.
 * @count: Length of @sorted.
 */
struct key_set {
	enum rtrie_kind kind;
	struct entries entries;
	const struct entry **sorted;
	size_t count;
};

/**
 * struct exceptions - the exceptions of one load, and their effect
 * @set: Their keys.
 * @overruled: How many listed keys they have overruled.
 * @important: How many of those had $important.
 * @first_important: The first of those, quoted for a message.
 */
struct exceptions {
	struct key_set set;
	size_t overruled;
	size_t important;
	char first_important[SHOWN_SIZE];
};

int apply_cancels(struct entries *entries, enum rtrie_kind kind);
int apply_exceptions(struct entries *entries, enum rtrie_kind kind, struct exceptions *exceptions);
bool is_overruled(const struct exceptions *exceptions, const struct entry *entry);
void exceptions_free(struct exceptions *exceptions);

#endif /* RTRIE_FORMAT_EXCEPTIONS_H */
