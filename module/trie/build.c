// SPDX-License-Identifier: GPL-2.0
/*
 * Filling an empty trie from sorted keys.
 *
 * The keys pass through a small window, which cuts them into the very blocks that
 * inserts would have led to. Each block is written once, and is then inserted whole
 * into a private trie, whose head is published at the end.
 */
#include <linux/export.h>
#include <linux/slab.h>

#include "trie/branch.h"
#include "trie/core.h"
#include "trie/draft.h"
#include "trie/head.h"
#include "trie/quota.h"
#include "trie/resched.h"
#include "trie/window.h"

struct build {
	struct rtrie trie;
	struct rtrie_writer writer;
	rtrie_source_t next;
	void *arg;
	unsigned long position;		/* of the next key to read */

	/* As nodes hold them: the key that was read last, and the way to what is stored next. */
	unsigned int last_len;
	u8 last[RTRIE_KEY_MAX + sizeof(u64)];
	u8 way[RTRIE_KEY_MAX];
	struct rtrie_window window;
};

/* Returns how many bytes @key shares with the last one, which it must come after. */
static int follow_last(const struct build *b, const struct rtrie_key *key)
{
	const struct rtrie_key last = { .bytes = b->last, .len = b->last_len, .copied = true };
	unsigned int shared = rtrie_key_shared(key, 0, &last);

	if (!b->position)
		return 0;
	if (shared == key->len)
		return shared == last.len ? -EEXIST : -EILSEQ;
	if (shared < last.len && rtrie_key_at(key, shared) < b->last[shared])
		return -EILSEQ;
	return shared;
}

static void add_to_window(struct build *b, const struct rtrie_key *key, unsigned int shared,
			  u64 value)
{
	struct rtrie_window_key *new = &b->window.key[b->window.end++];
	u8 *tail = b->window.tails + new->tail;
	unsigned int pos;

	for (pos = shared; pos < key->len; pos += sizeof(u64), tail += sizeof(u64)) {
		__le64 word = cpu_to_le64(rtrie_key_word(key, pos));

		__builtin_memcpy(tail, &word, sizeof(word));
		__builtin_memcpy(b->last + pos, &word, sizeof(word));
	}
	b->last_len = key->len;
	new->value = value;
	new->prio = rtrie_random_prio();
	new->shared = shared;
	new->len = key->len;
	new[1].tail = new->tail + key->len - shared;
}

static int fill_window(struct build *b)
{
	rtrie_window_slide(&b->window);
	for (; rtrie_window_has_room(&b->window); b->position++) {
		struct rtrie_key key;
		const void *bytes;
		size_t len;
		u64 value;
		int ret;

		ret = b->next(&bytes, &len, &value, b->arg);
		if (ret <= 0) {
			b->window.complete = true;
			return ret;
		}
		ret = rtrie_key_to_store(&key, b->trie.kind, bytes, len);
		if (ret)
			return ret;
		ret = follow_last(b, &key);
		if (ret < 0)
			return ret;
		add_to_window(b, &key, ret, value);
	}
	return rtrie_resched_killable();
}

/* A branch for @len bytes of the first key's tail. If that is all of it, it holds the key. */
static struct rtrie_ref *new_branch(struct build *b, unsigned int len)
{
	const struct rtrie_window_key *key = &b->window.key[b->window.first];
	struct rtrie_fanout fanout = {};
	struct rtrie_branch *branch;

	if (key->shared + len < key->len)
		rtrie_fanout_add(&fanout, b->way[key->shared + len]);
	branch = rtrie_branch_new(len, &fanout, b->writer.gfp);
	if (!branch)
		return NULL;
	memcpy(branch->run, b->way + key->shared, len);
	if (!fanout.width)
		rtrie_branch_set_key(branch, key->value, key->prio);
	return rtrie_branch_ref(branch);
}

static struct rtrie_ref *new_block(struct build *b, struct rtrie_bulk bulk)
{
	struct rtrie_block *block;

	block = rtrie_block_new(bulk.nodes, bulk.run_bytes + bulk.keys * RTRIE_PLACE_KEY,
				b->writer.gfp);
	if (!block)
		return NULL;
	rtrie_window_write(&b->window, block);
	return rtrie_block_ref(block);
}

