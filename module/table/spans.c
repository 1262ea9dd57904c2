// SPDX-License-Identifier: GPL-2.0
/*
 * Finding the keys that are due, without a record for each key.
 *
 * The index is a trie from keys to deadlines. Its keys, in their order, are cut into
 * spans of a few keys. A span holds only where it starts, how many keys it has, and a
 * lower bound of their deadlines. The spans lie in an rbtree that is augmented with the
 * least bound, so one descent and a short scan of the index find a key that is due.
 *
 * A bound may be too early: it stays when a key goes or gets a later deadline. That
 * costs one scan that finds nothing, and corrects the bound.
 *
 * Only a new key needs memory, since it may have to split a span.
 */
#include <linux/percpu.h>
#include <linux/rbtree_augmented.h>
#include <linux/sched.h>
#include <linux/slab.h>
/* Last, since it does not include all that it needs. */
#include <linux/local_lock.h>

#include "table/spans.h"
#include "trie/alloc.h"
#include "trie/key.h"

/*
 * Expiry must work without allocating, and a cursor is too large for the stack or for a
 * table with a small cap. So each CPU has one, which is held for one span at a time.
 */
struct scanner {
	local_lock_t lock;	/* guards the cursor */
	struct rtrie_cursor cursor;
};

static struct scanner __percpu *scanners __ro_after_init;

static struct rtrie_span *span_at(const struct rb_node *node)
{
	return rb_entry_safe(node, struct rtrie_span, node);
}

static u64 subtree_bound(const struct rb_node *node)
{
	return node ? span_at(node)->subtree_bound : U64_MAX;
}

static bool compute_subtree_bound(struct rtrie_span *span, bool exit)
{
	u64 least = min3(span->bound, subtree_bound(span->node.rb_left),
			 subtree_bound(span->node.rb_right));

	if (exit && span->subtree_bound == least)
		return true;
	span->subtree_bound = least;
	return false;
}

RB_DECLARE_CALLBACKS(static, bounds, struct rtrie_span, node, subtree_bound,
		     compute_subtree_bound);

static void set_bound(struct rtrie_span *span, u64 bound)
{
	span->bound = bound;
	bounds_propagate(&span->node, NULL);
}

/* One of the keys in @span has got the deadline @when. */
void rtrie_span_lower_bound(struct rtrie_span *span, u64 when)
{
	if (when < span->bound)
		set_bound(span, when);
}

static __always_inline bool is_before(const struct rtrie_key *key, const struct rtrie_span *span,
				      enum rtrie_kind kind)
{
	const struct rtrie_key start = rtrie_key_view(span->start, span->len, kind, false);

	return rtrie_key_compare(key, &start) < 0;
}

/* The span in which @key lies or would lie. NULL if there are none, or the key is too long. */
struct rtrie_span *rtrie_spans_find(const struct rtrie_spans *spans, const struct rtrie *index,
				    const void *key, size_t len)
{
	const struct rb_node *node = spans->root.rb_node, *found = NULL;
	struct rtrie_key view;

	if (rtrie_key_init(&view, index->kind, key, len))
		return NULL;
	while (node) {
		if (is_before(&view, span_at(node), index->kind)) {
			node = node->rb_left;
		} else {
			found = node;
			node = node->rb_right;
		}
	}
	return span_at(found);
}

/* This CPU's cursor, set just before the first key of @span. The caller holds its lock. */
static struct rtrie_cursor *scan(const struct rtrie *index, const struct rtrie_span *span)
{
	struct rtrie_cursor *cur = &this_cpu_ptr(scanners)->cursor;

	rtrie_cursor_init(cur, index, &(struct rtrie_range){
		.after = span->start,
		.after_len = span->len,
		.flags = RTRIE_LIST_AFTER | RTRIE_LIST_INCLUSIVE | RTRIE_LIST_LITERAL,
	});
	return cur;
}

/* Keep the cursor's key for use after its lock is dropped. Returns the length. */
static size_t keep_key(struct rtrie_spans *spans, const struct rtrie_cursor *cur)
{
	memcpy(spans->key, cur->key, cur->len);
	return cur->len;
}

/*
 * The span of the first key that @prefix covers, or NULL if it covers none. @before gets
 * the number of keys before that one in the span.
 */
struct rtrie_span *rtrie_spans_find_covered(struct rtrie_spans *spans, const struct rtrie *index,
					    const void *prefix, size_t len, unsigned int *before)
{
	struct rtrie_span *span = NULL;
	struct rtrie_cursor *cur;

	local_lock(&scanners->lock);
	cur = &this_cpu_ptr(scanners)->cursor;
	rtrie_cursor_init(cur, index, &(struct rtrie_range){ .prefix = prefix, .prefix_len = len });
	if (rtrie_cursor_next(cur)) {
		len = keep_key(spans, cur);
		span = rtrie_spans_find(spans, index, spans->key, len);
		cur = scan(index, span);
		*before = 0;
		while (rtrie_cursor_next(cur) &&
		       rtrie_compare(index, cur->key, cur->len, spans->key, len) < 0)
			++*before;
	}
	local_unlock(&scanners->lock);
	return span;
}

