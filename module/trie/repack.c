// SPDX-License-Identifier: GPL-2.0
/*
 * Splitting and merging blocks.
 *
 * A node is a branch exactly when its subtree does not fit a block, so a trie's
 * memory follows from its keys alone. Joining, merging and shrinking are steps of
 * their own after an update. If they get no memory or are refused it, the trie merely
 * stays as it is until a delete just below that branch, or rtrie_compact().
 */
#include <linux/string.h>

#include "trie/draft.h"
#include "trie/repack.h"

/*
 * A branch for the top node of @block, with a block for each of its children, or
 * NULL. @block has no tombstones. The caller fills in @lead more bytes at the start of the run.
 */
struct rtrie_branch *rtrie_split_block(struct rtrie_txn *txn, const struct rtrie_block *block,
				       unsigned int lead)
{
	struct rtrie_node top = rtrie_block_node(block, 0);
	struct rtrie_fanout fanout = {};
	struct rtrie_branch *branch;
	unsigned int x, end, side;
	u8 ends[RTRIE_BLOCK_NODES];

	for (x = 1; x < block->nodes; x = ends[x]) {
		ends[x] = rtrie_block_end(block, x);
		rtrie_fanout_add(&fanout, block->record[x].byte);
	}
	branch = rtrie_txn_branch(txn, rtrie_branch_new(&txn->writer, lead + top.run_len, &fanout));
	if (!branch)
		return NULL;
	memcpy(branch->run + lead, top.run, top.run_len);
	if (top.live)
		rtrie_branch_set_key(branch, atomic64_read(top.value), top.str_prio);

	for (x = 1; x < block->nodes; x = end) {
		const struct rtrie_record *record = &block->record[x];
		u8 byte = record->byte;
		struct rtrie_sibling *sibling;
		struct rtrie_block *child;

		end = ends[x];
		child = rtrie_block_new(&txn->writer, end - x,
					block->record[end].place - record->place);
		if (!rtrie_txn_block(txn, child))
			return NULL;
		rtrie_block_copy(child, 0, 0, block, x, end);
		rtrie_branch_add(branch, rtrie_block_ref(child));

		sibling = rtrie_sibling(branch, byte);
		sibling->prio = rtrie_block_prio(block, x);
		for (side = RTRIE_LINK_LEFT; side <= RTRIE_LINK_RIGHT; side++)
			sibling->side[side] = block->record[record->link[side] ?: x].byte;
		if (x == rtrie_record_mid(block->record))
			rtrie_trailer(branch)->root = byte;
	}
	return branch;
}

/* A copy of @old of the size that its children need, with @lead more bytes before its run. */
static struct rtrie_branch *copy_branch(struct rtrie_txn *txn, const struct rtrie_branch *old,
					unsigned int lead)
{
	struct rtrie_fanout fanout = rtrie_branch_fanout(old);
	struct rtrie_branch *copy;

	copy = rtrie_branch_copy(&txn->writer, old, lead + old->run_len, &fanout);
	if (copy)
		memcpy(copy->run + lead, old->run, old->run_len);
	return rtrie_txn_branch(txn, copy);
}

/* One node for @upper, which has no key, and its only child; or NULL. It drops the child. */
static noinline_for_stack struct rtrie_ref *join_runs(struct rtrie_txn *txn,
						      const struct rtrie_branch *upper)
{
	struct rtrie_ref *lower = rtrie_branch_child(upper, rtrie_trailer(upper)->root);
	const struct rtrie_block *old = rtrie_as_block(lower);
	struct rtrie_branch *branch = NULL;
	unsigned int lead = upper->run_len;

	rtrie_txn_drop(txn, lower);
	if (!old) {
		branch = copy_branch(txn, rtrie_as_branch(lower), lead);
	} else if (rtrie_size_fits(rtrie_block_size(old), rtrie_size_of(0, lead, 0))) {
		const struct rtrie_draft draft = {
			.records = old->record, .run.at = 1, .subtree.at = 1, .growth = lead,
		};
		struct rtrie_block *block = rtrie_block_redraft(&txn->writer, old, &draft);

		if (!rtrie_txn_block(txn, block))
			return NULL;
		block->record[0].byte = upper->run[0];
		memcpy(rtrie_block_runs(block), upper->run, lead);
		return rtrie_block_ref(block);
	} else if (rtrie_block_live_keys(old) == rtrie_block_keys(old)) {
		branch = rtrie_split_block(txn, old, lead);
	}
	if (branch)
		memcpy(branch->run, upper->run, lead);
	return rtrie_branch_ref(branch);
}

