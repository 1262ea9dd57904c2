/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel threads, timers and clocks of the torture. A timer's interrupt is a thread too. */
#ifndef SHIM_THREADS_H
#define SHIM_THREADS_H

#include <unistd.h>

struct task_struct *start_thread(int (*function)(void *arg), void *arg, int context);
void kthread_stop(struct task_struct *task);
bool kthread_should_stop(void);

#define kthread_create(function, arg, ...)	start_thread(function, arg, 0)
#define wake_up_process(task)			((void)(task))
#define kthread_bind(task, cpu)			((void)(task))
#define set_user_nice(task, nice)		((void)(task))
#define local_irq_disable			preempt_disable
#define local_irq_enable			preempt_enable
#define num_online_cpus()			2
#define msleep(ms)				usleep((ms) * 1000)
#define usleep_range(least, most)		usleep(least)

enum hrtimer_mode { HRTIMER_MODE_REL_PINNED_SOFT = 1, HRTIMER_MODE_REL_PINNED_HARD };
enum hrtimer_restart { HRTIMER_RESTART };

/* The mode of the timer that this thread serves, or 0. */
extern __thread int thread_context;

#define in_task()	(!thread_context)
#define in_hardirq()	(thread_context == HRTIMER_MODE_REL_PINNED_HARD)

/* These times are in microseconds. They only space out a timer's turns. */
typedef s64 ktime_t;

struct hrtimer {
	enum hrtimer_restart (*function)(struct hrtimer *timer);
	ktime_t expires;
	struct task_struct *task;
};

ktime_t ktime_get(void);
void hrtimer_start(struct hrtimer *timer, ktime_t delay, enum hrtimer_mode mode);

#define ktime_add_us(time, us)			((time) + (us))
#define hrtimer_init(timer, clock, mode)	((void)(timer))
#define hrtimer_set_expires(timer, time)	((timer)->expires = (time))
#define hrtimer_cancel(timer)			kthread_stop((timer)->task)

/*
 * A case ends when it has lasted two "seconds" and has met its tallies. Here work moves that
 * clock, and it stops short of the case's time limit, so no result depends on speed.
 */
#define HZ			5000UL
#define jiffies			min_t(unsigned long, atomic_read(&allocations), 50 * HZ)
#define time_before(a, b)	((a) < (b))

#endif /* SHIM_THREADS_H */
