// SPDX-License-Identifier: GPL-2.0
/* Adding to a table that learns from tasks, softirqs and hard interrupts, on all CPUs. */
#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/sizes.h>

#include "tables.h"
#include "torture.h"

#define TABLE		"torture-learner"
#define KEY_LENGTHS	1400	/* a key is told by its length; some 1,500 adds fill the queue */
#define PATIENCE	(30 * HZ)

struct lesson {
	struct kunit *test;
	const u8 *key;
	atomic_t budget;		/* adds that are yet to be made */
	atomic_t calls[CONTEXTS];
	atomic_t refused;

	/* The empty key is stored in turn by all, each time with a higher value. */
	raw_spinlock_t lock;
	u64 last_stored;
	atomic_t stores_refused;
};

struct teacher {
	struct actor actor;
	struct lesson *lesson;
	unsigned int context;
};

static void store_next(struct lesson *l, struct rtrie *trie)
{
	unsigned long flags;

	raw_spin_lock_irqsave(&l->lock, flags);
	if (rtrie_queue_store(trie, "", 0, l->last_stored + 1))
		atomic_inc(&l->stores_refused);
	else
		l->last_stored++;
	raw_spin_unlock_irqrestore(&l->lock, flags);
}

/* As a BPF program does, this holds the table by RCU alone. */
static void teach(struct actor *a)
{
	struct teacher *t = container_of(a, struct teacher, actor);
	struct lesson *l = t->lesson;
	struct rtrie *trie;

	rcu_read_lock();
	trie = rtrie_table_by_name(TABLE);
	for (int i = 0; trie && i < 8 && atomic_dec_if_positive(&l->budget) >= 0; i++) {
		atomic_inc(&l->calls[t->context]);
		if (rtrie_queue_add(trie, l->key, 1 + draw(&a->rnd, KEY_LENGTHS / 20) * 20, 1))
			atomic_inc(&l->refused);
		if (!draw(&a->rnd, 8))
			store_next(l, trie);
	}
	rcu_read_unlock();
}

static int teach_on_cpu(void *arg)
{
	struct teacher *teachers = arg;

	set_user_nice(current, 5);
	actor_start_timer(&teachers[1].actor, false);
	actor_start_timer(&teachers[2].actor, true);
	while (!kthread_should_stop()) {
		teach(&teachers->actor);
		if (!draw(&teachers->actor.rnd, 8))
			usleep_range(100, 200);
		cond_resched();
	}
	hrtimer_cancel(&teachers[1].actor.timer);
	hrtimer_cancel(&teachers[2].actor.timer);
	return 0;
}

static void stop_task(void *task)
{
	kthread_stop(task);
}

static struct lesson *start_lesson(struct kunit *test, struct task_struct **tasks)
{
	struct lesson *l = must_alloc(test, sizeof(*l));
	unsigned int cpu, i;

	l->test = test;
	l->key = must_alloc(test, KEY_LENGTHS);
	raw_spin_lock_init(&l->lock);
	for_each_online_cpu(cpu) {
		struct teacher *teachers = must_alloc(test, CONTEXTS * sizeof(*teachers));

		for (i = 0; i < CONTEXTS; i++) {
			teachers[i].lesson = l;
			teachers[i].context = i;
			teachers[i].actor.turn = teach;
			prandom_seed_state(&teachers[i].actor.rnd, fixture_seed + cpu * 100 + i);
		}
		tasks[cpu] = kthread_run_on_cpu(teach_on_cpu, teachers, cpu, "rtrie_teacher/%u");
		KUNIT_ASSERT_NOT_ERR_OR_NULL(test, tasks[cpu]);
		KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, stop_task, tasks[cpu]), 0);
	}
	return l;
}

/* The values and what was dropped, without the stores. */
static u64 accounted_for(struct lesson *l, const struct rtrie *trie)
{
	u64 sum = described(trie).dropped - atomic_read(&l->stores_refused), value;

	for (unsigned int len = 1; len < KEY_LENGTHS; len += 20)
		if (!rtrie_lookup(trie, l->key, len, &value))
			sum += value;
	return sum;
}

static bool all_contexts_called(struct lesson *l)
{
	return min3(atomic_read(&l->calls[0]), atomic_read(&l->calls[1]),
		    atomic_read(&l->calls[2])) >= 500;
}

