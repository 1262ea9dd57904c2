/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How each kind of trie reads a key.
 *
 * A struct rtrie_key is a view of bytes that lie elsewhere. A suffix is read from the
 * right. So is a domain name, and there each byte is also replaced by its rank, which
 * moves the dot before all others so that a name and all below it stand together. Nodes
 * hold what rtrie_key_at() gives; the rest of the trie knows no kinds.
 */
#ifndef _RTRIE_KEY_H
#define _RTRIE_KEY_H

#include <linux/bitops.h>
#include <linux/errno.h>
#include <linux/minmax.h>
#include <linux/nospec.h>
#include <linux/rtrie.h>
#include <linux/string.h>
#include <linux/swab.h>

static inline u8 rtrie_rank(u8 c)
{
	return c == '.' ? 0 : c + (c < '.');
}

static inline u8 rtrie_unrank(u8 rank)
{
	return rank == 0 ? '.' : rank - (rank <= '.');
}

static __always_inline bool rtrie_has_components(enum rtrie_kind kind)
{
	return kind == RTRIE_KIND_PATH || kind == RTRIE_KIND_DOMAIN;
}

/* The byte between components, as a node holds it. */
static inline u8 rtrie_separator(enum rtrie_kind kind)
{
	return kind == RTRIE_KIND_DOMAIN ? rtrie_rank('.') : '/';
}

/* Eight bytes at any address, the first of them lowest. */
static __always_inline u64 rtrie_word(const u8 *bytes)
{
	__le64 word;

	__builtin_memcpy(&word, bytes, sizeof(word));
	return le64_to_cpu(word);
}

/* Eight bytes of a run. Every run has that many behind it in its allocation. */
static __always_inline u64 rtrie_run_word(const u8 *run)
{
	/* A writer may be changing what lies behind the run, but no answer depends on that. */
	return data_race(rtrie_word(run));
}

/* A word of 1 to 7 bytes, with zeros above them. Nothing beyond them is read. */
static __always_inline u64 rtrie_short_word(const u8 *bytes, unsigned int len)
{
	__le32 low, high;

	if (len < sizeof(low))
		return bytes[0] | bytes[len / 2] << len / 2 * 8 | bytes[len - 1] << (len - 1) * 8;
	__builtin_memcpy(&low, bytes, sizeof(low));
	__builtin_memcpy(&high, bytes + len - sizeof(high), sizeof(high));
	return le32_to_cpu(low) | (u64)le32_to_cpu(high) << (len - sizeof(high)) * 8;
}

/* For a size that it knows to be small, gcc would use a string instruction that starts slowly. */
static __always_inline void *rtrie_memcpy(void *to, const void *from, size_t size)
{
	OPTIMIZER_HIDE_VAR(size);
	return memcpy(to, from, size);
}

static __always_inline struct rtrie_key rtrie_key_view(const u8 *bytes, unsigned int len,
						       enum rtrie_kind kind, bool fold)
{
	static const u8 zeros[sizeof(u64)];
	struct rtrie_key key = {
		.bytes = bytes,
		.len = len,
		.from_right = kind == RTRIE_KIND_DOMAIN || kind == RTRIE_KIND_SUFFIX,
		.ranked = kind == RTRIE_KIND_DOMAIN,
		.fold = fold,
	};

	if (len >= sizeof(u64)) {
		key.words = bytes;
		key.last_word = array_index_nospec(len - (unsigned int)sizeof(u64), len);
		return key;
	}
	key.words = zeros;
	if (len)
		key.short_word = rtrie_short_word(bytes, len);
	if (len && key.from_right)
		key.short_word = swab64(key.short_word) >> (sizeof(u64) - len) * 8;
	return key;
}

/* View @bytes that are as nodes hold them, and have a word to spare behind them. */
static __always_inline struct rtrie_key rtrie_copied_key(const u8 *bytes, unsigned int len)
{
	return (struct rtrie_key){ .bytes = bytes, .len = len, .copied = true };
}

/* View @bytes as a trie of @kind would store them. */
static __always_inline int rtrie_key_init(struct rtrie_key *key, enum rtrie_kind kind,
					  const u8 *bytes, size_t len)
{
	bool domain = kind == RTRIE_KIND_DOMAIN;

	if (len > RTRIE_KEY_MAX)
		return -E2BIG;
	len = array_index_nospec(len, RTRIE_KEY_MAX + 1);
	while (kind == RTRIE_KIND_PATH && len > 1 && bytes[len - 1] == '/')
		len--;
	if (domain && len && bytes[len - 1] == '.')
		len--;
	*key = rtrie_key_view(bytes, len, kind, domain);
	return 0;
}

