// SPDX-License-Identifier: GPL-2.0
/*
 * The r-trie of Nicolai Diethelm, "Randomized Ternary Search Tries".
 *
 * It is a ternary search trie in which
 *
 *  1. each key has a random priority above 0;
 *  2. each node has the priority of the best key that starts with its prefix;
 *  3. no node has a lower priority than its left or right child.
 *
 * Here a node holds a run of bytes: every node but the head ends a key or has
 * at least two children. A node's "owner" is the node whose middle child is the
 * root of its sibling tree. A small subtree is stored as one block, and any
 * other node as a branch; trie/ref.h tells them apart.
 *
 * An update changes the node where the key ends. Then, as the paper's recursion
 * does when it returns, it climbs from owner to owner, setting each priority and
 * rotating that node into place, until nothing changes. That is soon: a node
 * above n other keys takes its priority from this key once in n + 1 times.
 *
 * Readers take no lock. They may rely on this:
 *
 *  - A published block or branch keeps its runs, and keeps leading to every key
 *    below it that is not deleted. A rotation would break that in a block, so it
 *    is done on a private copy, which one pointer store publishes. In a branch
 *    it is done in place, because readers go by the index there.
 *  - What is replaced outlives a grace period, and nothing that they read in it
 *    changes again. A reader inside it still reaches every such key.
 *
 * A delete must not fail, so it can do without memory. A branch loses its key or a
 * child in place, and so goes a block with no key left. If a block cannot be copied,
 * the key stays in it as a "tombstone": readers do not see it, but it keeps its node and
 * its priority. The block's next copy leaves out all its tombstones.
 */
#include <linux/slab.h>
#include <linux/string.h>

#include "compat.h"
#include "trie/core.h"
#include "trie/draft.h"
#include "trie/head.h"
#include "trie/reclaim.h"
#include "trie/repack.h"
#include "trie/siblings.h"
#include "trie/walk.h"

/* Make @child the root if @parent is nil, or else its child on the side where @x belongs. */
static __always_inline void set_child(const struct rtrie_siblings *s, int parent, int x, int child)
{
	if (parent == s->nil)
		rtrie_set_root(s, child);
	else
		rtrie_set_side(s, parent, x > parent, child);
}

/*
 * The paper's rotateWithLeft, or its mirror image. @parent is that of @x.
 *
 *	    x            y
 *	   / \          / \
 *	  y   C   =>   A   x
 *	 / \              / \
 *	A   B            B   C
 */
static __always_inline void rotate_with(const struct rtrie_siblings *s, int parent, int x, int y)
{
	bool side = y > x;

	rtrie_set_side(s, x, side, rtrie_side(s, y, !side));
	rtrie_set_side(s, y, !side, x);
	set_child(s, parent, x, y);
}

/* Rotate @x, a child of @parent, down to where @prio belongs, or out of the tree if that is 0. */
static __always_inline void heapify_or_delete(const struct rtrie_siblings *s, int parent, int x,
					      u32 prio)
{
	for (;;) {
		int left = rtrie_side(s, x, RTRIE_LINK_LEFT);
		int right = rtrie_side(s, x, RTRIE_LINK_RIGHT);
		u32 left_prio, right_prio;
		int y;

		/* Rotating down through a lone subtree would leave it as it is. */
		if (!prio && (left == s->nil || right == s->nil)) {
			set_child(s, parent, x, max(left, right));
			return;
		}
		left_prio = rtrie_prio(s, left);
		right_prio = rtrie_prio(s, right);
		if (prio >= max(left_prio, right_prio))
			return;
		y = left_prio > right_prio ? left : right;
		rotate_with(s, parent, x, y);
		parent = y;
	}
}

/* The parent that @x has, or would have if it were linked in as a leaf. */
static __always_inline int parent_of(const struct rtrie_siblings *s, int x)
{
	int y, parent = s->nil;

	for (y = rtrie_root(s); y != x && y != s->nil; y = rtrie_side(s, y, x > y))
		parent = y;
	return parent;
}

