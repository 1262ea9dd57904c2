// SPDX-License-Identifier: GPL-2.0
/*
 * The order of keys, and the key after a given one, with no lock and no memory.
 *
 * A cursor spells keys as it goes. rtrie_next() must leave its buffer alone until it
 * has found one, and then spells that from the last node to the first.
 */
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

/* Move to the next key, and return where its value is; or NULL. */
static const atomic64_t *next_key(struct rtrie_iter *iter)
{
	enum rtrie_move move;

	while ((move = rtrie_iter_move(iter, 1, 0)) != RTRIE_AT_END) {
		if (move == RTRIE_AT_BRANCH && rtrie_branch_live(iter->branch))
			return &iter->branch->value;
		if (move != RTRIE_AT_RECORD)
			continue;
		iter->record = rtrie_iter_record(iter);
		if (rtrie_record_live(&iter->block->record[iter->record]))
			return rtrie_block_value(iter->block, iter->record);
	}
	return NULL;
}

struct spelling {
	u8 *buf;	/* NULL to only measure */
	unsigned int len;
	bool from_right;
	bool ranked;
};

static void spell_run(const struct spelling *s, unsigned int pos, const u8 *run, unsigned int len)
{
	if (!s->buf)
		return;
	if (!s->from_right)
		memcpy(s->buf + pos, run, len);
	else
		for (; len--; run++)
			s->buf[s->len - ++pos] = s->ranked ? rtrie_unrank(*run) : *run;
}

/* Spell the part of the key that lies in a block, if any. Returns the whole key's length. */
static unsigned int spell_block(const struct spelling *s, const struct rtrie_iter *iter)
{
	const struct rtrie_block *block = iter->block;
	unsigned int pos = iter->depth, x = 0;

	while (block) {
		unsigned int len = rtrie_record_run_len(&block->record[x]);

		spell_run(s, pos, rtrie_block_run(block, x), len);
		pos += len;
		if (x == iter->record)
			break;
		x = rtrie_block_toward(block, x, iter->record);
	}
	return pos;
}

static void spell_branches(const struct spelling *s, const struct rtrie_iter *iter)
{
	const struct rtrie_branch *branch;
	unsigned int pos = iter->depth;

	for (branch = iter->branch; !rtrie_is_head(branch); branch = rtrie_owner(branch)) {
		pos -= branch->run_len;
		spell_run(s, pos, branch->run, branch->run_len);
	}
}

static int next_under_rcu(const struct rtrie *trie, const struct rtrie_key *key,
			  enum rtrie_where where, void *buf, size_t size, u64 *value)
{
	struct spelling s = { .from_right = key->from_right, .ranked = key->ranked };
	const atomic64_t *found;
	struct rtrie_iter iter;

	rtrie_iter_seek(&iter, trie, key, where, 1);
	found = next_key(&iter);
	if (!found)
		return -ENOENT;
	s.len = spell_block(&s, &iter);
	if (s.len > size)
		return -ENOBUFS;

	s.buf = buf;
	spell_block(&s, &iter);
	spell_branches(&s, &iter);
	if (value)
		*value = rtrie_read_value(found);
	return s.len;
}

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
	struct rtrie_key view;
	int ret;

	ret = rtrie_key_init(&view, trie->kind, key, key ? len : 0);
	if (ret)
		return ret;
	rcu_read_lock();
	ret = next_under_rcu(trie, &view, key ? RTRIE_JUST_AFTER : RTRIE_JUST_BEFORE, buf, size,
			     value);
	rcu_read_unlock();
	return ret;
}
EXPORT_SYMBOL_GPL(rtrie_next);
