// SPDX-License-Identifier: GPL-2.0
/* Setting up a fixture, and updating its trie and its models in step. */
#include <linux/sort.h>

#include "fixture.h"
#include "trie/ops.h"
#include "trie/update.h"

struct shown show(struct str key)
{
	struct shown shown;

	snprintf(shown.text, sizeof(shown.text), "%*pE", (int)key.len, key.bytes);
	return shown;
}

/* Zeroed, and freed when the test ends. */
void *must_alloc(struct kunit *test, size_t size)
{
	void *memory = kunit_kzalloc(test, size, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, memory);
	return memory;
}

static void destroy_trie(void *trie)
{
	rtrie_destroy(trie, NULL, NULL);
}

/* Give the pool its keys with fixture_add(), then call fixture_seal(). */
struct fixture *fixture_new(struct kunit *test, enum rtrie_kind kind, unsigned int max_keys)
{
	struct fixture *f = must_alloc(test, sizeof(*f));

	f->test = test;
	f->kind = kind;
	f->cursor = must_alloc(test, sizeof(*f->cursor));
	f->pool = must_alloc(test, max_keys * sizeof(*f->pool));
	prandom_seed_state(&f->rnd, fixture_seed);
	f->draws = random_below(f, S32_MAX);
	rtrie_init_kind(&f->trie, kind);
	KUNIT_ASSERT_EQ(test, kunit_add_action(test, destroy_trie, &f->trie), 0);
	return f;
}

/* @key is normalized, and lasts as long as the test. */
void fixture_add(struct fixture *f, const void *key, unsigned int len)
{
	f->pool[f->count++].key = (struct str){ key, len };
}

static int compare_entries(const void *a, const void *b, const void *fixture)
{
	const struct entry *x = a, *y = b;
	const struct fixture *f = fixture;

	return kind_compare(f->kind, x->key, y->key);
}

static void sort_pool(struct fixture *f)
{
	unsigned int unique = 0;

	sort_r(f->pool, f->count, sizeof(*f->pool), compare_entries, NULL, f);
	for_each_entry(f, e)
		if (!unique || !str_equal(e->key, f->pool[unique - 1].key))
			f->pool[unique++] = *e;
	f->count = unique;
}

/* For a pool that is sorted already, and whose tree's runs have at most @bytes in all. */
void fixture_seal_sorted(struct fixture *f, unsigned int bytes)
{
	unsigned int max_nodes = 2 * f->count + 1, longest = 0;

	for_each_entry(f, e)
		longest = max(longest, e->key.len);
	if (longest <= PAPER_KEY_MAX)
		f->paper = paper_new(f->test, bytes);
	f->shape.nodes = must_alloc(f->test, max_nodes * sizeof(*f->shape.nodes));
	f->shape.room = max_nodes * (sizeof(struct rtrie_shape_node) + 8) + bytes;
	f->shape.records = must_alloc(f->test, f->shape.room);
	f->probe_size = min(longest + 8, RTRIE_KEY_MAX);
	f->next_key = must_alloc(f->test, f->probe_size);
}

void fixture_seal(struct fixture *f)
{
	unsigned int bytes = 0;

	sort_pool(f);
	for_each_entry(f, e)
		bytes += e->key.len;
	fixture_seal_sorted(f, bytes);
}

/* An empty fixture with the same pool. */
struct fixture *fixture_twin(struct fixture *f)
{
	struct fixture *twin = fixture_new(f->test, f->kind, f->count);

	for_each_entry(f, e)
		fixture_add(twin, e->key.bytes, e->key.len);
	fixture_seal(twin);
	prandom_seed_state(&twin->rnd, prandom_u32_state(&f->rnd));
	return twin;
}

/* From now on, store and delete with interrupts off. The module then draws the priorities. */
void fixture_use_spinlock(struct fixture *f)
{
	f->lock = must_alloc(f->test, sizeof(*f->lock));
	spin_lock_init(f->lock);
	rtrie_set_external_lock(&f->trie, f->lock);
	f->paper = NULL;
}

static int charge(const struct rtrie_writer *writer, long bytes)
{
	long total = writer->trie->counts.bytes + bytes;
	struct fixture *f = writer->arg;

	if (bytes > 0 && total > f->cap)
		return -ENOSPC;
	f->peak = max(f->peak, total);
	return 0;
}

static struct rtrie_writer capped_writer(struct rtrie *trie)
{
	struct rtrie_writer writer = rtrie_mutex_writer(trie);

	writer.charge = charge;
	writer.arg = container_of(trie, struct fixture, trie);
	return writer;
}

