// SPDX-License-Identifier: GPL-2.0
/* The exported calls that change a trie: reading the key, locking, and releasing values. */
#include <linux/export.h>

#include "layer.h"
#include "trie/head.h"
#include "trie/ops.h"
#include "trie/reclaim.h"
#include "trie/swap.h"
#include "trie/update.h"
#include "trie/walk.h"

/* Use rtrie_init_kind(), which gives each caller a lock class of its own. */
void __rtrie_init(struct rtrie *trie, enum rtrie_kind kind, struct lock_class_key *class)
{
	*trie = (struct rtrie){ .kind = kind };
	__mutex_init(&trie->lock, "rtrie->lock", class);
}
EXPORT_SYMBOL_GPL(__rtrie_init);

/* A priority of 0 is drawn at random. */
int rtrie_writer_store(const struct rtrie_writer *writer, const void *key, size_t len,
		       struct rtrie_store *store)
{
	RTRIE_KEY_BUF(buf, RTRIE_KEY_BUF_SIZE) __uninitialized;
	struct rtrie_key view;
	int ret;

	ret = rtrie_key_to_store(&view, writer->trie->kind, key, len);
	if (ret)
		return ret;
	rtrie_key_to_buf(&view, buf);
	if (!store->prio)
		store->prio = rtrie_random_prio();
	ret = rtrie_core_insert(writer, &view, store);
	if (ret >= 0)
		rtrie_next_generation(writer->trie);
	return ret;
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_writer_store);

int rtrie_writer_delete(const struct rtrie_writer *writer, const void *key, size_t len, u64 *old)
{
	RTRIE_KEY_BUF(buf, RTRIE_KEY_BUF_SIZE) __uninitialized;
	u64 value;
	struct rtrie_removed removed = { .values = &value };
	struct rtrie_key view;
	int err;

	err = rtrie_key_init(&view, writer->trie->kind, key, len);
	if (err)
		return err;
	rtrie_key_to_buf(&view, buf);
	rtrie_core_delete(writer, &view, RTRIE_SCOPE_KEY, &removed);
	if (!removed.count)
		return -ENOENT;
	rtrie_next_generation(writer->trie);
	if (old)
		*old = value;
	return 0;
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_writer_delete);

/* For a writer that cannot wait: pass on the values now, and leave the nodes to a round. */
static void retire_tree(const struct rtrie_writer *writer, struct rtrie_branch *top,
			struct rtrie_counts *change, rtrie_removed_t fn, void *arg)
{
	struct rtrie_walk walk = rtrie_walk_from(top);
	const struct rtrie_ref *ref;

	while ((ref = rtrie_walk_next(&walk))) {
		rtrie_ref_release(ref, fn, arg);
		rtrie_ref_count(change, ref, -1);
	}
	rtrie_retire_tree(writer, rtrie_branch_ref(top), -change->bytes);
}

/* Release the values of what was removed, and be rid of its nodes. Returns the number of keys. */
static long dispose(const struct rtrie_writer *writer, const struct rtrie_removed *removed,
		    rtrie_release_t release, void *arg)
{
	struct rtrie_counts change = {};

	for (unsigned int i = 0; release && i < removed->count; i++)
		release(removed->values[i], arg);
	if (rtrie_may_wait(writer))
		rtrie_free_tree(removed->tree, &change, true, release, arg);
	else if (removed->tree)
		retire_tree(writer, removed->tree, &change, release, arg);
	rtrie_add_counts(writer, &change);
	return removed->count - change.keys;
}

