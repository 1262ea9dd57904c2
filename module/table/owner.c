// SPDX-License-Identifier: GPL-2.0
/* Which open file alone may change a table, and which process to name for it. */
#include <linux/pid.h>
#include <linux/sched/signal.h>
#include <linux/spinlock.h>

#include "table/owner.h"

/* Guards each owner_pid. Those who describe a table must not wait for the registry's lock. */
static DEFINE_SPINLOCK(pid_lock);

/* Under the registry's lock. The current process acts for @owner, which may be NULL. */
void rtrie_table_set_owner(struct rtrie_table *table, struct rtrie_table_owner *owner)
{
	struct pid *pid = owner ? get_pid(task_tgid(current)) : NULL;

	if (table->owner)
		list_del(&table->owned);
	if (owner)
		list_add(&table->owned, &owner->tables);
	WRITE_ONCE(table->owner, owner);

	spin_lock(&pid_lock);
	swap(table->owner_pid, pid);
	spin_unlock(&pid_lock);
	put_pid(pid);
}

/* 0 if there is none to name. The number of a process that has ended may be another's by now. */
pid_t rtrie_table_owner_pid(const struct rtrie_table *table)
{
	pid_t number = 0;

	spin_lock(&pid_lock);
	if (table->owner_pid && pid_has_task(table->owner_pid, PIDTYPE_TGID))
		number = pid_vnr(table->owner_pid);
	spin_unlock(&pid_lock);
	return number;
}
