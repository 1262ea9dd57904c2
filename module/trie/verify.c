// SPDX-License-Identifier: GPL-2.0
/* Checking a trie's invariants. No link is followed before it has been checked. */
#include <linux/bitmap.h>
#include <linux/export.h>
#include <linux/string.h>

#include "trie/head.h"
#include "trie/inspect.h"
#include "trie/ops.h"
#include "trie/resched.h"
#include "trie/siblings.h"
#include "trie/update.h"
#include "trie/walk.h"

#define NAMES (U8_MAX + 1)

/* The RTRIE_FAULT_* bits of a sibling tree that should hold just the children in @names. */
static u64 check_siblings(const struct rtrie_siblings *s, const unsigned long *names)
{
	unsigned int degree = bitmap_weight(names, NAMES), links = 0, steps, side;
	int x, y = rtrie_root(s);
	u64 faults = 0;

	if (y == s->nil ? degree : y < 0 || y >= NAMES || !test_bit(y, names))
		return RTRIE_FAULT_ORDER;
	for_each_set_bit(x, names, NAMES) {
		for (side = RTRIE_LINK_LEFT; side <= RTRIE_LINK_RIGHT; side++) {
			y = rtrie_side(s, x, side);
			if (y == s->nil)
				continue;
			if (!test_bit(y, names) || ++links == degree)
				return RTRIE_FAULT_ORDER;
			if (rtrie_prio(s, y) > rtrie_prio(s, x))
				faults |= RTRIE_FAULT_HEAP;
		}
	}
	for_each_set_bit(x, names, NAMES) {
		for (y = rtrie_root(s), steps = 0; y != x; y = rtrie_side(s, y, x > y))
			if (y == s->nil || ++steps == degree)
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

		for (right = last; right; right = rtrie_side(&siblings, last, true)) {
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
	const struct rtrie_trailer *trailer = rtrie_trailer(branch);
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
	return used == trailer->degree && bitmap_weight(names, NAMES) == trailer->degree;
}

/* Check and count @branch and the blocks among its children. */
static u64 check_branch(struct rtrie_branch *branch, struct rtrie_counts *found)
{
	const struct rtrie_siblings siblings = rtrie_in_branch(branch);
	const struct rtrie_trailer *trailer = rtrie_trailer(branch);
	const struct rtrie_branch *owner = rtrie_owner(branch);
	struct rtrie_size below = {};
	DECLARE_BITMAP(names, NAMES) = {};
	u64 faults;
	int byte;

	rtrie_ref_count(found, rtrie_branch_ref(branch), 1);
	if (!index_is_exact(branch, names))
		return RTRIE_FAULT_INDEX;
	/* One child is enough here, since joining the two may have to wait. */
	faults = check_siblings(&siblings, names) |
		 check_node(rtrie_branch_node(branch), false, trailer->degree);
	if (trailer->str_prio && !branch->live)
		faults |= RTRIE_FAULT_STRING_PRIO;

	for_each_set_bit(byte, names, NAMES) {
		struct rtrie_ref *child = rtrie_branch_child(branch, byte);
		struct rtrie_block *block = rtrie_as_block(child);

		rtrie_size_add(&below, rtrie_child_size(child), 1);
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
	if (memcmp(&below, &trailer->below, sizeof(below)))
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

static int check_trie(const struct rtrie_writer *writer, struct rtrie_verify *report)
{
	struct rtrie_branch *branch = rtrie_as_branch(rtrie_writer_head(writer));
	struct rtrie_counts found = {};
	int err = 0;

	*report = (struct rtrie_verify){};
	while (branch && !err) {
		u64 faults = check_branch(branch, &found);

		report->faults |= faults;
		branch = next_branch(branch, !(faults & RTRIE_FAULT_INDEX));
		err = rtrie_resched_killable();
	}

	if (memcmp(&found, &writer->trie->counts, sizeof(found)))
		report->faults |= RTRIE_FAULT_COUNT;
	report->keys = found.keys;
	report->nodes = rtrie_without_head(found.nodes);
	return err;
}

/**
 * rtrie_verify() - Check a trie's invariants and counts.
 * @trie: The trie.
 * @report: Gets what was found. The trie is sound if its faults are 0.
 *
 * A sound trie is then compacted, as by rtrie_compact(), as far as memory allows.
 *
 * Context: Process context. Holds the trie's mutex while it visits every node,
 * and yields the CPU.
 * Return: 0 if the check was made, or -EINTR if the task is killed.
 */
int rtrie_verify(struct rtrie *trie, struct rtrie_verify *report)
{
	const struct rtrie_writer writer = rtrie_writer_of(trie);
	int err = rtrie_lock(trie, 0);

	if (err)
		return err;
	err = check_trie(&writer, report);
	if (!err && !report->faults) {
		err = rtrie_writer_compact(&writer);
		report->nodes = rtrie_without_head(trie->counts.nodes);
	}
	mutex_unlock(&trie->lock);
	return err == -ENOMEM ? 0 : err;
}
EXPORT_SYMBOL_GPL(rtrie_verify);