/* The inverse of rtrie_split_block(). It drops the children. */
static noinline_for_stack struct rtrie_ref *merge_blocks(struct rtrie_txn *txn,
							 const struct rtrie_branch *branch)
{
	const struct rtrie_trailer *trailer = rtrie_trailer(branch);
	unsigned int top_size = branch->run_len + (trailer->str_prio ? RTRIE_PLACE_KEY : 0);
	unsigned int x = 1, place = top_size, side;
	const struct rtrie_block *child;
	struct rtrie_block *block;
	u8 numbers[U8_MAX + 1];
	int byte;

	rtrie_prefetch_children(branch);
	for (byte = 0; (child = rtrie_as_block(rtrie_branch_next(branch, &byte, 1))); byte++) {
		numbers[byte] = x;
		x += child->nodes;
		place += child->record[child->nodes].place;
	}
	block = rtrie_txn_block(txn, rtrie_block_new(&txn->writer, x, place));
	if (!block)
		return NULL;

	block->record[0] = (struct rtrie_record){ .byte = branch->run[0] };
	memcpy(rtrie_block_runs(block), branch->run, branch->run_len);
	if (trailer->str_prio)
		rtrie_block_set_key(block, 0, atomic64_read(&branch->value), trailer->str_prio);
	if (trailer->degree)
		rtrie_record_set_mid(block->record, numbers[trailer->root]);

	place = top_size;
	for (byte = 0; (child = rtrie_as_block(rtrie_branch_next(branch, &byte, 1))); byte++) {
		const struct rtrie_sibling *sibling = rtrie_sibling(branch, byte);

		x = numbers[byte];
		rtrie_block_copy(block, x, place, child, 0, child->nodes);
		place += child->record[child->nodes].place;
		for (side = RTRIE_LINK_LEFT; side <= RTRIE_LINK_RIGHT; side++)
			if (sibling->side[side] != byte)
				block->record[x].link[side] = numbers[sibling->side[side]];
		rtrie_txn_drop(txn, rtrie_block_ref(child));
	}
	return rtrie_block_ref(block);
}

/*
 * Join @branch to its only child, or turn it into a block, or with @resize give it
 * the size that its children need: whichever is due. Returns whether it has gone.
 */
bool rtrie_repack(struct rtrie_txn *txn, struct rtrie_branch *branch, bool resize)
{
	const struct rtrie_trailer *trailer = rtrie_trailer(branch);
	struct rtrie_size own = rtrie_size_of(1, branch->run_len, branch->live);
	struct rtrie_ref *new;

	if (!rtrie_is_head(branch) && !branch->live && trailer->degree == 1)
		new = join_runs(txn, branch);
	else if (!rtrie_is_head(branch) && rtrie_size_fits(trailer->below, own))
		new = merge_blocks(txn, branch);
	else if (resize && !rtrie_branch_is_sized_for(branch, rtrie_branch_fanout(branch)))
		new = rtrie_branch_ref(copy_branch(txn, branch, 0));
	else
		return false;

	if (new && !rtrie_txn_replace(txn, rtrie_owner(branch), rtrie_branch_ref(branch), new))
		return true;
	rtrie_txn_abort(txn);
	return false;
}
