// SPDX-License-Identifier: GPL-2.0
/* Checking a trie's invariants. No link is followed before it has been checked. */
#include <linux/bitmap.h>
#include <linux/export.h>
#include <linux/string.h>

#include "trie/core.h"
#include "trie/free.h"
#include "trie/head.h"
#include "trie/inspect.h"
#include "trie/repack.h"
#include "trie/resched.h"
#include "trie/siblings.h"

#define NAMES (U8_MAX + 1)

/* The RTRIE_FAULT_* bits of a sibling tree that should hold just the children in @names. */
static u64 check_siblings(const struct rtrie_siblings *s, const unsigned long *names)
{
	unsigned int width = bitmap_weight(names, NAMES), links = 0, steps, side;
	int x, y = rtrie_root(s);
	u64 faults = 0;

	if (y == RTRIE_NIL ? width : y < 0 || y >= NAMES || !test_bit(y, names))
		return RTRIE_FAULT_ORDER;
	for_each_set_bit(x, names, NAMES) {
		for (side = RTRIE_LINK_LEFT; side <= RTRIE_LINK_RIGHT; side++) {
			y = rtrie_side(s, x, side);
			if (y == RTRIE_NIL)
				continue;
			if (!test_bit(y, names) || ++links == width)
				return RTRIE_FAULT_ORDER;
			if (rtrie_prio(s, y) > rtrie_prio(s, x))
				faults |= RTRIE_FAULT_HEAP;
		}
	}
	for_each_set_bit(x, names, NAMES) {
		for (y = rtrie_root(s), steps = 0; y != x; y = rtrie_side(s, y, x > y))
			if (y == RTRIE_NIL || ++steps == width)
				return faults | RTRIE_FAULT_ORDER;
	}
	return faults;
}

static u64 check_node(struct rtrie_node node, bool has_key, bool enough_children)
{
	if (has_key || node.live)
		return node.str_prio ? 0 : RTRIE_FAULT_STRING_PRIO;
	return enough_children ? 0 : RTRIE_FAULT_RUN;
}

/* From the last record to the first, so that all below a node is known to be sound. */
static u64 check_block(struct rtrie_block *block)
{
	unsigned int x = block->nodes, y;
	u8 ends[RTRIE_BLOCK_NODES];
	u64 faults = 0;

	while (x--) {
		const struct rtrie_siblings siblings = rtrie_in_block(block, x);
		int last = rtrie_root(&siblings), right, byte = -1;
		DECLARE_BITMAP(names, NAMES) = {};

		for (right = last; right != RTRIE_NIL; right = rtrie_side(&siblings, last, true)) {
			if (right <= x || right >= block->nodes || right < last ||
			    rtrie_side(&siblings, right, true) == right)
				return faults | RTRIE_FAULT_ORDER;
			last = right;
		}
		for (y = x + 1; (int)y <= last; y = ends[y]) {
			if (block->record[y].byte <= byte)
				return faults | RTRIE_FAULT_ORDER;
			byte = block->record[y].byte;
			__set_bit(y, names);
		}
		ends[x] = y;
		if (block->record[x].byte != *rtrie_block_run(block, x))
			faults |= RTRIE_FAULT_INDEX;
		faults |= check_siblings(&siblings, names);
		if (faults & RTRIE_FAULT_ORDER)
			return faults;
		faults |= check_node(rtrie_block_node(block, x),
				     rtrie_record_has_key(&block->record[x]),
				     bitmap_weight(names, NAMES) > 1);
	}
	if (ends[0] != block->nodes || block->record->link[RTRIE_LINK_LEFT] ||
	    block->record->link[RTRIE_LINK_RIGHT])
		faults |= RTRIE_FAULT_ORDER;
	return faults;
}

static bool index_is_exact(const struct rtrie_branch *branch, unsigned long *names)
{
	const struct rtrie_family *family = rtrie_family(branch);
	unsigned int used = 0, i;
	struct rtrie_ref *child;
	int byte;

	for (i = 0; i <= branch->mask; i++)
		if (rtrie_slot(branch, i) >= branch->slots)
			return false;
	for (i = 0; i < branch->slots; i++)
		used += !!rcu_access_pointer(rtrie_children(branch)[i]);
	for (byte = 0; (child = rtrie_branch_next(branch, &byte, 1)); byte++) {
		const struct rtrie_branch *below = rtrie_as_branch(child);

		if (rtrie_first_byte(child) != byte ||
		    (below && rtrie_owner(below) != branch))
			return false;
		__set_bit(byte, names);
	}
	return used == family->width && bitmap_weight(names, NAMES) == family->width;
}

