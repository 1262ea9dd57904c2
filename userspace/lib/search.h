/* SPDX-License-Identifier: MIT */
/* The interface between the walk in search.c and the searches in match.c and near.c. */
#ifndef LIBRTRIE_SEARCH_H
#define LIBRTRIE_SEARCH_H

#include "internal.h"

/*
 * A key split into characters, in the direction in which its table orders it. Each
 * character has its one to four bytes packed from the top of a __u32 down, so that
 * characters compare as the kernel compares their bytes.
 */
struct chars {
	size_t len;
	__u32 at[RTRIE_KEY_MAX];
};

struct search;

/**
 * struct search_ops - a kind of search
 * @test: Return whether the key matches. Set @viable to the length of its longest
 *	prefix with which some match could begin.
 * @follow: Take the first @depth characters of the key last tested, where @depth
 *	is at most its @viable. Put in @next every character that can follow them
 *	in a match and return how many there are, or return ANY_CHAR.
 */
struct search_ops {
	bool (*test)(struct search *search, size_t *viable);
	int (*follow)(struct search *search, size_t depth, __u32 *next);
};

#define ANY_CHAR	(-1)

/**
 * struct search - a search under way
 * @ops: Its kind.
 * @state: Private data of @ops.
 * @from_right: Whether the table is ordered from the right.
 * @domain: Whether it holds domain names.
 * @pattern: What is sought.
 * @key: The key to test.
 */
struct search {
	const struct search_ops *ops;
	void *state;
	bool from_right;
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
