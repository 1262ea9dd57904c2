// SPDX-License-Identifier: MIT
/*
 * A search is a listing that jumps. It tests the keys of a short page, works out
 * from the last of them the lowest string that a later match can start with, and
 * asks the kernel to go on from there. Seeking "cart" within one edit, say, no
 * match starts with "dog", nor with "do" unless an 'a' or a 'c' follows. So after
 * "dogma" the next page starts at "dp", and the rest of "do" is never fetched.
 * Of the 663,473 words in Debian's wamerican-insane, "rtrie near --stats" fetches 270
 * for "a", 876 for "trie" and 1,302 for "internationalization". A jump cannot use the
 * part of a key beyond a byte that is not valid UTF-8.
 */
#include <stdlib.h>
#include <string.h>

#include "../normalize.h"
#include "../utf8.h"
#include "search.h"

/* Keys asked for after a jump. Pages double for as long as there is no jump. */
#define FIRST_PAGE	2
#define LARGEST_PAGE	4096

/**
 * struct walk - a pass over a table on behalf of a search
 * @search: The search.
 * @visit: The caller's visitor, which gets each match.
 * @arg: The argument of @visit.
 * @viable: What the search's test said of the last key.
 * @next: Room for the characters that can follow a prefix of that key.
 */
struct walk {
	struct search search;
	rtrie_visit_t visit;
	void *arg;
	size_t viable;
	__u32 next[RTRIE_KEY_MAX];
};

/* Only the first byte of a character can be 0. */
static size_t char_size(__u32 c)
{
	return 1 + !!(c << 8) + !!(c << 16) + !!(c << 24);
}

/* A "stray" is a byte that is not part of valid UTF-8, and counts as one character. */
static bool is_stray(__u32 c)
{
	return c >= 0x80000000 && char_size(c) == 1;
}

static void split(const struct search *search, const __u8 *bytes, size_t len, struct chars *chars)
{
	size_t n = 0, size;
	__u32 code;

	for (size_t at = 0; at < len; at += size) {
		__u32 c = 0;

		size = utf8_decode(bytes + at, len - at, &code) ?: 1;
		for (size_t i = 0; i < size; i++) {
			__u8 byte = bytes[at + (search->from_right ? size - 1 - i : i)];

			c |= (__u32)byte_rank(search, byte) << (24 - 8 * i);
		}
		chars->at[n++] = c;
	}
	chars->len = n;

	for (size_t i = 0; search->from_right && i < n / 2; i++) {
		code = chars->at[i];
		chars->at[i] = chars->at[n - 1 - i];
		chars->at[n - 1 - i] = code;
	}
}

/* The reverse of split(). Returns the length, or 0 if that is too long for a key. */
static size_t join(const struct search *search, const struct chars *chars, __u8 *bytes)
{
	size_t len = 0, at = 0;

	for (size_t i = 0; i < chars->len; i++)
		len += char_size(chars->at[i]);
	if (len > RTRIE_KEY_MAX)
		return 0;

	for (size_t i = 0; i < chars->len; i++) {
		for (size_t j = 0; j < char_size(chars->at[i]); j++, at++) {
			__u8 rank = chars->at[i] >> (24 - 8 * j);

			if (search->domain && rank <= '.')
				rank = rank ? rank - 1 : '.';
			bytes[search->from_right ? len - 1 - at : at] = rank;
		}
	}
	return len;
}

static int test_entry(const struct rtrie_entry *entry, void *arg)
{
	struct walk *walk = arg;
	struct search *search = &walk->search;

	split(search, entry->key, entry->key_len, &search->key);
	return search->ops->test(search, &walk->viable) ? walk->visit(entry, walk->arg) : 0;
}

/*
 * Raise *@floor to the lowest character, no lower than it is now, that can follow the
 * key's first @depth characters in a match. Returns false if there is none.
 */
