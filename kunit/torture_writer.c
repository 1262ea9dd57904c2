// SPDX-License-Identifier: GPL-2.0
/* The torture's writers. */
#include "torture.h"

static void store(struct torture *t, struct rtrie *trie, unsigned int entry, u16 stamp)
{
	struct str key = t->f->pool[entry].key;
	int ret = rtrie_store(trie, key.bytes, key.len, make_value(entry, stamp), NULL);

	if (ret < 0)
		torture_fail(t, "a stable key was refused", entry, ret);
}

/* Put the stable keys in @trie. */
void torture_plant(struct torture *t, struct rtrie *trie, u16 stamp)
{
	unsigned int entry;

	for (entry = 0; entry < t->f->count; entry++)
		if (t->roles[entry].stable)
			store(t, trie, entry, entry == t->counter ? 0 : stamp);
}

/* What writers have added to the counter in @trie's contents. */
u16 torture_count(struct torture *t, const struct rtrie *trie)
{
	struct str key = t->f->pool[t->counter].key;
	u64 value = 0;

	rtrie_lookup(trie, key.bytes, key.len, &value);
	return value_stamp(value);
}

static void release(u64 value, void *arg)
{
	struct torture *t = arg;
	unsigned int entry = value_entry(value) % t->f->count;

	if (!value_is_of(value, entry) || t->roles[entry].stable)
		torture_fail(t, "prefix delete released a wrong value", entry, value);
}

/* Returns whether the call gave a result that it may give. */
static bool update(struct torture *t, struct rtrie *trie, unsigned int entry, u32 dice, long *ret)
{
	u64 value = make_value(entry, dice >> 16), old = value;
	struct str key = t->f->pool[entry].key;
	bool right;

	if (t->roles[entry].stable) {
		*ret = rtrie_replace(trie, key.bytes, key.len, value, &old);
		right = !*ret;
	} else if (t->roles[entry].prunable && dice % 4 == 0) {
		*ret = rtrie_delete_prefix(trie, key.bytes, key.len, dice & 16 ? release : NULL, t);
		right = *ret >= 0;
		/* While most stores fail, few prefixes come to cover several keys. */
		if (*ret > !t->failing)
			tally(t, TALLY_PREFIX_DELETES);
	} else if (dice % 2) {
		*ret = rtrie_store(trie, key.bytes, key.len, value, &old);
		right = *ret >= 0 || (*ret == -ENOMEM && t->failing);
	} else {
		*ret = rtrie_delete(trie, key.bytes, key.len, &old);
		right = !*ret || *ret == -ENOENT;
	}
	return right && value_is_of(old, entry);
}

/* The same under the trie's spinlock, in any context. */
static bool update_locked(struct torture *t, struct rtrie *trie, unsigned int entry, u32 dice,
			  long *ret)
{
	u64 value = make_value(entry, dice >> 16), old = value;
	struct str key = t->f->pool[entry].key;
	unsigned int which = trie == t->tries[1];
	unsigned long flags;
	bool right;

	spin_lock_irqsave(&t->locks[which], flags);
	if (t->roles[entry].prunable && dice % 4 == 0) {
		*ret = rtrie_delete_prefix_locked(trie, key.bytes, key.len, release, t, GFP_ATOMIC);
		right = *ret >= 0;
		if (*ret > !t->failing)
			tally(t, TALLY_PREFIX_DELETES);
	} else if (dice % 512 == 2) {
		*ret = rtrie_compact_locked(trie, GFP_ATOMIC);
		right = !*ret || *ret == -ENOMEM;
	} else if (t->roles[entry].stable || dice % 2) {
		*ret = rtrie_store_locked(trie, key.bytes, key.len, value, &old, GFP_ATOMIC);
		/* A reader that is held up lets garbage pile up, so memory can always run out. */
		right = *ret == 1 || (!t->roles[entry].stable && (!*ret || *ret == -ENOMEM));
	} else {
		*ret = rtrie_delete_locked(trie, key.bytes, key.len, &old, GFP_ATOMIC);
		right = !*ret || *ret == -ENOENT;
	}
	spin_unlock_irqrestore(&t->locks[which], flags);
	return right && value_is_of(old, entry);
}

/* Add 1 to the counter's stamp. The first guess is stale, or right by chance. */
static void count_up(struct torture *t, struct rtrie *trie)
{
	struct str key = t->f->pool[t->counter].key;
	u64 old = make_value(t->counter, 0);
	int err;

	do {
		err = rtrie_cmpxchg(trie, key.bytes, key.len, &old,
				    make_value(t->counter, value_stamp(old) + 1));
	} while (err == -EAGAIN && value_is_of(old, t->counter));
	if (err)
		torture_fail(t, "cmpxchg gave a wrong result", t->counter, err);
	tally(t, TALLY_COUNTS);
}

void writer_turn(struct actor *w)
{
	struct torture *t = w->t;
	unsigned int entry = draw(&w->rnd, t->f->count);
	u32 dice = prandom_u32_state(&w->rnd);
	struct fault fault = NO_FAULT;
	long ret;

	if (!t->locks && !draw(&w->rnd, 8))
		count_up(t, w->trie);
	if (entry == t->marker || entry == t->counter)
		return;
	if (t->failing && !t->locks && draw(&w->rnd, 8))
		fault = (struct fault){ .nth = 1 + draw(&w->rnd, 3), .lasting = draw(&w->rnd, 8) };

	if (fault.nth)
		fault_begin(&fault);
	if (!(t->locks ? update_locked : update)(t, w->trie, entry, dice, &ret))
		torture_fail(t, "update gave a wrong result", entry, ret);
	if (fault.nth)
		fault_end(&fault);
	tally(t, in_hardirq() ? TALLY_HARDIRQ_UPDATES :
		 in_task() ? TALLY_UPDATES : TALLY_SOFTIRQ_UPDATES);
	if (fault.fired || (ret == -ENOMEM && !in_task()))
		tally(t, TALLY_FAULTS);
}

/* Build aside, swap, and destroy the old contents under the readers' noses. */
static void reload(struct torture *t, unsigned int which)
{
	struct rtrie aside;

	rtrie_init_kind(&aside, t->f->kind);
	torture_plant(t, &aside, (which + atomic_read(&t->swaps_done)) % 2);
	if (rtrie_swap(t->tries[which], &aside))
		torture_fail(t, "swap failed", t->marker, 0);
	t->counts_destroyed += torture_count(t, &aside);
	rtrie_destroy(&aside, NULL, NULL);
	tally(t, TALLY_RELOADS);
}

/* Only one thread may do this. */
void swapper_turn(struct torture *t, struct rnd_state *rnd)
{
	unsigned int first = draw(rnd, 2);

	/* A reload takes the writers' keys away, so let them store some first. */
	if (!draw(rnd, 4) && atomic_read(&t->tallies[TALLY_UPDATES]) >=
			     1000 * atomic_read(&t->tallies[TALLY_RELOADS])) {
		reload(t, first);
		return;
	}
	/* A full barrier on both sides. Pairs with those in watch_swap(). */
	atomic_inc_return(&t->swaps_begun);
	if (rtrie_swap(t->tries[first], t->tries[!first]))
		torture_fail(t, "swap failed", t->marker, 0);
	/* Pairs with the acquire in watch_swap(). */
	atomic_inc_return_release(&t->swaps_done);
	tally(t, TALLY_SWAPS);
}
