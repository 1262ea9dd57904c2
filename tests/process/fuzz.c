// SPDX-License-Identifier: GPL-2.0
/*
 * Fuzz the trie's operations against the models of the KUnit fixture.
 *
 * The fixture makes keys, probes and ranges from random numbers, and here the input supplies
 * those. It has a header, bytes that shape the pool of keys, and a record for each step. Where
 * a part runs out a generator takes over, so that a mutation leaves the other parts as they are.
 */
#include "kunit/boundaries.h"
#include "kunit/check.h"
#include "kunit/keys.h"
#include "layer.h"

#define HEADER_SIZE	4
#define STEP_SIZE	8

/* libFuzzer calls this LLVMFuzzerTestOneInput. */
int fuzz_one(const u8 *data, size_t size) __asm__("LLVMFuzzerTestOneInput");

unsigned int fixture_seed;

static struct str input, part;

static bool next_part(unsigned int size)
{
	part = (struct str){ input.bytes, min(size, input.len) };
	input.bytes += part.len;
	input.len -= part.len;
	return part.len;
}

u32 prandom_u32_state(struct rnd_state *state)
{
	if (!part.len)
		return next_random(state);
	part.len--;
	return *part.bytes++ * 0x01010101U;
}

static const void *nth_param(const void *(*next)(const void *prev, char *desc), unsigned int n)
{
	char desc[KUNIT_PARAM_DESC_SIZE];
	const void *param = NULL;

	do {
		param = next(param, desc) ?: next(NULL, desc);
	} while (n--);
	return param;
}

/* A set of keys that is about to overflow a block, or else an empty trie with a random pool. */
static struct fixture *first_fixture(struct kunit *test, const u8 header[HEADER_SIZE])
{
	struct entry *last;

	next_part(header[0]);
	if (header[1] % 8 == 7)
		return fixture_at_boundary(test, nth_param(boundary_gen_params, header[2]), &last);
	return fixture_random(test, nth_param(flavour_gen_params, header[2]), 1 + header[1] / 2);
}

static int next_stored(const void **key, size_t *len, u64 *value, void *arg)
{
	struct entry ***next = arg, *e = *(*next)++;

	if (!e)
		return 0;
	*key = e->key.bytes;
	*len = e->key.len;
	*value = e->value;
	return 1;
}

/* Build the same contents anew. The trie then draws the priorities, which the paper lacks. */
static void rebuild(struct fixture *f)
{
	struct entry **order = must_alloc(f->test, (f->count + 1) * sizeof(*order)), **next = order;
	int err;

	for_each_entry(f, e)
		if (e->stored)
			*next++ = e;
	fixture_destroy(f);

	next = order;
	fault_begin(&f->fault);
	err = rtrie_build(&f->trie, next_stored, &next, NULL);
	fault_end(&f->fault);
	if (err == -ENOMEM && f->fault.fired)
		return;
	KUNIT_ASSERT_EQ(f->test, err, 0);
	f->paper = NULL;
	for (next = order; *next; next++) {
		(*next)->stored = true;
		(*next)->prio = 0;
	}
}

static void swap_contents(struct fixture *a, struct fixture *b)
{
	KUNIT_ASSERT_EQ(a->test, rtrie_swap(&a->trie, &b->trie), 0);
	swap(a->pool, b->pool);
	swap(a->paper, b->paper);
	swap(a->draws, b->draws);
}

/* One update, whose allocations fail half of the time. */
static void update(struct fixture *f, struct fixture *other)
{
	unsigned int what = random_below(f, 16), fault = random_below(f, 32);

	f->fault = fault < 16 ? NO_FAULT : (struct fault){ 1 + fault % 8, fault >= 24 };
	if (what < 5)
		fixture_store(f, random_entry(f), random_prio(f));
	else if (what < 10)
		fixture_delete(f, random_entry(f));
	else if (what < 12)
		fixture_delete_prefix(f, random_probe(f));
	else if (what < 14)
		fixture_fill(f, random_below(f, 101));
	else if (what < 15)
		rebuild(f);
	else
		swap_contents(f, other);
	f->fault = NO_FAULT;
}

/* The next records are updates between a cursor's steps. More would use up its range's probes. */
static void list_among_updates(struct fixture *f, struct fixture *other)
{
	unsigned int updates = random_below(f, 10);
	struct listing listing;

	listing_begin(f, &listing, random_range(f, random_below(f, RTRIE_LIST_COUNT)));
	while (listing_step(f, &listing)) {
		if (updates && next_part(STEP_SIZE)) {
			update(f, other);
			updates--;
		}
	}
}

static void ask_in_batch(struct fixture *f)
{
	unsigned int count = random_below(f, 40);
	struct rtrie_query *queries = must_alloc(f->test, count * sizeof(*queries));

	for (unsigned int i = 0; i < count; i++) {
		struct str key = random_entry(f)->key;

		queries[i] = (struct rtrie_query){ key.bytes, key.len };
	}
	check_batch(f, queries, count);
}

static void step(struct fixture *f, struct fixture *other)
{
	unsigned int what = random_below(f, 16);

	if (what < 9)
		update(f, other);
	else if (what < 12)
		check_search(f, random_probe(f));
	else if (what < 14)
		list_among_updates(f, other);
	else if (what < 15)
		ask_in_batch(f);
	else
		check_tree(f);
}

int fuzz_one(const u8 *data, size_t size)
{
	struct fixture *f, *other;
	struct kunit test = {};

	if (size < HEADER_SIZE)
		return 0;
	input = (struct str){ data + HEADER_SIZE, size - HEADER_SIZE };
	fixture_seed = data[3];
	prandom_seed_state(&current->rnd, ~fixture_seed);
	WARN_ON_ONCE(rtrie_lib_init());

	f = first_fixture(&test, data);
	other = fixture_twin(f);
	if (fixture_seed % 8 == 7) {
		fixture_use_spinlock(f);
		fixture_use_spinlock(other);
	}
	while (next_part(STEP_SIZE))
		step(f, other);
	check_all(f);
	check_all(other);

	kunit_cleanup(&test);
	rtrie_lib_exit();
	return 0;
}
