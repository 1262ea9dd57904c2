// SPDX-License-Identifier: GPL-2.0
/* The torture's cases: casting the keys, running the threads, and judging the run. */
#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/moduleparam.h>

#include "keys.h"
#include "torture.h"

#define KEYS		200
#define WRITERS		2
#define READERS		2

/* Within the limits of KUnit and of the hung task detector. */
#define SECONDS_MAX	100

/* What churn_tables() in guest.sh goes by. */
#define TABLE		"torture"
#define STABLE_TABLE	"torture-stable"
#define GO_KEY		"torture"

static unsigned int seconds = 2;
module_param(seconds, uint, 0444);
MODULE_PARM_DESC(seconds, "Least duration of each torture case, up to 100 (default: 2)");

/* A case lasts until it has done this much, however slow the machine is. */
static const struct {
	const char *name;
	int least;
} tallies[TALLIES] = {
	[TALLY_PROCESS_LISTINGS] = { "process listings", 20 },
	[TALLY_SOFTIRQ_LISTINGS] = { "softirq listings", 20 },
	[TALLY_HARDIRQ_LISTINGS] = { "hardirq listings", 20 },
	[TALLY_SEARCHES] = { "searches", 20000 },
	[TALLY_UPDATES] = { "updates", 2000 },
	[TALLY_SOFTIRQ_UPDATES] = { "softirq updates", 500 },
	[TALLY_HARDIRQ_UPDATES] = { "hardirq updates", 500 },
	[TALLY_COUNTS] = { "counts", 200 },
	[TALLY_PREFIX_DELETES] = { "prefix deletes", 10 },
	[TALLY_FAULTS] = { "faults", 200 },
	[TALLY_SWAPS] = { "swaps", 10 },
	[TALLY_RELOADS] = { "reloads", 2 },
	[TALLY_TABLES_OUTLIVED] = { "tables outlived", 2 * (READERS + WRITERS) },
};

struct worker {
	struct torture *t;
	unsigned int id;
	struct actor actors[CONTEXTS];
	struct task_struct *task;
};

static unsigned int covered_by(const struct fixture *f, const struct entry *rule)
{
	unsigned int count = 0;

	for_each_entry(f, e)
		count += kind_covers(f->kind, rule->key, e->key);
	return count;
}

/* Small subtrees are left without stable keys, for prefix deletes to take. Are there any? */
static bool choose_stable_keys(struct torture *t)
{
	struct fixture *f = t->f;
	unsigned int pruned = 0, i;
	struct entry **rule;

	for (i = 1; i < f->count; i++)
		t->roles[i].stable = !random_below(f, 2);
	for (rule = shuffled_entries(f); *rule && pruned < f->count / 4; rule++) {
		unsigned int size = covered_by(f, *rule);

		if (size < 3 || size > f->count / 8)
			continue;
		for (i = 0; i < f->count; i++)
			t->roles[i].stable &= !kind_covers(f->kind, (*rule)->key, f->pool[i].key);
		pruned += size;
	}
	return pruned;
}

static void cast_roles(struct torture *t)
{
	struct fixture *f = t->f;
	unsigned int i, j;

	for (i = 0; i < f->count; i++) {
		struct role *role = &t->roles[i];

		if (role->stable) {
			t->before_marker = t->marker;
			t->marker = i;
		}
		role->prunable = covered_by(f, &f->pool[i]) > 1;
		role->floor = -ENOENT;
		for (j = 0; j < f->count; j++) {
			if (!t->roles[j].stable)
				continue;
			role->prunable &= !kind_covers(f->kind, f->pool[i].key, f->pool[j].key);
			if (kind_covers(f->kind, f->pool[j].key, f->pool[i].key))
				role->floor = max_t(int, role->floor, f->pool[j].key.len);
		}
	}
}

static const struct flavour short_keys[] = {
	{ "bytes", RTRIE_KIND_BYTES, "abcdefghijklmnop", 40, 2, 50 },
	{ "paths", RTRIE_KIND_PATH, "//////.0abcd", 40, 1, 20 },
	{ "names", RTRIE_KIND_DOMAIN, "......-abcde", 40, 1, 20 },
};