static int capped_lock(struct rtrie *trie, unsigned int subclass)
{
	return mutex_lock_killable_nested(&trie->lock, subclass);
}

static int allow_build(const struct rtrie *trie)
{
	return 0;
}

static int allow_caller(const struct rtrie *trie, const void *caller)
{
	return 0;
}

static int capped_store(struct rtrie *trie, const void *key, size_t len, struct rtrie_store *store)
{
	const struct rtrie_writer writer = capped_writer(trie);

	return rtrie_writer_store(&writer, key, len, store);
}

static void ignore_delete(struct rtrie *trie, const void *key, size_t len, bool prefix)
{
}

/* Give the trie a cap of @bytes, as a table would. It can then no longer be swapped. */
void fixture_cap(struct fixture *f, long bytes)
{
	static const struct rtrie_ops ops = {
		.writer = capped_writer,
		.lock = capped_lock,
		.check_build = allow_build,
		.check_caller = allow_caller,
		.store = capped_store,
		.deleted = ignore_delete,
	};

	f->cap = bytes;
	f->trie.ops = &ops;
}

/* Room for @len bytes that ends where its allocation does. */
u8 *new_probe(struct fixture *f, unsigned int len)
{
	u8 **probe = &f->probes[f->probes_made++ % PROBES];

	KUNIT_ASSERT_LE(f->test, len, f->probe_size);
	if (!*probe)
		*probe = must_alloc(f->test, f->probe_size);
	return *probe + f->probe_size - len;
}

struct str normalized(struct fixture *f, struct str key)
{
	return kind_normalize(f->kind, key, new_probe(f, key.len));
}

u32 random_below(struct fixture *f, u32 limit)
{
	return reciprocal_scale(prandom_u32_state(&f->rnd), limit);
}

u32 random_prio(struct fixture *f)
{
	u32 prio = ++f->draws;
	int round;

	if (f->r)
		return 1 + random_below(f, f->r);
	/* Each step can be undone and keeps 0 for itself: no repeats, and no 0. */
	for (round = 0; round < 3; round++) {
		prio *= GOLDEN_RATIO_32;
		prio ^= prio >> 15;
	}
	return prio;
}

u64 random_value(struct fixture *f, const struct entry *e)
{
	return (u64)prandom_u32_state(&f->rnd) << 32 | (e - f->pool);
}

struct entry *random_entry(struct fixture *f)
{
	return &f->pool[random_below(f, f->count)];
}

/* Every entry, then NULL. */
struct entry **shuffled_entries(struct fixture *f)
{
	struct entry **order = must_alloc(f->test, (f->count + 1) * sizeof(*order));
	unsigned int i, j;

	for (i = 0; i < f->count; i++) {
		j = random_below(f, i + 1);
		order[i] = order[j];
		order[j] = &f->pool[i];
	}
	return order;
}

struct entry *entry_of(struct fixture *f, const char *key)
{
	for_each_entry(f, e)
		if (str_equal(e->key, str(key)))
			return e;
	KUNIT_FAIL_AND_ABORT(f->test, "\"%s\" is not in the pool", key);
	return NULL;
}

/* The stored entry that has @value, or NULL. */
struct entry *entry_by_value(struct fixture *f, u64 value)
{
	struct entry *e = &f->pool[lower_32_bits(value) % f->count];

	return e->stored && e->value == value ? e : NULL;
}

static const u8 *spell(struct fixture *f, const struct entry *e)
{
	unsigned int i;

	for (i = 0; i < e->key.len; i++)
		f->spelling[i] = kind_char(f->kind, e->key, i);
	return f->spelling;
}

/* In the paper's tree. */
unsigned int entry_sidesteps(struct fixture *f, const struct entry *e)
{
	return paper_sidesteps(f->paper, spell(f, e), e->key.len);
}

static void forget(struct fixture *f, struct entry *e)
{
	e->stored = false;
	if (f->paper)
		paper_delete(f->paper, spell(f, e), e->key.len);
}

