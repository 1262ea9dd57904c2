/* SPDX-License-Identifier: MIT */
/* What the walk in search.c asks of a kind of search. */
#ifndef LIBRTRIE_SEARCH_H
#define LIBRTRIE_SEARCH_H

#include "internal.h"

/*
 * A key as characters, in the direction in which its table orders it. Each is
 * its one to four bytes, from the top of a __u32 down, so that characters
 * compare as the kernel compares their bytes.
 */
struct chars {
	size_t len;
	__u32 at[RTRIE_KEY_MAX];
};

struct search;

/**
 * struct search_ops - a kind of search
 * @test: Say whether the key is a match. Set @viable to the length of its
 *	longest start that a match could share.
 * @follow: Put in @next every character that can follow the first @depth of the
 *	key last tested, and return how many; or return ANY_CHAR. @depth is no
 *	more than that key's @viable.
 */
struct search_ops {
	bool (*test)(struct search *search, size_t *viable);
	int (*follow)(struct search *search, size_t depth, __u32 *next);
};

#define ANY_CHAR	(-1)

/**
 * struct search - a search under way
 * @ops: Its kind.
 * @state: For @ops.
 * @domain: Whether the table is ordered from the right.
 * @pattern: What is sought.
 * @key: The key to test.
 */
struct search {
	const struct search_ops *ops;
	void *state;
	bool domain;
	struct chars pattern;
	struct chars key;
};

/* Rank of a byte in the table's order. A domain table puts '.' first. */
static inline __u8 byte_rank(const struct search *search, __u8 byte)
{
	if (!search->domain || byte > '.')
		return byte;
	return byte == '.' ? 0 : byte + 1;
}

static inline __u32 ascii_char(const struct search *search, char c)
{
	return (__u32)byte_rank(search, c) << 24;
}

int rtrie__search(int fd, const struct search_ops *ops, void *state, const void *pattern,
		  size_t len, rtrie_visit_t visit, void *arg, __u64 *fetched);

#endif /* LIBRTRIE_SEARCH_H */
