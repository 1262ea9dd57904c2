/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finding the keys that are due in an index, a trie whose values are deadlines.
 * The caller changes the index, tells the spans of it, and keeps other writers out.
 */
#ifndef _RTRIE_SPANS_H
#define _RTRIE_SPANS_H

#include "table/heap.h"
#include "trie/writer.h"

/* A span with more keys is split. A higher limit would save memory, and lengthen each scan. */
#define RTRIE_SPAN_KEYS		16

/* A span with so few keys tries to merge. It is less than half, so a split is not soon undone. */
#define RTRIE_SPAN_SMALL	6

/* The index's keys from @start up to the start of the next span. */
struct rtrie_span {
	struct rtrie_heap_node bound;	/* none of its keys has an earlier deadline */
	u16 count;		/* of its keys, exactly */
	u16 len;
	u8 start[];		/* need not be in the index; empty in the first span */
};

/* These hold no memory while the index is empty. */
struct rtrie_spans {
	struct rtrie starts;	/* from the start of each span to its address */
	struct rtrie_heap bounds;
	struct rtrie_span *overfull;	/* to be split before another key comes, or NULL */
	u8 *key;		/* has room for any key of the index */
	size_t key_size;
};

/* A larger buffer for spans->key, which is kept only if its key is stored; or all zeros. */
struct rtrie_spans_plan {
	u8 *key;
	size_t key_size;
};

/* Can one more key of @len bytes be committed with an empty plan? */
static inline bool rtrie_spans_have_room(const struct rtrie_spans *spans, size_t len)
{
	return spans->key && len <= spans->key_size && !spans->overfull;
}

/* The deadline of no key comes before this. */
static inline u64 rtrie_spans_bound(const struct rtrie_spans *spans)
{
	const struct rtrie_heap_node *first = rtrie_heap_first(&spans->bounds);

	return first ? first->time : U64_MAX;
}

void rtrie_spans_init(struct rtrie_spans *spans, enum rtrie_kind kind);
struct rtrie_span *rtrie_spans_find(const struct rtrie_spans *spans, const void *key, size_t len);
struct rtrie_span *rtrie_spans_find_below(struct rtrie_spans *spans, const struct rtrie *index,
					  const void *prefix, size_t len, unsigned int *before);
struct rtrie_span *rtrie_spans_take_due(struct rtrie_spans *spans, const struct rtrie *index,
					u64 now, size_t *len);
void rtrie_span_lower_bound(struct rtrie_span *span, u64 when);

/* @writer is the index's. It allocates the spans, and is charged for them. */
int rtrie_spans_prepare(struct rtrie_spans *spans, const struct rtrie_writer *writer, size_t len,
			struct rtrie_spans_plan *plan);
void rtrie_spans_commit(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			struct rtrie_span *span, u64 when, const struct rtrie_spans_plan *plan);
void rtrie_spans_cancel(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			const struct rtrie_spans_plan *plan);
void rtrie_spans_remove(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			struct rtrie_span *span, unsigned int before, unsigned long count);
void rtrie_spans_free(struct rtrie_spans *spans, const struct rtrie_writer *writer);

#endif /* _RTRIE_SPANS_H */
