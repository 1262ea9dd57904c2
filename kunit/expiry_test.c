// SPDX-License-Identifier: GPL-2.0
/*
 * The spans by which a table finds its due keys. Timeouts here are whole hours, and the
 * cases tell expiry what time it is, so they need no clock. For the worker, see clock_test.c.
 */
#include <linux/hash.h>

#include "fixture.h"
#include "table/expiry.h"
#include "tables.h"

#define HOUR	(3600ULL * NSEC_PER_SEC)

static struct rtrie_deadlines *deadlines_of(struct rtrie *trie)
{
	return rcu_dereference_protected(rtrie_table_of(trie)->deadlines, true);
}

/* With 0 @hours, the key gets no deadline. */
static int store_for(struct rtrie *trie, const void *key, size_t len, unsigned int hours)
{
	struct rtrie_store store = {};
	int ret;

	mutex_lock(&trie->lock);
	ret = rtrie_expiry_store(rtrie_table_of(trie), key, len, &store,
				 hours * HOUR ?: RTRIE_FOREVER);
	mutex_unlock(&trie->lock);
	return ret;
}

/* Expire the keys that were stored for up to @hours. */
static bool expire_after(struct rtrie *trie, unsigned int hours, unsigned long steps)
{
	bool done;

	mutex_lock(&trie->lock);
	done = rtrie_expire(rtrie_table_of(trie), ktime_get_boottime_ns() + hours * HOUR, steps);
	mutex_unlock(&trie->lock);
	return done;
}

static const struct rtrie_span *next_span(struct kunit *test, struct rtrie_cursor *starts)
{
	const struct rtrie_span *span;

	if (!rtrie_cursor_next(starts))
		return NULL;
	span = (void *)(unsigned long)starts->value;
	KUNIT_ASSERT_EQ(test, span->len, starts->len);
	KUNIT_ASSERT_EQ(test, memcmp(span->start, starts->key, span->len), 0);
	return span;
}

/* The span has its place in the heap, and is not earlier than the one above it. */
static void check_bound(struct kunit *test, const struct rtrie_heap *heap,
			const struct rtrie_heap_node *bound)
{
	const struct rtrie_heap_group *group = bound->place.group;
	const struct rtrie_heap_place above = group->above;

	KUNIT_ASSERT_PTR_EQ(test, group->node[bound->place.slot], bound);
	KUNIT_ASSERT_EQ(test, group->time[bound->place.slot], bound->time);
	KUNIT_ASSERT_PTR_EQ(test, above.group ? above.group->below[above.slot] : heap->top, group);
	KUNIT_ASSERT_GE(test, bound->time, above.group ? above.group->time[above.slot] : 0);
}

/* Each key of the index is counted in the right span, and each byte is charged. */
static void check_spans(struct kunit *test, struct rtrie *trie, struct rtrie_cursor *cur)
{
	const struct rtrie_deadlines *d = deadlines_of(trie);
	const struct rtrie_span *span, *next;
	struct rtrie_cursor *starts;
	unsigned long spans = 0;
	long bytes;

	if (!d)
		return;
	bytes = d->index.counts.bytes + d->spans.starts.counts.bytes + d->spans.key_size;
	starts = must_alloc(test, sizeof(*starts));
	rtrie_cursor_init(starts, &d->spans.starts, NULL);
	rtrie_cursor_init(cur, &d->index, NULL);
	for (span = next_span(test, starts); span; span = next) {
		next = next_span(test, starts);
		bytes += kmalloc_size_roundup(offsetof(struct rtrie_span, start) + span->len);
		if (spans++ % RTRIE_HEAP_ARITY == 0)
			bytes += kmalloc_size_roundup(sizeof(struct rtrie_heap_group));
		check_bound(test, &d->spans.bounds, &span->bound);
		KUNIT_ASSERT_LE(test, span->count, RTRIE_SPAN_KEYS + 1);
		KUNIT_ASSERT_EQ(test, span->count > RTRIE_SPAN_KEYS, span == d->spans.overfull);
		KUNIT_ASSERT_TRUE(test, !next || max(span->count, next->count) > RTRIE_SPAN_SMALL);
		for (int i = 0; i < span->count; i++) {
			KUNIT_ASSERT_TRUE(test, rtrie_cursor_next(cur));
			KUNIT_ASSERT_GE(test, cur->value, span->bound.time);
			KUNIT_ASSERT_LE(test, cur->len, d->spans.key_size);
			KUNIT_ASSERT_GE(test, rtrie_compare(trie, cur->key, cur->len, span->start,
							    span->len), 0);
			if (next)
				KUNIT_ASSERT_LT(test, rtrie_compare(trie, cur->key, cur->len,
								    next->start, next->len), 0);
		}
	}
	kunit_kfree(test, starts);
	KUNIT_ASSERT_FALSE(test, rtrie_cursor_next(cur));
	KUNIT_ASSERT_EQ(test, d->spans.bounds.count, spans);
	KUNIT_ASSERT_EQ(test, rtrie_table_of(trie)->deadline_bytes, bytes);
	if (!rtrie_count(&d->index))
		KUNIT_ASSERT_EQ(test, bytes, 0);
}

