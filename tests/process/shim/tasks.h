/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Tasks, locks, RCU and the workqueue. A program takes the functions from one of two
 * files: alone.c has one thread and repeats itself exactly, and threads.c has many.
 */
#ifndef SHIM_TASKS_H
#define SHIM_TASKS_H

#include <pthread.h>

struct task {
	unsigned int fail_nth;
	bool make_it_fail;
	unsigned int atomic;	/* how many reasons it has not to sleep */
	struct rnd_state rnd;
};

extern __thread struct task this_task;

#define current				(&this_task)
#define fatal_signal_pending(task)	false
#define preempt_disable()		(current->atomic++)
#define preempt_enable()		(current->atomic--)
#define might_sleep()			assert(!current->atomic)

void cond_resched(void);

struct mutex {
	pthread_mutex_t mutex;
};

struct lock_class_key {};

#define __MUTEX_INITIALIZER(name)		{ PTHREAD_MUTEX_INITIALIZER }
#define DEFINE_MUTEX(name)			struct mutex name = __MUTEX_INITIALIZER(name)
#define __mutex_init(lock, name, class)		pthread_mutex_init(&(lock)->mutex, NULL)
#define mutex_lock_nested(lock, subclass)	mutex_lock(lock)
#define mutex_lock_killable_nested(lock, sub)	mutex_lock(lock)
#define mutex_lock_nest_lock(lock, outer)	mutex_lock(lock)
#define mutex_unlock(lock)			pthread_mutex_unlock(&(lock)->mutex)
#define lockdep_is_held(lock)			true
#define lockdep_assert(condition)		do { } while (0)
#define SINGLE_DEPTH_NESTING			1

static inline int mutex_lock(struct mutex *lock)
{
	might_sleep();
	return pthread_mutex_lock(&lock->mutex);
}

void rcu_read_lock(void);
void rcu_read_unlock(void);
void synchronize_rcu(void);

/* How many calls of synchronize_rcu() have returned. */
extern atomic_long_t grace_periods;

/* There is one workqueue, for one piece of work. */
struct work_struct {
	void (*func)(struct work_struct *work);
	bool pending;
};

#define DECLARE_WORK(name, function)	struct work_struct name = { function }
#define work_pending(work)		READ_ONCE((work)->pending)
#define alloc_workqueue(...)		start_workqueue()
#define wait_var_event(var, condition)	({ while (!(condition)) wait_for_worker(); })
#define flush_work(work)		wait_var_event(work, !work_pending(work))
#define wake_up_var(var)		((void)(var))

struct workqueue_struct *start_workqueue(void);
void queue_work(struct workqueue_struct *queue, struct work_struct *work);
void wait_for_worker(void);
void destroy_workqueue(struct workqueue_struct *queue);

#endif /* SHIM_TASKS_H */