/* A few of these fill a block, so blocks split and merge, and branches reuse their slots. */
static const struct flavour long_keys = { "long", RTRIE_KIND_BYTES, NULL, 1200, 9, 50 };

/* Many of these are too long for a block, so even small prefix deletes cut off branches. */
static const struct flavour huge_keys = { "huge", RTRIE_KIND_BYTES, "abcd", 4000, 13, 30 };

static struct torture *torture_new(struct kunit *test, const struct flavour *flavour)
{
	struct torture *t = must_alloc(test, sizeof(*t));
	unsigned int keys = KEYS;

	do {
		t->f = fixture_random(test, flavour, keys);
		t->roles = must_alloc(test, t->f->count * sizeof(*t->roles));
		keys += KEYS / 4;
	} while (!choose_stable_keys(t));
	cast_roles(t);
	t->counter = t->before_marker;
	return t;
}

static bool should_stop(const struct torture *t)
{
	return kthread_should_stop() || atomic_read(&t->failed);
}

/* Work on @trie until the end, or for a while beyond the destruction of its table. */
static void work_on(struct worker *w, struct rtrie *trie)
{
	struct torture *t = w->t;
	unsigned int contexts = w->id < READERS || t->locks ? CONTEXTS : 1, last_turns = 30, i;

	for (i = 0; i < contexts; i++) {
		w->actors[i].trie = trie;
		w->actors[i].listing = false;
		if (i)
			actor_start_timer(&w->actors[i], i == CONTEXTS - 1);
	}
	while (last_turns && !should_stop(t)) {
		w->actors->turn(w->actors);
		if (IS_ENABLED(CONFIG_RTRIE_DEV) && t->table && !rtrie_table_id(trie) &&
		    !--last_turns)
			tally(t, TALLY_TABLES_OUTLIVED);
		cond_resched();
	}
	while (--contexts)
		hrtimer_cancel(&w->actors[contexts].timer);
}

/* A table is empty when it is made, and gets all of the stable keys by one swap. */
static void work_on_table(struct worker *w)
{
	struct str marker = w->t->f->pool[w->t->marker].key;
	struct rtrie *trie = rtrie_table_get(w->t->table);

	if (trie && !rtrie_lookup(trie, marker.bytes, marker.len, NULL))
		work_on(w, trie);
	else
		usleep_range(1000, 2000);
	/* This is often the last reference. */
	local_irq_disable();
	rtrie_table_put(trie);
	local_irq_enable();
}

static int work(void *arg)
{
	struct worker *w = arg;
	struct torture *t = w->t;

	/* The test's own thread and user space go first. */
	set_user_nice(current, t->table ? 10 : 5);
	while (!kthread_should_stop()) {
		if (atomic_read(&t->failed)) {
			msleep(20);
		} else if (IS_ENABLED(CONFIG_RTRIE_DEV) && t->table) {
			work_on_table(w);
		} else if (w->id < READERS + WRITERS) {
			work_on(w, t->tries[w->id % 2]);
		} else {
			swapper_turn(t, &w->actors->rnd);
			msleep(20);
		}
	}
	return 0;
}

static void stop_worker(void *arg)
{
	struct worker *w = arg;

	kthread_stop(w->task);
}

/*
 * Each CPU has a reader, whose timers interrupt whatever runs there. Writers
 * roam, so they meet readers of their trie both on their own CPU and on another.
 */
static struct worker *start_worker(struct torture *t, unsigned int id)
{
	struct kunit *test = t->f->test;
	struct worker *w = must_alloc(test, sizeof(*w));
	unsigned int i;

	w->t = t;
	w->id = id;
	for (i = 0; i < CONTEXTS; i++) {
		struct actor *a = &w->actors[i];

		a->t = t;
		a->turn = id < READERS ? reader_turn : writer_turn;
		a->next_key = must_alloc(test, t->f->probe_size);
		prandom_seed_state(&a->rnd, prandom_u32_state(&t->f->rnd));
	}

