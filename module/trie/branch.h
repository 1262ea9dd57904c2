/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A branch: a node whose subtree is too large for a block, or the head.
 *
 *	header | run | index | a child for each slot | trailer | a sibling for each slot
 *
 * The index has a slot number for each byte from about the lowest child's to
 * about the highest's, so a search reaches the next node in one step. A byte's
 * entry is found by its low bits. Bytes with no child have slot 0, which stays
 * empty. A branch with a slot for every byte of that span needs no such slot, and
 * numbers them all in order.
 *
 * The trailer and the siblings hold what no search reads: above all the sibling tree,
 * whose links name a child by its first byte. Writers rotate that in place.
 *
 * Children come and go in place too, so a reader may find that a slot has passed
 * to another byte. It notices when it compares the child's run with its key.
 */
#ifndef _RTRIE_BRANCH_H
#define _RTRIE_BRANCH_H

#include "trie/block.h"
#include "trie/writer.h"

#define RTRIE_NIL (-1)

struct rtrie_branch {
	atomic64_t value;
	u16 run_len;
	u16 span;		/* bytes that the index covers */
	u16 children_at;
	u16 slots;
	u8 first;		/* the lowest of them */
	u8 mask;		/* its size, a power of two, less one */
	bool live;
	u8 run[];
};

struct rtrie_sibling {
	u32 prio;
	u8 side[2];		/* by enum rtrie_link; the child's own byte for nil */
} __packed __aligned(2);

struct rtrie_trailer {
	struct rtrie_branch __rcu *owner;
	union {
		struct rtrie_size below;	/* of all children */
		struct rtrie_ref *next_retired;
	};
	u32 str_prio;
	u16 degree;			/* the number of children */
	s16 root;			/* of the sibling tree, or RTRIE_NIL */
	struct rtrie_sibling sibling[];
};

/* The children that a branch is to have room for. */
struct rtrie_fanout {
	unsigned int degree;
	u8 lowest;
	u8 highest;
};

static inline void rtrie_fanout_add(struct rtrie_fanout *fanout, u8 byte)
{
	if (!fanout->degree || byte < fanout->lowest)
		fanout->lowest = byte;
	if (!fanout->degree || byte > fanout->highest)
		fanout->highest = byte;
	fanout->degree++;
}

static inline struct rtrie_ref *rtrie_branch_ref(const struct rtrie_branch *branch)
{
	return (struct rtrie_ref *)branch;
}

static inline bool rtrie_is_head(const struct rtrie_branch *branch)
{
	return !branch->run_len;
}

/* The index entry for @byte. The mask keeps even a speculative read inside the index. */
static __always_inline u8 *rtrie_index(const struct rtrie_branch *branch, u8 byte)
{
	return (u8 *)branch->run + branch->run_len + (byte & branch->mask);
}

static __always_inline struct rtrie_ref __rcu **rtrie_children(const struct rtrie_branch *branch)
{
	return (void *)branch + branch->children_at;
}

static __always_inline struct rtrie_trailer *rtrie_trailer(const struct rtrie_branch *branch)
{
	return (struct rtrie_trailer *)(rtrie_children(branch) + branch->slots);
}

/*
 * NULL for the head. A reader may climb this way too: whichever copy of the owner
 * it gets was still in the trie after it began, and ends at the same place in a key.
 */
static inline struct rtrie_branch *rtrie_owner(const struct rtrie_branch *branch)
{
	return rcu_dereference_raw(rtrie_trailer(branch)->owner);
}

static inline size_t rtrie_branch_bytes(const struct rtrie_branch *branch)
{
	return (void *)&rtrie_trailer(branch)->sibling[branch->slots] - (void *)branch;
}

static __always_inline bool rtrie_branch_live(const struct rtrie_branch *branch)
{
	/* Pairs with the release in rtrie_branch_set_key(). Litmus: branch-key. */
	return smp_load_acquire(&branch->live);
}

/* The slot of the child for @byte, if there is such a child. */
static __always_inline unsigned int rtrie_slot(const struct rtrie_branch *branch, u8 byte)
{
	return READ_ONCE(*rtrie_index(branch, byte));
}

