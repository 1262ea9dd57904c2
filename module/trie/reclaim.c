// SPDX-License-Identifier: GPL-2.0
/*
 * Freeing blocks and branches that have left a trie, once no reader can hold them.
 *
 * They are "retired" to one list, which needs no memory: the link takes the place
 * of something that only writers use. In each round, a worker takes the list, waits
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

#include "trie/free.h"
#include "trie/quota.h"
#include "trie/reclaim.h"

static struct workqueue_struct *reclaim_wq __ro_after_init;
static struct rtrie_ref *retired;
static unsigned long rounds, rounds_done;

/* For tables that can be made at will: those of unprivileged users, and destroyed ones. */
static atomic_long_t shared_backlog;

static struct rtrie_ref **link_in(const struct rtrie_ref *ref)
{
	const struct rtrie_block *block = rtrie_as_block(ref);

	if (block)
		return (struct rtrie_ref **)rtrie_block_prios(block);
	return &rtrie_family(rtrie_as_branch(ref))->next_retired;
}

static void free_list(struct rtrie_ref *ref)
{
	struct rtrie_counts unused = {};
	unsigned int count = 0;
	void *nodes[64];

	while (ref) {
		struct rtrie_branch *branch = rtrie_as_branch(ref);
		struct rtrie_ref *next = *link_in(ref);

		rtrie_prefetch_block(next ?: ref);
		if (branch && rtrie_family(branch)->width)
			rtrie_free_tree(branch, &unused, true, NULL, NULL);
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

static void reclaim(struct work_struct *work)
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

static DECLARE_WORK(reclaim_work, reclaim);

static void add_to_list(struct rtrie_ref *ref)
{
	struct rtrie_ref **link = link_in(ref), *first = READ_ONCE(retired);

	do {
		*link = first;
		/* After the unlinking, and before rtrie_barrier(). Litmus: rotation, round. */
	} while (!try_cmpxchg(&retired, &first, ref));
	if (!work_pending(&reclaim_work))
		queue_work(reclaim_wq, &reclaim_work);
}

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

	/* A flush returns early while another CPU is still queueing the work, so count rounds. */
	queue_work(reclaim_wq, &reclaim_work);
	wait_var_event(&rounds_done, (long)(READ_ONCE(rounds_done) - round) > 0);
}
EXPORT_SYMBOL_GPL(rtrie_barrier);

/* The worker never touches a trie, which may be gone. So writers notice a new round here. */
static atomic_long_t *backlog_of(struct rtrie *trie)
{
	unsigned long round = READ_ONCE(rounds);

	if (trie->quota && !trie->quota->privileged)
		return &shared_backlog;
	if (trie->round != round) {
		trie->round = round;
		atomic_long_set(&trie->backlog, 0);
	}
	return &trie->backlog;
}

/* May @writer retire more? One that may sleep always may, since it waits afterwards. */
bool rtrie_backlog_allows(const struct rtrie_writer *writer, long limit)
{
	return writer->may_sleep || atomic_long_read(backlog_of(writer->trie)) <= limit;
}

/* After a failed allocation, which retired nodes may have caused: is another try worth it? */
bool rtrie_wait_for_memory(struct rtrie_writer *writer)
{
	if (!writer->may_sleep || writer->gfp & __GFP_RETRY_MAYFAIL)
		return false;
	rtrie_barrier();
	writer->gfp = rtrie_gfp(writer->trie, __GFP_RETRY_MAYFAIL);
	return true;
}

void rtrie_first_reader(struct rtrie *trie)
{
	WRITE_ONCE(trie->has_readers, true);
	/* Either never_read() sees the flag, or we see its caller's store. Litmus: first-reader. */
	smp_mb();
	/* Pairs with rtrie_announce_reader(), but the barrier above is enough. Litmus: none. */
	smp_store_release(&trie->writers_know, true);
}

/* Is it certain that no reader has seen what the caller has just unlinked? */
static bool never_read(const struct rtrie *trie)
{
	if (READ_ONCE(trie->has_readers))
		return false;
	/* Pairs with the barrier in rtrie_first_reader(). Litmus: first-reader, second-reader. */
	smp_mb();
	return !READ_ONCE(trie->has_readers);
}

/* Free @refs, but not their children. This cannot fail. */
void rtrie_retire(const struct rtrie_writer *writer, struct rtrie_ref *const *refs,
		  unsigned int count)
{
	long bytes = 0;

	if (!count || never_read(writer->trie)) {
		rtrie_free_refs(refs, count);
		return;
	}
	for (; count; count--, refs++) {
		if (rtrie_as_branch(*refs))
			rtrie_family(rtrie_as_branch(*refs))->width = 0;
		bytes += rtrie_ref_bytes(*refs);
		add_to_list(*refs);
	}
	if (atomic_long_add_return(bytes, backlog_of(writer->trie)) > RTRIE_BACKLOG_HIGH &&
	    writer->may_sleep)
		rtrie_barrier();
}

/*
 * The same for all of a trie that has no writers. Its readers go on seeing its
 * contents. Returns false, having done nothing, if that is too much for now.
 */
bool rtrie_retire_all(struct rtrie *trie)
{
	struct rtrie_ref *head = rcu_dereference_protected(trie->head, true);
	long backlog = atomic_long_read(&shared_backlog), bytes = trie->counts.bytes;

	if (!head)
		return true;
	do {
		if (bytes > RTRIE_BACKLOG_HIGH - backlog)
			return false;
	} while (!atomic_long_try_cmpxchg(&shared_backlog, &backlog, backlog + bytes));
	rtrie_charge(trie, &(struct rtrie_counts){ .bytes = -bytes });
	add_to_list(head);
	return true;
}

int __init rtrie_reclaim_init(void)
{
	/* Writers that are short of memory wait for the worker, so it must need none to start. */
	reclaim_wq = alloc_workqueue(KBUILD_MODNAME, WQ_UNBOUND | WQ_MEM_RECLAIM, 1);
	return reclaim_wq ? 0 : -ENOMEM;
}

/* Also after a failure of rtrie_reclaim_init(). */
void rtrie_reclaim_exit(void)
{
	if (reclaim_wq)
		destroy_workqueue(reclaim_wq);
}
