// SPDX-License-Identifier: GPL-2.0
/* The torture's readers. Nothing here sleeps, so the same code runs in every context. */
#include "check_search.h"
#include "torture.h"

#define LISTING_STEPS	24
#define NEXT_SEARCHES	8

static void judge_lookup(struct torture *t, unsigned int entry, const struct rtrie_query *query)
{
	if (query->result && (query->result != -ENOENT || t->roles[entry].stable))
		torture_fail(t, "lookup missed a stable key", entry, query->result);
	if (!query->result && !value_is_of(query->value, entry))
		torture_fail(t, "lookup gave a wrong value", entry, query->value);
}

/* Is it a true answer that a key of @len bytes with @value covers @entry? */
static bool is_rule_for(const struct torture *t, unsigned int entry, size_t len, u64 value)
{
	unsigned int rule = value_entry(value);
	const struct fixture *f = t->f;

	return rule < f->count && value_is_of(value, rule) && f->pool[rule].key.len == len &&
	       kind_covers(f->kind, f->pool[rule].key, f->pool[entry].key);
}

static void judge_longest(struct torture *t, unsigned int entry, const struct rtrie_query *query)
{
	if (query->result < t->roles[entry].floor)
		torture_fail(t, "longest match skipped a stable rule", entry, query->result);
	if (query->result >= 0 && !is_rule_for(t, entry, query->result, query->value))
		torture_fail(t, "longest match gave a wrong rule", entry, query->value);
}

static void search(struct actor *r, bool longest, bool batched)
{
	typeof(rtrie_lookup) *single = longest ? rtrie_longest : rtrie_lookup;
	struct torture *t = r->t;
	unsigned int i;

	for (i = 0; i < READER_BATCH; i++) {
		struct rtrie_query *query = &r->queries[i];

		r->asked[i] = draw(&r->rnd, t->f->count);
		query->key = t->f->pool[r->asked[i]].key.bytes;
		query->len = t->f->pool[r->asked[i]].key.len;
		if (!batched)
			query->result = single(r->trie, query->key, query->len, &query->value);
	}
	if (batched)
		(longest ? rtrie_longest_many : rtrie_lookup_many)(r->trie, r->queries, i);
	while (i--)
		(longest ? judge_longest : judge_lookup)(t, r->asked[i], &r->queries[i]);
	atomic_add(READER_BATCH, &t->tallies[TALLY_SEARCHES]);
}

struct covers {
	struct torture *t;
	unsigned int entry;
	int last;	/* the last rule that was visited */
};

/* The search has come to @rule, or to the end with the entry after the one asked about. */
static void pass_covers(struct covers *c, int rule)
{
	const struct fixture *f = c->t->f;

	if (rule <= c->last)
		torture_fail(c->t, "covering gave a wrong rule", c->entry, rule);
	while (++c->last < rule)
		if (c->t->roles[c->last].stable &&
		    kind_covers(f->kind, f->pool[c->last].key, f->pool[c->entry].key))
			torture_fail(c->t, "covering skipped a stable rule", c->entry, c->last);
}

static int judge_cover(size_t len, u64 value, void *arg)
{
	struct covers *c = arg;

	if (is_rule_for(c->t, c->entry, len, value))
		pass_covers(c, value_entry(value));
	else
		torture_fail(c->t, "covering gave a wrong rule", c->entry, value);
	return 0;
}

static void search_covering(struct actor *r)
{
	struct covers c = { .t = r->t, .entry = draw(&r->rnd, r->t->f->count), .last = -1 };
	struct str key = r->t->f->pool[c.entry].key;

	rtrie_covering(r->trie, key.bytes, key.len, judge_cover, &c);
	pass_covers(&c, c.entry + 1);
}

static void search_next(struct actor *r)
{
	const struct fixture *f = r->t->f;
	unsigned int entry = draw(&r->rnd, f->count), found = f->count;
	struct str key = f->pool[entry].key;
	u64 value;
	int len;

	len = rtrie_next(r->trie, key.bytes, key.len, r->next_key, f->probe_size, &value);
	if (len >= 0)
		found = value_entry(value) % f->count;
	if (len < 0 ? len != -ENOENT :
		      found <= entry || !value_is_of(value, found) ||
		      !str_equal(f->pool[found].key, (struct str){ r->next_key, len }))
		torture_fail(r->t, "next gave a wrong entry", entry, len);
	while (++entry < found)
		if (r->t->roles[entry].stable)
			torture_fail(r->t, "next missed a stable key", entry, len);
}