/*
 * Node @x now has @prio. Link it in if it is new, and rotate it up or down into
 * place. Returns whether it was or is the root, on which its owner's priority rests.
 */
static __always_inline bool restore_heap(const struct rtrie_siblings *s, int x, u32 prio)
{
	int parent = parent_of(s, x);

	set_child(s, parent, x, x);
	if (parent == s->nil || !prio || prio <= rtrie_prio(s, parent)) {
		heapify_or_delete(s, parent, x, prio);
		return parent == s->nil;
	}
	do {
		int grandparent = parent_of(s, parent);

		rotate_with(s, grandparent, parent, x);
		parent = grandparent;
	} while (parent != s->nil && prio > rtrie_prio(s, parent));
	return parent == s->nil;
}

/* The child of @owner that starts with @byte now has @prio. Pass that on upward. */
static void climb(struct rtrie_branch *owner, u8 byte, u32 prio)
{
	while (owner && rtrie_sibling(owner, byte)->prio != prio) {
		const struct rtrie_siblings siblings = rtrie_in_branch(owner);

		rtrie_sibling(owner, byte)->prio = prio;
		if (!restore_heap(&siblings, byte, prio))
			return;
		byte = owner->run[0];
		prio = rtrie_branch_prio(owner);
		owner = rtrie_owner(owner);
	}
}

static void climb_from(struct rtrie_branch *branch)
{
	climb(rtrie_owner(branch), branch->run[0], rtrie_branch_prio(branch));
}

/*
 * The same in a private block, from the end of path->node. That is left at the last node
 * whose priority may have changed.
 */
static void climb_in_block(struct rtrie_block *block, struct rtrie_path *path)
{
	struct rtrie_siblings siblings = rtrie_in_block(block, 0);

	for (; path->level; path->level--) {
		int x = path->node[path->level];

		siblings.owner = path->node[path->level - 1];
		if (!restore_heap(&siblings, x, rtrie_prio(&siblings, x)))
			break;
	}
}

struct update {
	struct rtrie_txn txn;
	const struct rtrie_key *key;

	/* Where the search ended: in @ref, a child of @owner, which is one of the next two. */
	struct rtrie_branch *owner;
	struct rtrie_ref *ref;
	struct rtrie_branch *branch;
	struct rtrie_block *block;
	struct rtrie_path path;
	const u8 *run;		/* of the last node on the path */
	unsigned int run_len;
};

static __always_inline void find_key(struct update *u, const struct rtrie_key *key,
				     struct rtrie_branch *owner, struct rtrie_ref *ref,
				     unsigned int pos)
{
	struct rtrie_branch *branch;
	struct rtrie_node node = {};
	unsigned int matched = 0;

	while ((branch = rtrie_as_branch(ref))) {
		struct rtrie_ref *child = NULL;

		rtrie_prefetch_branch(branch);
		/* For a writer, the index has settled the first byte. Most runs have no more. */
		matched = branch->run_len;
		if (matched > 1)
			matched = rtrie_key_match(key, pos, branch->run, matched);
		pos += matched;
		if (matched == branch->run_len && pos < key->len)
			child = rtrie_branch_child(branch, rtrie_key_at(key, pos));
		if (!child)
			break;
		prefetch(child);
		owner = branch;
		ref = child;
	}
	u->owner = owner;
	u->ref = ref;
	u->branch = branch;
	u->block = rtrie_as_block(ref);
	u->path.pos = pos;
	u->path.matched = matched;
	u->path.level = 0;

	if (u->block) {
		rtrie_prefetch_block(ref);
		if (owner)
			prefetch(rtrie_trailer(owner));
		rtrie_block_find(u->block, key, &u->path);
		node = rtrie_block_node(u->block, u->path.node[u->path.level]);
	} else if (branch) {
		node = rtrie_branch_node(branch);
	}
	u->run = node.run;
	u->run_len = node.run_len;
}

