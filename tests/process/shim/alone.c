// SPDX-License-Identifier: GPL-2.0
/*
 * RCU and the workqueue for one thread. Outside its own read-side critical sections there
 * are no readers, so a grace period takes no time. The worker runs whenever the thread
 * offers to give way. Nodes are thus freed early, and at the same point in every run.
 */
__thread struct task this_task;
atomic_long_t grace_periods;

static struct workqueue_struct {
	struct work_struct *work;
	bool running;
} workqueue;

void rcu_read_lock(void)
{
	preempt_disable();
}

void rcu_read_unlock(void)
{
	preempt_enable();
}

void synchronize_rcu(void)
{
	might_sleep();
	atomic_inc(&grace_periods);
}

void cond_resched(void)
{
	struct work_struct *work = workqueue.work;

	might_sleep();
	if (!work || !work->pending || workqueue.running)
		return;
	work->pending = false;
	workqueue.running = true;
	work->func(work);
	workqueue.running = false;
}

struct workqueue_struct *start_workqueue(void)
{
	return &workqueue;
}

void queue_work(struct workqueue_struct *queue, struct work_struct *work)
{
	queue->work = work;
	work->pending = true;
}

void wait_for_worker(void)
{
	cond_resched();
}

void destroy_workqueue(struct workqueue_struct *queue)
{
	cond_resched();
}
