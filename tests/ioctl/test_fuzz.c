// SPDX-License-Identifier: GPL-2.0
/*
 * A seeded fuzzer. Several descriptors move between named, private and
 * destroyed tables, and send valid and flawed requests; a model of all the
 * tables predicts each answer. Where the kernel can, it also fails some calls.
 */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "groups.h"
#include "inject.h"
#include "request.h"
#include "timed.h"
#include "twin.h"

#define DESCRIPTORS	3
#define ROUND_STEPS	1000

struct table {
	struct model model;
	struct rtrie_table_spec spec;	/* but for @keys and @bytes */
	__u64 generation;		/* when it was last asked */
	__u64 contents;			/* a sum of its values then */
	unsigned int holders;		/* descriptors, and its name */
};

/* In order. The first is never destroyed. */
static const char * const names[] = { RTRIE_DEFAULT_TABLE, "fresh", "main", "spare" };

static struct table *named[ARRAY_SIZE(names)];
static struct twin twins[DESCRIPTORS];
static __u64 last_id;
static bool injecting;

static struct table *table_of(const struct twin *twin)
{
	return (void *)twin->model - offsetof(struct table, model);
}

static struct table *table_new(struct rtrie_table_spec spec)
{
	struct table *table = calloc(1, sizeof(*table));

	CHECK(table);
	table->model.kind = spec.kind;
	table->spec = spec;
	return table;
}

static struct table *hold(struct table *table)
{
	table->holders++;
	return table;
}

static void release(struct table *table)
{
	if (--table->holders)
		return;
	model_flush(&table->model);
	free(table);
}

static void move_to(struct twin *twin, struct table *table)
{
	hold(table);
	if (twin->model)
		release(table_of(twin));
	twin->model = &table->model;
}

/* A name, perhaps the empty one, and the table that it stands for, if any. */
struct choice {
	const char *name;
	struct table *table;
	struct table **slot;
};

static struct choice choose_named(void)
{
	unsigned int i = random_below(ARRAY_SIZE(names));

	return (struct choice){ names[i], named[i], &named[i] };
}

static struct choice choose(const struct twin *twin)
{
	return one_in(3) ? (struct choice){ "", table_of(twin), NULL } : choose_named();
}

/* Whether the model has to follow a call that returned @ret. */
static bool succeeded(int ret, int want)
{
	if (!inject_explains(ret))
		CHECK_EQ(ret, want);
	return !ret;
}

static struct rtrie_table_spec random_spec(const char *name)
{
	struct rtrie_table_spec spec = spec_of(name);

	spec.kind = random_below(KINDS);
	spec.flags = one_in(4) ? RTRIE_TABLE_PUBLIC : 0;

	/*
	 * No cap is ever reached: the model does not know the size of nodes.
	 * None is beyond an unsigned long, to which a 32-bit kernel would lower it.
	 */
	spec.max_bytes = one_in(2) ? 0 : (unsigned long)random_u64() | 1 << 30;
	return spec;
}

static void create(struct twin *twin)
{
	struct choice choice = choose(twin);
	struct rtrie_table_spec spec = random_spec(choice.name);
	int want = choice.slot ? (choice.table ? -EEXIST : 0) : (spec.flags ? -EINVAL : 0);

	if (!succeeded(dev_call(twin->fd, RTRIE_IOC_CREATE, &spec), want))
		return;
	if (choice.slot) {
		spec.id = describe(twin->fd, "").id;
		CHECK(spec.id > last_id);
		last_id = spec.id;
	}
	move_to(twin, table_new(spec));
	if (choice.slot)
		*choice.slot = hold(table_of(twin));
}

static void destroy(struct twin *twin)
{
	struct choice choice = choose_named();
	int want = choice.slot == named ? -EBUSY : choice.table ? 0 : -ENOENT;

	if (!succeeded(dev_on_name(twin->fd, RTRIE_IOC_DESTROY, choice.name), want))
		return;
	choice.table->spec.flags |= RTRIE_TABLE_DESTROYED;
	release(choice.table);
	*choice.slot = NULL;
}

