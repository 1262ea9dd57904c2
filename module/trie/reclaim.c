// SPDX-License-Identifier: GPL-2.0
/*
 * Freeing blocks and branches that have left a trie, once no reader can hold them.
 *
 * They are "retired" to one list, which needs no memory: the link takes the place
 * of something that only writers use. In each "round", a worker takes the list, waits
 * for a grace period, and frees it all.
 *
 * What a trie has retired since the last round began is its "backlog". Writers keep
 * that within a limit, so at most twice the limit is ever waiting.
 */
#include <linux/export.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/wait_bit.h>
#include <linux/workqueue.h>

#include "layer.h"
#include "trie/head.h"
#include "trie/reclaim.h"
#include "trie/walk.h"

/* Built in, this is NULL until the first initcalls. Only one task runs before those. */
static struct workqueue_struct *reclaim_wq __ro_after_init;
static struct rtrie_ref *retired;
static unsigned long rounds, rounds_done;

/* A limit for each trie bounds nothing if tries can be made at will. Those share this one. */
static atomic_long_t shared_backlog;

static __always_inline struct rtrie_ref **link_in(const struct rtrie_ref *ref)
{
	const struct rtrie_block *block = rtrie_as_block(ref);

	if (block)
		return (struct rtrie_ref **)rtrie_block_prios(block);
	return &rtrie_trailer(rtrie_as_branch(ref))->next_retired;
}

/* A branch is freed with its subtree. To prevent that, rtrie_retire() sets its degree to 0. */
static void free_list(struct rtrie_ref *ref)
{
	unsigned int count = 0;
	void *nodes[64];

	while (ref) {
		struct rtrie_branch *branch = rtrie_as_branch(ref);
		struct rtrie_ref *next = *link_in(ref);

		rtrie_prefetch_block(next ?: ref);
		if (branch && rtrie_trailer(branch)->degree)
			rtrie_free_tree(branch, NULL, true, NULL, NULL);
		else
			nodes[count++] = rtrie_ref_address(ref);
		ref = next;
		if (!ref || count == ARRAY_SIZE(nodes)) {
			kfree_bulk(count, nodes);
			count = 0;
			cond_resched();
		}
	}
}

static void run_round(struct work_struct *work)
{
	struct rtrie_ref *list;

	WRITE_ONCE(rounds, rounds + 1);
	atomic_long_set(&shared_backlog, 0);
	/* After the count of rounds, for rtrie_barrier(). Litmus: round. */
	list = xchg(&retired, NULL);
	if (list)
		synchronize_rcu();	/* Litmus: rotation, cursor-version. */
	free_list(list);
	/* The full barrier that wake_up_var() asks for. No reader needs it. Litmus: none. */
	xchg(&rounds_done, rounds);
	wake_up_var(&rounds_done);
}

static DECLARE_WORK(reclaim_work, run_round);

/**
 * rtrie_barrier() - Wait until the nodes that updates have replaced so far are freed.
 *
 * Only a caller that wants that memory back needs this, such as one that is to
 * repeat an rtrie_store_locked() that failed. A module need not call it to unload.
 *
 * Context: Process context. May wait for two grace periods.
 */
void rtrie_barrier(void)
{
	unsigned long round = READ_ONCE(rounds);

	if (!reclaim_wq) {
		run_round(NULL);
		return;
	}
	/* A flush returns early while another CPU is still queueing the work, so count rounds. */
	queue_work(reclaim_wq, &reclaim_work);
	wait_var_event(&rounds_done, (long)(READ_ONCE(rounds_done) - round) > 0);
}
EXPORT_SYMBOL_GPL(rtrie_barrier);

static void add_to_list(struct rtrie_ref *ref)
{
	struct rtrie_ref **link = link_in(ref), *first = READ_ONCE(retired);

	do {
		*link = first;
		/* After the unlinking, and before rtrie_barrier(). Litmus: rotation, round. */
	} while (!try_cmpxchg(&retired, &first, ref));
	if (!work_pending(&reclaim_work) && reclaim_wq)
		queue_work(reclaim_wq, &reclaim_work);
}

/* A round never touches a trie, which may be gone. So writers notice a new one here. */
static atomic_long_t *backlog_of(const struct rtrie_writer *writer)
{
	unsigned long round = READ_ONCE(rounds);
	struct rtrie *trie = writer->trie;

	if (writer->shares_backlog)
		return &shared_backlog;
	if (trie->round != round) {
		trie->round = round;
		atomic_long_set(&trie->backlog, 0);
	}
	return &trie->backlog;
}

/* May @writer retire more? One that can wait always may, since it waits afterwards. */
bool rtrie_backlog_allows(const struct rtrie_writer *writer, long limit)
{
	return rtrie_may_wait(writer) || writer->gfp & __GFP_NOFAIL ||
	       atomic_long_read(backlog_of(writer)) <= limit;
}

/* Free @ref and all below it, which take @bytes, in a trie that others can reach. */
void rtrie_retire_tree(const struct rtrie_writer *writer, struct rtrie_ref *ref, long bytes)
{
	/* Count before listing: the round that resets the backlog must still be to come. */
	long backlog = atomic_long_add_return(bytes, backlog_of(writer));

	add_to_list(ref);
	if (backlog > RTRIE_BACKLOG_HIGH && rtrie_may_wait(writer))
		rtrie_barrier();
}

/* Free @refs, but not their children. This cannot fail. */
void rtrie_retire(const struct rtrie_writer *writer, struct rtrie_ref *const *refs,
		  unsigned int count)
{
	if (writer->unshared) {
		rtrie_free_refs(refs, count);
		return;
	}
	for (; count--; refs++) {
		if (rtrie_as_branch(*refs))
			rtrie_trailer(rtrie_as_branch(*refs))->degree = 0;
		rtrie_retire_tree(writer, *refs, rtrie_ref_bytes(*refs));
	}
}

/*
 * Free all of a trie that will never be written again. Its readers go on
 * seeing its contents. Returns false, having done nothing, if that is too much for now.
 */
bool rtrie_retire_all(const struct rtrie_writer *writer)
{
	long backlog = atomic_long_read(&shared_backlog), bytes = writer->trie->counts.bytes;
	struct rtrie_ref *head = rtrie_writer_head(writer);

	if (!head)
		return true;
	do {
		if (bytes > RTRIE_BACKLOG_HIGH - backlog)
			return false;
	} while (!atomic_long_try_cmpxchg(&shared_backlog, &backlog, backlog + bytes));
	rtrie_add_counts(writer, &(struct rtrie_counts){ .bytes = -bytes });
	add_to_list(head);
	return true;
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_retire_all);

/* For tests: wait until no round is running or queued. */
void rtrie_reclaim_flush(void)
{
	flush_work(&reclaim_work);
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_reclaim_flush);

int __init rtrie_reclaim_init(void)
{
	/* Writers that are short of memory wait for the worker, so it must need none to start. */
	reclaim_wq = alloc_workqueue("rtrie", WQ_UNBOUND | WQ_MEM_RECLAIM, 1);
	if (!reclaim_wq)
		return -ENOMEM;
	/* For what a security module has retired already. */
	queue_work(reclaim_wq, &reclaim_work);
	return 0;
}

void rtrie_reclaim_exit(void)
{
	if (reclaim_wq)
		destroy_workqueue(reclaim_wq);
}