/* Follow the key as far as the trie has it, from @ref, whose run starts at @pos. */
static void find(struct update *u, struct rtrie_branch *owner, struct rtrie_ref *ref,
		 unsigned int pos)
{
	const struct rtrie_key copy = rtrie_copied_key(u->key->bytes, u->key->len);

	/* The first of these has no code for the kinds, and serves all but very long keys. */
	if (likely(u->key->copied))
		find_key(u, &copy, owner, ref, pos);
	else
		find_key(u, u->key, owner, ref, pos);
}

static __always_inline bool at_run_end(const struct update *u)
{
	return u->path.matched == u->run_len;
}

static bool at_key_end(const struct update *u)
{
	return u->path.pos == u->key->len;
}

/* The key's value, or NULL if the trie does not have the key. */
static __always_inline atomic64_t *found_value(const struct update *u)
{
	struct rtrie_node node;

	if (!u->ref || !at_key_end(u) || !at_run_end(u))
		return NULL;
	node = u->block ? rtrie_block_node(u->block, u->path.node[u->path.level]) :
			  rtrie_branch_node(u->branch);
	return node.live ? node.value : NULL;
}

/* The byte at which the key leaves the trie. */
static u8 next_byte(const struct update *u)
{
	return rtrie_key_at(u->key, u->path.pos);
}

/* Put @block in the place of the one that was found, and go on climbing from its top. */
static __always_inline int replace_block(struct update *u, struct rtrie_block *block)
{
	/* Tombstones that the copy has left out had priorities too. */
	bool new_prio = u->txn.change.tombstones || !u->path.level;
	int err = rtrie_txn_replace_block(&u->txn, u->owner, u->ref, block);

	if (!err && new_prio)
		climb(u->owner, block->record[0].byte, rtrie_block_prio(block, 0));
	return err;
}

/* Repack @branch and those above it, as far as that is due. With @resize it has lost a child. */
static void repack_up(struct update *u, struct rtrie_branch *branch, bool resize)
{
	u->txn.writer.need = RTRIE_OPTIONAL;
	while (branch && rtrie_backlog_allows(&u->txn.writer, RTRIE_BACKLOG_HIGH)) {
		struct rtrie_branch *owner = rtrie_owner(branch);

		if (!rtrie_repack(&u->txn, branch, resize))
			break;
		branch = owner;
		resize = false;
	}
}

/*
 * The paper's delete in a block: a copy of @old without the key at the end of
 * path->node, or NULL. With @cut, all below it goes too. Some other key must stay.
 * It leaves path->level at 0 if the priority of the block's top node may have changed.
 */
static noinline_for_stack struct rtrie_block *
copy_without(const struct rtrie_writer *writer, const struct rtrie_block *old,
	     struct rtrie_path *path, bool cut)
{
	struct rtrie_record records[RTRIE_BLOCK_NODES + 1] __uninitialized;
	unsigned int x = path->node[path->level], only;
	struct rtrie_draft draft = { .records = records, .place = old->record[x].place };
	struct rtrie_block *block;
	bool new_prio = true;

	rtrie_memcpy(records, old->record, (void *)rtrie_block_runs(old) - (void *)old->record);
	if (cut || !rtrie_record_mid(&records[x])) {
		unsigned int end = rtrie_block_end(old, x);
		const struct rtrie_siblings siblings = {
			.records = records,
			.prios = rtrie_block_prios(old),
			.owner = path->node[path->level - 1],
		};

		/* Unless x was the root of its siblings, no priority above it changes. */
		new_prio = restore_heap(&siblings, x, 0);
		path->level -= new_prio;
		draft.subtree = (struct rtrie_splice){ x, x - end };
		draft.growth = draft.place - records[end].place;
		x = siblings.owner;
	} else {
		rtrie_record_clear_live(&records[x]);
		draft.subtree.at = x + 1;
		draft.growth = -RTRIE_PLACE_KEY;
	}
	draft.run.at = draft.subtree.at;