/* Insert @ref, which starts where the first key's tail does, or free it. */
static int graft(struct build *b, struct rtrie_ref *ref)
{
	unsigned int start = b->window.key[b->window.first].shared;
	const struct rtrie_key way = rtrie_key_view(b->way, start + 1, false, false);

	return ref ? rtrie_core_graft(&b->writer, &way, ref) : -ENOMEM;
}

/* Store the first keys of the window, which make @subtree. After an error, it can try again. */
static int store_subtree(struct build *b, const struct rtrie_subtree *subtree)
{
	struct rtrie_window_key *key = &b->window.key[b->window.first];
	unsigned int lead = subtree->start - key->shared;
	int err;

	memcpy(b->way + key->shared, b->window.tails + key->tail, key->len - key->shared);
	if (lead) {
		/* It is the first child of a node that is too large for a block. */
		err = graft(b, new_branch(b, lead));
		if (err)
			return err;
		key->shared += lead;
		key->tail += lead;
	}
	if (subtree->bulk.keys)
		err = graft(b, new_block(b, subtree->bulk));
	else if (key->len)
		err = graft(b, new_branch(b, key->len - key->shared));
	else
		err = rtrie_core_insert(&b->writer, &(struct rtrie_key){},
					&(struct rtrie_store){ key->value, key->prio });
	if (!err)
		b->window.first += max_t(int, subtree->bulk.keys, 1);
	return err;
}

static int store_all(struct build *b)
{
	struct rtrie_window *w = &b->window;
	struct rtrie_subtree subtree;
	int err = 0;

	while (!err && !w->complete) {
		err = fill_window(b);
		while (!err && w->first < w->end && rtrie_window_find(w, &subtree)) {
			b->writer = rtrie_sleeping_writer(&b->trie);
			do {
				err = store_subtree(b, &subtree);
			} while (err == -ENOMEM && rtrie_wait_for_memory(&b->writer));
			if (err)
				b->position -= w->end - w->first;
		}
	}
	return err;
}

/* Give @trie the contents of @built, which were charged to the same quota. */
static int publish(struct rtrie *trie, struct rtrie *built)
{
	int err = rtrie_lock(trie, 0);

	if (err)
		return err;
	if (rtrie_head_locked(trie)) {
		err = -ENOTEMPTY;
	} else {
		rtrie_set_counts(trie, &built->counts);
		rcu_assign_pointer(trie->head, rtrie_head_locked(built));	/* Litmus: head. */
		rtrie_invalidate_cursors(trie);
	}
	mutex_unlock(&trie->lock);
	return err;
}

/**
 * rtrie_build() - Fill an empty trie from keys that are in its order.
 * @trie: The trie.
 * @next: Called for one key after another, with no lock held.
 * @arg: Passed to @next.
 * @failed: If not NULL and the call fails, gets the position, from 0, of the key at
 *	which it stopped; or the number of keys, if it had stored them all.
 *
 * The result is the trie that inserts would give, several times sooner. Readers see
 * all of it or none, and a failure changes nothing. To replace a trie's contents,
 * build another and call rtrie_swap().
 *
 * Context: Process context. Yields the CPU, and takes the trie's mutex at the end.
 * Return: 0, -ENOTEMPTY, -EEXIST for a key that repeats the one before it, -EILSEQ
 * for one that sorts before that, -EINTR if the task is killed, an error of
 * rtrie_store(), or one that @next returned. A named table with a default timeout
 * gives -EOPNOTSUPP.
 */
int rtrie_build(struct rtrie *trie, rtrie_source_t next, void *arg, unsigned long *failed)
{
	struct build *b;
	int err;

	rtrie_assert_external_lock(trie);
	if (failed)
		*failed = 0;
	if (trie->quota && trie->quota->no_builds)
		return -EOPNOTSUPP;
	if (rtrie_count(trie))
		return -ENOTEMPTY;
	b = kvzalloc(sizeof(*b), rtrie_gfp(trie, __GFP_RETRY_MAYFAIL));
	if (!b)
		return -ENOMEM;
	rtrie_init_kind(&b->trie, trie->kind);
	b->trie.quota = trie->quota;
	b->trie.accounted = trie->accounted;
	b->next = next;
	b->arg = arg;

	err = store_all(b);
	if (!err)
		err = publish(trie, &b->trie);
	if (err)
		rtrie_destroy(&b->trie, NULL, NULL);
	if (err && failed)
		*failed = b->position;
	kvfree(b);
	return err;
}
EXPORT_SYMBOL_GPL(rtrie_build);