#define MODEL_KEY_MAX	5
#define MODEL_KEYS	1365	/* strings of up to that many of four letters */
#define MODEL_HOURS	40

struct model {
	struct kunit *test;
	struct rtrie *trie;
	struct rtrie_cursor *cursor;
	struct rnd_state rnd;
	unsigned int count;
	struct model_key {
		u8 bytes[MODEL_KEY_MAX];
		u8 len;
		u8 hours;	/* 0 for no deadline */
		bool stored;
	} keys[MODEL_KEYS];
};

static u32 draw(struct model *m, u32 limit)
{
	return prandom_u32_state(&m->rnd) % limit;
}

static struct str key_of(const struct model_key *k)
{
	return (struct str){ k->bytes, k->len };
}

/* The keys come shortest first. Their letters are both separators, and one on either side. */
static struct model *new_model(struct kunit *test, enum rtrie_kind kind)
{
	const struct rtrie_table_full full = { .ext.spec.kind = kind };
	struct model *m = kunit_kzalloc(test, sizeof(*m), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, m);
	m->test = test;
	m->trie = new_table_as(test, "timed", full);
	m->cursor = must_alloc(test, sizeof(*m->cursor));
	prandom_seed_state(&m->rnd, fixture_seed + kind);
	for (unsigned int i = 0; i < MODEL_KEYS; i++) {
		struct model_key k = {};
		u8 buf[MODEL_KEY_MAX];

		for (unsigned int rest = i; rest; rest = (rest - 1) / 4)
			k.bytes[k.len++] = "-./a"[(rest - 1) % 4];
		if (kind_normalize(kind, key_of(&k), buf).len == k.len)
			m->keys[m->count++] = k;
	}
	return m;
}

/* Perhaps another spelling of the key, in @buf. */
static struct str spell(struct model *m, const struct model_key *k, u8 buf[MODEL_KEY_MAX + 1])
{
	enum rtrie_kind kind = draw(m, 2) ? m->trie->kind : RTRIE_KIND_BYTES;
	unsigned int len;

	for (len = 0; len < k->len; len++)
		buf[len] = kind == RTRIE_KIND_DOMAIN && k->bytes[len] == 'a' ? 'A' : k->bytes[len];
	if (kind == RTRIE_KIND_DOMAIN)
		buf[len++] = '.';
	if (kind == RTRIE_KIND_PATH && len)
		buf[len++] = '/';
	return (struct str){ buf, len };
}

static void store_some(struct model *m)
{
	for (int left = draw(m, 200); left; left--) {
		struct model_key *k = &m->keys[draw(m, m->count)];
		u8 buf[MODEL_KEY_MAX + 1];
		struct str key = spell(m, k, buf);

		k->hours = draw(m, MODEL_HOURS);
		KUNIT_ASSERT_EQ(m->test, store_for(m->trie, key.bytes, key.len, k->hours),
				k->stored);
		k->stored = true;
	}
}

