// SPDX-License-Identifier: GPL-2.0
/*
 * Turning rules into keys whose longest match gives each name the rules' verdict.
 *
 * The rules are visited in the table's order, in which a key comes after all that cover
 * it, and ".x" directly after "x". A stack holds what is in force under each key that the
 * current one starts with. At each key the pass works out the verdict, and stores the key
 * if a rule asks for it or if the keys above would give another verdict.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "order.h"
#include "plan.h"
#include "sort.h"
#include "word.h"

#define LOOK_AHEAD	32

/**
 * struct force - the rules in force for some names
 * @plain: The value of the nearest plain rule; RTRIE_NOMATCH if there is none.
 * @listed: The value of the nearest rule that lists them.
 * @given: The value that the keys so far give these names.
 * @count: How many rules there are of each rank from RANK_WITH_HOLES on. A hole takes
 *	one away.
 * @no_data: Whether the nearest plain rule has RULE_NO_DATA.
 * @was_exception: Whether the table has an exception for them that the load does not repeat.
 */
struct force {
	__u64 plain;
	__u64 listed;
	__u64 given;
	unsigned int count[NR_RANKS - RANK_WITH_HOLES];
	bool no_data;
	bool was_exception;
};

/**
 * struct frame - a key that has been visited
 * @len: Its length.
 * @below: What is in force for the longer keys that it covers.
 * @beside: And for those that only start with it, as "/ab" does with "/a". It is
 *	the @below of a frame further down.
 * @written: Whether the load stores it.
 * @whole: Whether a list has a plain rule for it and all below it.
 */
struct frame {
	size_t len;
	struct force below;
	const struct force *beside;
	bool written;
	bool whole;
};

/**
 * struct group - the rules for one key
 * @key: An entry with that key.
 * @rules: The rules that are not cancelled, in the order in which they were added.
 * @count: Length of @rules.
 * @flags: The union of their flags.
 * @stored: The one that stands for the key as the table has it, or NULL.
 * @dotted: Whether the key is ".x". In a table, that is seldom an exception in its own
 *	right: mostly it completes a rule for x alone.
 * @parent: In that case the frame of "x", if it has been visited; or NULL.
 */
struct group {
	const struct entry *key;
	const struct entry **rules;
	size_t count;
	unsigned int flags;
	const struct entry *stored;
	bool dotted;
	const struct frame *parent;
};

/**
 * struct pass - one run of make_plan()
 * @plan: The result.
 * @last: The key that was visited last, or NULL.
 * @top: Its frame.
 * @stack: The frames. The first is for no key, and each other for a longer key.
 * @spare: Holds the key ".x" when only a rule for x alone calls for it.
 */
struct pass {
	struct plan *plan;
	const struct entry *last;
	struct frame *top;
	struct frame stack[RTRIE_KEY_MAX + 2];
	struct entries spare;
};

static bool is_exception_rank(enum rank rank)
{
	return rank == RANK_EXCEPTION || rank >= RANK_IMPORTANT_EXCEPTION;
}

/* Whether the table has the key, and the load has no rule for it. */
static bool is_only_stored(const struct group *group)
{
	return group->stored && group->rules[0]->rank == RANK_STORED;
}

static unsigned int *count_of(struct force *force, enum rank rank)
{
	return &force->count[rank - RANK_WITH_HOLES];
}

static __u64 verdict(const struct force *force)
{
	for (enum rank rank = NR_RANKS - 1; rank >= RANK_WITH_HOLES; rank--) {
		if (force->count[rank - RANK_WITH_HOLES])
			return is_exception_rank(rank) ? RTRIE_NOMATCH : force->listed;
	}
	return force->plain;
}

