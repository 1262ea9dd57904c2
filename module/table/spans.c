// SPDX-License-Identifier: GPL-2.0
/*
 * Finding the keys that are due, without a record for each key.
 *
 * The index is a trie from keys to deadlines. Its keys, in their order, are cut into
 * spans of a few keys. A span holds only where it starts, how many keys it has, and a
 * lower bound of their deadlines. A small trie of their starts has the spans in the order of
 * keys, and a heap in that of their bounds. A short scan of the heap's first span finds a
 * key that is due.
 *
 * Only writers come here, so no node can go away under an iterator, even without RCU.
 *
 * A bound may be too early: it stays when a key goes or gets a later deadline. That
 * costs one scan that finds nothing, and corrects the bound.
 *
 * Only a new key needs memory, since it may have to split a span.
 */
#include <linux/sched.h>
#include <linux/slab.h>

#include "table/spans.h"
#include "trie/alloc.h"
#include "trie/iter.h"
#include "trie/update.h"

void rtrie_spans_init(struct rtrie_spans *spans, enum rtrie_kind kind)
{
	*spans = (struct rtrie_spans){};
	rtrie_init_kind(&spans->starts, kind);
}

/* The starts have no readers, so what is replaced there is freed at once. */
static struct rtrie_writer starts_writer(struct rtrie_spans *spans,
					 const struct rtrie_writer *index_writer)
{
	struct rtrie_writer writer = *index_writer;

	writer.trie = &spans->starts;
	writer.mutex = NULL;
	writer.unshared = true;
	return writer;
}

static struct rtrie_span *span_with(const struct rtrie_heap_node *bound)
{
	return container_of(bound, struct rtrie_span, bound);
}

/* One of the keys in @span has got the deadline @when. */
void rtrie_span_lower_bound(struct rtrie_span *span, u64 when)
{
	if (when < span->bound.time)
		rtrie_heap_set_time(&span->bound, when);
}

/* The span with the nearest start, going by @step from @where at @key; or NULL. */
static struct rtrie_span *nearest(const struct rtrie_spans *spans, const struct rtrie_key *key,
				  enum rtrie_where where, int step)
{
	const atomic64_t *address;
	struct rtrie_iter iter;

	rtrie_iter_seek(&iter, &spans->starts, key, where, step);
	address = rtrie_iter_next(&iter, step);
	return address ? (struct rtrie_span *)(unsigned long)atomic64_read(address) : NULL;
}

static struct rtrie_span *span_of(const struct rtrie_spans *spans, const struct rtrie_key *key)
{
	return nearest(spans, key, RTRIE_JUST_AFTER, -1);
}

/* The span after @span or, with a @step of -1, the one before it; or NULL. */
static struct rtrie_span *neighbour(const struct rtrie_spans *spans, const struct rtrie_span *span,
				    int step)
{
	const struct rtrie_key start = rtrie_key_view(span->start, span->len, spans->starts.kind,
						      false);

	return nearest(spans, &start, step > 0 ? RTRIE_JUST_AFTER : RTRIE_JUST_BEFORE, step);
}

/* The span in which @key lies or would lie. NULL if there are none, or the key is too long. */
struct rtrie_span *rtrie_spans_find(const struct rtrie_spans *spans, const void *key, size_t len)
{
	struct rtrie_key view;

	return rtrie_key_init(&view, spans->starts.kind, key, len) ? NULL : span_of(spans, &view);
}

/* Set @iter just before the first key of @span. */
static void begin_scan(struct rtrie_iter *iter, const struct rtrie *index,
		       const struct rtrie_span *span)
{
	const struct rtrie_key start = rtrie_key_view(span->start, span->len, index->kind, false);

	rtrie_iter_seek(iter, index, &start, RTRIE_JUST_BEFORE, 1);
}

/* A key must follow @iter. */
static u64 next_deadline(struct rtrie_iter *iter)
{
	return atomic64_read(rtrie_iter_next(iter, 1));
}

/*
 * The span where the keys below @prefix start, if there can be any; or NULL. @before gets
 * the number of keys before them in that span. This overwrites spans->key, so @prefix
 * must lie elsewhere.
 */