/* Delete keys, delete a prefix, or let keys expire, as the model does, meeting @fault. */
static void remove_some(struct model *m, struct fault fault)
{
	unsigned int how = draw(m, 4), hours = draw(m, MODEL_HOURS / 2);
	const struct model_key *prefix = &m->keys[draw(m, 1 + draw(m, 100))];
	u8 buf[MODEL_KEY_MAX + 1];
	struct str key;

	fault_begin(&fault);
	for (struct model_key *k = m->keys; k < m->keys + m->count; k++) {
		if (how == 0 && !draw(m, 20)) {
			key = spell(m, k, buf);
			rtrie_delete(m->trie, key.bytes, key.len, NULL);
			k->stored = false;
		}
		if (how == 1 && k->hours && k->hours <= hours)
			k->stored = false;
		if (how > 1 && kind_covers(m->trie->kind, key_of(prefix), key_of(k)))
			k->stored = false;
	}
	key = spell(m, prefix, buf);
	if (how == 1)
		expire_after(m->trie, hours, 2 * MODEL_KEYS);
	if (how > 1)
		rtrie_delete_prefix(m->trie, key.bytes, key.len, NULL, NULL);
	fault_end(&fault);
}

static void check_model(struct model *m)
{
	unsigned int timed = 0;

	for (const struct model_key *k = m->keys; k < m->keys + m->count; k++) {
		u64 value, left;

		KUNIT_ASSERT_EQ(m->test, !rtrie_lookup(m->trie, k->bytes, k->len, NULL), k->stored);
		if (!k->stored)
			continue;
		rtrie_expiry_read(rtrie_table_of(m->trie), k->bytes, k->len, &value, &left);
		KUNIT_ASSERT_EQ(m->test, left == RTRIE_FOREVER ? 0 : div64_u64(left - 1, HOUR) + 1,
				k->hours);
		timed += !!k->hours;
	}
	KUNIT_ASSERT_EQ(m->test, described(m->trie).deadlines, timed);
	check_spans(m->test, m->trie, m->cursor);
}

static void run_model(struct kunit *test, struct fault fault)
{
	for (enum rtrie_kind kind = 0; kind <= RTRIE_KIND_SUFFIX; kind++) {
		struct model *m = new_model(test, kind);

		for (int round = 0; round < 150; round++) {
			store_some(m);
			check_spans(test, m->trie, m->cursor);
			remove_some(m, fault);
			check_model(m);
			cond_resched();
		}
		kunit_release_action(test, drop_table, m->trie);
	}
}

static void deadlines_of_every_kind_follow_a_model(struct kunit *test)
{
	run_model(test, NO_FAULT);
}

static void removing_deadlines_needs_no_memory(struct kunit *test)
{
	need_failslab(test);
	run_model(test, NO_MEMORY);
}

/* These keys differ only in the middle, so each span starts with as long a key. */
static void the_longest_keys_expire(struct kunit *test)
{
	struct rtrie_cursor *cur = must_alloc(test, sizeof(*cur));
	u8 *key = must_alloc(test, RTRIE_KEY_MAX + 1);

	memset(key, 'A', RTRIE_KEY_MAX + 1);
	for (enum rtrie_kind kind = 0; kind <= RTRIE_KIND_SUFFIX; kind++) {
		const struct rtrie_table_full full = { .ext.spec.kind = kind };
		struct rtrie *trie = new_table_as(test, "timed", full);

		KUNIT_ASSERT_EQ(test, store_for(trie, "", 0, 1), 0);
		KUNIT_ASSERT_EQ(test, store_for(trie, key, RTRIE_KEY_MAX + 1, 1), -E2BIG);
		for (int i = 0; i < 4 * RTRIE_SPAN_KEYS; i++) {
			key[RTRIE_KEY_MAX / 2] = 0x80 + i;
			KUNIT_ASSERT_EQ(test, store_for(trie, key, RTRIE_KEY_MAX, 1 + i % 2), 0);
		}
		KUNIT_EXPECT_TRUE(test, expire_after(trie, 1, 100));
		KUNIT_EXPECT_EQ(test, rtrie_count(trie), 2 * RTRIE_SPAN_KEYS);
		check_spans(test, trie, cur);
		KUNIT_EXPECT_TRUE(test, expire_after(trie, 2, 100));
		KUNIT_EXPECT_EQ(test, described(trie).spec.bytes, 0);
		kunit_release_action(test, drop_table, trie);
	}
}