static void start_listing(struct actor *r)
{
	const struct fixture *f = r->t->f;
	struct rtrie_range range;

	r->prefix = f->pool[draw(&r->rnd, 2) ? draw(&r->rnd, f->count) : 0].key;
	r->direction = draw(&r->rnd, 2) ? 1 : -1;
	r->next = r->direction > 0 ? 0 : f->count - 1;
	r->listing = true;
	range = prefix_range(r->prefix);
	range.flags = r->direction > 0 ? 0 : RTRIE_LIST_REVERSE;
	rtrie_cursor_init(&r->cursor, r->trie, &range);
}

/* The listing has come to @entry, which may lie just outside the pool. */
static void pass_over(struct actor *r, int entry)
{
	const struct fixture *f = r->t->f;

	if ((entry - r->next) * r->direction < 0) {
		torture_fail(r->t, "listing went back or repeated itself", entry, r->direction);
		return;
	}
	for (; r->next != entry; r->next += r->direction)
		if (r->t->roles[r->next].stable &&
		    kind_covers(f->kind, r->prefix, f->pool[r->next].key))
			torture_fail(r->t, "listing missed a stable key", r->next, r->direction);
	r->next += r->direction;
}

static void step_listing(struct actor *r)
{
	const struct rtrie_cursor *cur = &r->cursor;
	const struct fixture *f = r->t->f;
	unsigned int entry;

	if (!rtrie_cursor_next(&r->cursor)) {
		pass_over(r, r->direction > 0 ? f->count : -1);
		r->listing = false;
		tally(r->t, in_hardirq() ? TALLY_HARDIRQ_LISTINGS :
			    in_task() ? TALLY_PROCESS_LISTINGS : TALLY_SOFTIRQ_LISTINGS);
		return;
	}
	entry = value_entry(cur->value) % f->count;
	if (!value_is_of(cur->value, entry) ||
	    !str_equal(f->pool[entry].key, (struct str){ cur->key, cur->len }) ||
	    !kind_covers(f->kind, r->prefix, f->pool[entry].key))
		torture_fail(r->t, "listing gave a wrong entry", entry, cur->value);
	else
		pass_over(r, entry);
}

static u64 look_up_marker(struct torture *t, unsigned int which)
{
	struct str key = t->f->pool[t->marker].key;
	u64 value = 0;

	if (rtrie_lookup(t->tries[which], key.bytes, key.len, &value))
		torture_fail(t, "lookup missed a stable key", t->marker, -ENOENT);
	return value;
}

/* Take one step, to the stable key before the marker, so that the cursor remembers nodes. */
static void approach_marker(struct actor *r, unsigned int which)
{
	struct str key = r->t->f->pool[r->t->before_marker].key;
	const struct rtrie_range range = {
		.after = key.bytes,
		.after_len = key.len,
		.flags = RTRIE_LIST_AFTER | RTRIE_LIST_INCLUSIVE,
	};

	rtrie_cursor_init(&r->watcher, r->t->tries[which], &range);
	rtrie_cursor_next(&r->watcher);
}

static u64 step_to_marker(struct actor *r)
{
	while (rtrie_cursor_next(&r->watcher))
		if (value_entry(r->watcher.value) == r->t->marker)
			return r->watcher.value;
	torture_fail(r->t, "listing missed a stable key", r->t->marker, 1);
	return 0;
}

/*
 * Read the markers of the two tries in turn, the last time by a cursor that
 * started first. If no further swap began meanwhile, then once any read has
 * shown the latest swap, all later ones must.
 */
static void watch_swap(struct actor *r)
{
	struct torture *t = r->t;
	/* Pairs with the release in swapper_turn(). */
	int done = atomic_read_acquire(&t->swaps_done), begun = atomic_read(&t->swaps_begun);
	unsigned int last = 3 + draw(&r->rnd, 2), i;
	bool seen = done == begun, undone = false;

	/* Pairs with the barrier in swapper_turn(): the swap before this one is over. */
	smp_rmb();
	approach_marker(r, last % 2);
	for (i = 0; i <= last; i++) {
		u64 value = i < last ? look_up_marker(t, i % 2) : step_to_marker(r);
		bool swapped = value_stamp(value) == (i + begun) % 2;

		undone |= seen && !swapped;
		seen |= swapped;
	}
	/* Pairs with the same barrier: a later swap that showed has been counted. */
	smp_rmb();
	if (undone && atomic_read(&t->swaps_begun) == begun)
		torture_fail(t, "swap was not one instant", t->marker, begun);
}

void reader_turn(struct actor *r)
{
	unsigned int i;

	if (!r->t->table)
		watch_swap(r);
	search(r, draw(&r->rnd, 2), draw(&r->rnd, 2));
	search_covering(r);
	for (i = 0; i < NEXT_SEARCHES; i++)
		search_next(r);
	if (!r->listing)
		start_listing(r);
	for (i = 0; i < LISTING_STEPS && r->listing; i++)
		step_listing(r);
}