noinline_for_stack long rtrie_writer_delete_prefix(const struct rtrie_writer *writer,
						   const void *prefix, size_t len,
						   rtrie_release_t release, void *arg)
{
	u64 values[1 + RTRIE_BLOCK_KEYS];
	struct rtrie_removed removed = { .values = values };
	struct rtrie_key view;
	int err;

	err = rtrie_key_init(&view, writer->trie->kind, prefix, len);
	if (err)
		return err;
	if (!view.len && rtrie_may_wait(writer)) {
		removed.tree = rtrie_as_branch(rtrie_take_contents(writer));
		return dispose(writer, &removed, release, arg);
	}
	if (rtrie_key_is_open(&view, writer->trie->kind, view.len)) {
		rtrie_core_delete(writer, &view, RTRIE_SCOPE_PREFIX, &removed);
	} else {
		/* In this order, a longest match in between has its old answer or its new one. */
		rtrie_core_delete(writer, &view, RTRIE_SCOPE_KEY, &removed);
		rtrie_core_delete(writer, &view, RTRIE_SCOPE_BELOW, &removed);
	}
	if (removed.tree || removed.count)
		rtrie_next_generation(writer->trie);
	if (rtrie_may_wait(writer) && (removed.tree || (removed.count && release)))
		synchronize_rcu();	/* Litmus: prune. */
	return dispose(writer, &removed, release, arg);
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_writer_delete_prefix);

/* This frees at once. The caller guarantees that the trie has no other users. */
void rtrie_writer_destroy(const struct rtrie_writer *writer, rtrie_release_t release, void *arg)
{
	struct rtrie *trie = writer->trie;
	struct rtrie_branch *top = rtrie_as_branch(rcu_dereference_protected(trie->head, true));

	might_sleep();

	RCU_INIT_POINTER(trie->head, NULL);
	rtrie_invalidate_cursors(trie);
	rtrie_next_generation(trie);
	rtrie_free_tree(top, NULL, true, release, arg);
	rtrie_add_counts(writer, &(struct rtrie_counts){ .bytes = -trie->counts.bytes });
	rtrie_set_counts(trie, &(struct rtrie_counts){});
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_writer_destroy);

int __rtrie_store(struct rtrie *trie, const void *key, size_t len, struct rtrie_store *store)
{
	const struct rtrie_writer writer = rtrie_mutex_writer(trie);
	int ret = rtrie_lock_for(trie, NULL);

	if (ret)
		return ret;
	if (trie->ops)
		ret = trie->ops->store(trie, key, len, store);
	else
		ret = rtrie_writer_store(&writer, key, len, store);
	mutex_unlock(&trie->lock);
	return ret;
}
EXPORT_SYMBOL_FOR_RTRIE(__rtrie_store);

/**
 * rtrie_store() - Add a key, or replace its value.
 * @trie: The trie.
 * @key: The key. The trie keeps no pointer to it.
 * @len: Bytes in @key, at most RTRIE_KEY_MAX.
 * @value: The value. A reader that gets it also sees what you wrote before.
 * @old: If not NULL, gets the replaced value. Readers may hold that until a
 *	grace period has passed.
 *
 * Replacing a value needs no memory, unless a named table gives the key its first
 * deadline. If a new key finds none, this waits until the nodes that earlier updates
 * replaced are freed, and tries again. A failure changes nothing.
 *
 * Context: Process context. Takes and releases the trie's mutex.
 * Return: 0 if the key is new, 1 if its value was replaced, -E2BIG, -ENOMEM, or
 * -EINVAL for a domain name that ends in two dots. A named table can also give
 * -ENOSPC at a cap, -EPERM if it has an owner, and -EINTR to a task killed while
 * it waits for the mutex.
 */
int rtrie_store(struct rtrie *trie, const void *key, size_t len, u64 value, u64 *old)
{
	struct rtrie_store store = { .value = value, .old = old };

	return __rtrie_store(trie, key, len, &store);
}
EXPORT_SYMBOL_GPL(rtrie_store);

/**
 * rtrie_insert() - Add a key, unless it is there.
 * @trie: The trie.
 * @key: The key.
 * @len: Bytes in @key.
 * @value: Its value.
 *
 * Context: Process context. Takes and releases the trie's mutex.
 * Return: 0, -EEXIST, or an error of rtrie_store().
 */
int rtrie_insert(struct rtrie *trie, const void *key, size_t len, u64 value)
{
	struct rtrie_store store = { .value = value, .flags = RTRIE_INSERT_NEW };

	return __rtrie_store(trie, key, len, &store);
}
EXPORT_SYMBOL_GPL(rtrie_insert);