/* In ascending order, this many keys overfill the last span, and fill the heap's first group. */
#define FULL_KEYS	((RTRIE_HEAP_ARITY - 1) * (RTRIE_SPAN_KEYS / 2 + 1) + RTRIE_SPAN_KEYS + 1)

static struct rtrie *table_with_full_span(struct kunit *test)
{
	struct rtrie *trie = new_table(test, "timed", 0, 0, 0);

	for (u8 key = 0; key < FULL_KEYS; key++)
		KUNIT_ASSERT_EQ(test, store_for(trie, &key, 1, 2), 0);
	KUNIT_ASSERT_TRUE(test, rtrie_heap_is_full(&deadlines_of(trie)->spans.bounds));
	KUNIT_ASSERT_NOT_NULL(test, deadlines_of(trie)->spans.overfull);
	return trie;
}

/* This key needs a split, a group of the heap, and a larger buffer. */
static const char long_key[100] = "long";

/* The key and its deadline were stored, or neither was and the buffer has not grown. */
static void expect_all_or_nothing(struct kunit *test, struct rtrie *trie, int err)
{
	KUNIT_EXPECT_EQ(test, rtrie_count(trie), FULL_KEYS + !err);
	KUNIT_EXPECT_EQ(test, described(trie).deadlines, FULL_KEYS + !err);
	KUNIT_EXPECT_EQ(test, deadlines_of(trie)->spans.key_size >= sizeof(long_key), !err);
	check_spans(test, trie, must_alloc(test, sizeof(struct rtrie_cursor)));
}

/* Returns 0, or -ENOMEM if @fault has stopped the store. */
static int store_long_key(struct kunit *test, struct rtrie *trie, struct fault *fault)
{
	int err;

	fault_begin(fault);
	err = store_for(trie, long_key, sizeof(long_key), 1);
	fault_end(fault);
	KUNIT_EXPECT_TRUE(test, !err || err == -ENOMEM);
	return err;
}

static void a_split_can_fail_at_each_allocation(struct kunit *test)
{
	struct fault fault = { .nth = 1 };
	unsigned int refused = 0;

	need_failslab(test);
	do {
		struct rtrie *trie = table_with_full_span(test);
		int err = store_long_key(test, trie, &fault);

		refused += !!err;
		expect_all_or_nothing(test, trie, err);
		kunit_release_action(test, drop_table, trie);
	} while (next_fault(&fault));
	KUNIT_EXPECT_GE(test, refused, 6);
}

static void a_split_keeps_to_the_cap(struct kunit *test)
{
	struct rtrie *trie = table_with_full_span(test);
	u64 cap = described(trie).spec.bytes;
	int err;

	do {
		cap += 32;
		WRITE_ONCE(rtrie_table_of(trie)->max_bytes, cap);
		err = store_for(trie, long_key, sizeof(long_key), 1);
		KUNIT_ASSERT_LE(test, described(trie).spec.bytes, cap);
		expect_all_or_nothing(test, trie, err);
	} while (err == -ENOSPC);
	KUNIT_EXPECT_EQ(test, err, 0);
}

/* A listing could otherwise catch the refused deadline, and save a lasting key with it. */
static void a_stored_key_shows_no_refused_deadline(struct kunit *test)
{
	struct rtrie *trie = table_with_full_span(test);
	const struct rtrie *index = &deadlines_of(trie)->index;
	u64 generation = rtrie_generation(index), cap;
	unsigned int refused = 0;
	int ret;

	KUNIT_ASSERT_EQ(test, store_for(trie, long_key, sizeof(long_key), 0), 0);
	for (cap = described(trie).spec.bytes; ; cap += 32, refused++) {
		WRITE_ONCE(rtrie_table_of(trie)->max_bytes, cap);
		ret = store_for(trie, long_key, sizeof(long_key), 1);
		if (ret != -ENOSPC)
			break;
		KUNIT_ASSERT_EQ(test, rtrie_generation(index), generation);
	}
	KUNIT_EXPECT_EQ(test, ret, 1);
	KUNIT_EXPECT_GT(test, refused, 0);
}

