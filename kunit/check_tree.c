// SPDX-License-Identifier: GPL-2.0
/* Judging the module's tree by its shape records, which hide the layout of a node. */
#include "check_tree.h"
#include "trie/inspect.h"

struct rtrie_stat stat_of(struct fixture *f)
{
	struct rtrie_stat stat;

	KUNIT_ASSERT_EQ(f->test, rtrie_stat(&f->trie, &stat), 0);
	return stat;
}

/* It lasts until the next call for @f. */
const struct shape *shape_of(struct fixture *f)
{
	struct shape *shape = &f->shape;
	const struct rtrie_shape_node *record;
	size_t offset;

	KUNIT_ASSERT_EQ(f->test, rtrie_shape(&f->trie, shape->records, shape->room, &shape->size),
			0);
	shape->count = 0;
	for (offset = 0; offset < shape->size; offset += record->size) {
		struct shape_node *node = &shape->nodes[shape->count];

		record = shape->records + offset;
		*node = (struct shape_node){ .record = record };
		if (shape->count) {
			KUNIT_ASSERT_LT(f->test, record->parent, shape->count);
			shape->nodes[record->parent].child[record->link] = node;
		}
		shape->count++;
	}
	return shape;
}

static u32 child_prio(const struct shape_node *node, enum rtrie_link link)
{
	return node->child[link] ? node->child[link]->record->prio : 0;
}

/* Section 2 of the paper, and no run that could be longer. */
static void check_properties(struct fixture *f, const struct shape_node *node)
{
	const struct shape_node *mid = node->child[RTRIE_LINK_MID];
	const struct rtrie_shape_node *record = node->record;
	struct kunit *test = f->test;

	if (record->str_prio) {
		const struct entry *e = entry_by_value(f, record->value);

		KUNIT_ASSERT_NOT_NULL(test, e);
		if (e->prio)
			KUNIT_ASSERT_EQ(test, record->str_prio, e->prio);
	} else {
		KUNIT_ASSERT_NOT_NULL(test, mid);
		KUNIT_ASSERT_TRUE(test, !record->run_len || mid->child[RTRIE_LINK_LEFT] ||
				  mid->child[RTRIE_LINK_RIGHT]);
	}
	KUNIT_ASSERT_EQ(test, record->prio,
			max(record->str_prio, child_prio(node, RTRIE_LINK_MID)));
	KUNIT_ASSERT_GE(test, record->prio, child_prio(node, RTRIE_LINK_LEFT));
	KUNIT_ASSERT_GE(test, record->prio, child_prio(node, RTRIE_LINK_RIGHT));
}

static void pair(struct fixture *f, struct shape_node *node, const struct paper_node *twin)
{
	KUNIT_ASSERT_EQ_MSG(f->test, !node, twin == &paper_nil, "only one tree has this node");
	if (node)
		node->twin = twin;
}

/* Expand @node's run, and match each byte to a node of the paper's tree. */
static void check_run(struct fixture *f, const struct shape_node *node)
{
	const struct rtrie_shape_node *record = node->record;
	const struct paper_node *x = node->twin;
	unsigned int i;

	for (i = 0; i < record->run_len; i++, x = x->mid) {
		KUNIT_ASSERT_EQ(f->test, record->prio, x->prio);
		KUNIT_ASSERT_EQ(f->test, kind_weight(f->kind, record->run[i]), x->chr);
		KUNIT_ASSERT_EQ(f->test, i + 1 == record->run_len ? record->str_prio : 0,
				x->str_prio);
		pair(f, i ? NULL : node->child[RTRIE_LINK_LEFT], x->left);
		pair(f, i ? NULL : node->child[RTRIE_LINK_RIGHT], x->right);
	}
	pair(f, node->child[RTRIE_LINK_MID], x);
}

static void check_against_paper(struct fixture *f, const struct rtrie_stat *stat)
{
	const struct shape_node *head = f->shape.count ? f->shape.nodes : NULL;
	u64 sum = 0, most = 0;
	unsigned int i;

	KUNIT_ASSERT_EQ(f->test, head ? head->record->str_prio : 0, f->paper->empty_prio);
	pair(f, head ? head->child[RTRIE_LINK_MID] : NULL, f->paper->root);
	for (i = 1; i < f->shape.count; i++)
		check_run(f, &f->shape.nodes[i]);

	for_each_entry(f, e) {
		u64 sidesteps = e->stored ? entry_sidesteps(f, e) : 0;

		sum += sidesteps;
		most = max(most, sidesteps);
	}
	KUNIT_ASSERT_EQ(f->test, stat->sidesteps_sum, sum);
	KUNIT_ASSERT_EQ(f->test, stat->sidesteps_max, most);
}

static void check_counts(struct fixture *f, const struct rtrie_verify *report,
			 const struct rtrie_stat *stat)
{
	unsigned int nodes = f->shape.count ? f->shape.count - 1 : 0;
	u64 keys = 0, key_bytes = 0;

	for_each_entry(f, e) {
		keys += e->stored;
		key_bytes += e->stored ? e->key.len : 0;
	}
	KUNIT_ASSERT_EQ(f->test, report->keys, keys);
	KUNIT_ASSERT_EQ(f->test, report->nodes, nodes);
	KUNIT_ASSERT_EQ(f->test, stat->keys, keys);
	KUNIT_ASSERT_EQ(f->test, stat->nodes, nodes);
	KUNIT_ASSERT_EQ(f->test, stat->key_bytes, key_bytes);
	KUNIT_ASSERT_EQ(f->test, stat->untidy, 0);
	KUNIT_ASSERT_EQ(f->test, !stat->bytes, !keys);
}

/* The tree is sound, and the paper's if there is one. Verifying takes out its tombstones. */
void check_tree(struct fixture *f)
{
	struct rtrie_verify report;
	const struct shape *shape;
	struct rtrie_stat stat;
	unsigned int i;

	KUNIT_ASSERT_EQ(f->test, rtrie_verify(&f->trie, &report), 0);
	KUNIT_ASSERT_EQ(f->test, report.faults, 0);
	stat = stat_of(f);
	shape = shape_of(f);
	check_counts(f, &report, &stat);
	for (i = 0; i < shape->count; i++)
		check_properties(f, &shape->nodes[i]);
	if (f->paper)
		check_against_paper(f, &stat);
}

/* Two fixtures have the same tree, values aside. */
void check_same_tree(struct fixture *a, struct fixture *b)
{
	const size_t skip = offsetofend(struct rtrie_shape_node, value);
	const struct shape *x = shape_of(a), *y = shape_of(b);
	unsigned int i;

	KUNIT_ASSERT_EQ(a->test, x->count, y->count);
	for (i = 0; i < x->count; i++) {
		const struct rtrie_shape_node *p = x->nodes[i].record, *q = y->nodes[i].record;

		KUNIT_ASSERT_EQ(a->test, p->size, q->size);
		KUNIT_ASSERT_MEMEQ(a->test, (const void *)p + skip, (const void *)q + skip,
				   p->size - skip);
	}
}