	/* A node that is left with no key and one child takes over that child's run. */
	only = rtrie_record_mid(&records[x]);
	if ((!draft.subtree.records || !rtrie_record_has_key(&records[x])) &&
	    !records[only].link[RTRIE_LINK_LEFT] && !records[only].link[RTRIE_LINK_RIGHT]) {
		if (only < draft.subtree.at)
			draft.run = (struct rtrie_splice){ only, -1 };
		else
			draft.subtree.records--;
		records[x].link[RTRIE_LINK_MID] = rtrie_record_moved_mid(&records[only],
									 draft.run.records);
	}

	block = rtrie_block_redraft(writer, old, &draft);
	if (block && new_prio)
		climb_in_block(block, path);
	return block;
}

/* The tombstones in the block that was found. */
static int count_tombstones(const struct update *u)
{
	if (likely(!u->txn.writer.trie->counts.tombstones) || !u->block)
		return 0;
	return rtrie_block_keys(u->block) - rtrie_block_live_keys(u->block);
}

/* A copy of @old, which has tombstones, without them; or NULL. */
static struct rtrie_block *purge(const struct rtrie_writer *writer, const struct rtrie_block *old)
{
	struct rtrie_block *block = NULL, *next;
	struct rtrie_path path;

	while (old && rtrie_block_find_tombstone(old, &path)) {
		next = copy_without(writer, old, &path, false);
		kfree(block);
		block = next;
		old = next;
	}
	return block;
}

/* A node of its own for the rest of the key, or NULL. */
static struct rtrie_ref *new_leaf(struct update *u, const struct rtrie_store *store)
{
	unsigned int len = u->key->len - u->path.pos;
	const struct rtrie_writer *writer = &u->txn.writer;
	struct rtrie_branch *branch;
	struct rtrie_block *block;

	if (!rtrie_size_fits(rtrie_size_of(1, len, 1), (struct rtrie_size){})) {
		branch = rtrie_branch_new(writer, len, &(struct rtrie_fanout){});
		if (!rtrie_txn_branch(&u->txn, branch))
			return NULL;
		rtrie_key_copy(branch->run, u->key, u->path.pos);
		rtrie_branch_set_key(branch, store->value, store->prio);
		return rtrie_branch_ref(branch);
	}

	block = rtrie_txn_block(&u->txn, rtrie_block_new(writer, 1, len + RTRIE_PLACE_KEY));
	if (!block)
		return NULL;
	block->record[0] = (struct rtrie_record){ .byte = next_byte(u) };
	rtrie_key_copy(rtrie_block_runs(block), u->key, u->path.pos);
	rtrie_block_set_key(block, 0, store->value, store->prio);
	return rtrie_block_ref(block);
}

/* Make @leaf a child of @branch, or with no @leaf make the key @branch's own. */
static void link_key(struct update *u, struct rtrie_branch *branch, struct rtrie_ref *leaf,
		     const struct rtrie_store *store)
{
	if (leaf) {
		rtrie_branch_add(branch, leaf);
		climb(branch, next_byte(u), store->prio);
	} else {
		rtrie_branch_set_key(branch, store->value, store->prio);
		climb_from(branch);
	}
}

/*
 * The branch's run goes on where the key ends or turns off. Cut it there:
 *
 *	insert "abx":	[abcd]	=>	[ab]
 *					 |
 *					[cd] - [x]
 */
