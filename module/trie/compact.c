// SPDX-License-Identifier: GPL-2.0
/* Getting back the room of deleted keys: making the copies that deletes had to leave out. */
#include <linux/export.h>

#include "trie/head.h"
#include "trie/ops.h"
#include "trie/reclaim.h"
#include "trie/repack.h"
#include "trie/resched.h"
#include "trie/update.h"
#include "trie/walk.h"

/* Each branch comes after its children, and so finds them as small as they get. */
int rtrie_writer_compact(const struct rtrie_writer *writer)
{
	struct rtrie_walk walk = rtrie_walk_from(rtrie_as_branch(rtrie_writer_head(writer)));
	struct rtrie_ref *ref;
	struct rtrie_txn txn;

	rtrie_txn_begin(&txn, writer, RTRIE_OPTIONAL);
	while ((ref = rtrie_walk_next(&walk))) {
		if (!rtrie_backlog_allows(writer, RTRIE_BACKLOG_HIGH))
			break;
		if (rtrie_as_block(ref)) {
			rtrie_core_purge(writer, walk.owner, ref);
			continue;
		}
		rtrie_repack(&txn, rtrie_as_branch(ref), true);
		if (rtrie_may_wait(writer) && rtrie_resched_killable())
			return -EINTR;
	}
	return writer->trie->counts.tombstones ? -ENOMEM : 0;
}

/**
 * rtrie_compact() - Get back the room of deleted keys.
 * @trie: The trie.
 *
 * A delete that finds no memory hides its key and leaves the node, until an update
 * nearby takes that out. This takes out all of them. rtrie_stat() counts them as untidy.
 *
 * Context: Process context. Holds the trie's mutex while it visits every node,
 * and yields the CPU.
 * Return: 0, -ENOMEM if some are left, or -EINTR if the task is killed.
 */
int rtrie_compact(struct rtrie *trie)
{
	const struct rtrie_writer writer = rtrie_writer_of(trie);
	int err;

	rtrie_assert_external_lock(trie);
	err = rtrie_lock(trie, 0);
	if (err)
		return err;
	err = rtrie_writer_compact(&writer);
	mutex_unlock(&trie->lock);
	return err;
}
EXPORT_SYMBOL_GPL(rtrie_compact);

/**
 * rtrie_compact_locked() - Get back the room of deleted keys, under the caller's lock.
 * @trie: The trie, which is not a named table.
 * @gfp: For the allocations.
 *
 * This is to rtrie_compact() what rtrie_store_locked() is to rtrie_store(). It visits
 * every node, and never yields.
 *
 * Context: As for rtrie_store_locked().
 * Return: 0, -EINVAL for a named table, or -ENOMEM if some are left. Call
 * rtrie_barrier() outside the lock before you try again.
 */
int rtrie_compact_locked(struct rtrie *trie, gfp_t gfp)
{
	struct rtrie_writer writer;

	return rtrie_locked_writer(&writer, trie, gfp) ?: rtrie_writer_compact(&writer);
}
EXPORT_SYMBOL_GPL(rtrie_compact_locked);