/* The first deadline makes the index, the first span and the heap. */
static void a_first_deadline_that_fails_leaves_nothing(struct kunit *test)
{
	struct rtrie_cursor *cur = must_alloc(test, sizeof(*cur));
	struct fault fault = { .nth = 1 };
	unsigned int refused = 0;

	need_failslab(test);
	do {
		struct rtrie *trie = new_table(test, "timed", 0, 0, 0);
		int err = store_long_key(test, trie, &fault);

		refused += !!err;
		KUNIT_EXPECT_EQ(test, rtrie_count(trie), !err);
		KUNIT_EXPECT_EQ(test, !described(trie).spec.bytes, !!err);
		check_spans(test, trie, cur);
		kunit_release_action(test, drop_table, trie);
	} while (next_fault(&fault));
	KUNIT_EXPECT_GE(test, refused, 7);
}

static void replacing_a_deadline_needs_no_memory(struct kunit *test)
{
	struct rtrie *trie = table_with_full_span(test);
	struct fault fault = NO_MEMORY;
	int replaced;

	need_failslab(test);
	fault_begin(&fault);
	replaced = store_for(trie, "\1", 1, 1) + store_for(trie, "\2", 1, 3);
	fault_end(&fault);
	KUNIT_EXPECT_EQ(test, replaced, 2);
	KUNIT_EXPECT_FALSE(test, fault.fired);
	expire_after(trie, 1, FULL_KEYS);
	KUNIT_EXPECT_EQ(test, rtrie_count(trie), FULL_KEYS - 1);
	expire_after(trie, 2, FULL_KEYS);
	KUNIT_EXPECT_EQ(test, rtrie_count(trie), 1);
}

/* Renewals leave bounds that are too early. Correcting those is work, and must be counted. */
static void a_scan_that_finds_nothing_is_a_step(struct kunit *test)
{
	struct rtrie *trie = new_table(test, "timed", 0, 0, 0);
	const unsigned int keys = 100 * RTRIE_SPAN_KEYS;

	for (unsigned int hours = 1; hours <= 2; hours++)
		for (u32 key = 0; key < keys; key++)
			KUNIT_ASSERT_GE(test, store_for(trie, &key, sizeof(key), hours), 0);
	KUNIT_EXPECT_FALSE(test, expire_after(trie, 1, 99));
	KUNIT_EXPECT_TRUE(test, expire_after(trie, 1, 101));
	KUNIT_EXPECT_TRUE(test, expire_after(trie, 1, 0));
	KUNIT_EXPECT_EQ(test, rtrie_count(trie), keys);
	KUNIT_EXPECT_FALSE(test, expire_after(trie, 2, 10));
	KUNIT_EXPECT_EQ(test, rtrie_count(trie), keys - 10);
}

/* These are enough spans for four levels of the heap. */
static void keys_expire_in_the_order_of_their_deadlines(struct kunit *test)
{
	struct rtrie_cursor *cur = must_alloc(test, sizeof(*cur));
	struct rtrie *trie = new_table(test, "timed", 0, 0, 0);
	const u32 keys = 20000, hours = 50;

	/* Multiplying by an odd number scatters the keys, and gives none twice. */
	for (u32 i = 0, key = 0; i < keys; key = ++i * GOLDEN_RATIO_32)
		KUNIT_ASSERT_EQ(test, store_for(trie, &key, sizeof(key), 1 + i % hours), 0);
	KUNIT_ASSERT_GT(test, deadlines_of(trie)->spans.bounds.count, 1110);
	for (u32 hour = 1; hour <= hours; hour++) {
		if (hour % 10 == 1)
			check_spans(test, trie, cur);
		KUNIT_ASSERT_TRUE(test, expire_after(trie, hour, keys));
		KUNIT_ASSERT_EQ(test, rtrie_count(trie), keys - keys / hours * hour);
	}
	check_spans(test, trie, cur);
}

