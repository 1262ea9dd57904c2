// SPDX-License-Identifier: GPL-2.0
/* Changing all the contents of tries at one instant, and the generation that tells of it. */
#include <linux/export.h>
#include <linux/slab.h>
#include <linux/sort.h>

#include "layer.h"
#include "trie/ops.h"
#include "trie/reclaim.h"
#include "trie/swap.h"

/**
 * rtrie_generation() - Read the number that tells a trie's contents apart.
 * @trie: The trie.
 *
 * It only ever rises. It does so at the very instant of a swap, or of an
 * rtrie_delete_prefix() with an empty prefix, and before any other change returns.
 * So searches between two calls that give the same number have met no swap, and
 * their answers are good for as long as the number stays.
 *
 * Context: Any context. Takes and releases the RCU read lock.
 * Return: The generation.
 */
u64 rtrie_generation(const struct rtrie *trie)
{
	u64 generation;

	rcu_read_lock();
	generation = rtrie_read_generation(trie);
	rcu_read_unlock();
	return generation;
}
EXPORT_SYMBOL_GPL(rtrie_generation);

/*
 * Give each party the head and the counts that it holds ready. Readers may be at the
 * handovers and at @done until a grace period has passed.
 */
static void exchange(struct rtrie_party *parties, size_t count, bool *done)
{
	struct rtrie_party *p;

	for (p = parties; p < parties + count; p++) {
		p->handover.generation = atomic64_read(&p->trie->generation);
		p->handover.done = done;
		/* While this is odd, cursors trust no node that they remember. */
		atomic64_inc(&p->trie->version);
		/* Litmus: swap-handover. */
		rcu_assign_pointer(p->trie->head, (void *)&p->handover + RTRIE_REF_BLOCK);
	}
	/* The instant of the swap. Pairs with rtrie_head(). Litmus: swap, swap-cursor. */
	smp_store_release(done, true);
	for (p = parties; p < parties + count; p++) {
		rtrie_next_generation(p->trie);
		/* Litmus: swap, generation. */
		rcu_assign_pointer(p->trie->head, p->handover.head[1]);
		rtrie_invalidate_cursors(p->trie);
		rtrie_set_counts(p->trie, &p->counts);
	}
}

/* Empty a trie, and return its head once no reader is below that. The counts stay. */
struct rtrie_ref *rtrie_take_contents(const struct rtrie_writer *writer)
{
	struct rtrie_party party = {
		.trie = writer->trie,
		.counts = writer->trie->counts,
		.handover.head = { rtrie_writer_head(writer), NULL },
	};
	bool done = false;

	if (party.handover.head[0]) {
		exchange(&party, 1, &done);
		synchronize_rcu();	/* As in swap_locked(). Litmus: none. */
	}
	return party.handover.head[0];
}

static struct rtrie_ref *head_under_mutex(struct rtrie *trie)
{
	return rcu_dereference_protected(trie->head, lockdep_is_held(&trie->lock));
}

static int swap_locked(struct rtrie_party *parties, size_t count, const void *caller)
{
	const struct rtrie_ops *ops = parties->trie->ops;
	struct rtrie_party *p;
	bool done = false;
	int err = 0;

	for (p = parties; ops && !err && p < parties + count; p++)
		err = ops->check_caller(p->trie, caller);
	if (ops && !err)
		err = ops->begin_swap(parties, count);
	if (err)
		return err;

	for (p = parties; p < parties + count; p++) {
		p->handover.head[0] = head_under_mutex(p->trie);
		p->handover.head[1] = head_under_mutex(p->other);
		p->counts = p->other->counts;
	}
	exchange(parties, count, &done);
	if (ops)
		ops->end_swap(parties, count);

	/*
	 * Readers may still be at a handover, or in their trie's old contents,
	 * where a write to the other trie must not reach them. Litmus: swap-handover.
	 */
	synchronize_rcu();
	return 0;
}

static int compare_addresses(const void *a, const void *b)
{
	const struct rtrie_party *x = a, *y = b;

	return (x->trie > y->trie) - (x->trie < y->trie);
}

/* Lockdep can follow many locks only as nested in one, and such a wait is not killable. */
static int lock_party(struct rtrie_party *parties, size_t i)
{
	if (i <= SINGLE_DEPTH_NESTING)
		return rtrie_lock(parties[i].trie, i);
	mutex_lock_nest_lock(&parties[i].trie->lock, &parties[0].trie->lock);
	return 0;
}

/* rtrie_swap_many() for a @caller that the tries' ops know. It sorts the @parties. */
int __rtrie_swap(struct rtrie_party *parties, size_t count, const void *caller)
{
	size_t locked;
	int err = 0;

	/* All swaps lock in the order of addresses. */
	sort(parties, count, sizeof(*parties), compare_addresses, NULL);
	for (struct rtrie_party *p = parties; p < parties + count; p++) {
		rtrie_assert_external_lock(p->trie);
		if (p->trie->kind != p->other->kind || p->trie->ops != parties->trie->ops ||
		    (p > parties && p->trie == p[-1].trie))
			return -EINVAL;
	}

	for (locked = 0; locked < count; locked++) {
		err = lock_party(parties, locked);
		if (err)
			break;
	}
	if (count && !err)
		err = swap_locked(parties, count, caller);
	while (locked--)
		mutex_unlock(&parties[locked].trie->lock);
	return err;
}
EXPORT_SYMBOL_FOR_RTRIE(__rtrie_swap);

/**
 * rtrie_swap() - Exchange the contents of two tries.
 * @a: One trie.
 * @b: Another of the same kind.
 *
 * Both change at one instant for every reader. To reload a set of keys with no
 * gap, build the new set aside, swap, and destroy what you get back.
 *
 * Context: Process context. Holds both mutexes over a grace period.
 * Return: 0, or -EINVAL if the kinds differ or only one is a named table, which
 * would show user space your values. Named tables can also give -ENOSPC if
 * contents do not fit their new cap, and -EINTR or -EPERM as for rtrie_store().
 */
int rtrie_swap(struct rtrie *a, struct rtrie *b)
{
	struct rtrie_party parties[2];

	rtrie_pair_up(parties, a, b);
	return a == b ? 0 : __rtrie_swap(parties, ARRAY_SIZE(parties), NULL);
}
EXPORT_SYMBOL_GPL(rtrie_swap);

/**
 * rtrie_swap_many() - Exchange the contents of several pairs of tries.
 * @pairs: The pairs. Either all of the tries are named tables, or none is.
 * @count: The number of @pairs, at most RTRIE_SWAP_MAX.
 *
 * All of them change at one instant for every reader, or none does. A reader
 * that asks several can use rtrie_generation() to learn whether it has met that instant.
 *
 * Context: Process context. Holds all the mutexes over a grace period.
 * Return: 0, -ENOMEM, -EINVAL for too many pairs or a trie that is given twice, or an
 * error of rtrie_swap().
 */
int rtrie_swap_many(const struct rtrie_pair *pairs, size_t count)
{
	struct rtrie_party *parties;
	int err;

	if (count > RTRIE_SWAP_MAX)
		return -EINVAL;
	parties = kvmalloc_array(2 * count, sizeof(*parties), GFP_KERNEL | __GFP_NOWARN);
	if (!parties)
		return -ENOMEM;
	for (size_t i = 0; i < count; i++)
		rtrie_pair_up(parties + 2 * i, pairs[i].a, pairs[i].b);
	err = __rtrie_swap(parties, 2 * count, NULL);
	kvfree(parties);
	return err;
}
EXPORT_SYMBOL_GPL(rtrie_swap_many);
