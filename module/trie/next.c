// SPDX-License-Identifier: GPL-2.0
/* The order of keys, and the key after a given one, with no lock and no memory. */
#include <linux/export.h>

#include "trie/iter.h"

/**
 * rtrie_compare() - Compare two keys in the order of a trie.
 * @trie: The trie. Only its kind matters.
 * @a: One key.
 * @a_len: Bytes in @a.
 * @b: The other.
 * @b_len: Bytes in @b.
 *
 * This is the order of listings, and the one that rtrie_build() needs. Two spellings of
 * one key, such as "Example.COM." and "example.com", are equal. Keys that are too long
 * to store come after all others.
 *
 * Context: Any context.
 * Return: Less than, equal to or more than 0, as @a comes before, is, or comes after @b.
 */
int rtrie_compare(const struct rtrie *trie, const void *a, size_t a_len, const void *b,
		  size_t b_len)
{
	struct rtrie_key x, y;

	if (rtrie_key_init(&x, trie->kind, a, a_len) || rtrie_key_init(&y, trie->kind, b, b_len))
		return (a_len > RTRIE_KEY_MAX) - (b_len > RTRIE_KEY_MAX);
	return rtrie_key_compare(&x, &y);
}
EXPORT_SYMBOL_GPL(rtrie_compare);

/**
 * rtrie_next() - Find the key that comes after a key.
 * @trie: The trie.
 * @key: The key, which need not be stored; or NULL to find the first of all.
 * @len: Bytes in @key.
 * @buf: Gets the key that was found, which is not a C string. It may be where @key
 *	is. After an error it is unchanged.
 * @size: Bytes in @buf.
 * @value: As for rtrie_lookup().
 *
 * No key that stays in the trie is passed over. One whose insert or delete has not
 * yet returned may be found or not. Each call searches from the top, so a cursor
 * lists many keys faster.
 *
 * Context: Any context. Takes and releases the RCU read lock.
 * Return: The length of the key that was found, -ENOENT if there is none, -ENOBUFS
 * if it is longer than @size, or -E2BIG if @len exceeds RTRIE_KEY_MAX.
 */
int rtrie_next(const struct rtrie *trie, const void *key, size_t len, void *buf, size_t size,
	       u64 *value)
{
	const atomic64_t *found;
	struct rtrie_iter iter;
	struct rtrie_key view;
	int ret;

	ret = rtrie_key_init(&view, trie->kind, key, key ? len : 0);
	if (ret)
		return ret;
	rcu_read_lock();
	rtrie_iter_seek(&iter, trie, &view, key ? RTRIE_JUST_AFTER : RTRIE_JUST_BEFORE, 1);
	found = rtrie_iter_next(&iter, 1);
	ret = found ? rtrie_iter_spell(&iter, trie->kind, buf, size) : -ENOENT;
	if (ret >= 0 && value)
		*value = rtrie_read_value(found);
	rcu_read_unlock();
	return ret;
}
EXPORT_SYMBOL_GPL(rtrie_next);