/* The same for a key that is to be stored. */
static __always_inline int rtrie_key_to_store(struct rtrie_key *key, enum rtrie_kind kind,
					      const u8 *bytes, size_t len)
{
	int err = rtrie_key_init(key, kind, bytes, len);

	if (err)
		return err;
	/* Listed with its one remaining dot, such a name would mean another key. */
	return key->ranked && key->len && bytes[key->len - 1] == '.' ? -EINVAL : 0;
}

static __always_inline u8 rtrie_key_at(const struct rtrie_key *key, unsigned int pos)
{
	u8 c = key->bytes[key->from_right ? key->len - 1 - pos : pos];

	/* A mispredicted test of a length can lead beyond the key; such a byte counts as 0. */
	c &= array_index_mask_nospec(pos, key->len);
	if (!key->ranked)
		return c;

	/* Not tolower(), which also folds Latin-1. */
	if (key->fold && c >= 'A' && c <= 'Z')
		c += 'a' - 'A';
	return rtrie_rank(c);
}

/*
 * Do the first @len bytes of @key cover all their extensions, with no separator between?
 * They do if they end in one themselves, as the path "/" and the name ".example" do.
 */
static __always_inline bool rtrie_key_is_open(const struct rtrie_key *key, enum rtrie_kind kind,
					      unsigned int len)
{
	if (!rtrie_has_components(kind) || len == 0)
		return true;
	if (kind == RTRIE_KIND_PATH)
		return len == 1 && key->bytes[0] == '/';
	return rtrie_key_at(key, len - 1) == rtrie_separator(kind);
}

/* Room for any name that DNS allows, as nodes hold it. */
#define RTRIE_KEY_BUF_SIZE 256

/* For a key of up to @size bytes, a power of two, and a word beyond. */
#define RTRIE_KEY_BUF(name, size) __le64 name[(size) / sizeof(u64) + 1]

#define RTRIE_BYTE_ONES 0x0101010101010101ULL

/* rtrie_rank() for each byte of @word. With @fold, capitals count as small letters. */
static __always_inline u64 rtrie_rank_word(u64 word, bool fold)
{
	const u64 ones = RTRIE_BYTE_ONES;
	u64 ascii = word & 0x7f * ones, is_ascii = ~word & 0x80 * ones;

	/* Each sum carries into a byte's top bit, and no further, once a bound is passed. */
	u64 up_to_dot = is_ascii & ~(ascii + (0x7f - '.') * ones);
	u64 dots = up_to_dot & (ascii + (0x80 - '.') * ones);
	u64 capitals = is_ascii & (ascii + (0x80 - 'A') * ones) & ~(ascii + (0x7f - 'Z') * ones);

	if (fold)
		word |= capitals / 0x80 * ('a' - 'A');
	return (word + up_to_dot / 0x80) & ~(dots - dots / 0x80);
}

/*
 * What rtrie_key_at() gives for @pos, which is inside the key, and for the seven
 * places after it. Those that lie beyond the key mean nothing. A @pos that a
 * mispredicted test lets through is brought back into the key.
 */
static __always_inline u64 rtrie_key_word(const struct rtrie_key *key, unsigned int pos)
{
	unsigned int at = min_t(unsigned int, pos, key->last_word);
	u64 word;

	if (key->copied)
		return rtrie_run_word(key->bytes + array_index_nospec(pos, (unsigned int)key->len));
	if (!key->from_right)
		return (rtrie_word(key->words + at) | key->short_word) >> (pos - at) * 8;

	word = swab64(rtrie_word(key->words + key->last_word - at)) | key->short_word;
	word >>= (pos - at) * 8;
	return key->ranked ? rtrie_rank_word(word, key->fold) : word;
}

/*
 * A view of a copy of @key, which fits the @size of @buf. A search reads each part of
 * a name several times, so it pays to turn, fold and rank it once beforehand.
 */
static __always_inline struct rtrie_key rtrie_key_in_buf(const struct rtrie_key *key,
							 __le64 *buf, unsigned int size)
{
	unsigned int pos = 0, at;

	/* The remainder keeps a mispredicted test of the length from writing over the stack. */
	do {
		OPTIMIZER_HIDE_VAR(pos);
		at = pos % size;
		buf[at / sizeof(u64)] = cpu_to_le64(rtrie_key_word(key, pos));
		buf[at / sizeof(u64) + 1] = 0;
		pos += sizeof(u64);
	} while (pos < key->len);

	/* If the loop is mispredicted to end early, the view must not show the old stack. */
	at += sizeof(u64);
	return rtrie_copied_key((u8 *)buf, array_index_nospec(key->len, at + 1));
}

