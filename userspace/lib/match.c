// SPDX-License-Identifier: MIT
/* Wildcard search: the paper's partial match, with '*' besides. */
#include "search.h"

/*
 * On a mismatch only the latest '*' takes another character: whatever an earlier
 * one could gain by growing, the latest can too. So the work is at most the key's
 * length times the pattern's, however many stars there are.
 */
static bool match_test(struct search *search, size_t *viable)
{
	const struct chars *pattern = &search->pattern, *key = &search->key;
	const __u32 star = ascii_char(search, '*'), any = ascii_char(search, '?');
	size_t p = 0, k = 0, after_star = 0, star_end = 0;

	while (k < key->len) {
		if (p < pattern->len && pattern->at[p] == star) {
			after_star = ++p;
			star_end = k;
		} else if (p < pattern->len &&
			   (pattern->at[p] == any || pattern->at[p] == key->at[k])) {
			p++;
			k++;
		} else if (after_star) {
			p = after_star;
			k = ++star_end;
		} else {
			break;
		}
	}
	*viable = k;

	while (p < pattern->len && pattern->at[p] == star)
		p++;
	return k == key->len && p == pattern->len;
}

static int match_follow(struct search *search, size_t depth, __u32 *next)
{
	const struct chars *pattern = &search->pattern;

	for (size_t p = 0; p <= depth && p < pattern->len; p++) {
		if (pattern->at[p] == ascii_char(search, '*'))
			return ANY_CHAR;
	}
	if (depth == pattern->len)
		return 0;
	*next = pattern->at[depth];
	return *next == ascii_char(search, '?') ? ANY_CHAR : 1;
}

int rtrie_match(int fd, const void *pattern, size_t len, rtrie_visit_t visit, void *arg,
		__u64 *fetched)
{
	static const struct search_ops ops = { .test = match_test, .follow = match_follow };

	return rtrie__search(fd, &ops, NULL, pattern, len, visit, arg, fetched);
}