static void apply_plain(struct force *force, const struct group *group, const struct entry *rule)
{
	force->plain = rule->value;
	force->no_data = rule->flags & RULE_NO_DATA;
	if (rule->value != RTRIE_NOMATCH) {
		force->listed = rule->value;
		return;
	}

	/*
	 * A stored exception may come from an earlier load of these very rules. It leaves
	 * their ranks alone if they free its names anyway, or have their own say about its
	 * key, or if it is a ".x".
	 */
	if (rule->rank == RANK_STORED &&
	    (verdict(force) == RTRIE_NOMATCH || !is_only_stored(group) || group->dotted))
		return;
	*count_of(force, RANK_WITH_HOLES) = 0;
	*count_of(force, RANK_IMPORTANT) = 0;
}

static void apply_ranked(struct force *force, const struct entry *rule)
{
	unsigned int *count = count_of(force, rule->rank);

	if (rule->flags & RULE_HOLE) {
		*count -= !!*count;
		return;
	}
	(*count)++;
	if (!is_exception_rank(rule->rank))
		force->listed = rule->value;
}

/* A list's plain rule for x and all below it also replaces what the table has for ".x". */
static bool is_void(const struct group *group, const struct force *force, const struct entry *rule)
{
	if (rule->rank == RANK_STORED)
		return group->parent && group->parent->whole;
	return rule->flags & RULE_DATA && force->no_data;
}

/* Add to @force those rules of @group whose RULE_ALONE bit equals @alone. */
static inline void apply(struct force *force, const struct group *group, unsigned int alone)
{
	const struct entry *best = NULL;

	for (size_t i = 0; i < group->count; i++) {
		const struct entry *rule = group->rules[i];

		if ((rule->flags & RULE_ALONE) != alone || rule->rank >= RANK_WITH_HOLES ||
		    is_void(group, force, rule))
			continue;
		if (!best || rule->rank > best->rank ||
		    (rule->rank == best->rank && !(rule->flags & RULE_YIELDS)))
			best = rule;
	}
	if (best)
		apply_plain(force, group, best);

	for (size_t i = 0; i < group->count; i++) {
		const struct entry *rule = group->rules[i];

		if ((rule->flags & RULE_ALONE) == alone && rule->rank >= RANK_WITH_HOLES)
			apply_ranked(force, rule);
	}
}

/**
 * struct claims - what the load's own rules for a key ask
 * @wanted: One of them has the verdict that the key ends up with.
 * @listing: One lists the key.
 * @counts: One is from a list, and can match.
 * @literal: One is in rtrie's own form.
 * @whole: One is a list's plain rule for the name and all below it.
 */
struct claims {
	bool wanted;
	bool listing;
	bool counts;
	bool literal;
	bool whole;
};

static struct claims find_claims(const struct group *group, __u64 value)
{
	struct claims claims = {};

	for (size_t i = 0; i < group->count; i++) {
		const struct entry *rule = group->rules[i];

		if (rule->rank == RANK_STORED || rule->flags & RULE_HOLE)
			continue;
		claims.whole |= rule->rank < RANK_WITH_HOLES &&
				!(rule->flags & (RULE_ALONE | RULE_LITERAL));
		if (rule->flags & RULE_IF_NEEDED)
			continue;
		claims.wanted |= (rule->value == RTRIE_NOMATCH) == (value == RTRIE_NOMATCH);
		claims.listing |= rule->value != RTRIE_NOMATCH;
		claims.counts |= rule->rank != RANK_EXCEPT_FILE && !(rule->flags & RULE_DOUBTFUL);
		claims.literal |= rule->flags & RULE_LITERAL;
	}
	return claims;
}

/* As with values, the latest line for a key decides. */
static void set_timeout(struct plan *plan, const struct group *group, struct entry *stored)
{
	const struct entry *const *rule = group->rules + group->count - 1;

	while ((*rule)->rank == RANK_STORED)
		rule--;
	if (!((*rule)->flags & ENTRY_TIMED))
		return;
	stored->flags = ENTRY_TIMED;
	stored->tag = (*rule)->tag;
	plan->timed++;
}