/**
 * rtrie_replace() - Replace the value of a key that is there.
 * @trie: The trie.
 * @key: The key.
 * @len: Bytes in @key.
 * @value: Its new value.
 * @old: As for rtrie_store().
 *
 * Context: Process context. Takes and releases the trie's mutex.
 * Return: 0, -ENOENT, or an error of rtrie_store().
 */
int rtrie_replace(struct rtrie *trie, const void *key, size_t len, u64 value, u64 *old)
{
	struct rtrie_store store = { .value = value, .flags = RTRIE_INSERT_EXISTING, .old = old };

	return min(__rtrie_store(trie, key, len, &store), 0);
}
EXPORT_SYMBOL_GPL(rtrie_replace);

/**
 * rtrie_cmpxchg() - Replace the value of a key, if it is the one expected.
 * @trie: The trie.
 * @key: The key.
 * @len: Bytes in @key.
 * @old: The value expected. If the key has another, this gets that one, so that a
 *	loop can try again at once.
 * @value: The new value.
 *
 * Context: Process context. Takes and releases the trie's mutex.
 * Return: 0, -EAGAIN if the key has another value, or an error of rtrie_replace().
 */
int rtrie_cmpxchg(struct rtrie *trie, const void *key, size_t len, u64 *old, u64 value)
{
	struct rtrie_store store = {
		.value = value, .flags = RTRIE_INSERT_EXISTING, .compare = true, .old = old,
	};

	return min(__rtrie_store(trie, key, len, &store), 0);
}
EXPORT_SYMBOL_GPL(rtrie_cmpxchg);

/**
 * rtrie_delete() - Remove a key.
 * @trie: The trie.
 * @key: The key.
 * @len: Bytes in @key.
 * @old: If not NULL, gets its value. Readers may hold that until a grace period
 *	has passed.
 *
 * This never fails for lack of memory.
 *
 * Context: Process context. Takes and releases the trie's mutex.
 * Return: 0, -ENOENT, -E2BIG, or -EINTR or -EPERM as for rtrie_store().
 */
int rtrie_delete(struct rtrie *trie, const void *key, size_t len, u64 *old)
{
	const struct rtrie_writer writer = rtrie_writer_of(trie);
	int err = rtrie_lock_for(trie, NULL);

	if (err)
		return err;
	err = rtrie_writer_delete(&writer, key, len, old);
	if (!err && trie->ops)
		trie->ops->deleted(trie, key, len, false);
	mutex_unlock(&trie->lock);
	return err;
}
EXPORT_SYMBOL_GPL(rtrie_delete);

/**
 * rtrie_store_locked() - Add a key or replace its value, under the caller's lock.
 * @trie: The trie, which is not a named table.
 * @key: The key.
 * @len: Bytes in @key.
 * @value: The value.
 * @old: As for rtrie_store().
 * @gfp: For the allocations, such as GFP_ATOMIC.
 *
 * This is rtrie_store() without the trie's mutex. The caller keeps all other
 * writers out, and can have that checked with rtrie_set_external_lock(). Readers
 * still need no lock.
 *
 * It never waits for a grace period. A new key gets -ENOMEM instead while over 32 MiB
 * of this trie's replaced nodes wait for one. rtrie_barrier() ends that. With
 * __GFP_NOFAIL there is no such limit, and no -ENOMEM at all.
 *
 * Context: Any context in which kmalloc() may be called with @gfp. Sleeps only if
 * @gfp lets it.
 * Return: As for rtrie_store(), and -EINVAL for a named table.
 */
int rtrie_store_locked(struct rtrie *trie, const void *key, size_t len, u64 value, u64 *old,
		       gfp_t gfp)
{
	struct rtrie_store store = { .value = value, .old = old };
	struct rtrie_writer writer;

	return rtrie_locked_writer(&writer, trie, gfp) ?:
	       rtrie_writer_store(&writer, key, len, &store);
}
EXPORT_SYMBOL_GPL(rtrie_store_locked);