struct rtrie_span *rtrie_spans_find_below(struct rtrie_spans *spans, const struct rtrie *index,
					  const void *prefix, size_t len, unsigned int *before)
{
	const atomic64_t *first;
	struct rtrie_span *span;
	struct rtrie_iter iter;
	struct rtrie_key key;

	/* A key below it is longer, and the buffer has room for every key. */
	if (rtrie_key_init(&key, index->kind, prefix, len) || key.len >= spans->key_size)
		return NULL;
	if (!rtrie_key_is_open(&key, index->kind, key.len)) {
		rtrie_key_copy(spans->key, &key, 0);
		spans->key[key.len] = rtrie_separator(index->kind);
		key = rtrie_key_view(spans->key, key.len + 1, RTRIE_KIND_BYTES, false);
	}
	rtrie_iter_seek(&iter, index, &key, RTRIE_JUST_BEFORE, 1);
	first = rtrie_iter_next(&iter, 1);
	span = span_of(spans, &key);
	begin_scan(&iter, index, span);
	*before = 0;
	while (*before < span->count && rtrie_iter_next(&iter, 1) != first)
		++*before;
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
	struct rtrie_span *span = span_with(rtrie_heap_first(&spans->bounds)), *found = NULL;
	struct rtrie_iter iter;
	u64 bound = U64_MAX;

	begin_scan(&iter, index, span);
	for (unsigned int i = 0; i < span->count; i++) {
		u64 when = next_deadline(&iter);

		if (when > now) {
			bound = min(bound, when);
		} else if (!found) {
			*len = rtrie_iter_spell(&iter, index->kind, spans->key, spans->key_size);
			found = span;
		} else {
			/* The span is still due, so the rest can wait for its next scan. */
			bound = span->bound.time;
			break;
		}
	}
	rtrie_heap_set_time(&span->bound, bound);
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

static int plan_span(struct rtrie_spans *spans, const struct rtrie_writer *writer,
		     struct rtrie_spans_plan *plan, const void *start, size_t len,
		     unsigned int count)
{
	const struct rtrie_writer starts = starts_writer(spans, writer);
	struct rtrie_span *span;
	int err;

	if (rtrie_heap_is_full(&spans->bounds)) {
		struct rtrie_heap_group *group = alloc_charged(writer, sizeof(*group));

		if (IS_ERR(group))
			return PTR_ERR(group);
		plan->group = group;
	}
	span = alloc_charged(writer, span_size(len));
	if (IS_ERR(span))
		return PTR_ERR(span);
	span->count = count;
	span->len = len;
	memcpy(span->start, start, len);
	err = rtrie_writer_store(&starts, start, len,
				 &(struct rtrie_store){ .value = (unsigned long)span });
	if (err)
		free_span(writer, span);
	else
		plan->fresh = span;
	return err;
}

static void remove_start(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			 const struct rtrie_span *span)
{
	const struct rtrie_writer starts = starts_writer(spans, writer);

	rtrie_writer_delete(&starts, span->start, span->len, NULL);
}

/* The span is full, and has the new key too. The larger half stays in it. */
static int plan_split(struct rtrie_spans *spans, const struct rtrie_writer *writer,
		      struct rtrie_spans_plan *plan)
{
	const unsigned int upper = RTRIE_SPAN_KEYS / 2, lower = RTRIE_SPAN_KEYS + 1 - upper;
	u8 *start = plan->key ?: spans->key;
	struct rtrie_iter iter;
	size_t len = 0;

	begin_scan(&iter, writer->trie, plan->span);
	for (unsigned int i = 0; i < lower + upper; i++) {
		u64 *bound = i < lower ? &plan->lower_bound : &plan->fresh_bound;
		u64 when = next_deadline(&iter);

		*bound = min(*bound, when);
		if (i == lower)
			len = rtrie_iter_spell(&iter, writer->trie->kind, start,
					       plan->key_size ?: spans->key_size);
	}
	return plan_span(spans, writer, plan, start, len, upper);
}

/*
 * Get the memory for @key, which has just been added to the index. Returns 0, -ENOMEM or
 * -ENOSPC. After 0, the next call on these spans must commit or cancel @plan.
 */
int rtrie_spans_prepare(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			const void *key, size_t len, struct rtrie_spans_plan *plan)
{
	int err = 0;

	*plan = (struct rtrie_spans_plan){
		.span = rtrie_spans_find(spans, key, len),
		.lower_bound = U64_MAX,
		.fresh_bound = U64_MAX,
	};
	if (!spans->key || len > spans->key_size) {
		plan->key_size = kmalloc_size_roundup(len ?: 1);
		plan->key = alloc_charged(writer, plan->key_size);
		if (IS_ERR(plan->key))
			return PTR_ERR(plan->key);
	}
	if (!plan->span)
		err = plan_span(spans, writer, plan, "", 0, 1);
	else if (plan->span->count == RTRIE_SPAN_KEYS)
		err = plan_split(spans, writer, plan);
	if (err)
		rtrie_spans_cancel(spans, writer, plan);
	return err;
}

void rtrie_spans_cancel(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			const struct rtrie_spans_plan *plan)
{
	if (plan->fresh) {
		remove_start(spans, writer, plan->fresh);
		free_span(writer, plan->fresh);
	}
	free_charged(writer, plan->group, sizeof(*plan->group));
	free_charged(writer, plan->key, plan->key_size);
}

/* Take @span out of the heap, and free it. */
static void drop_span(struct rtrie_spans *spans, const struct rtrie_writer *writer,
		      struct rtrie_span *span)
{
	struct rtrie_heap_group *group = rtrie_heap_remove(&spans->bounds, &span->bound);

	free_charged(writer, group, sizeof(*group));
	free_span(writer, span);
}

/* The span before it takes over its range. */
static void erase_span(struct rtrie_spans *spans, const struct rtrie_writer *writer,
		       struct rtrie_span *span)
{
	remove_start(spans, writer, span);
	drop_span(spans, writer, span);
}

/* Merge @upper into @lower, its neighbour, if both exist and they are small enough. */
static bool try_merge(struct rtrie_spans *spans, const struct rtrie_writer *writer,
		      struct rtrie_span *lower, struct rtrie_span *upper)
{
	if (!lower || !upper || lower->count + upper->count > 2 * RTRIE_SPAN_SMALL)
		return false;
	lower->count += upper->count;
	rtrie_span_lower_bound(lower, upper->bound.time);
	erase_span(spans, writer, upper);
	return true;
}

/*
 * See to it that no two neighbours are both small. A larger span leaves its neighbours
 * unread, which spares most removals their cache misses. This can free @span and those
 * after it, but none before it.
 */
static void merge_around(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			 struct rtrie_span *span)
{
	if (span->count > RTRIE_SPAN_SMALL)
		return;
	while (try_merge(spans, writer, span, neighbour(spans, span, 1)))
		;
	try_merge(spans, writer, neighbour(spans, span, -1), span);
}

/* The key for which @plan was prepared stays in the index, with the deadline @when. */
void rtrie_spans_commit(struct rtrie_spans *spans, const struct rtrie_writer *writer, u64 when,
			const struct rtrie_spans_plan *plan)
{
	struct rtrie_span *span = plan->span, *fresh = plan->fresh;

	if (plan->key) {
		free_charged(writer, spans->key, spans->key_size);
		spans->key = plan->key;
		spans->key_size = plan->key_size;
	}
	if (!span) {
		rtrie_heap_add(&spans->bounds, &fresh->bound, when, plan->group);
	} else if (fresh) {
		rtrie_heap_add(&spans->bounds, &fresh->bound, plan->fresh_bound, plan->group);
		span->count += 1 - fresh->count;
		rtrie_heap_set_time(&span->bound, plan->lower_bound);
	} else {
		span->count++;
		rtrie_span_lower_bound(span, when);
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
		struct rtrie_span *next = neighbour(spans, span, 1);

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
	const struct rtrie_writer starts = starts_writer(spans, writer);

	rtrie_writer_destroy(&starts, NULL, NULL);
	while (spans->bounds.count) {
		drop_span(spans, writer, span_with(rtrie_heap_last(&spans->bounds)));
		cond_resched();
	}
	free_charged(writer, spans->key, spans->key_size);
	spans->key = NULL;
	spans->key_size = 0;
}