static bool raise_floor(struct walk *walk, size_t depth, __u32 *floor)
{
	int count = walk->search.ops->follow(&walk->search, depth, walk->next);
	__u64 lowest = ~0ULL;

	if (count == ANY_CHAR)
		return true;

	for (int i = 0; i < count; i++) {
		__u32 c = walk->next[i];

		/* Keys with this stray byte next may lie on either side of the floor. */
		if (is_stray(c) && c >> 24 == *floor >> 24)
			return true;
		if (c >= *floor && c < lowest)
			lowest = c;
	}
	*floor = lowest;
	return lowest != ~0ULL;
}

enum move { STEP, JUMP, DONE };

/*
 * Decide how to go on after the key last tested: STEP to the next key, JUMP ahead, or
 * stop. For a JUMP, that key is rewritten into the string to jump to.
 */
static enum move next_move(struct walk *walk)
{
	struct chars *key = &walk->search.key;
	size_t depth = 0;
	__u32 floor;

	/* In a later key, a stray byte may be the start of a longer character. */
	while (depth < walk->viable && !is_stray(key->at[depth]))
		depth++;
	if (depth == key->len)
		return STEP;

	for (;; depth--) {
		__u32 c = key->at[depth];

		/* Adding 1 to the last byte of valid UTF-8 never carries. */
		floor = is_stray(c) ? c : c + (1U << (32 - 8 * char_size(c)));
		if (raise_floor(walk, depth, &floor))
			break;
		if (!depth)
			return DONE;
	}

	if (is_stray(key->at[depth]) && floor >> 24 == key->at[depth] >> 24)
		return STEP;
	key->at[depth] = floor;
	key->len = depth + 1;
	return JUMP;
}

static int walk_table(struct walk *walk, struct pager *pager)
{
	struct rtrie_list *list = &pager->list;

	list->flags = RTRIE_LIST_LITERAL;
	list->limit = FIRST_PAGE;
	for (;;) {
		int ret = rtrie__pager_read(pager, test_entry, walk);
		enum move move;
		size_t len;

		if (ret || !list->more)
			return ret;
		move = next_move(walk);
		if (move == DONE)
			return 0;

		rtrie__pager_resume(pager);
		len = move == JUMP ? join(&walk->search, &walk->search.key, pager->bound) : 0;
		if (len) {
			list->flags |= RTRIE_LIST_INCLUSIVE;
			list->after_len = len;
			list->limit = FIRST_PAGE;
		} else if (list->limit < LARGEST_PAGE) {
			list->limit *= 2;
		}
	}
}

/* The pattern is folded and trimmed like a key of the table. */
static int set_pattern(struct search *search, int fd, const void *pattern, size_t len)
{
	struct rtrie_table_spec spec;
	__u8 bytes[RTRIE_KEY_MAX];
	int ret;

	if (len > RTRIE_KEY_MAX)
		return -E2BIG;
	ret = rtrie_describe(fd, NULL, &spec);
	if (ret)
		return ret;
	if (len)
		memcpy(bytes, pattern, len);
	ret = rtrie_normalize(spec.kind, bytes, len);
	if (ret < 0)
		return ret;

	search->from_right = reads_from_right(spec.kind);
	search->domain = spec.kind == RTRIE_KIND_DOMAIN;
	split(search, bytes, ret, &search->pattern);
	return 0;
}

int rtrie__search(int fd, const struct search_ops *ops, void *state, const void *pattern,
		  size_t len, rtrie_visit_t visit, void *arg, __u64 *fetched)
{
	struct pager *pager = rtrie__pager_new(fd);
	struct walk *walk = malloc(sizeof(*walk));
	int ret = -ENOMEM;

	if (pager && walk) {
		walk->search.ops = ops;
		walk->search.state = state;
		walk->visit = visit;
		walk->arg = arg;
		ret = set_pattern(&walk->search, fd, pattern, len);
		if (!ret)
			ret = walk_table(walk, pager);
		if (fetched)
			*fetched = pager->fetched;
	}
	free(walk);
	free(pager);
	return ret;
}
