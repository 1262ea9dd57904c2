// SPDX-License-Identifier: GPL-2.0
/* Checks a table from its RTRIE_IOC_SHAPE records alone, trusting no other ioctl. */
#include <stdlib.h>

#include "twin.h"

struct node {
	const struct rtrie_shape_node *record;
	const struct node *above;	/* the node whose run comes before this one's */
	const struct node *child[3];
	unsigned int sidesteps;
};

static struct str spell(const struct node *node, enum rtrie_kind kind)
{
	__u8 bytes[RTRIE_KEY_MAX];
	size_t len = 0, at = 0;

	for (const struct node *n = node; n; n = n->above)
		len += n->record->run_len;
	CHECK(len <= sizeof(bytes));

	for (; node; node = node->above) {
		for (__u32 i = node->record->run_len; i--; at++)
			bytes[kind_from_right(kind) ? at : len - 1 - at] = node->record->run[i];
	}
	return copy_key((struct str){ bytes, len });
}

static void link_node(struct node *nodes, size_t index)
{
	struct node *node = &nodes[index], *parent;
	__u32 link = node->record->link;

	CHECK(node->record->run_len && node->record->parent < index && link <= RTRIE_LINK_MID);
	parent = &nodes[node->record->parent];
	CHECK(!parent->child[link]);
	parent->child[link] = node;
	node->above = link == RTRIE_LINK_MID ? parent : parent->above;
	node->sidesteps = parent->sidesteps + (link != RTRIE_LINK_MID);
}

static __u32 priority(const struct node *node)
{
	return node ? node->record->prio : 0;
}

static void check_node(const struct node *node)
{
	const struct node *mid = node->child[RTRIE_LINK_MID];
	__u32 own = node->record->str_prio;

	CHECK_EQ(priority(node), own > priority(mid) ? own : priority(mid));
	CHECK(priority(node) >= priority(node->child[RTRIE_LINK_LEFT]));
	CHECK(priority(node) >= priority(node->child[RTRIE_LINK_RIGHT]));

	/* A run ends only at a key or a fork. */
	CHECK(own || (mid && (mid->child[RTRIE_LINK_LEFT] || mid->child[RTRIE_LINK_RIGHT])));
}

static void *read_shape(int fd, size_t size)
{
	void *buf = malloc(size);
	struct rtrie_shape shape = { .buf = ADDRESS(buf), .buf_size = size };

	CHECK(buf);
	memset(buf, POISON, size);
	CHECK_OK(dev_call(fd, RTRIE_IOC_SHAPE, &shape));
	CHECK_EQ(shape.used, size);
	return buf;
}

void twin_check_shape(struct twin *twin)
{
	struct rtrie_stat stat = stat_of(twin->fd), seen = {};
	struct rtrie_shape shape = {};
	struct node *nodes;
	size_t at = 0;
	void *buf;

	CHECK_EQ(dev_call(twin->fd, RTRIE_IOC_SHAPE, &shape), twin->model->count ? -ENOBUFS : 0);
	CHECK_EQ(!shape.used, !twin->model->count);
	if (!shape.used)
		return;

	buf = read_shape(twin->fd, shape.used);
	nodes = calloc(stat.nodes + 1, sizeof(*nodes));
	CHECK(nodes);
	for (size_t i = 0; i <= stat.nodes; i++) {
		const struct rtrie_shape_node *record = buf + at;
		struct node *node = &nodes[i];
		struct str key;
		__u64 value;

		CHECK(at < shape.used);
		CHECK_EQ(record->size, record_size(sizeof(*record), record->run_len));
		CHECK(filled_with(record->run + record->run_len, 0,
				  record->size - sizeof(*record) - record->run_len));
		at += record->size;
		node->record = record;
		if (i)
			link_node(nodes, i);
		if (!record->str_prio) {
			CHECK_EQ(record->value, 0);
			continue;
		}

		key = spell(node, twin->model->kind);
		using_key(key.bytes, key.len);
		CHECK_EQ(model_lookup(twin->model, key, &value), key.len);
		CHECK_EQ(record->value, value);
		seen.keys++;
		seen.sidesteps_sum += node->sidesteps;
		if (node->sidesteps > seen.sidesteps_max)
			seen.sidesteps_max = node->sidesteps;
	}
	CHECK_EQ(at, shape.used);
	CHECK_EQ(seen.keys, twin->model->count);
	CHECK_EQ(stat.sidesteps_sum, seen.sidesteps_sum);
	CHECK_EQ(stat.sidesteps_max, seen.sidesteps_max);
	for (size_t i = 1; i <= stat.nodes; i++)
		check_node(&nodes[i]);
	free(nodes);
	free(buf);
}
