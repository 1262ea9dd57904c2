/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finding the keys that are due in an index, a trie whose values are deadlines.
 * The caller changes the index, tells the spans of it, and keeps other writers out.
 */
#ifndef _RTRIE_SPANS_H
#define _RTRIE_SPANS_H

#include <linux/rbtree.h>

#include "trie/writer.h"

/* The most keys in a span. More would save memory, and make each expiry scan further. */
#define RTRIE_SPAN_KEYS		16

/* Neighbours merge at this many keys together. It is fewer, so a split is not soon undone. */
#define RTRIE_SPAN_MERGE	12

/* The index's keys from @start up to the start of the next span. */
struct rtrie_span {
	struct rb_node node;
	u64 bound;		/* none of its keys has an earlier deadline */
	u64 subtree_bound;	/* the least bound of this span and those below it */
	u16 count;		/* of its keys, exactly */
	u16 len;
	u8 start[];		/* need not be in the index; empty in the first span */
};

/* All zeros while the index is empty. */
struct rtrie_spans {
	struct rb_root root;	/* in the order of keys */
	u8 *key;		/* has room for any key of the index */
	size_t key_size;
};

/* What one more key needs. The spans stay unchanged until it is committed. */
struct rtrie_spans_plan {
	struct rtrie_span *span;	/* where the key belongs; NULL if there is none yet */
	struct rtrie_span *fresh;	/* the first span, or the upper half of a full @span */
	u64 lower_bound;		/* that of its lower half */
	u8 *key;			/* a larger buffer, or NULL */
	size_t key_size;
};

/* The deadline of no key comes before this. */
static inline u64 rtrie_spans_bound(const struct rtrie_spans *spans)
{
	const struct rb_node *top = spans->root.rb_node;

	return top ? rb_entry(top, struct rtrie_span, node)->subtree_bound : U64_MAX;
}

struct rtrie_span *rtrie_spans_find(const struct rtrie_spans *spans, const struct rtrie *index,
				    const void *key, size_t len);
struct rtrie_span *rtrie_spans_find_covered(struct rtrie_spans *spans, const struct rtrie *index,
					    const void *prefix, size_t len, unsigned int *before);
struct rtrie_span *rtrie_spans_take_due(struct rtrie_spans *spans, const struct rtrie *index,
					u64 now, size_t *len);
void rtrie_span_lower_bound(struct rtrie_span *span, u64 when);

/* @writer is the index's. It allocates the spans, and is charged for them. */
int rtrie_spans_prepare(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			const void *key, size_t len, struct rtrie_spans_plan *plan);
void rtrie_spans_commit(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			const void *key, size_t len, u64 when, const struct rtrie_spans_plan *plan);
void rtrie_spans_cancel(const struct rtrie_writer *writer, const struct rtrie_spans_plan *plan);
void rtrie_spans_remove(struct rtrie_spans *spans, const struct rtrie_writer *writer,
			struct rtrie_span *span, unsigned int before, unsigned long count);
void rtrie_spans_free(struct rtrie_spans *spans, const struct rtrie_writer *writer);

int rtrie_spans_init(void);
void rtrie_spans_exit(void);

#endif /* _RTRIE_SPANS_H */