/* Check and count @branch and the blocks among its children. */
static u64 check_branch(struct rtrie_branch *branch, struct rtrie_counts *found)
{
	const struct rtrie_siblings siblings = rtrie_in_branch(branch);
	const struct rtrie_family *family = rtrie_family(branch);
	const struct rtrie_branch *owner = rtrie_owner(branch);
	struct rtrie_bulk below = {};
	DECLARE_BITMAP(names, NAMES) = {};
	u64 faults;
	int byte;

	rtrie_ref_count(found, rtrie_branch_ref(branch), 1);
	if (!index_is_exact(branch, names))
		return RTRIE_FAULT_INDEX;
	/* One child is enough here, since joining the two may have to wait. */
	faults = check_siblings(&siblings, names) |
		 check_node(rtrie_branch_node(branch), false, family->width);
	if (family->str_prio && !branch->live)
		faults |= RTRIE_FAULT_STRING_PRIO;

	for_each_set_bit(byte, names, NAMES) {
		struct rtrie_ref *child = rtrie_branch_child(branch, byte);
		struct rtrie_block *block = rtrie_as_block(child);

		rtrie_bulk_add(&below, rtrie_child_bulk(child), 1);
		if (!block)
			continue;
		rtrie_ref_count(found, child, 1);
		faults |= check_block(block);
		if (!rtrie_block_live_keys(block))
			faults |= RTRIE_FAULT_RUN;
		if (!(faults & RTRIE_FAULT_ORDER) &&
		    rtrie_prio(&siblings, byte) != rtrie_block_prio(block, 0))
			faults |= RTRIE_FAULT_NODE_PRIO;
	}
	if (memcmp(&below, &family->below, sizeof(below)))
		faults |= RTRIE_FAULT_COUNT;
	if (owner && !(faults & RTRIE_FAULT_ORDER) &&
	    rtrie_sibling(owner, branch->run[0])->prio != rtrie_branch_prio(branch))
		faults |= RTRIE_FAULT_NODE_PRIO;
	return faults;
}

/* The branch that comes after @branch, or NULL. With @descend it may be a child. */
static struct rtrie_branch *next_branch(struct rtrie_branch *branch, bool descend)
{
	int byte = descend ? 0 : NAMES;
	struct rtrie_ref *child;

	for (;;) {
		for (; (child = rtrie_branch_next(branch, &byte, 1)); byte++)
			if (rtrie_as_branch(child))
				return rtrie_as_branch(child);
		if (rtrie_is_head(branch))
			return NULL;
		byte = branch->run[0] + 1;
		branch = rtrie_owner(branch);
	}
}

static int verify_locked(struct rtrie *trie, struct rtrie_verify *report)
{
	struct rtrie_branch *branch = rtrie_as_branch(rtrie_head_locked(trie));
	struct rtrie_counts found = {};
	int err = 0;

	*report = (struct rtrie_verify){};
	while (branch && !err) {
		u64 faults = check_branch(branch, &found);

		report->faults |= faults;
		branch = next_branch(branch, !(faults & RTRIE_FAULT_INDEX));
		err = rtrie_resched_killable();
	}

	if (memcmp(&found, &trie->counts, sizeof(found)))
		report->faults |= RTRIE_FAULT_COUNT;
	report->keys = found.keys;
	report->nodes = rtrie_without_head(found.nodes);
	return err;
}

/* Make the copies that deletes have had to leave out. Each branch comes after its children. */
static int catch_up(struct rtrie *trie)
{
	struct rtrie_branch *branch = rtrie_as_branch(rtrie_head_locked(trie)), *owner;
	const struct rtrie_writer writer = rtrie_sleeping_writer(trie);
	struct rtrie_txn txn;
	int byte = 0, err = 0;

	rtrie_txn_begin(&txn, &writer);
	while (branch && !err) {
		struct rtrie_ref *child = rtrie_branch_next(branch, &byte, 1);

		if (rtrie_as_block(child)) {
			rtrie_core_sweep(&writer, branch, child);
			byte++;
		} else if (child) {
			branch = rtrie_as_branch(child);
			byte = 0;
		} else {
			owner = rtrie_owner(branch);
			byte = branch->run[0] + 1;
			rtrie_repack(&txn, branch, true);
			branch = owner;
			err = rtrie_resched_killable();
		}
	}
	return err;
}

/**
 * rtrie_verify() - Check a trie's invariants and counts.
 * @trie: The trie.
 * @report: Gets what was found. The trie is sound if its faults are 0.
 *
 * A sound trie is also rid of the nodes that deletes had no memory to take out.
 *
 * Context: Process context. Holds the trie's mutex while it visits every node,
 * and yields the CPU.
 * Return: 0 if the check was made, or -EINTR if the task is killed.
 */
int rtrie_verify(struct rtrie *trie, struct rtrie_verify *report)
{
	int err = rtrie_lock(trie, 0);

	if (err)
		return err;
	err = verify_locked(trie, report);
	if (!err && !report->faults) {
		err = catch_up(trie);
		report->nodes = rtrie_without_head(trie->counts.nodes);
	}
	mutex_unlock(&trie->lock);
	return err;
}
EXPORT_SYMBOL_GPL(rtrie_verify);