static int cut_run(struct update *u, struct rtrie_ref *leaf, const struct rtrie_store *store)
{
	unsigned int len = u->path.matched, rest_len = u->run_len - len;
	struct rtrie_fanout below = rtrie_branch_fanout(u->branch), fanout = {};
	struct rtrie_branch *upper, *rest;
	const struct rtrie_writer *writer = &u->txn.writer;
	u8 byte = u->run[len];
	int err;

	rtrie_fanout_add(&fanout, byte);
	if (leaf)
		rtrie_fanout_add(&fanout, next_byte(u));
	upper = rtrie_txn_branch(&u->txn, rtrie_branch_new(writer, len, &fanout));
	rest = rtrie_txn_branch(&u->txn, rtrie_branch_copy(writer, u->branch, rest_len, &below));
	if (!upper || !rest)
		return -ENOMEM;
	memcpy(upper->run, u->run, len);
	memcpy(rest->run, u->run + len, rest_len);
	rtrie_branch_add(upper, rtrie_branch_ref(rest));
	climb_from(rest);
	link_key(u, upper, leaf, store);

	err = rtrie_txn_replace(&u->txn, u->owner, u->ref, rtrie_branch_ref(upper));
	if (err)
		return err;
	climb_from(upper);
	repack_up(u, rest, false);
	return 0;
}

/* Link the key in, as link_key() does, where the search left a branch or an empty trie. */
static int link_to_branch(struct update *u, struct rtrie_ref *leaf, const struct rtrie_store *store)
{
	struct rtrie_branch *branch = u->branch;
	struct rtrie_fanout fanout = {};
	int err;

	if (!at_run_end(u))
		return cut_run(u, leaf, store);

	if (branch && leaf)
		fanout = rtrie_branch_fanout(branch);
	if (leaf)
		rtrie_fanout_add(&fanout, next_byte(u));
	if (branch && (!leaf || rtrie_branch_is_sized_for(branch, fanout))) {
		err = rtrie_txn_prepare(&u->txn);
		if (!err) {
			link_key(u, branch, leaf, store);
			rtrie_txn_finish(&u->txn);
		}
		return err;
	}

	branch = branch ? rtrie_branch_copy(&u->txn.writer, branch, u->run_len, &fanout) :
			  rtrie_branch_new(&u->txn.writer, 0, &fanout);
	if (!rtrie_txn_branch(&u->txn, branch))
		return -ENOMEM;
	if (u->run_len)
		memcpy(branch->run, u->run, u->run_len);
	link_key(u, branch, leaf, store);
	err = rtrie_txn_replace(&u->txn, u->owner, u->ref, rtrie_branch_ref(branch));
	if (!err)
		climb_from(branch);
	return err;
}

static int add_to_branch(struct update *u, const struct rtrie_store *store)
{
	struct rtrie_ref *leaf;

	if (at_key_end(u))
		return link_to_branch(u, NULL, store);
	leaf = new_leaf(u, store);
	return leaf ? link_to_branch(u, leaf, store) : -ENOMEM;
}

static __always_inline bool block_has_room(const struct update *u)
{
	return rtrie_size_fits(rtrie_block_size(u->block),
			       rtrie_size_of(!at_run_end(u) + !at_key_end(u),
					     u->key->len - u->path.pos, 1));
}

/*
 * Add the key to a copy of a block that has room for it. It ends at node x, or gets a
 * leaf below x. Before that, the run of x is cut as in cut_run() if it is too long.
 */
static int add_to_block(struct update *u, const struct rtrie_store *store)
{
	const struct rtrie_block *old = u->block;
	struct rtrie_path *path = &u->path;
	unsigned int x = path->node[path->level], rest = x + 1;
	unsigned int cut_at = old->record[x].place + path->matched;
	bool cut = !at_run_end(u), leaf = !at_key_end(u);
	u8 byte = leaf ? next_byte(u) : 0;
	bool rest_first = cut && byte > u->run[path->matched];
	struct rtrie_draft draft = {
		.records = old->record,
		.run = { x + 1, cut },
		.subtree = { x + 1, leaf },
		.place = cut_at,
		.growth = u->key->len - path->pos + RTRIE_PLACE_KEY,
	};
	struct rtrie_block *block;

	if (rest_first || (leaf && !cut)) {
		draft.subtree.at = cut ? rtrie_block_end(old, x) :
					 rtrie_block_new_child(old, x, byte);
		draft.run.at = cut ? x + 1 : draft.subtree.at;
		draft.place = old->record[draft.subtree.at].place;
	}
	block = rtrie_block_redraft(&u->txn.writer, old, &draft);
	if (!block)
		return -ENOMEM;

	if (cut) {
		rest += leaf && !rest_first;
		block->record[x].link[RTRIE_LINK_MID] = rest;
		block->record[rest] = (struct rtrie_record){
			.place = cut_at + (rest_first ? 0 : draft.growth),
			.byte = u->run[path->matched],
			.link[RTRIE_LINK_MID] = rtrie_record_moved_mid(&old->record[x], rest - x),
		};
	}
	if (leaf) {
		x = draft.subtree.at + rest_first;
		path->node[++path->level] = x;
		block->record[x] = (struct rtrie_record){ .place = draft.place, .byte = byte };
		rtrie_key_copy(rtrie_block_run(block, x), u->key, path->pos);
	}
	rtrie_block_set_key(block, x, store->value, store->prio);
	climb_in_block(block, path);
	return replace_block(u, block);
}