static int store_key(struct plan *plan, const struct group *group, __u64 value, bool literal)
{
	const struct entry *key = group->key;
	struct entry *stored;
	size_t dot = 0;

	if (plan->no_dotted_keys && group->dotted) {
		plan->unheld++;
		if (!literal && group->parent && group->parent->written)
			return 0;
		dot = !literal;
	}
	plan->changed += group->stored && group->stored->value != value;
	stored = entries_add(plan->store, key->key + dot, key->len - dot, value);
	if (stored && group->flags & ENTRY_TIMED)
		set_timeout(plan, group, stored);
	return stored ? 0 : -ENOMEM;
}

static int remove_key(struct plan *plan, const struct entry *key)
{
	return !plan->remove || entries_add(plan->remove, key->key, key->len, 0) ? 0 : -ENOMEM;
}

/* Decide the fate of the key of @group, which is to have @value, and complete its @frame. */
static int settle(struct plan *plan, const struct group *group, __u64 value, struct frame *frame)
{
	const struct entry *key = group->key, *stored = group->stored;
	struct claims claims = find_claims(group, value);
	bool was_listed = stored && stored->value != RTRIE_NOMATCH;
	bool needed = value != frame->beside->given, kept;

	/* A rule for x and one for the names below x make a single key if they agree. */
	if (group->parent && group->parent->written && !needed && !claims.literal)
		claims = (struct claims){};

	kept = stored && stored->value == value && !is_void(group, frame->beside, stored);
	frame->written = claims.wanted || (needed && !(kept && is_only_stored(group)));
	frame->whole = claims.whole;
	frame->below.given = value;

	if (stored)
		frame->below.was_exception = !was_listed && !group->dotted &&
					     !(claims.wanted && value == RTRIE_NOMATCH);
	if (claims.wanted && value != RTRIE_NOMATCH && frame->below.was_exception && !plan->lost++)
		stpcpy(plan->first_lost, show(key->key, key->len));

	claims.listing |= was_listed && !frame->written;
	plan->overruled += claims.listing && value == RTRIE_NOMATCH;
	plan->listed += claims.counts;

	if (frame->written)
		return store_key(plan, group, value, claims.literal);
	return kept ? 0 : remove_key(plan, key);
}

/* Drop the frames of the keys that @key does not start with, and add one for @key. */
static struct frame *enter(struct pass *pass, const struct entry *key)
{
	enum rtrie_kind kind = pass->plan->kind;
	size_t shared = pass->last ? common_length(kind, pass->last, key) : 0;
	struct frame *top = pass->top;

	while (top->len > shared)
		top--;
	top[1].len = key->len;
	top[1].beside = is_covered_at(kind, key, top->len) ? &top->below : top->beside;
	top[1].below = *top[1].beside;
	pass->last = key;
	pass->top = top + 1;
	return pass->top;
}

static int visit(struct pass *pass, struct group *group)
{
	struct frame *frame = enter(pass, group->key);
	const struct force *own = &frame->below;
	struct force alone;

	group->dotted = pass->plan->kind == RTRIE_KIND_DOMAIN && frame->len &&
			*group->key->key == '.';
	if (group->dotted && frame[-1].len + 1 == frame->len)
		group->parent = &frame[-1];
	for (size_t i = 0; i < group->count; i++) {
		if (group->rules[i]->rank == RANK_STORED)
			group->stored = group->rules[i];
	}

	apply(&frame->below, group, 0);
	if (group->flags & RULE_ALONE) {
		alone = frame->below;
		apply(&alone, group, RULE_ALONE);
		own = &alone;
	}
	return settle(pass->plan, group, verdict(own), frame);
}

/*
 * A key also covers the names below it, so after a rule for x alone, ".x" may have to give
 * them their own verdict. Visit it now, unless it is @next anyway.
 */
static int visit_below(struct pass *pass, const struct entry *name, const struct entry *next)
{
	struct group group = {};
	char key[RTRIE_KEY_MAX + 1] = ".";

	if (next && next->len == name->len + 1 && covers(RTRIE_KIND_DOMAIN, name, next))
		return 0;
	memcpy(key + 1, name->key, name->len);
	entries_clear(&pass->spare);
	group.key = entries_add(&pass->spare, key, name->len + 1, 0);
	return group.key ? visit(pass, &group) : -ENOMEM;
}

