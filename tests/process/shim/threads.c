// SPDX-License-Identifier: GPL-2.0
/* RCU on liburcu, and a thread for each task, for each timer and for the workqueue. */
#include <semaphore.h>
#include <stdlib.h>
#include <time.h>

#include "threads.h"

/* The header of liburcu would define the kernel's names a second time. */
#undef rcu_assign_pointer
#include <urcu/urcu-memb.h>

struct task_struct {
	pthread_t thread;
	int (*function)(void *arg);
	void *arg;
	int context;
	u32 seed;
	bool stop;
};

__thread struct task this_task;
__thread int thread_context;
atomic_long_t grace_periods;

static __thread struct task_struct *this_thread;

static struct workqueue_struct {
	struct task_struct *worker;
	struct work_struct *work;
	sem_t queued;
} workqueue;

void rcu_read_lock(void)
{
	preempt_disable();
	urcu_memb_read_lock();
}

void rcu_read_unlock(void)
{
	urcu_memb_read_unlock();
	preempt_enable();
}

void synchronize_rcu(void)
{
	might_sleep();
	urcu_memb_synchronize_rcu();
	atomic_inc(&grace_periods);
}

/*
 * A nap now and then lets the timers have a spinlock. On waking, the thread also preempts
 * another at any instruction, so readers meet writers even with one CPU to share.
 */
void cond_resched(void)
{
	might_sleep();
	if (get_random_u32() % 16 == 0)
		usleep(200);
}

static void *run_thread(void *task)
{
	this_thread = task;
	thread_context = this_thread->context;
	current->atomic = !in_task();
	prandom_seed_state(&current->rnd, this_thread->seed);
	urcu_memb_register_thread();
	this_thread->function(this_thread->arg);
	urcu_memb_unregister_thread();
	return NULL;
}

struct task_struct *start_thread(int (*function)(void *arg), void *arg, int context)
{
	struct task_struct *task = malloc(sizeof(*task));

	*task = (struct task_struct){
		.function = function, .arg = arg, .context = context, .seed = get_random_u32(),
	};
	WARN_ON_ONCE(pthread_create(&task->thread, NULL, run_thread, task));
	return task;
}

bool kthread_should_stop(void)
{
	return READ_ONCE(this_thread->stop);
}

void kthread_stop(struct task_struct *task)
{
	WRITE_ONCE(task->stop, true);
	pthread_join(task->thread, NULL);
	free(task);
}

ktime_t ktime_get(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

static int run_timer(void *arg)
{
	struct hrtimer *timer = arg;

	while (!kthread_should_stop()) {
		usleep(max(timer->expires - ktime_get(), 0));
		timer->function(timer);
	}
	return 0;
}

void hrtimer_start(struct hrtimer *timer, ktime_t delay, enum hrtimer_mode mode)
{
	timer->expires = ktime_get() + delay;
	timer->task = start_thread(run_timer, timer, mode);
}

/* To be woken with no work pending is the sign to end. */
static int run_worker(void *arg)
{
	struct workqueue_struct *queue = arg;

	while (!sem_wait(&queue->queued) && queue->work && xchg(&queue->work->pending, false))
		queue->work->func(queue->work);
	return 0;
}

/* The thread that loads the module goes on to read. */
struct workqueue_struct *start_workqueue(void)
{
	urcu_memb_register_thread();
	sem_init(&workqueue.queued, 0, 0);
	workqueue.worker = start_thread(run_worker, &workqueue, 0);
	return &workqueue;
}

void queue_work(struct workqueue_struct *queue, struct work_struct *work)
{
	if (xchg(&work->pending, true))
		return;
	WRITE_ONCE(queue->work, work);
	sem_post(&queue->queued);
}

void wait_for_worker(void)
{
	might_sleep();
	usleep(100);
}

void destroy_workqueue(struct workqueue_struct *queue)
{
	sem_post(&queue->queued);
	kthread_stop(queue->worker);
}
