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

#include "layer.h"
#include "trie/branch.h"
#include "trie/draft.h"
#include "trie/head.h"
#include "trie/ops.h"
#include "trie/reclaim.h"
#include "trie/resched.h"
#include "trie/update.h"
#include "trie/window.h"

struct build {
	struct rtrie trie;
	struct rtrie_writer writer;
	rtrie_source_t next;
	rtrie_release_t release;
	void *arg;
	unsigned long position;		/* of the next key to read */

	/* As nodes hold them: the key that was read last, and the one that is stored next. */
	unsigned int last_len;
	u8 last[RTRIE_KEY_MAX + sizeof(u64)];
	u8 next_key[RTRIE_KEY_MAX + sizeof(u64)];
	struct rtrie_window window;
};

/* Returns how many bytes @key shares with the last one, which it must come after. */
static int follow_last(const struct build *b, const struct rtrie_key *key)
{
	const struct rtrie_key last = rtrie_copied_key(b->last, b->last_len);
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

	for (size_t pos = shared; pos < key->len; pos += sizeof(u64), tail += sizeof(u64)) {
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
		if (!ret)
			ret = follow_last(b, &key);
		if (ret < 0) {
			if (b->release)
				b->release(value, b->arg);
			return ret;
		}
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
		rtrie_fanout_add(&fanout, b->next_key[key->shared + len]);
	branch = rtrie_branch_new(&b->writer, len, &fanout);
	if (!branch)
		return NULL;
	memcpy(branch->run, b->next_key + key->shared, len);
	if (!fanout.degree)
		rtrie_branch_set_key(branch, key->value, key->prio);
	return rtrie_branch_ref(branch);
}

static struct rtrie_ref *new_block(struct build *b, struct rtrie_size size)
{
	struct rtrie_block *block;

	block = rtrie_block_new(&b->writer, size.nodes,
				size.run_bytes + size.keys * RTRIE_PLACE_KEY);
	if (!block)
		return NULL;
	/* New memory is cold, and is about to be written from its end to its start. */
	for (size_t line = 64; line < rtrie_size_bytes(size); line += 64)
		prefetchw((void *)block + line);
	rtrie_window_write(&b->window, block);
	return rtrie_block_ref(block);
}

/* Insert @ref, which starts where the first key's tail does, or free it. */
static int insert_leaf(struct build *b, struct rtrie_ref *ref)
{
	unsigned int start = b->window.key[b->window.first].shared;
	const struct rtrie_key key = rtrie_copied_key(b->next_key, start + 1);

	return ref ? rtrie_core_insert_leaf(&b->writer, &key, ref) : -ENOMEM;
}

/* Store the first keys of the window, which make @subtree. */
static int store_subtree(struct build *b, const struct rtrie_subtree *subtree)
{
	struct rtrie_window_key *key = &b->window.key[b->window.first];
	unsigned int lead = subtree->start - key->shared;
	int err;

	memcpy(b->next_key + key->shared, b->window.tails + key->tail, key->len - key->shared);
	if (lead) {
		/* It is the first child of a node that is too large for a block. */
		err = insert_leaf(b, new_branch(b, lead));
		if (err)
			return err;
		key->shared += lead;
		key->tail += lead;
	}
	if (subtree->size.keys)
		err = insert_leaf(b, new_block(b, subtree->size));
	else if (key->len)
		err = insert_leaf(b, new_branch(b, key->len - key->shared));
	else
		err = rtrie_core_insert(&b->writer, &(struct rtrie_key){},
					&(struct rtrie_store){ key->value, key->prio });
	if (!err)
		b->window.first += max_t(int, subtree->size.keys, 1);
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
			err = store_subtree(b, &subtree);
			if (err)
				b->position -= w->end - w->first;
		}
	}
	return err;
}

/* This is asked at the start, and again under the mutex. */
static int check_target(const struct rtrie *trie)
{
	int err = trie->ops ? trie->ops->check_build(trie) : 0;

	return !err && rtrie_count(trie) ? -ENOTEMPTY : err;
}

/* Make the private trie @trie's contents. Its bytes are charged already. */
static int publish(struct build *b, struct rtrie *trie, const void *caller)
{
	int err = rtrie_lock_for(trie, caller);

	if (err)
		return err;
	err = check_target(trie);
	if (!err) {
		rtrie_set_counts(trie, &b->trie.counts);
		rcu_assign_pointer(trie->head, rtrie_writer_head(&b->writer));	/* Litmus: head. */
		rtrie_invalidate_cursors(trie);
		rtrie_next_generation(trie);
	}
	mutex_unlock(&trie->lock);
	return err;
}

static void abandon(struct build *b)
{
	for (unsigned int i = b->window.first; b->release && i < b->window.end; i++)
		b->release(b->window.key[i].value, b->arg);
	rtrie_writer_destroy(&b->writer, b->release, b->arg);
}

/* rtrie_build_or_release() for a @caller that the trie's ops know. */
int __rtrie_build(struct rtrie *trie, rtrie_source_t next, rtrie_release_t release, void *arg,
		  unsigned long *failed, const void *caller)
{
	struct build *b;
	int err;

	if (failed)
		*failed = 0;
	err = check_target(trie);
	if (err)
		return err;
	b = kvzalloc(sizeof(*b), rtrie_gfp(trie) | __GFP_RETRY_MAYFAIL);
	if (!b)
		return -ENOMEM;
	rtrie_init_kind(&b->trie, trie->kind);
	b->writer = rtrie_writer_of(trie);
	b->writer.trie = &b->trie;
	b->writer.mutex = NULL;
	b->writer.unshared = true;
	b->next = next;
	b->release = release;
	b->arg = arg;

	err = store_all(b) ?: publish(b, trie, caller);
	if (err)
		abandon(b);
	if (err && failed)
		*failed = b->position;
	kvfree(b);
	return err;
}
EXPORT_SYMBOL_FOR_RTRIE(__rtrie_build);

/**
 * rtrie_build_or_release() - Fill an empty trie, or else hand back the values.
 * @trie: The trie.
 * @next: As for rtrie_build().
 * @release: If not NULL and the call fails, is called once for each value that @next
 *	gave, in no particular order. No reader has seen any of them.
 * @arg: Passed to @next and @release.
 * @failed: As for rtrie_build().
 *
 * This is rtrie_build() for values that point to something that @next allocates.
 *
 * Context: As for rtrie_build().
 * Return: As for rtrie_build().
 */
int rtrie_build_or_release(struct rtrie *trie, rtrie_source_t next, rtrie_release_t release,
			   void *arg, unsigned long *failed)
{
	return __rtrie_build(trie, next, release, arg, failed, NULL);
}
EXPORT_SYMBOL_GPL(rtrie_build_or_release);

/**
 * rtrie_build() - Fill an empty trie from keys that are in its order.
 * @trie: The trie.
 * @next: Called for one key after another, with no lock held. rtrie_compare() gives
 *	their order.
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
	return rtrie_build_or_release(trie, next, NULL, arg, failed);
}
EXPORT_SYMBOL_GPL(rtrie_build);