static struct rtrie_span *earliest_span(const struct rtrie_spans *spans)
{
	struct rtrie_span *span = span_at(spans->root.rb_node);
	u64 least = span->subtree_bound;

	while (span->bound != least) {
		const struct rb_node *left = span->node.rb_left;

		span = span_at(subtree_bound(left) == least ? left : span->node.rb_right);
	}
	return span;
}

/*
 * Scan the span with the least bound, which must be no later than @now. If it has a key
 * that is due, copy that to spans->key, set @len, and return the span. The caller must then
 * remove the key, since the bound no longer allows for it. Otherwise return NULL.
 */
struct rtrie_span *rtrie_spans_take_due(struct rtrie_spans *spans, const struct rtrie *index,
					u64 now, size_t *len)
{
	struct rtrie_span *span = earliest_span(spans), *found = NULL;
	struct rtrie_cursor *cur;
	u64 bound = U64_MAX;

	local_lock(&scanners->lock);
	cur = scan(index, span);
	for (unsigned int i = 0; i < span->count && rtrie_cursor_next(cur); i++) {
		if (cur->value > now) {
			bound = min(bound, cur->value);
		} else if (!found) {
			*len = keep_key(spans, cur);
			found = span;
		} else {
			/* The span is still due, so the rest can wait for its next scan. */
			bound = span->bound;
			break;
		}
	}
	local_unlock(&scanners->lock);
	set_bound(span, bound);
	return found;
}

static void *alloc_charged(const struct rtrie_writer *writer, size_t size)
{
	long bytes = kmalloc_size_roundup(size);
	int err = writer->charge(writer, bytes);
	void *memory;

	if (err)
		return ERR_PTR(err);
	memory = rtrie_alloc(writer, size);
	if (memory)
		return memory;
	writer->charge(writer, -bytes);
	return ERR_PTR(-ENOMEM);
}

static void free_charged(const struct rtrie_writer *writer, void *memory, size_t size)
{
	if (memory)
		writer->charge(writer, -(long)kmalloc_size_roundup(size));
	kfree(memory);
}

static size_t span_size(size_t len)
{
	return offsetof(struct rtrie_span, start) + len;
}

static void free_span(const struct rtrie_writer *writer, struct rtrie_span *span)
{
	free_charged(writer, span, span_size(span->len));
}

static int plan_span(const struct rtrie_writer *writer, struct rtrie_spans_plan *plan,
		     const void *start, size_t len, unsigned int count, u64 bound)
{
	struct rtrie_span *span = alloc_charged(writer, span_size(len));

	if (IS_ERR(span))
		return PTR_ERR(span);
	span->bound = bound;
	span->subtree_bound = bound;
	span->count = count;
	span->len = len;
	memcpy(span->start, start, len);
	plan->fresh = span;
	return 0;
}

static int plan_split(struct rtrie_spans *spans, const struct rtrie_writer *writer,
		      struct rtrie_spans_plan *plan)
{
	const unsigned int half = RTRIE_SPAN_KEYS / 2;
	u64 lower = U64_MAX, upper = U64_MAX;
	struct rtrie_cursor *cur;
	size_t len = 0;

	local_lock(&scanners->lock);
	cur = scan(writer->trie, plan->span);
	for (unsigned int i = 0; i < RTRIE_SPAN_KEYS && rtrie_cursor_next(cur); i++) {
		if (i == half)
			len = keep_key(spans, cur);
		if (i < half)
			lower = min(lower, cur->value);
		else
			upper = min(upper, cur->value);
	}
	local_unlock(&scanners->lock);
	plan->lower_bound = lower;
	return plan_span(writer, plan, spans->key, len, RTRIE_SPAN_KEYS - half, upper);
}

/*
 * Get the memory for @key, before it is added to the index. Returns 0, -ENOMEM or -ENOSPC.
 * After 0, the next call on these spans must commit or cancel @plan.
 */
int rtrie_spans_prepare(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			const void *key, size_t len, struct rtrie_spans_plan *plan)
{
	int err = 0;

	*plan = (struct rtrie_spans_plan){
		.span = rtrie_spans_find(spans, writer->trie, key, len),
	};
	if (!spans->key || len > spans->key_size) {
		plan->key_size = kmalloc_size_roundup(len ?: 1);
		plan->key = alloc_charged(writer, plan->key_size);
		if (IS_ERR(plan->key))
			return PTR_ERR(plan->key);
	}
	if (!plan->span)
		err = plan_span(writer, plan, "", 0, 0, U64_MAX);
	else if (plan->span->count == RTRIE_SPAN_KEYS)
		err = plan_split(spans, writer, plan);
	if (err)
		rtrie_spans_cancel(writer, plan);
	return err;
}

