// SPDX-License-Identifier: GPL-2.0
/*
 * The key after a given one, with no lock and no memory.
 *
 * A cursor remembers its way down and spells keys as it goes. This has room for
 * neither. It climbs from a branch to its owner when it has to go back, and once
 * it has found a key it spells that from the last byte to the first.
 */
#include <linux/export.h>

#include "trie/branch.h"
#include "trie/head.h"

/* What is left to visit: @child from its node @x on, then the children of @branch from @byte on. */
struct walk {
	const struct rtrie_branch *branch;
	unsigned int depth;		/* where the run of @branch ends in a key */
	int byte;
	const struct rtrie_ref *child;
	unsigned int x;
};

static void enter(struct walk *w, const struct rtrie_branch *branch)
{
	*w = (struct walk){ .branch = branch, .depth = w->depth + branch->run_len };
}

/* Pass over @key and all before it. The walk starts in the head. */
static void pass_over(struct walk *w, const struct rtrie_key *key)
{
	while (w->depth < key->len) {
		u8 byte = rtrie_key_at(key, w->depth);
		const struct rtrie_ref *child = rtrie_branch_child(w->branch, byte);
		const struct rtrie_branch *branch = rtrie_as_branch(child);
		unsigned int same;

		w->byte = byte + 1;
		if (!rtrie_starts_with(child, byte))
			return;
		if (!branch) {
			w->child = child;
			w->x = rtrie_block_rank(rtrie_as_block(child), w->depth, key,
						RTRIE_JUST_AFTER);
			return;
		}
		same = rtrie_key_match(key, w->depth, branch->run, branch->run_len);
		if (same < branch->run_len) {
			if (rtrie_run_is_above(key, RTRIE_JUST_AFTER, w->depth + same,
					       branch->run[same]))
				w->child = child;
			return;
		}
		enter(w, branch);
	}
}

/* Take the next child, of the branch or else of one above it. Returns false at the end. */
static bool next_child(struct walk *w)
{
	w->x = 0;
	for (;;) {
		w->child = rtrie_branch_next(w->branch, &w->byte, 1);
		if (w->child && rtrie_starts_with(w->child, w->byte++))
			return true;
		if (w->child)
			continue;
		if (rtrie_is_head(w->branch))
			return false;
		w->byte = w->branch->run[0] + 1;
		w->depth -= w->branch->run_len;
		w->branch = rtrie_owner(w->branch);
	}
}

/* Stop at the next key: in a block at w->child, or else at w->branch. Returns its value's place. */
static const atomic64_t *next_key(struct walk *w)
{
	while (w->child || next_child(w)) {
		const struct rtrie_block *block = rtrie_as_block(w->child);

		if (!block) {
			enter(w, rtrie_as_branch(w->child));
			if (rtrie_branch_live(w->branch))
				return &w->branch->value;
			continue;
		}
		for (; w->x < block->nodes; w->x++) {
			w->x = array_index_nospec(w->x, (unsigned int)block->nodes);
			if (rtrie_record_live(&block->record[w->x]))
				return rtrie_block_value(block, w->x);
		}
		w->child = NULL;
	}
	return NULL;
}

struct spelling {
	u8 *buf;	/* NULL to only measure */
	unsigned int len;
	bool backward;
};

static void spell_run(const struct spelling *s, unsigned int pos, const u8 *run, unsigned int len)
{
	if (!s->buf)
		return;
	if (!s->backward)
		memcpy(s->buf + pos, run, len);
	else
		while (len--)
			s->buf[s->len - ++pos] = rtrie_unrank(*run++);
}

/* Spell the part of the key that lies in a block, if any. Returns the whole key's length. */
static unsigned int spell_block(const struct spelling *s, const struct walk *w)
{
	const struct rtrie_block *block = rtrie_as_block(w->child);
	unsigned int pos = w->depth, x = 0;

	while (block) {
		unsigned int len = rtrie_record_run_len(&block->record[x]);

		spell_run(s, pos, rtrie_block_run(block, x), len);
		pos += len;
		if (x == w->x)
			break;
		x = rtrie_block_toward(block, x, w->x);
	}
	return pos;
}

static void spell_branches(const struct spelling *s, const struct walk *w)
{
	const struct rtrie_branch *branch;
	unsigned int pos = w->depth;

	for (branch = w->branch; !rtrie_is_head(branch); branch = rtrie_owner(branch)) {
		pos -= branch->run_len;
		spell_run(s, pos, branch->run, branch->run_len);
	}
}

static int next_under_rcu(const struct rtrie *trie, const struct rtrie_key *key, void *buf,
			  size_t size, u64 *value)
{
	struct walk w = { .branch = rtrie_as_branch(rtrie_head(trie)) };
	struct spelling s = { .backward = trie->kind == RTRIE_KIND_DOMAIN };
	const atomic64_t *found;

	if (!w.branch)
		return -ENOENT;
	if (key)
		pass_over(&w, key);
	found = !key && rtrie_branch_live(w.branch) ? &w.branch->value : next_key(&w);
	if (!found)
		return -ENOENT;
	s.len = spell_block(&s, &w);
	if (s.len > size)
		return -ENOBUFS;

	s.buf = buf;
	spell_block(&s, &w);
	spell_branches(&s, &w);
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
	ret = next_under_rcu(trie, key ? &view : NULL, buf, size, value);
	rcu_read_unlock();
	return ret;
}
EXPORT_SYMBOL_GPL(rtrie_next);