/* Where the run of the searched block's top node starts in the key. */
static unsigned int block_start(const struct update *u)
{
	unsigned int pos = u->path.pos - u->path.matched, level;

	for (level = 0; level < u->path.level; level++)
		pos -= rtrie_record_run_len(&u->block->record[u->path.node[level]]);
	return pos;
}

/* Split the block, and then the part that the key leads to, until there is room to add it. */
static int split_and_add(struct update *u, const struct rtrie_store *store)
{
	do {
		struct rtrie_ref *ref = rtrie_branch_ref(rtrie_split_block(&u->txn, u->block, 0));
		unsigned int start = block_start(u);
		int err;

		if (!ref)
			return -ENOMEM;
		err = rtrie_txn_replace(&u->txn, u->owner, u->ref, ref);
		if (err)
			return err;
		find(u, u->owner, ref, start);
	} while (u->block && !block_has_room(u));
	return u->block ? add_to_block(u, store) : add_to_branch(u, store);
}

/* Splitting happens in a private subtree, so that a failure changes nothing. */
static int add_to_full_block(struct update *u, const struct rtrie_store *store)
{
	struct rtrie_branch *owner = u->owner, *branch;
	struct rtrie_ref __rcu *top = NULL;
	struct rtrie_ref *old = u->ref;
	int err;

	u->txn.top = &top;
	u->owner = NULL;
	u->ref = NULL;
	err = split_and_add(u, store);

	branch = rtrie_as_branch(rcu_dereference_protected(top, rtrie_txn_is_private(&u->txn)));
	u->txn.top = &u->txn.writer.trie->head;
	if (!err)
		err = rtrie_txn_replace(&u->txn, owner, old, rtrie_branch_ref(branch));
	if (!err)
		climb_from(branch);
	else
		rtrie_free_tree(branch, &u->txn.change, false, NULL, NULL);
	return err;
}

static int replace_value(atomic64_t *value, const struct rtrie_store *store)
{
	u64 old = atomic64_read(value);
	bool differs = store->compare && *store->old != old;

	if (store->flags & RTRIE_INSERT_NEW)
		return -EEXIST;
	if (store->old)
		*store->old = old;
	if (differs)
		return -EAGAIN;
	/* The value may be a pointer. Pairs with rtrie_read_value(). Litmus: value. */
	atomic64_set_release(value, store->value);
	return 1;
}

/*
 * The paper's insert. Returns 0 for a new key, 1 for a replaced value, or an
 * error that has changed nothing.
 */