/**
 * rtrie_delete_locked() - Remove a key, under the caller's lock.
 * @trie: The trie, which is not a named table.
 * @key: The key.
 * @len: Bytes in @key.
 * @old: As for rtrie_delete().
 * @gfp: For the allocations. Without memory the key still goes, and a later update
 *	nearby, or rtrie_compact_locked(), takes out its node.
 *
 * This is to rtrie_delete() what rtrie_store_locked() is to rtrie_store().
 *
 * Context: As for rtrie_store_locked().
 * Return: 0, -ENOENT, -E2BIG, or -EINVAL for a named table.
 */
int rtrie_delete_locked(struct rtrie *trie, const void *key, size_t len, u64 *old, gfp_t gfp)
{
	struct rtrie_writer writer;

	return rtrie_locked_writer(&writer, trie, gfp) ?:
	       rtrie_writer_delete(&writer, key, len, old);
}
EXPORT_SYMBOL_GPL(rtrie_delete_locked);

/**
 * rtrie_delete_prefix() - Remove the keys that a prefix covers.
 * @trie: The trie.
 * @prefix: The prefix, read by the trie's kind.
 * @len: Bytes in @prefix; 0 empties the trie.
 * @release: If not NULL, is called for each value after a grace period.
 * @arg: Passed to @release.
 *
 * This never fails for lack of memory.
 *
 * Context: Process context. Holds the trie's mutex over a grace period.
 * Return: The number of keys removed, -E2BIG, or -EINTR or -EPERM as for rtrie_store().
 */
long rtrie_delete_prefix(struct rtrie *trie, const void *prefix, size_t len,
			 rtrie_release_t release, void *arg)
{
	const struct rtrie_writer writer = rtrie_writer_of(trie);
	long ret = rtrie_lock_for(trie, NULL);

	if (ret)
		return ret;
	ret = rtrie_writer_delete_prefix(&writer, prefix, len, release, arg);
	if (ret > 0 && trie->ops)
		trie->ops->deleted(trie, prefix, len, true);
	mutex_unlock(&trie->lock);
	return ret;
}
EXPORT_SYMBOL_GPL(rtrie_delete_prefix);

/**
 * rtrie_delete_prefix_locked() - Remove the keys that a prefix covers, under the caller's lock.
 * @trie: The trie, which is not a named table.
 * @prefix: The prefix, read by the trie's kind.
 * @len: Bytes in @prefix; 0 empties the trie.
 * @removed: If not NULL, is called for each value at once, while readers may still hold it.
 * @arg: Passed to @removed.
 * @gfp: As for rtrie_delete_locked().
 *
 * This never fails for lack of memory. Its time grows with the number of keys that it
 * removes, and it never yields.
 *
 * Context: As for rtrie_store_locked().
 * Return: The number of keys removed, -E2BIG, or -EINVAL for a named table.
 */
long rtrie_delete_prefix_locked(struct rtrie *trie, const void *prefix, size_t len,
				rtrie_removed_t removed, void *arg, gfp_t gfp)
{
	struct rtrie_writer writer;

	return rtrie_locked_writer(&writer, trie, gfp) ?:
	       rtrie_writer_delete_prefix(&writer, prefix, len, removed, arg);
}
EXPORT_SYMBOL_GPL(rtrie_delete_prefix_locked);

/**
 * rtrie_destroy() - Free a trie's contents at once.
 * @trie: The trie, which is left empty and may be used again.
 * @release: If not NULL, is called for each value.
 * @arg: Passed to @release.
 *
 * Nobody else may be using the trie. To empty one that still has readers or
 * writers, call rtrie_delete_prefix() with an empty prefix. A trie with no keys
 * holds no memory and need not be destroyed.
 *
 * Context: Process context. Yields the CPU while it works.
 */
void rtrie_destroy(struct rtrie *trie, rtrie_release_t release, void *arg)
{
	const struct rtrie_writer writer = rtrie_writer_of(trie);

	rtrie_writer_destroy(&writer, release, arg);
}
EXPORT_SYMBOL_GPL(rtrie_destroy);
