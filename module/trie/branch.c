// SPDX-License-Identifier: GPL-2.0
/* Making branches, and changing their children in place. */
#include <linux/log2.h>
#include <linux/string.h>

#include "trie/alloc.h"
#include "trie/branch.h"

/* An index starts and ends at a multiple of this, so that most new children fit it. */
#define INDEX_STEP	8
#define SLOT_SIZE	(sizeof(struct rtrie_ref *) + sizeof(struct rtrie_sibling))

/*
 * Fill in the header of a branch for @fanout. Its slots fill the smallest
 * allocation that has enough of them, so its size follows from the keys alone,
 * whatever was inserted and deleted before.
 */
static void lay_out(struct rtrie_branch *header, unsigned int run_len,
		    const struct rtrie_fanout *fanout)
{
	unsigned int first = round_down(fanout->lowest, INDEX_STEP);
	unsigned int span = round_up(fanout->highest + 1, INDEX_STEP) - first;
	unsigned int index_size = roundup_pow_of_two(span);
	size_t children_at = ALIGN(offsetof(struct rtrie_branch, run) + run_len + index_size,
				   sizeof(struct rtrie_ref *));
	size_t fixed = children_at + sizeof(struct rtrie_trailer);
	size_t size = rtrie_roundup(fixed + min(fanout->degree + 1, span) * SLOT_SIZE);

	*header = (struct rtrie_branch){
		.run_len = run_len,
		.span = span,
		.children_at = children_at,
		.slots = min_t(size_t, (size - fixed) / SLOT_SIZE, span),
		.first = first,
		.mask = index_size - 1,
	};
}

static bool has_slot_for_every_byte(const struct rtrie_branch *branch)
{
	return branch->slots == branch->span;
}

/* A branch with no key and no children yet, or NULL. The caller fills in the run. */
struct rtrie_branch *rtrie_branch_new(const struct rtrie_writer *writer, unsigned int run_len,
				      const struct rtrie_fanout *fanout)
{
	struct rtrie_branch header, *branch;

	lay_out(&header, run_len, fanout);
	branch = rtrie_alloc_branch(writer, header.children_at + sizeof(struct rtrie_trailer) +
					    header.slots * SLOT_SIZE);
	if (!branch)
		return NULL;
	memcpy(branch, &header, offsetof(struct rtrie_branch, run));
	rtrie_trailer(branch)->root = RTRIE_NIL;
	if (has_slot_for_every_byte(branch))
		for (unsigned int i = 0; i < branch->span; i++)
			*rtrie_index(branch, branch->first + i) = i;
	return branch;
}

/* Give @child a slot. Returns its place in the sibling tree, for the caller to fill in. */
static struct rtrie_sibling *assign_slot(struct rtrie_branch *branch, u8 byte,
					 struct rtrie_ref *child)
{
	struct rtrie_ref __rcu **children = rtrie_children(branch);
	struct rtrie_trailer *trailer = rtrie_trailer(branch);
	unsigned int slot = byte - branch->first;

	trailer->degree++;
	if (!has_slot_for_every_byte(branch))
		for (slot = trailer->degree; rcu_access_pointer(children[slot]);)
			slot--;
	/* Litmus: child, cursor-step, deadline-added, deadline-first. */
	rcu_assign_pointer(children[slot], child);
	/* Pairs with the dependent load of the slot in rtrie_branch_child(). Litmus: slot. */
	smp_store_release(rtrie_index(branch, byte), slot);
	return &trailer->sibling[slot];
}

/* As rtrie_branch_new(), with the key and the children of @old. */
struct rtrie_branch *rtrie_branch_copy(const struct rtrie_writer *writer,
				       const struct rtrie_branch *old, unsigned int run_len,
				       const struct rtrie_fanout *fanout)
{
	struct rtrie_branch *branch = rtrie_branch_new(writer, run_len, fanout);
	const struct rtrie_trailer *old_trailer = rtrie_trailer(old);
	struct rtrie_trailer *trailer;

	if (!branch)
		return NULL;
	atomic64_set(&branch->value, atomic64_read(&old->value));
	branch->live = old->live;
	trailer = rtrie_trailer(branch);
	trailer->below = old_trailer->below;
	trailer->str_prio = old_trailer->str_prio;
	trailer->root = old_trailer->root;
	for (unsigned int byte = old->first; byte < old->first + old->span; byte++) {
		unsigned int slot = rtrie_slot(old, byte);
		struct rtrie_ref *child = rcu_dereference_raw(rtrie_children(old)[slot]);

		if (child)
			*assign_slot(branch, byte, child) = old_trailer->sibling[slot];
	}
	return branch;
}