static inline struct rtrie_sibling *rtrie_sibling(const struct rtrie_branch *branch, u8 byte)
{
	return &rtrie_trailer(branch)->sibling[rtrie_slot(branch, byte)];
}

/* The child for @byte, or NULL. Callers hold the RCU read lock, or keep writers out. */
static __always_inline struct rtrie_ref *rtrie_branch_child(const struct rtrie_branch *branch,
							    u8 byte)
{
	struct rtrie_ref __rcu **children = rtrie_children(branch);
	const u8 *index = rtrie_index(branch, 0);

	if ((u8)(byte - branch->first) >= branch->span)
		return NULL;
	/* These are known before the byte is, so keep the compiler from adding them after it. */
	OPTIMIZER_HIDE_VAR(children);
	OPTIMIZER_HIDE_VAR(index);
	return rcu_dereference_raw(children[READ_ONCE(index[byte & branch->mask])]);
}

/* The child for *@byte or, going on by @step, for the next byte that has one; or NULL. */
static __always_inline struct rtrie_ref *rtrie_branch_next(const struct rtrie_branch *branch,
							   int *byte, int step)
{
	int first = branch->first, last = first + branch->span - 1;
	int at = step > 0 ? max(*byte, first) : min(*byte, last);

	for (; at >= first && at <= last; at += step) {
		struct rtrie_ref *child = rtrie_branch_child(branch, at);

		if (child) {
			*byte = at;
			return child;
		}
	}
	return NULL;
}

/* By the paper's property 2. */
static inline u32 rtrie_branch_prio(const struct rtrie_branch *branch)
{
	const struct rtrie_trailer *trailer = rtrie_trailer(branch);
	u32 mid_prio = trailer->root == RTRIE_NIL ? 0 : rtrie_sibling(branch, trailer->root)->prio;

	return max(trailer->str_prio, mid_prio);
}

static inline struct rtrie_node rtrie_branch_node(const struct rtrie_branch *branch)
{
	return (struct rtrie_node){
		.run = branch->run,
		.run_len = branch->run_len,
		.str_prio = rtrie_trailer(branch)->str_prio,
		.live = rtrie_branch_live(branch),
		.value = (atomic64_t *)&branch->value,
	};
}

static inline u8 rtrie_first_byte(const struct rtrie_ref *ref)
{
	const struct rtrie_block *block = rtrie_as_block(ref);

	return block ? block->record[0].byte : rtrie_as_branch(ref)->run[0];
}

/* For a reader, since a slot may have passed to a child for another byte meanwhile. */
static inline bool rtrie_starts_with(const struct rtrie_ref *child, u8 byte)
{
	return child && rtrie_first_byte(child) == byte;
}

/* A child that is a branch counts as more than any block holds. */
static inline struct rtrie_size rtrie_child_size(const struct rtrie_ref *child)
{
	const struct rtrie_block *block = rtrie_as_block(child);

	return block ? rtrie_block_size(block) : rtrie_size_of(0, 0, RTRIE_BLOCK_KEYS + 1);
}

struct rtrie_branch *rtrie_branch_new(const struct rtrie_writer *writer, unsigned int run_len,
				      const struct rtrie_fanout *fanout);
struct rtrie_branch *rtrie_branch_copy(const struct rtrie_writer *writer,
				       const struct rtrie_branch *old, unsigned int run_len,
				       const struct rtrie_fanout *fanout);
struct rtrie_fanout rtrie_branch_fanout(const struct rtrie_branch *branch);
bool rtrie_branch_is_sized_for(const struct rtrie_branch *branch, struct rtrie_fanout fanout);
void rtrie_branch_set_key(struct rtrie_branch *branch, u64 value, u32 prio);
void rtrie_branch_add(struct rtrie_branch *branch, struct rtrie_ref *child);
void rtrie_branch_replace(struct rtrie_branch *branch, const struct rtrie_ref *old,
			  struct rtrie_ref *new);
void rtrie_branch_remove(struct rtrie_branch *branch, const struct rtrie_ref *child);
void rtrie_branch_adopt(struct rtrie_branch *branch);
void rtrie_prefetch_children(const struct rtrie_branch *branch);
unsigned int rtrie_branch_sidesteps(const struct rtrie_branch *branch, u8 byte);

#endif /* _RTRIE_BRANCH_H */
