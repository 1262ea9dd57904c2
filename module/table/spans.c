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
 * Only a new key needs memory. It gets that before it enters the index, and so before its
 * span is known: a span may take one key too many, and the next new key pays for the split.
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
 * The span that holds the place of the keys below @prefix, or NULL if there can be none.
 * @before gets the number of its keys before that place, which may be all. @prefix must
 * not be in the index, nor lie in spans->key, which this overwrites.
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

static void free_span(const struct rtrie_writer *writer, struct rtrie_span *span,
		      struct rtrie_heap_group *group)
{
	free_charged(writer, group, sizeof(*group));
	free_charged(writer, span, span_size(span->len));
}

/* Begin a span at @start, with @count keys. Returns 0, or an error that has changed nothing. */
static int add_span(struct rtrie_spans *spans, const struct rtrie_writer *writer,
		    const void *start, size_t len, unsigned int count, u64 bound)
{
	const struct rtrie_writer starts = starts_writer(spans, writer);
	struct rtrie_span *span = alloc_charged(writer, span_size(len));
	struct rtrie_store address = { .value = (unsigned long)span, .flags = RTRIE_INSERT_NEW };
	struct rtrie_heap_group *group = NULL;
	int err;

	if (IS_ERR(span))
		return PTR_ERR(span);
	span->count = count;
	span->len = len;
	memcpy(span->start, start, len);
	if (rtrie_heap_is_full(&spans->bounds))
		group = alloc_charged(writer, sizeof(*group));
	if (IS_ERR(group)) {
		free_span(writer, span, NULL);
		return PTR_ERR(group);
	}
	err = rtrie_writer_store(&starts, start, len, &address);
	if (err)
		free_span(writer, span, group);
	else
		rtrie_heap_add(&spans->bounds, &span->bound, bound, group);
	return err;
}

static int split_span(struct rtrie_spans *spans, const struct rtrie_writer *writer,
		      struct rtrie_span *span)
{
	const unsigned int upper = span->count / 2, lower = span->count - upper;
	u64 bounds[2] = { U64_MAX, U64_MAX };
	struct rtrie_iter iter;
	size_t len = 0;
	int err;

	begin_scan(&iter, writer->trie, span);
	for (unsigned int i = 0; i < span->count; i++) {
		u64 when = next_deadline(&iter);

		bounds[i >= lower] = min(bounds[i >= lower], when);
		if (i == lower)
			len = rtrie_iter_spell(&iter, writer->trie->kind, spans->key,
					       spans->key_size);
	}
	err = add_span(spans, writer, spans->key, len, upper, bounds[1]);
	if (err)
		return err;
	span->count = lower;
	rtrie_heap_set_time(&span->bound, bounds[0]);
	spans->overfull = NULL;
	return 0;
}

/*
 * Make room for a key of @len bytes, before it is added to the index. Returns 0, -ENOMEM
 * or -ENOSPC. In each case @plan, which is empty at first, must be committed or cancelled.
 */
int rtrie_spans_prepare(struct rtrie_spans *spans, const struct rtrie_writer *writer, size_t len,
			struct rtrie_spans_plan *plan)
{
	if (!spans->key || len > spans->key_size) {
		size_t size = kmalloc_size_roundup(len ?: 1);
		u8 *key = alloc_charged(writer, size);

		if (IS_ERR(key))
			return PTR_ERR(key);
		*plan = (struct rtrie_spans_plan){ key, size };
	}
	if (!spans->bounds.count)
		return add_span(spans, writer, "", 0, 0, U64_MAX);
	return spans->overfull ? split_span(spans, writer, spans->overfull) : 0;
}

/* The index has gained a key in @span, with the deadline @when. */
void rtrie_spans_commit(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			struct rtrie_span *span, u64 when, const struct rtrie_spans_plan *plan)
{
	if (plan->key) {
		free_charged(writer, spans->key, spans->key_size);
		spans->key = plan->key;
		spans->key_size = plan->key_size;
	}
	if (++span->count > RTRIE_SPAN_KEYS)
		spans->overfull = span;
	rtrie_span_lower_bound(span, when);
}

/* The index is without the key for which @plan was prepared. A split stays. */
void rtrie_spans_cancel(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			const struct rtrie_spans_plan *plan)
{
	free_charged(writer, plan->key, plan->key_size);
	if (!rtrie_count(writer->trie))
		rtrie_spans_free(spans, writer);
}

static void shrink_span(struct rtrie_spans *spans, struct rtrie_span *span, unsigned int keys)
{
	span->count -= keys;
	if (keys && span == spans->overfull)
		spans->overfull = NULL;
}

/* The span before it takes over its range. */
static void erase_span(struct rtrie_spans *spans, const struct rtrie_writer *writer,
		       struct rtrie_span *span)
{
	const struct rtrie_writer starts = starts_writer(spans, writer);

	rtrie_writer_delete(&starts, span->start, span->len, NULL);
	free_span(writer, span, rtrie_heap_remove(&spans->bounds, &span->bound));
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

/*
 * The index has lost @count keys in a row, perhaps none. They followed the first @before
 * keys of @span.
 */
void rtrie_spans_remove(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			struct rtrie_span *span, unsigned int before, unsigned long count)
{
	unsigned int here = min_t(unsigned long, count, span->count - before);

	if (!rtrie_count(writer->trie)) {
		rtrie_spans_free(spans, writer);
		return;
	}
	shrink_span(spans, span, here);
	for (count -= here; count; count -= here) {
		struct rtrie_span *next = neighbour(spans, span, 1);

		here = min_t(unsigned long, count, next->count);
		shrink_span(spans, next, here);
		if (next->count)
			merge_around(spans, writer, next);
		else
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
		struct rtrie_heap_node *last = rtrie_heap_last(&spans->bounds);

		free_span(writer, span_with(last), rtrie_heap_remove(&spans->bounds, last));
		cond_resched();
	}
	free_charged(writer, spans->key, spans->key_size);
	spans->overfull = NULL;
	spans->key = NULL;
	spans->key_size = 0;
}