static void attach(struct twin *twin)
{
	struct choice choice = choose_named();

	if (succeeded(dev_on_name(twin->fd, RTRIE_IOC_ATTACH, choice.name),
		      choice.table ? 0 : -ENOENT))
		move_to(twin, choice.table);
}

static void swap_models(struct table *a, struct table *b)
{
	struct model model = a->model;

	a->model = b->model;
	b->model = model;
}

static void swap(struct twin *twin)
{
	struct choice a = choose(twin), b = choose(twin);
	int want = -ENOENT;

	if (a.table && b.table)
		want = a.table->spec.kind == b.table->spec.kind ? 0 : -EINVAL;
	if (succeeded(dev_swap(twin->fd, a.name, b.name), want))
		swap_models(a.table, b.table);
}

/* Pair the four names in some order. Each pair may bring options, and so make its second table. */
static void swap_many(struct twin *twin)
{
	unsigned int count = 1 + random_below(2), first = random_below(4), step = one_in(2) ? 1 : 3;
	struct rtrie_swap_pair pairs[2] = {};
	struct table **a[2], **b[2];
	bool absent = false, unlike = false;

	for (unsigned int i = 0; i < count; i++) {
		unsigned int x = (first + 2 * i * step) % 4, y = (x + step) % 4;
		struct rtrie_table_spec wanted = random_spec("");

		a[i] = &named[x];
		b[i] = &named[y];
		memcpy(pairs[i].a, names[x], strlen(names[x]));
		memcpy(pairs[i].b, names[y], strlen(names[y]));
		if (one_in(2)) {
			pairs[i].flags = RTRIE_SWAP_OPTIONS;
			pairs[i].table_flags = wanted.flags;
			pairs[i].max_bytes = wanted.max_bytes;
		}
		absent |= !*a[i] || (!*b[i] && !pairs[i].flags);
		unlike |= *a[i] && *b[i] && (*a[i])->spec.kind != (*b[i])->spec.kind;
	}
	if (!succeeded(dev_swap_many(twin->fd, pairs, count), absent ? -ENOENT : -EINVAL * unlike))
		return;

	for (unsigned int i = 0; i < count; i++) {
		if (!*b[i]) {
			struct rtrie_table_spec spec = spec_of(pairs[i].b);

			spec.kind = (*a[i])->spec.kind;
			spec.id = describe(twin->fd, spec.name).id;
			CHECK(spec.id > last_id);
			last_id = spec.id;
			*b[i] = hold(table_new(spec));
		}
		if (pairs[i].flags) {
			(*b[i])->spec.flags = pairs[i].table_flags;
			(*b[i])->spec.max_bytes = pairs[i].max_bytes;
		}
		swap_models(*a[i], *b[i]);
	}
}

/* A generation never falls, and does not stay while the contents change. */
static void check_generation(struct twin *twin)
{
	__u64 generation = generation_of(twin->fd), contents = 0;
	struct table *table = table_of(twin);

	for (size_t i = 0; i < table->model.count; i++)
		contents += table->model.entries[i].value;
	CHECK(generation >= table->generation + (contents != table->contents));
	CHECK_OK(dev_call(twin->fd, RTRIE_IOC_SYNC, NULL));
	CHECK_EQ(generation_of(twin->fd), generation);
	table->generation = generation;
	table->contents = contents;
}

static void configure(struct twin *twin)
{
	struct choice choice = choose(twin);
	struct rtrie_table_spec spec = random_spec(choice.name), *model;
	int want = -ENOENT;

	if (choice.table)
		want = spec.flags && !choice.table->spec.id ? -EINVAL : 0;
	if (!succeeded(dev_call(twin->fd, RTRIE_IOC_CONFIGURE, &spec), want))
		return;
	model = &choice.table->spec;
	model->flags = (model->flags & RTRIE_TABLE_DESTROYED) | spec.flags;
	model->max_bytes = spec.max_bytes;
}