/* Give @e a new value, and @prio if it is new. Returns 0, or -ENOMEM under a fault. */
int fixture_store(struct fixture *f, struct entry *e, u32 prio)
{
	u64 value = random_value(f, e), old = 0;
	struct rtrie_store store = { .value = value, .prio = prio, .old = &old };
	int ret;

	cond_resched();
	fault_begin(&f->fault);
	if (f->lock) {
		spin_lock_irq(f->lock);
		ret = rtrie_store_locked(&f->trie, e->key.bytes, e->key.len, value, &old,
					 GFP_ATOMIC);
		spin_unlock_irq(f->lock);
		prio = 0;
	} else {
		ret = __rtrie_store(&f->trie, e->key.bytes, e->key.len, &store);
	}
	fault_end(&f->fault);
	if (ret == -ENOMEM && f->fault.fired && !e->stored)
		return ret;

	KUNIT_ASSERT_EQ_MSG(f->test, ret, (int)e->stored, "store \"%s\"", show(e->key).text);
	KUNIT_ASSERT_EQ(f->test, old, e->stored ? e->value : 0);
	if (!e->stored)
		e->prio = prio;
	e->stored = true;
	e->value = value;
	if (f->paper)
		paper_insert(f->paper, spell(f, e), e->key.len, prio);
	return 0;
}

/* @e need not be stored. */
void fixture_delete(struct fixture *f, struct entry *e)
{
	u64 old = 0;
	int ret;

	cond_resched();
	fault_begin(&f->fault);
	if (f->lock) {
		spin_lock_irq(f->lock);
		ret = rtrie_delete_locked(&f->trie, e->key.bytes, e->key.len, &old, GFP_ATOMIC);
		spin_unlock_irq(f->lock);
	} else {
		ret = rtrie_delete(&f->trie, e->key.bytes, e->key.len, &old);
	}
	fault_end(&f->fault);

	KUNIT_ASSERT_EQ_MSG(f->test, ret, e->stored ? 0 : -ENOENT, "delete \"%s\"",
			    show(e->key).text);
	KUNIT_ASSERT_EQ(f->test, old, e->stored ? e->value : 0);
	forget(f, e);
}

void fixture_toggle(struct fixture *f, struct entry *e)
{
	if (e->stored)
		fixture_delete(f, e);
	else
		fixture_store(f, e, random_prio(f));
}

/* Store about @percent of the entries that are not yet stored, in random order. */
void fixture_fill(struct fixture *f, unsigned int percent)
{
	struct entry **order = shuffled_entries(f), **e;

	for (e = order; *e; e++)
		if (!(*e)->stored && random_below(f, 100) < percent)
			fixture_store(f, *e, random_prio(f));
	kunit_kfree(f->test, order);
}

struct removal {
	struct fixture *f;
	struct str prefix;
	struct rcu_gp_oldstate *grace;	/* must be over before any release */
	long released;
	long wrong;
};

/* This runs under a lock, so it must not end the test. */
static void release(u64 value, void *arg)
{
	struct removal *removal = arg;
	struct entry *e = entry_by_value(removal->f, value);

	if (!e || !kind_covers(removal->f->kind, removal->prefix, e->key) ||
	    (removal->grace && !poll_state_synchronize_rcu_full(removal->grace))) {
		removal->wrong++;
		return;
	}
	forget(removal->f, e);
	removal->released++;
}

static void check_released(const struct removal *removal)
{
	struct fixture *f = removal->f;

	KUNIT_ASSERT_EQ_MSG(f->test, removal->wrong, 0, "released twice, early or wrongly");
	for_each_entry(f, e)
		KUNIT_ASSERT_FALSE_MSG(f->test,
				       e->stored && kind_covers(f->kind, removal->prefix, e->key),
				       "\"%s\" was not released", show(e->key).text);
}

/* Returns the number of keys removed. */
long fixture_delete_prefix(struct fixture *f, struct str prefix)
{
	struct rcu_gp_oldstate grace;
	struct removal removal = { .f = f, .prefix = normalized(f, prefix), .grace = &grace };
	long ret;

	get_state_synchronize_rcu_full(&grace);
	fault_begin(&f->fault);
	if (f->lock) {
		removal.grace = NULL;
		spin_lock_irq(f->lock);
		ret = rtrie_delete_prefix_locked(&f->trie, prefix.bytes, prefix.len, release,
						 &removal, GFP_ATOMIC);
		spin_unlock_irq(f->lock);
	} else {
		ret = rtrie_delete_prefix(&f->trie, prefix.bytes, prefix.len, release, &removal);
	}
	fault_end(&f->fault);

	check_released(&removal);
	KUNIT_ASSERT_EQ_MSG(f->test, ret, removal.released, "prefix \"%s\"", show(prefix).text);
	return ret;
}

void fixture_destroy(struct fixture *f)
{
	struct removal removal = { .f = f };

	fault_begin(&f->fault);
	rtrie_destroy(&f->trie, release, &removal);
	fault_end(&f->fault);
	check_released(&removal);
}