int rtrie_core_insert(const struct rtrie_writer *writer, const struct rtrie_key *key,
		      const struct rtrie_store *store)
{
	struct rtrie_block *purged = NULL;
	struct update u __uninitialized;
	int err;

	u.key = key;
	find(&u, NULL, rtrie_writer_head(writer), 0);
	if (found_value(&u))
		return replace_value(found_value(&u), store);
	if (store->flags & RTRIE_INSERT_EXISTING)
		return -ENOENT;
	if (!rtrie_backlog_allows(writer, RTRIE_BACKLOG_MAX))
		return -ENOMEM;

	rtrie_txn_begin(&u.txn, writer, RTRIE_NEEDED);
	u.txn.change.keys = 1;
	u.txn.change.tombstones = -count_tombstones(&u);
	if (u.txn.change.tombstones) {
		struct rtrie_ref *old = u.ref;

		/* Go on in a copy that has none. What is made from it replaces the old block. */
		purged = purge(&u.txn.writer, u.block);
		if (!purged)
			return -ENOMEM;
		find(&u, u.owner, rtrie_block_ref(purged), block_start(&u));
		u.ref = old;
	}
	if (!u.block)
		err = add_to_branch(&u, store);
	else if (block_has_room(&u))
		err = add_to_block(&u, store);
	else
		err = add_to_full_block(&u, store);
	if (err)
		rtrie_txn_abort(&u.txn);
	kfree(purged);
	return err;
}

/*
 * Insert a whole block, or a branch with no children, as if it were one key; or free
 * it and return an error. It starts with the last byte of @key, which leaves the trie
 * at a branch. A branch with no key joins its sibling tree when it gets a child.
 */
int rtrie_core_insert_leaf(const struct rtrie_writer *writer, const struct rtrie_key *key,
			   struct rtrie_ref *leaf)
{
	const struct rtrie_branch *branch = rtrie_as_branch(leaf);
	const struct rtrie_block *block = rtrie_as_block(leaf);
	const struct rtrie_store store = {
		.prio = block ? rtrie_block_prio(block, 0) : rtrie_branch_prio(branch),
	};
	struct update u __uninitialized;
	int err;

	u.key = key;
	find(&u, NULL, rtrie_writer_head(writer), 0);
	rtrie_txn_begin(&u.txn, writer, RTRIE_NEEDED);
	rtrie_txn_made(&u.txn, leaf);
	u.txn.change.keys = block ? rtrie_block_keys(block) : branch->live;
	err = link_to_branch(&u, leaf, &store);
	if (err)
		rtrie_txn_abort(&u.txn);
	return err;
}

/* Unlink the block or branch that was found, and each branch that this leaves with nothing. */
static void unlink(struct update *u)
{
	struct rtrie_branch *owner = u->owner;
	struct rtrie_ref *ref = u->ref;

	/* This takes all of them out of their sibling trees. */
	climb(owner, rtrie_first_byte(ref), 0);
	for (;;) {
		WARN_ON_ONCE(rtrie_txn_prepare(&u->txn));
		if (owner)
			rtrie_branch_remove(owner, ref);
		else
			RCU_INIT_POINTER(*u->txn.top, NULL);
		rtrie_txn_finish(&u->txn);
		if (!owner || rtrie_branch_prio(owner))
			break;
		ref = rtrie_branch_ref(owner);
		rtrie_txn_drop(&u->txn, ref);
		owner = rtrie_owner(owner);
	}
	repack_up(u, owner, true);
}

/* Replace the block that was found by one without the key and without tombstones, if we can. */
static bool shrink_block(struct update *u, bool cut)
{
	const struct rtrie_writer *writer = &u->txn.writer;
	struct rtrie_block *block, *unpurged;

	if (!rtrie_backlog_allows(writer, RTRIE_BACKLOG_HIGH))
		return false;
	block = copy_without(writer, u->block, &u->path, cut);
	if (block && u->txn.change.tombstones && rtrie_block_find_tombstone(block, &u->path)) {
		unpurged = block;
		block = purge(writer, unpurged);
		kfree(unpurged);
	}
	if (!block)
		return false;
	WARN_ON_ONCE(replace_block(u, block));
	repack_up(u, u->owner, false);
	return true;
}