static void expect_spec(int fd, unsigned int number, const char *name, const struct table *table)
{
	struct rtrie_table_spec spec = spec_of(name);

	if (!succeeded(dev_call(fd, number, &spec), table ? 0 : -ENOENT))
		return;
	CHECK(!memcmp(&spec, &table->spec, offsetof(struct rtrie_table_spec, keys)));
	CHECK_EQ(spec.keys, table->model.count);
}

static void describe_one(struct twin *twin)
{
	struct choice choice = choose(twin);

	expect_spec(twin->fd, RTRIE_IOC_DESCRIBE, choice.name, choice.table);
}

static void describe_next(struct twin *twin)
{
	const char *name = choose(twin).name;
	struct table *next = NULL;

	for (size_t i = 0; !next && i < ARRAY_SIZE(names); i++)
		next = strcmp(names[i], name) > 0 ? named[i] : NULL;
	expect_spec(twin->fd, RTRIE_IOC_NEXT, name, next);
}

static void reopen(struct twin *twin)
{
	if (twin->model)
		close(twin->fd);
	twin->fd = dev_open(O_RDWR);
	move_to(twin, named[0]);
}

static const struct command *random_command(void)
{
	size_t count = 0;

	for_each_command(command)
		count++;
	return &commands[random_below(count)];
}

static void send_flaw(struct twin *twin)
{
	unsigned int number = random_command()->number, choice = random_below(8);

	/* So that a listing has something to write to a bad buffer. */
	CHECK_OK(twin_insert(twin, KEY("key"), 0));
	if (choice == 0)
		send_size_flaw(twin->fd, number);
	else if (choice == 1)
		send_number_flaw(twin->fd, number);
	else if (choice == 2)
		send_address_flaw(twin->fd, number);
	else
		send_field_flaw(twin->fd, random_below(field_flaw_count));
}

static __u64 wild_word(void *edge)
{
	static const __u32 numbers[] = {
		0, 0, 1, 1, 2, 3, 4, 7, 8, 32, 40, 63,
		RTRIE_KEY_MAX, RTRIE_KEY_MAX + 1, INT_MAX, ~0U,
	};
	__u64 low = numbers[random_below(ARRAY_SIZE(numbers))];

	if (one_in(3))
		return one_in(4) ? bad_address() : ADDRESS(edge - random_below(2 * PAGE));
	return one_in(2) ? low : low | (__u64)numbers[random_below(ARRAY_SIZE(numbers))] << 32;
}

/*
 * Requests with several wild fields at once, whose answers the model cannot
 * predict. They go to a table of their own, which has to stay sound. The only
 * writable addresses that they can name are those below @edge.
 */
static void send_wild(struct twin *unused)
{
	static void *edge;
	static int fd;
	unsigned int number = random_command()->number;
	union request request = valid_request(number);
	__u64 *words = (__u64 *)&request;
	struct rtrie_verify verify;
	int ret;

	if (!edge) {
		edge = page_edge();
		fd = new_table("", RTRIE_KIND_PATH);
	}
	if (_IOC_NR(number) >= _IOC_NR(RTRIE_IOC_CREATE) || !_IOC_SIZE(number))
		return;
	for (int i = 0; i < 16; i++) {
		__u64 *word = (__u64 *)edge - 1 - random_below(2 * PAGE / sizeof(*word));

		*word = wild_word(edge);
	}
	if (number == RTRIE_IOC_BATCH)
		request.batch.items = ADDRESS(edge - 8 * random_below(PAGE / 4));
	if (number == RTRIE_IOC_LIST)
		request.list.buf = ADDRESS(edge - PAGE);
	if (number == RTRIE_IOC_COVERING)
		request.covering.covers = ADDRESS(edge - PAGE);
	if (number == RTRIE_IOC_SHAPE)
		request.shape.buf = ADDRESS(edge - 2 * PAGE);
	for (unsigned int n = 1 + random_below(3); n; n--) {
		__u64 *word = &words[random_below(_IOC_SIZE(number) / sizeof(*word))];

		*word = wild_word(edge);
	}

	ret = send_request(fd, number, &request);
	CHECK(ret >= 0 || ret == -EINVAL || ret == -EFAULT || ret == -E2BIG || ret == -ENOENT ||
	      ret == -EEXIST || ret == -ENOBUFS || ret == -EAGAIN || ret == -ENOTEMPTY ||
	      ret == -EILSEQ);
	/* A wild timeout may end at any moment, and two counts would then differ. */
	if (describe_ext(fd).deadlines) {
		CHECK_OK(dev_call(fd, RTRIE_IOC_VERIFY, &verify));
		CHECK_EQ(verify.faults, 0);
		CHECK_OK(dev_call(fd, RTRIE_IOC_FLUSH, NULL));
	}
	CHECK_EQ(verified_keys(fd), count_of(fd, KEY("")));
}