/* In each round nobody else writes, so the worker has to come by itself. */
void torture_learning(struct kunit *test, unsigned int seconds)
{
	struct task_struct **tasks = must_alloc(test, nr_cpu_ids * sizeof(*tasks));
	struct rtrie *trie = new_table_as(test, TABLE, (struct rtrie_table_full){
		.ext.spec = { .flags = RTRIE_TABLE_LEARN, .max_bytes = 3000 },
		.queue_wanted = SZ_1M,
	});
	unsigned long least = jiffies + seconds * HZ, most;
	u64 calls = 0, seen = 0, value;
	unsigned int round, cpu;
	struct lesson *l;

	KUNIT_ASSERT_EQ(test, rtrie_insert(trie, "", 0, 0), 0);
	l = start_lesson(test, tasks);
	for (round = 0; round < 20 || time_before(jiffies, least) || !all_contexts_called(l);
	     round++) {
		unsigned int adds = round % 10 ? 300 : 2500;

		/* With the writer held up, the queue overflows. */
		if (round % 10 == 0)
			mutex_lock(&trie->lock);
		atomic_set(&l->budget, adds);
		calls += adds;
		while (round % 10 == 0 && atomic_read(&l->budget))
			usleep_range(1000, 2000);
		if (round % 10 == 0)
			mutex_unlock(&trie->lock);

		for (most = jiffies + PATIENCE; accounted_for(l, trie) < calls; msleep(20)) {
			KUNIT_ASSERT_TRUE_MSG(test, time_before(jiffies, most), "an add was lost");
			KUNIT_ASSERT_EQ(test, rtrie_lookup(trie, "", 0, &value), 0);
			KUNIT_ASSERT_GE_MSG(test, value, seen, "stores came out of order");
			seen = value;
		}
	}
	for_each_online_cpu(cpu)
		kunit_release_action(test, stop_task, tasks[cpu]);
	catch_up(test, trie);

	kunit_info(test, "note: %d task, %d softirq, %d hardirq adds; %d refused, %llu dropped\n",
		   atomic_read(&l->calls[0]), atomic_read(&l->calls[1]), atomic_read(&l->calls[2]),
		   atomic_read(&l->refused), described(trie).dropped);
	KUNIT_EXPECT_EQ_MSG(test, accounted_for(l, trie), calls, "an add was lost or doubled");
	KUNIT_EXPECT_EQ(test, rtrie_lookup(trie, "", 0, &value), 0);
	KUNIT_EXPECT_EQ_MSG(test, value, l->last_stored, "stores came out of order");
	/* Both a full queue and the cap have been met. */
	KUNIT_EXPECT_GT(test, atomic_read(&l->refused), 0);
	KUNIT_EXPECT_GT(test, described(trie).dropped,
			atomic_read(&l->refused) + atomic_read(&l->stores_refused));
}

/* Tables are swapped, flushed and destroyed with updates in their queues and keys falling due. */
void torture_learning_lifetimes(struct kunit *test, unsigned int seconds)
{
	struct task_struct **tasks = must_alloc(test, nr_cpu_ids * sizeof(*tasks));
	struct rtrie *spare = new_table(test, "torture-spare", 0, 0, 0);
	struct lesson *l = start_lesson(test, tasks);
	unsigned long least = jiffies + seconds * HZ, most;
	unsigned int round, cpu;

	atomic_set(&l->budget, INT_MAX);
	for (round = 0; round < 30 || time_before(jiffies, least); round++) {
		struct rtrie *trie = new_table(test, TABLE, RTRIE_TABLE_LEARN, 0,
					       (1 + round % 7) * NSEC_PER_MSEC);

		usleep_range(round % 5 * 4000, round % 5 * 5000);
		if (round % 3 == 0)
			KUNIT_ASSERT_EQ(test, rtrie_swap(trie, spare), 0);
		if (round % 4 == 0)
			KUNIT_ASSERT_GE(test, rtrie_delete_prefix(trie, "", 0, NULL, NULL), 0);
		kunit_release_action(test, drop_table, trie);
	}
	for_each_online_cpu(cpu)
		kunit_release_action(test, stop_task, tasks[cpu]);

	/* What the spare table was last given expires there. */
	for (most = jiffies + PATIENCE; described(spare).spec.bytes; msleep(20))
		KUNIT_ASSERT_TRUE_MSG(test, time_before(jiffies, most), "a key did not expire");
	KUNIT_EXPECT_GT(test, atomic_read(&l->calls[2]), 0);
}

static void destroy_table(struct work_struct *work)
{
	rtrie_table_destroy(TABLE, NULL);
}

/* This CPU holds the table by RCU alone, from before another destroys it until after. */
void learning_table_that_goes_under_a_caller(struct kunit *test)
{
	static DECLARE_WORK(destruction, destroy_table);
	unsigned long most = jiffies + PATIENCE;
	struct rtrie *trie;
	int err;

	if (num_online_cpus() < 2)
		kunit_skip(test, "needs two CPUs");
	trie = new_table(test, TABLE, RTRIE_TABLE_LEARN, 0, 0);
	kunit_remove_action(test, drop_table, trie);
	rtrie_table_put(trie);

	migrate_disable();
	rcu_read_lock();
	trie = rtrie_table_by_name(TABLE);
	schedule_work_on(cpumask_any_but(cpu_online_mask, smp_processor_id()), &destruction);
	while (work_busy(&destruction) && time_before(jiffies, most))
		cpu_relax();
	err = rtrie_queue_add(trie, "a", 1, 1);
	rcu_read_unlock();
	migrate_enable();
	flush_work(&destruction);
	KUNIT_EXPECT_EQ(test, err, -ENODEV);
}