struct rtrie_fanout rtrie_branch_fanout(const struct rtrie_branch *branch)
{
	int lowest = 0, highest = U8_MAX;

	if (!rtrie_branch_next(branch, &lowest, 1))
		return (struct rtrie_fanout){};
	rtrie_branch_next(branch, &highest, -1);
	return (struct rtrie_fanout){
		.degree = rtrie_trailer(branch)->degree,
		.lowest = lowest,
		.highest = highest,
	};
}

/* Is @branch laid out as a new one for @fanout would be? */
bool rtrie_branch_is_sized_for(const struct rtrie_branch *branch, struct rtrie_fanout fanout)
{
	struct rtrie_branch wanted;

	lay_out(&wanted, branch->run_len, &fanout);
	return branch->first == wanted.first && branch->span == wanted.span &&
	       branch->slots == wanted.slots;
}

void rtrie_branch_set_key(struct rtrie_branch *branch, u64 value, u32 prio)
{
	rtrie_trailer(branch)->str_prio = prio;
	/* For rtrie_read_value() in a reader that saw an earlier key. Litmus: branch-key-again. */
	atomic64_set_release(&branch->value, value);
	/* Pairs with the acquire in rtrie_branch_live(). Litmus: branch-key. */
	smp_store_release(&branch->live, true);
}

static void count_child(struct rtrie_branch *branch, const struct rtrie_ref *child, int sign)
{
	rtrie_size_add(&rtrie_trailer(branch)->below, rtrie_child_size(child), sign);
}

static void set_owner(const struct rtrie_ref *child, struct rtrie_branch *owner)
{
	struct rtrie_branch *branch = rtrie_as_branch(child);

	if (branch)
		rcu_assign_pointer(rtrie_trailer(branch)->owner, owner);	/* Litmus: owner. */
}

/* Add a child that there is room for. It has priority 0, and is not yet in the sibling tree. */
void rtrie_branch_add(struct rtrie_branch *branch, struct rtrie_ref *child)
{
	u8 byte = rtrie_first_byte(child);
	struct rtrie_sibling *sibling;

	set_owner(child, branch);
	sibling = assign_slot(branch, byte, child);
	sibling->prio = 0;
	WRITE_ONCE(sibling->side[RTRIE_LINK_LEFT], byte);
	WRITE_ONCE(sibling->side[RTRIE_LINK_RIGHT], byte);
	count_child(branch, child, 1);
}

/* Put @new in the place of the child @old, which starts with the same byte. */
void rtrie_branch_replace(struct rtrie_branch *branch, const struct rtrie_ref *old,
			  struct rtrie_ref *new)
{
	unsigned int slot = rtrie_slot(branch, rtrie_first_byte(new));

	count_child(branch, old, -1);
	count_child(branch, new, 1);
	set_owner(new, branch);
	rcu_assign_pointer(rtrie_children(branch)[slot], new);	/* Litmus: rotation, owner-first. */
}

/* Remove a child that has left the sibling tree. */
void rtrie_branch_remove(struct rtrie_branch *branch, const struct rtrie_ref *child)
{
	u8 byte = rtrie_first_byte(child);

	count_child(branch, child, -1);
	rtrie_trailer(branch)->degree--;
	RCU_INIT_POINTER(rtrie_children(branch)[rtrie_slot(branch, byte)], NULL);
	if (!has_slot_for_every_byte(branch))
		WRITE_ONCE(*rtrie_index(branch, byte), 0);
}

/* Tell the children that a copy has taken over who their owner is now. */
void rtrie_branch_adopt(struct rtrie_branch *branch)
{
	for (unsigned int slot = 0; slot < branch->slots; slot++)
		set_owner(rcu_dereference_raw(rtrie_children(branch)[slot]), branch);
}

/* Before a walk over all children. */
void rtrie_prefetch_children(const struct rtrie_branch *branch)
{
	for (unsigned int slot = 0; slot < branch->slots; slot++) {
		const struct rtrie_ref *child = rcu_access_pointer(rtrie_children(branch)[slot]);

		if (child)
			rtrie_prefetch_block(child);
	}
}

/*
 * The sidesteps from the root of the sibling tree to the child for @byte. A
 * writer may be rotating the tree. That makes the count wrong, but no more.
 */
unsigned int rtrie_branch_sidesteps(const struct rtrie_branch *branch, u8 byte)
{
	int at = READ_ONCE(rtrie_trailer(branch)->root);
	unsigned int steps;

	for (steps = 0; at != byte && steps < U8_MAX; steps++)
		at = READ_ONCE(rtrie_sibling(branch, at)->side[byte > at]);
	return steps;
}