void rtrie_spans_cancel(const struct rtrie_writer *writer, const struct rtrie_spans_plan *plan)
{
	if (plan->fresh)
		free_span(writer, plan->fresh);
	free_charged(writer, plan->key, plan->key_size);
}

/* Put @span right after @prev, which is NULL only if the tree is empty. */
static void link_span(struct rtrie_spans *spans, struct rtrie_span *prev, struct rtrie_span *span)
{
	struct rb_node *parent = prev ? &prev->node : NULL;
	struct rb_node **link = prev ? &parent->rb_right : &spans->root.rb_node;

	while (*link) {
		parent = *link;
		link = &parent->rb_left;
	}
	rb_link_node(&span->node, parent, link);
	bounds_propagate(parent, NULL);
	rb_insert_augmented(&span->node, &spans->root, &bounds);
}

/* The span before it takes over its range. */
static void erase_span(struct rtrie_spans *spans, const struct rtrie_writer *writer,
		       struct rtrie_span *span)
{
	rb_erase_augmented(&span->node, &spans->root, &bounds);
	free_span(writer, span);
}

/* Merge @upper into @lower, its neighbour, if both exist and they are small enough. */
static bool try_merge(struct rtrie_spans *spans, const struct rtrie_writer *writer,
		      struct rtrie_span *lower, struct rtrie_span *upper)
{
	if (!lower || !upper || lower->count + upper->count > RTRIE_SPAN_MERGE)
		return false;
	lower->count += upper->count;
	rtrie_span_lower_bound(lower, upper->bound);
	erase_span(spans, writer, upper);
	return true;
}

/* This can free @span and those after it, but none before it. */
static void merge_around(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			 struct rtrie_span *span)
{
	while (try_merge(spans, writer, span, span_at(rb_next(&span->node))))
		;
	try_merge(spans, writer, span_at(rb_prev(&span->node)), span);
}

/* The @key for which @plan was prepared is now in the index, with the deadline @when. */
void rtrie_spans_commit(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			const void *key, size_t len, u64 when, const struct rtrie_spans_plan *plan)
{
	struct rtrie_span *span = plan->span, *fresh = plan->fresh;
	bool split = span && fresh;

	if (plan->key) {
		free_charged(writer, spans->key, spans->key_size);
		spans->key = plan->key;
		spans->key_size = plan->key_size;
	}
	if (fresh) {
		link_span(spans, span, fresh);
		if (rtrie_compare(writer->trie, key, len, fresh->start, fresh->len) >= 0)
			span = fresh;
	}
	if (split) {
		plan->span->count -= fresh->count;
		set_bound(plan->span, plan->lower_bound);
	}
	span->count++;
	rtrie_span_lower_bound(span, when);
	/* Either half may now fit together with a small neighbour. */
	if (split) {
		merge_around(spans, writer, fresh);
		merge_around(spans, writer, plan->span);
	}
}

/* The index has lost @count keys in a row. They followed the first @before keys of @span. */
void rtrie_spans_remove(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			struct rtrie_span *span, unsigned int before, unsigned long count)
{
	unsigned int here = min_t(unsigned long, count, span->count - before);

	if (!rtrie_count(writer->trie)) {
		rtrie_spans_free(spans, writer);
		return;
	}
	span->count -= here;
	count -= here;
	while (count) {
		struct rtrie_span *next = span_at(rb_next(&span->node));

		if (count < next->count) {
			next->count -= count;
			merge_around(spans, writer, next);
			break;
		}
		count -= next->count;
		erase_span(spans, writer, next);
		cond_resched();
	}
	merge_around(spans, writer, span);
}

void rtrie_spans_free(struct rtrie_spans *spans, const struct rtrie_writer *writer)
{
	struct rtrie_span *span, *next;

	rbtree_postorder_for_each_entry_safe(span, next, &spans->root, node) {
		free_span(writer, span);
		cond_resched();
	}
	free_charged(writer, spans->key, spans->key_size);
	*spans = (struct rtrie_spans){};
}

int __init rtrie_spans_init(void)
{
	int cpu;

	scanners = alloc_percpu(struct scanner);
	if (!scanners)
		return -ENOMEM;
	for_each_possible_cpu(cpu)
		local_lock_init(&per_cpu_ptr(scanners, cpu)->lock);
	return 0;
}

/* Also after a failure of rtrie_spans_init(), or without it. */
void rtrie_spans_exit(void)
{
	free_percpu(scanners);
}
