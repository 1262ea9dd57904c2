// SPDX-License-Identifier: GPL-2.0
/*
 * RCU and the workqueue for one thread. Outside its own read-side critical sections there
 * are no readers, so a grace period takes no time. The worker runs whenever the thread
 * offers to give way and holds no mutex.
 * Nodes are thus freed early, and at the same point in every run.
 */
__thread struct task this_task;
atomic_long_t grace_periods;

static struct work_struct *queued;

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

/* The work takes a mutex, and with only one thread it could not wait for that. */
void cond_resched(void)
{
	might_sleep();
	if (queued && !current->mutexes)
		flush_work(queued);
}

void schedule_work(struct work_struct *work)
{
	queued = work;
	work->pending = true;
}

void flush_work(struct work_struct *work)
{
	if (!work->pending)
		return;
	work->pending = false;
	work->func(work);
}