/* A writer reads its key more often still, so it copies one of any kind, if that fits. */
static __always_inline void rtrie_key_to_buf(struct rtrie_key *key, __le64 *buf)
{
	unsigned int len = array_index_nospec(key->len, RTRIE_KEY_BUF_SIZE + 1);

	if (key->len > RTRIE_KEY_BUF_SIZE || !len)
		return;
	if (key->from_right) {
		*key = rtrie_key_in_buf(key, buf, RTRIE_KEY_BUF_SIZE);
	} else {
		memset((u8 *)buf + len, 0, sizeof(u64));
		*key = rtrie_copied_key(rtrie_memcpy(buf, key->bytes, len), len);
	}
}

/* rtrie_unrank() for each byte of @word. */
static __always_inline u64 rtrie_unrank_word(u64 word)
{
	const u64 ones = RTRIE_BYTE_ONES;
	u64 ascii = word & 0x7f * ones, is_ascii = ~word & 0x80 * ones;
	u64 up_to_dot = is_ascii & ~(ascii + (0x7f - '.') * ones);
	u64 zeros = is_ascii & ~(ascii + 0x7f * ones);

	return word - (up_to_dot ^ zeros) / 0x80 + zeros / 0x80 * '.';
}

/* Does @key go on from @pos, which is inside it, with all of a run that is not empty? */
static __always_inline bool rtrie_key_has(const struct rtrie_key *key, unsigned int pos,
					  const u8 *run, unsigned int len)
{
	if (len > key->len - pos)
		return false;
	for (; len > sizeof(u64); len -= sizeof(u64), pos += sizeof(u64), run += sizeof(u64))
		if (rtrie_key_word(key, pos) != rtrie_run_word(run))
			return false;
	return !((rtrie_key_word(key, pos) ^ rtrie_run_word(run)) << (sizeof(u64) - len) * 8);
}

/* How many leading bytes of @other agree with @key from @pos on. */
static __always_inline unsigned int rtrie_key_shared(const struct rtrie_key *key, unsigned int pos,
						     const struct rtrie_key *other)
{
	unsigned int len = min_t(unsigned int, other->len, key->len - pos), i;

	for (i = 0; i < len; i += sizeof(u64)) {
		u64 diff = rtrie_key_word(key, pos + i) ^ rtrie_key_word(other, i);

		if (diff)
			return min_t(unsigned int, len, i + __ffs64(diff) / 8);
	}
	return len;
}

/* The same for the @len bytes of @run. */
static __always_inline unsigned int rtrie_key_match(const struct rtrie_key *key, unsigned int pos,
						    const u8 *run, unsigned int len)
{
	const struct rtrie_key view = rtrie_copied_key(run, len);

	if (likely(len && rtrie_key_has(key, pos, run, len)))
		return len;
	return rtrie_key_shared(key, pos, &view);
}

/* Below, at or above 0 as @a comes before, is, or comes after @b. */
static inline int rtrie_key_compare(const struct rtrie_key *a, const struct rtrie_key *b)
{
	unsigned int same = rtrie_key_shared(a, 0, b);

	if (same < a->len && same < b->len)
		return rtrie_key_at(a, same) - rtrie_key_at(b, same);
	return (int)a->len - (int)b->len;
}

/* A position in the order of keys lies between two of them. It is told by a key and this. */
enum rtrie_where {
	RTRIE_JUST_BEFORE,
	RTRIE_JUST_AFTER,
	RTRIE_PAST_EXTENSIONS,	/* after all keys that start with it */
};

/* @key ends or differs at @pos, where a run has @byte. Is the run beyond the position? */
static inline bool rtrie_run_is_above(const struct rtrie_key *key, enum rtrie_where where,
				      unsigned int pos, u8 byte)
{
	return pos == key->len ? where != RTRIE_PAST_EXTENSIONS : byte > rtrie_key_at(key, pos);
}

/* Fill @run with the rest of @key from @pos on. */
static inline void rtrie_key_copy(u8 *run, const struct rtrie_key *key, unsigned int pos)
{
	if (!key->from_right)
		memcpy(run, key->bytes + pos, key->len - pos);
	else
		while (pos < key->len)
			*run++ = rtrie_key_at(key, pos++);
}

#endif /* _RTRIE_KEY_H */