static void check_table(struct twin *twin)
{
	twin_check(twin);
	twin_check_shape(twin);
}

static void grow(struct twin *twin)
{
	twin_fill(twin, 1 << random_below(9));
}

static const struct action {
	const char *name;
	void (*run)(struct twin *twin);
	unsigned int weight;	/* in thousandths */
	bool may_inject;
} actions[] = {
	{ "query", twin_random_query, 280, true },
	{ "generation", check_generation, 35, false },
	{ "update", twin_random_update, 330, true },
	{ "flaw", send_flaw, 120, false },
	{ "wild", send_wild, 100, false },
	{ "create", create, 15, true },
	{ "destroy", destroy, 8, true },
	{ "attach", attach, 15, true },
	{ "swap", swap, 15, true },
	{ "swap many", swap_many, 15, true },
	{ "configure", configure, 10, true },
	{ "describe", describe_one, 15, true },
	{ "next", describe_next, 15, true },
	{ "flush", twin_flush, 2, true },
	{ "reopen", reopen, 3, false },
	{ "grow", grow, 10, false },
	{ "check", check_table, 12, false },
};

static void take_step(unsigned int step)
{
	struct twin *twin = &twins[random_below(DESCRIPTORS)];
	const struct action *action = actions;
	unsigned int nth = 1 + random_below(10);

	for (unsigned int ticket = random_below(1000); ticket >= action->weight; action++)
		ticket -= action->weight;
	doing("step %u, %s", step, action->name);
	if (one_in(5) && injecting && action->may_inject)
		inject_next(nth);
	action->run(twin);
}

/* In a process of its own, so that the seed alone repeats it. */
static void fuzz_round(void *unused)
{
	random_seed(options.seed);
	injecting = inject_available();
	destroy_all_tables();
	named[0] = hold(table_new(describe(dev_open(O_RDONLY), "")));
	for (int i = 0; i < DESCRIPTORS; i++)
		reopen(&twins[i]);

	for (unsigned int step = 0; step < ROUND_STEPS; step++)
		take_step(step);
	for (int i = 0; i < DESCRIPTORS; i++)
		check_table(&twins[i]);
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		if (!named[i])
			continue;
		CHECK_OK(dev_on_name(twins->fd, RTRIE_IOC_ATTACH, names[i]));
		move_to(twins, named[i]);
		check_table(twins);
	}
}

static void random_calls_agree_with_the_model(void)
{
	time_t end = time(NULL) + options.seconds;
	unsigned int done = 0;

	do {
		join(spawn(fuzz_round, NULL));
		options.seed++;
		done++;
	} while (options.seconds ? time(NULL) < end : done < rounds(8));
	printf("# %u steps, seeds %llu to %llu\n", done * ROUND_STEPS, options.seed - done,
	       options.seed - 1);
}

const struct test fuzz_tests[] = {
	TEST(random_calls_agree_with_the_model),
	{}
};