/* The prefix only just leaves room for a dot in the spans' buffer, or is too long for it. */
static void a_long_prefix_drops_only_its_deadlines(struct kunit *test)
{
	const struct rtrie_table_full full = { .ext.spec.kind = RTRIE_KIND_DOMAIN };
	struct rtrie_cursor *cur = must_alloc(test, sizeof(*cur));
	struct rtrie *trie = new_table_as(test, "timed", full);
	char key[65];

	memset(key, 'a', sizeof(key));
	key[0] = '.';
	KUNIT_ASSERT_EQ(test, store_for(trie, "b", 1, 1), 0);
	KUNIT_ASSERT_EQ(test, store_for(trie, key, 64, 1), 0);
	KUNIT_ASSERT_EQ(test, deadlines_of(trie)->spans.key_size, 64);
	KUNIT_ASSERT_EQ(test, store_for(trie, key + 1, 64, 0), 0);
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix(trie, key + 1, 64, NULL, NULL), 1);
	KUNIT_EXPECT_EQ(test, described(trie).deadlines, 2);
	KUNIT_EXPECT_EQ(test, rtrie_delete_prefix(trie, key + 1, 63, NULL, NULL), 1);
	KUNIT_EXPECT_EQ(test, described(trie).deadlines, 1);
	check_spans(test, trie, cur);
}

static void a_deadline_takes_at_most_60_bytes(struct kunit *test)
{
	struct rtrie *trie = new_table(test, "timed", 0, 0, 0);
	const struct rtrie_table *table = rtrie_table_of(trie);
	struct rnd_state rnd;
	long spans_bytes;
	u8 key[16];

	prandom_seed_state(&rnd, fixture_seed);
	for (int i = 0; i < 10000; i++) {
		prandom_bytes_state(&rnd, key, sizeof(key));
		KUNIT_ASSERT_EQ(test, store_for(trie, key, sizeof(key), i % 10 ? 1 : 2), 0);
		cond_resched();
	}
	KUNIT_EXPECT_LE(test, table->deadline_bytes, 60 * 10000);

	/* With a tenth of the keys left, the spans take at most a fifth of their memory. */
	spans_bytes = table->deadline_bytes - deadlines_of(trie)->index.counts.bytes;
	KUNIT_ASSERT_TRUE(test, expire_after(trie, 1, 10000));
	KUNIT_EXPECT_LE(test, table->deadline_bytes - deadlines_of(trie)->index.counts.bytes,
			spans_bytes / 5);
	KUNIT_ASSERT_TRUE(test, expire_after(trie, 2, 10000));
	KUNIT_EXPECT_EQ(test, described(trie).spec.bytes, 0);
}

static struct kunit_case expiry_cases[] = {
	KUNIT_CASE(deadlines_of_every_kind_follow_a_model),
	KUNIT_CASE(removing_deadlines_needs_no_memory),
	KUNIT_CASE(the_longest_keys_expire),
	KUNIT_CASE(a_split_can_fail_at_each_allocation),
	KUNIT_CASE(a_split_keeps_to_the_cap),
	KUNIT_CASE(a_stored_key_shows_no_refused_deadline),
	KUNIT_CASE(a_first_deadline_that_fails_leaves_nothing),
	KUNIT_CASE(replacing_a_deadline_needs_no_memory),
	KUNIT_CASE(a_scan_that_finds_nothing_is_a_step),
	KUNIT_CASE(keys_expire_in_the_order_of_their_deadlines),
	KUNIT_CASE(a_long_prefix_drops_only_its_deadlines),
	KUNIT_CASE(a_deadline_takes_at_most_60_bytes),
	{}
};

static struct kunit_suite expiry_suite = {
	.name = "rtrie_expiry",
	.test_cases = expiry_cases,
};

kunit_test_suite(expiry_suite);
