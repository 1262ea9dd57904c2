/* SPDX-License-Identifier: GPL-2.0 */
/* What a table must answer, worked out by brute force on a sorted array. */
#ifndef MODEL_H
#define MODEL_H

#include "../../kunit/kinds.h"
#include "harness.h"

#define KINDS 4

#define KEY(literal) ((struct str){ (const __u8 *)(literal), sizeof(literal) - 1 })

struct entry {
	struct str key;
	__u64 value;
};

struct model {
	enum rtrie_kind kind;
	struct entry *entries;
	size_t count;
};

/* The inputs of a listing, as in struct rtrie_list. */
struct range {
	struct str prefix;
	struct str after;
	struct str before;
	__u32 flags;
	__u64 limit;
};

int model_may_insert(const struct model *model, struct str key, __u32 flags);
void model_store(struct model *model, struct str key, __u64 value);
int model_delete(struct model *model, struct str key);
int model_delete_prefix(struct model *model, struct str prefix);
void model_flush(struct model *model);

/* These two return the length of the stored key, or a negative errno. */
int model_lookup(const struct model *model, struct str key, __u64 *value);
int model_longest(const struct model *model, struct str key, __u64 *value);

/* @found has room for RTRIE_KEY_MAX + 1. Returns their number, or -E2BIG. */
int model_covering(const struct model *model, struct str key, struct rtrie_cover *found);

/* Ignores the limit. @found has room for every entry. Returns their number, or -E2BIG. */
int model_list(const struct model *model, const struct range *range, struct entry *found);

#endif