	w->task = kthread_create(work, w, "rtrie_torture/%u", id);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, w->task);
	if (id < READERS)
		kthread_bind(w->task, cpumask_local_spread(id, NUMA_NO_NODE));
	wake_up_process(w->task);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, stop_worker, w), 0);
	return w;
}

static bool has_swapper(const struct torture *t)
{
	return !t->table && !t->locks;
}

/* What the case has yet to do enough of, or NULL. */
static const char *shortfall(struct torture *t)
{
	unsigned long idle = t->table ? 0 : BIT(TALLY_TABLES_OUTLIVED);
	enum tally i;

	if (!has_swapper(t))
		idle |= BIT(TALLY_SWAPS) | BIT(TALLY_RELOADS);
	if (t->locks)
		idle |= BIT(TALLY_COUNTS);
	else
		idle |= BIT(TALLY_SOFTIRQ_UPDATES) | BIT(TALLY_HARDIRQ_UPDATES);
	if (!t->failing)
		idle |= BIT(TALLY_FAULTS);
	for (i = 0; i < TALLIES; i++)
		if (!(idle & BIT(i)) && atomic_read(&t->tallies[i]) < tallies[i].least)
			return tallies[i].name;
	return NULL;
}

static void report(struct torture *t)
{
	struct kunit *test = t->f->test;
	char line[320];
	size_t len = 0;
	enum tally i;

	for (i = 0; i < TALLIES; i++)
		len += scnprintf(line + len, sizeof(line) - len, "%s %d %s", i ? "," : "",
				 atomic_read(&t->tallies[i]), tallies[i].name);
	kunit_info(test, "note:%s\n", line);
	if (atomic_read(&t->failed))
		KUNIT_FAIL(test, "%s", t->failure);
	else if (shortfall(t))
		KUNIT_FAIL(test, "too few %s in %d s", shortfall(t), SECONDS_MAX);
}

static void run(struct torture *t)
{
	unsigned long least = jiffies + seconds * HZ, most = jiffies + SECONDS_MAX * HZ;
	unsigned int count = READERS + WRITERS + has_swapper(t), id;
	struct worker *workers[READERS + WRITERS + 1];

	for (id = 0; id < count; id++)
		workers[id] = start_worker(t, id);
	while (!atomic_read(&t->failed) && time_before(jiffies, most) &&
	       (time_before(jiffies, least) || shortfall(t)))
		msleep(50);
	while (id--)
		kunit_release_action(t->f->test, stop_worker, workers[id]);
	report(t);
}

static struct torture *torture_of_tries(struct kunit *test, const struct flavour *flavour,
					bool failing)
{
	struct torture *t = torture_new(test, flavour);
	unsigned int i;

	t->failing = failing;
	t->tries[0] = &t->f->trie;
	t->tries[1] = &fixture_new(test, flavour->kind, 0)->trie;
	for (i = 0; i < 2; i++)
		torture_plant(t, t->tries[i], i);
	return t;
}

static void run_and_verify(struct torture *t)
{
	struct kunit *test = t->f->test;
	struct rtrie_verify verdict;
	u16 counts = 0;
	unsigned int i;

	run(t);
	for (i = 0; i < 2; i++) {
		KUNIT_ASSERT_EQ(test, rtrie_verify(t->tries[i], &verdict), 0);
		KUNIT_EXPECT_EQ(test, verdict.faults, 0);
		counts += torture_count(t, t->tries[i]);
	}
	KUNIT_EXPECT_EQ_MSG(test, (u16)(counts + t->counts_destroyed),
			    (u16)atomic_read(&t->tallies[TALLY_COUNTS]), "cmpxchg lost a count");
}

static void torture_tries(struct kunit *test, const struct flavour *flavour, bool failing)
{
	run_and_verify(torture_of_tries(test, flavour, failing));
}

static void bytes(struct kunit *test)
{
	torture_tries(test, &short_keys[RTRIE_KIND_BYTES], false);
}

static void paths(struct kunit *test)
{
	torture_tries(test, &short_keys[RTRIE_KIND_PATH], false);
}

static void names(struct kunit *test)
{
	torture_tries(test, &short_keys[RTRIE_KIND_DOMAIN], false);
}

