// SPDX-License-Identifier: GPL-2.0
/* Looking at a whole trie: its statistics and its shape. */
#include <linux/export.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "layer.h"
#include "trie/head.h"
#include "trie/inspect.h"
#include "trie/ops.h"
#include "trie/resched.h"
#include "trie/siblings.h"

/* The sidesteps from the head to the branch that a listing was last in. */
struct sidesteps {
	const struct rtrie_branch *branch;
	unsigned int count;
};

/* The steps to a left or right child on the way to where @iter has stopped. */
static unsigned int count_sidesteps(const struct rtrie_iter *iter, struct sidesteps *known)
{
	const struct rtrie_branch *branch = iter->branch, *owner;

	if (branch != known->branch) {
		*known = (struct sidesteps){ .branch = branch };
		for (; (owner = rtrie_owner(branch)); branch = owner)
			known->count += rtrie_branch_sidesteps(owner, branch->run[0]);
	}
	if (!iter->block)
		return known->count;
	return known->count + rtrie_branch_sidesteps(iter->branch, iter->block->record[0].byte) +
	       rtrie_block_sidesteps(iter->block, iter->record);
}

/* Take a step, and add its key, if any, to @stat. Returns false at the end. */
static bool measure_next(struct rtrie_cursor *cur, struct sidesteps *known, struct rtrie_stat *stat)
{
	bool more;

	rcu_read_lock();
	more = rtrie_cursor_step(cur);
	if (more && cur->live) {
		unsigned int sidesteps = count_sidesteps(&cur->iter, known);

		stat->keys++;
		stat->key_bytes += cur->len;
		stat->sidesteps_sum += sidesteps;
		stat->sidesteps_max = max_t(u64, stat->sidesteps_max, sidesteps);
	}
	rcu_read_unlock();
	return more;
}

/**
 * rtrie_stat() - Measure a trie.
 * @trie: The trie.
 * @stat: Gets the figures. They are exact if no writer runs meanwhile.
 *
 * This visits every key, but holds up no writer.
 *
 * Context: Process context. Yields the CPU while it works.
 * Return: 0, -ENOMEM, or -EINTR if the task is killed.
 */
int rtrie_stat(const struct rtrie *trie, struct rtrie_stat *stat)
{
	struct rtrie_cursor *cur = kmalloc(sizeof(*cur), rtrie_gfp(trie) | __GFP_RETRY_MAYFAIL);
	struct sidesteps known = {};
	unsigned long steps = 0;
	int err = 0;

	if (!cur)
		return -ENOMEM;
	*stat = (struct rtrie_stat){
		.nodes = rtrie_without_head(READ_ONCE(trie->counts.nodes)),
		.bytes = READ_ONCE(trie->counts.bytes),
		.untidy = READ_ONCE(trie->counts.tombstones),
	};
	rtrie_cursor_init(cur, trie, NULL);
	while (!err && measure_next(cur, &known, stat))
		err = rtrie_resched_periodically(++steps);
	kfree(cur);
	return err;
}
EXPORT_SYMBOL_GPL(rtrie_stat);

/* Where a node is: record @x of a block, or a branch, that is a child of @owner. */
struct position {
	struct rtrie_branch *owner;
	struct rtrie_ref *ref;
	unsigned int x;
};

/* Follow @link from @at. Returns false if it leads to nil. */
static bool follow(struct position *at, enum rtrie_link link)
{
	struct rtrie_block *block = rtrie_as_block(at->ref);
	struct rtrie_siblings siblings;
	int byte;

	if (block && (at->x || link == RTRIE_LINK_MID)) {
		at->x = block->record[at->x].link[link] & ~RTRIE_RECORD_LIVE;
		return at->x;
	}
	if (link == RTRIE_LINK_MID)
		at->owner = rtrie_as_branch(at->ref);
	if (!at->owner)
		return false;
	siblings = rtrie_in_branch(at->owner);
	byte = link == RTRIE_LINK_MID ? rtrie_root(&siblings) :
					rtrie_side(&siblings, rtrie_first_byte(at->ref), link);
	if (byte == RTRIE_NIL)
		return false;
	at->ref = rtrie_branch_child(at->owner, byte);
	return true;
}

struct shape {
	struct position *queue;		/* a node for each record so far */
	unsigned long count;
	bool ranked;			/* nodes hold ranks, not bytes */
	void *buf;
	size_t size;
	u64 needed;
};

static void shape_add(struct shape *shape, struct position at, unsigned int parent,
		      enum rtrie_link link)
{
	const struct rtrie_branch *branch = rtrie_as_branch(at.ref);
	const struct rtrie_block *block = rtrie_as_block(at.ref);
	struct rtrie_node node = block ? rtrie_block_node(block, at.x) : rtrie_branch_node(branch);
	unsigned int size = ALIGN(sizeof(struct rtrie_shape_node) + node.run_len, 8), i;
	struct rtrie_shape_node *record;

	shape->queue[shape->count++] = at;
	shape->needed += size;
	if (shape->needed > shape->size)
		return;

	record = memset(shape->buf + shape->needed - size, 0, size);
	record->value = node.live ? atomic64_read(node.value) : 0;
	record->parent = parent;
	record->link = link;
	record->prio = block ? rtrie_block_prio(block, at.x) : rtrie_branch_prio(branch);
	record->str_prio = node.live ? node.str_prio : 0;
	record->run_len = node.run_len;
	record->size = size;
	for (i = 0; i < node.run_len; i++)
		record->run[i] = shape->ranked ? rtrie_unrank(node.run[i]) : node.run[i];
}

static int shape_locked(struct shape *shape, struct rtrie *trie)
{
	const struct rtrie_writer writer = rtrie_mutex_writer(trie);
	struct rtrie_ref *head = rtrie_writer_head(&writer);
	enum rtrie_link link;
	unsigned long i;
	int err = 0;

	if (!head)
		return 0;
	shape->queue = kvmalloc_array(trie->counts.nodes, sizeof(*shape->queue),
				      rtrie_gfp(trie) | __GFP_RETRY_MAYFAIL);
	if (!shape->queue)
		return -ENOMEM;

	shape_add(shape, (struct position){ .ref = head }, 0, RTRIE_LINK_MID);
	for (i = 0; !err && i < shape->count; i++) {
		for (link = RTRIE_LINK_LEFT; link <= RTRIE_LINK_MID; link++) {
			struct position child = shape->queue[i];

			if (follow(&child, link) && shape->count < trie->counts.nodes)
				shape_add(shape, child, i, link);
		}
		err = rtrie_resched_periodically(i + 1);
	}
	kvfree(shape->queue);
	return err;
}

/*
 * Describe every node in @buf, as struct rtrie_shape_node records. Returns
 * -ENOBUFS if the @needed bytes exceed @size.
 */
int rtrie_shape(struct rtrie *trie, void *buf, size_t size, u64 *needed)
{
	struct shape shape = {
		.ranked = trie->kind == RTRIE_KIND_DOMAIN,
		.buf = buf,
		.size = size,
	};
	int err = rtrie_lock(trie, 0);

	if (err)
		return err;
	err = shape_locked(&shape, trie);
	mutex_unlock(&trie->lock);

	*needed = shape.needed;
	if (err)
		return err;
	return shape.needed > size ? -ENOBUFS : 0;
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_shape);