/* Take the key that was found out of its block. With @cut, all below it goes too. */
static void remove_from_block(struct update *u, bool cut, struct rtrie_removed *removed)
{
	struct rtrie_block *block = u->block;
	unsigned int first = u->path.node[u->path.level], x;
	unsigned int end = cut ? rtrie_block_end(block, first) : first + 1;
	int keys = 0, tombstones = count_tombstones(u);

	for (x = first; x < end; x++)
		if (rtrie_record_live(&block->record[x]))
			removed->values[removed->count + keys++] =
				atomic64_read(rtrie_block_value(block, x));
	removed->count += keys;
	u->txn.change = (struct rtrie_counts){ .keys = -keys, .tombstones = -tombstones };

	if (keys + tombstones == rtrie_block_keys(block)) {
		rtrie_txn_drop(&u->txn, u->ref);
		unlink(u);
	} else if (keys && !shrink_block(u, cut)) {
		for (x = first; x < end; x++)
			rtrie_record_clear_live(&block->record[x]);
		u->txn.change.tombstones = keys;
		rtrie_add_counts(&u->txn.writer, &u->txn.change);
	}
}

static void remove_from_branch(struct update *u, struct rtrie_removed *removed)
{
	struct rtrie_branch *branch = u->branch;

	removed->values[removed->count++] = atomic64_read(&branch->value);
	rtrie_add_counts(&u->txn.writer, &(struct rtrie_counts){ .keys = -1 });
	if (!rtrie_trailer(branch)->degree) {
		rtrie_txn_drop(&u->txn, u->ref);
		unlink(u);
		return;
	}
	WRITE_ONCE(branch->live, false);
	rtrie_trailer(branch)->str_prio = 0;
	climb_from(branch);
	repack_up(u, branch, false);
}

/* Does the search in @u end at a node in @scope? It may take one more step. */
static bool find_scope(struct update *u, enum rtrie_scope scope)
{
	u8 separator = rtrie_separator(u->txn.writer.trie->kind);
	struct rtrie_ref *child;
	unsigned int x;

	if (!u->ref || !at_key_end(u))
		return false;
	if (scope == RTRIE_SCOPE_KEY)
		return found_value(u);
	if (scope == RTRIE_SCOPE_PREFIX)
		return true;
	if (!at_run_end(u))
		return u->run[u->path.matched] == separator;

	if (u->branch) {
		child = rtrie_branch_child(u->branch, separator);
		if (child)
			find(u, u->branch, child, u->path.pos);
		return child;
	}
	x = rtrie_block_child(u->block, u->path.node[u->path.level], separator);
	if (x)
		u->path.node[++u->path.level] = x;
	return x;
}

/* The paper's delete, of the keys in @scope if there are any. It adds them to @removed. */
void rtrie_core_delete(const struct rtrie_writer *writer, const struct rtrie_key *key,
		       enum rtrie_scope scope, struct rtrie_removed *removed)
{
	struct update u __uninitialized;

	u.key = key;
	rtrie_txn_begin(&u.txn, writer, RTRIE_SHRINKS);
	find(&u, NULL, rtrie_writer_head(writer), 0);
	if (!find_scope(&u, scope))
		return;

	if (u.block) {
		remove_from_block(&u, scope != RTRIE_SCOPE_KEY, removed);
	} else if (scope == RTRIE_SCOPE_KEY) {
		remove_from_branch(&u, removed);
	} else {
		removed->tree = u.branch;
		unlink(&u);
	}
}

/* Rid the block at @ref, a child of @owner, of any tombstones, if there is memory to do it with. */
void rtrie_core_purge(const struct rtrie_writer *writer, struct rtrie_branch *owner,
		      struct rtrie_ref *ref)
{
	struct update u __uninitialized;
	struct rtrie_block *purged;

	rtrie_txn_begin(&u.txn, writer, RTRIE_OPTIONAL);
	u.owner = owner;
	u.ref = ref;
	u.block = rtrie_as_block(ref);
	u.txn.change.tombstones = -count_tombstones(&u);
	purged = u.txn.change.tombstones ? purge(&u.txn.writer, u.block) : NULL;
	if (purged)
		WARN_ON_ONCE(replace_block(&u, purged));
}