static void bytes_with_failing_allocations(struct kunit *test)
{
	need_failslab(test);
	torture_tries(test, &short_keys[RTRIE_KIND_BYTES], true);
}

static void paths_with_failing_allocations(struct kunit *test)
{
	need_failslab(test);
	torture_tries(test, &short_keys[RTRIE_KIND_PATH], true);
}

static void blocks(struct kunit *test)
{
	torture_tries(test, &long_keys, false);
}

static void branches(struct kunit *test)
{
	torture_tries(test, &huge_keys, false);
}

static void blocks_with_failing_allocations(struct kunit *test)
{
	need_failslab(test);
	torture_tries(test, &long_keys, true);
}

static void torture_locked(struct kunit *test, const struct flavour *flavour, bool failing)
{
	struct torture *t = torture_of_tries(test, flavour, failing);
	unsigned int i;

	t->locks = must_alloc(test, 2 * sizeof(*t->locks));
	for (i = 0; i < 2; i++) {
		spin_lock_init(&t->locks[i]);
		rtrie_set_external_lock(t->tries[i], &t->locks[i]);
	}
	if (failing)
		fail_atomic_allocations(test, 40);
	run_and_verify(t);
}

static void writers_in_interrupts(struct kunit *test)
{
	torture_locked(test, &short_keys[RTRIE_KIND_DOMAIN], false);
}

static void writers_in_interrupts_with_failing_allocations(struct kunit *test)
{
	torture_locked(test, &long_keys, true);
}

#if IS_ENABLED(CONFIG_RTRIE_DEV)
static void learning(struct kunit *test)
{
	torture_learning(test, seconds);
}

static void learning_tables_that_come_and_go(struct kunit *test)
{
	torture_learning_lifetimes(test, seconds);
}

static void put_table(void *trie)
{
	rtrie_table_put(trie);
}

static struct rtrie *get_table(struct kunit *test, const char *name)
{
	struct rtrie *trie = rtrie_table_get(name);

	if (!trie)
		kunit_skip(test, "needs churn_tables from tests/kunit/guest.sh");
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, put_table, trie), 0);
	return trie;
}

/* User space makes, loads, swaps and destroys TABLE while GO_KEY is in the default table. */
static void tables_that_come_and_go(struct kunit *test)
{
	struct rtrie *signals = get_table(test, RTRIE_DEFAULT_TABLE);
	struct torture *t = torture_new(test, &short_keys[RTRIE_KIND_BYTES]);

	t->table = TABLE;
	torture_plant(t, get_table(test, STABLE_TABLE), 0);
	KUNIT_ASSERT_EQ(test, rtrie_insert(signals, GO_KEY, strlen(GO_KEY), 0), 0);
	run(t);
	rtrie_delete(signals, GO_KEY, strlen(GO_KEY), NULL);
}
#endif

/* Each reader has a CPU of its own. */
static int torture_init(struct kunit *test)
{
	if (num_online_cpus() < READERS)
		kunit_skip(test, "needs two CPUs");
	return 0;
}

static struct kunit_case torture_cases[] = {
#if IS_ENABLED(CONFIG_RTRIE_DEV)
	KUNIT_CASE(tables_that_come_and_go),
	KUNIT_CASE(learning),
	KUNIT_CASE(learning_tables_that_come_and_go),
	KUNIT_CASE(learning_table_that_goes_under_a_caller),
#endif
	KUNIT_CASE(bytes),
	KUNIT_CASE(paths),
	KUNIT_CASE(names),
	KUNIT_CASE(blocks),
	KUNIT_CASE(branches),
	KUNIT_CASE(bytes_with_failing_allocations),
	KUNIT_CASE(paths_with_failing_allocations),
	KUNIT_CASE(blocks_with_failing_allocations),
	KUNIT_CASE(writers_in_interrupts),
	KUNIT_CASE(writers_in_interrupts_with_failing_allocations),
	{}
};

static struct kunit_suite torture_suite = {
	.name = "rtrie_torture",
	.init = torture_init,
	.test_cases = torture_cases,
	.attr = { .speed = KUNIT_SPEED_VERY_SLOW },
};

kunit_test_suite(torture_suite);