static int by_address(const void *a, const void *b)
{
	const struct entry *x = *(const struct entry **)a, *y = *(const struct entry **)b;

	return (x > y) - (x < y);
}

/* In this order, a rule with RULE_CANCEL comes directly before those that it cancels. */
static int by_tag(const void *a, const void *b)
{
	const struct entry *x = *(const struct entry **)a, *y = *(const struct entry **)b;

	if (x->tag != y->tag)
		return x->tag < y->tag ? -1 : 1;
	if (x->rank != y->rank)
		return x->rank - y->rank;
	return (y->flags & RULE_CANCEL) - (x->flags & RULE_CANCEL);
}

static void drop_cancelled(struct group *group)
{
	const struct entry *cancel = NULL;
	size_t kept = 0;

	qsort(group->rules, group->count, sizeof(*group->rules), by_tag);
	for (size_t i = 0; i < group->count; i++) {
		const struct entry *rule = group->rules[i];

		if (rule->flags & RULE_CANCEL)
			cancel = rule;
		else if (!cancel || cancel->tag != rule->tag || cancel->rank != rule->rank)
			group->rules[kept++] = rule;
	}
	group->count = kept;
	group->flags = 0;
	for (size_t i = 0; i < kept; i++)
		group->flags |= group->rules[i]->flags;
	qsort(group->rules, group->count, sizeof(*group->rules), by_address);
}

static inline bool is_same_key(const struct entry *a, const struct entry *b)
{
	return a->len == b->len && same_bytes(a->key, b->key, a->len);
}

/*
 * Set @group to the next one that has a rule left, or to one with no key at the end. *@next
 * points into a sorted array that ends in NULL.
 */
static inline void take_group(const struct entry ***next, struct group *group)
{
	do {
		const struct entry **rules = *next, *key = *rules;

		*group = (struct group){ .key = key, .rules = rules };
		if (!key)
			return;
		do {
			group->flags |= rules[group->count++]->flags;
		} while (rules[group->count] && is_same_key(rules[group->count], key));
		*next += group->count;

		if (group->flags & RULE_CANCEL)
			drop_cancelled(group);
	} while (!group->count);
}

/*
 * Sorted rules lie all over memory. Touch the next few together, so that their cache misses
 * overlap. These are loads because an emulator ignores prefetches. Returns where it stopped.
 */
static const struct entry **fetch_ahead(const struct entry **rules)
{
	for (int i = 0; i < LOOK_AHEAD && *rules; i++)
		(void)__atomic_load_n(&(*rules++)->len, __ATOMIC_RELAXED);
	return rules;
}

static int visit_all(struct pass *pass, const struct entry **sorted)
{
	const struct entry **ahead = sorted;
	struct group groups[2];
	int err = 0;

	take_group(&sorted, &groups[0]);
	for (int turn = 0; groups[turn].key && !err; turn = !turn) {
		struct group *group = &groups[turn], *next = &groups[!turn];

		if (ahead - sorted < LOOK_AHEAD)
			ahead = fetch_ahead(ahead);
		take_group(&sorted, next);
		err = visit(pass, group);
		if (!err && group->flags & RULE_ALONE)
			err = visit_below(pass, group->key, next->key);
	}
	return err;
}

/* Fill in @plan from the @rules. Returns 0 or -ENOMEM. */
int make_plan(struct plan *plan, const struct entries *rules)
{
	const struct entry **sorted = sort_entries(plan->kind, rules);
	struct pass *pass = malloc(sizeof(*pass));
	int err = -ENOMEM;

	if (sorted && pass) {
		pass->plan = plan;
		pass->last = NULL;
		pass->top = pass->stack;
		pass->stack[0] = (struct frame){
			.below = { .plain = RTRIE_NOMATCH, .given = RTRIE_NOMATCH },
		};
		pass->spare = (struct entries){};
		err = visit_all(pass, sorted);
		entries_free(&pass->spare);
	}
	free(pass);
	free(sorted);
	return err;
}
