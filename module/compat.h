/* SPDX-License-Identifier: GPL-2.0 */
/* Every test of the kernel's version stands here, and what reads its inner structures. */
#ifndef _RTRIE_COMPAT_H
#define _RTRIE_COMPAT_H

#include <linux/btf.h>
#include <linux/btf_ids.h>
#include <linux/hrtimer.h>
#include <linux/memcontrol.h>
#include <linux/rcupdate.h>
#include <linux/slab.h>
#include <linux/version.h>

#ifndef __bpf_kfunc			/* since 6.3 */
#define __bpf_kfunc noinline
#endif

#ifndef BTF_KFUNCS_START		/* since 6.9 */
#define BTF_KFUNCS_START BTF_SET8_START
#define BTF_KFUNCS_END BTF_SET8_END
#endif

#ifndef CONFIG_NETFILTER_BPF_LINK	/* since 6.4, as is this type */
#define BPF_PROG_TYPE_NETFILTER 32
#endif

/* Before 6.8 the verifier ignores the suffix __str, and checks one byte of the string. */
#if LINUX_VERSION_MAJOR > 6 || (LINUX_VERSION_MAJOR == 6 && LINUX_VERSION_PATCHLEVEL >= 8)
#define RTRIE_HAVE_KFUNC_STRINGS
#endif

/* Before 6.3 the entry of a connection that we have reset is left to time out. */
#if IS_ENABLED(CONFIG_NF_CONNTRACK) && \
	(LINUX_VERSION_MAJOR > 6 || (LINUX_VERSION_MAJOR == 6 && LINUX_VERSION_PATCHLEVEL >= 3))
#define rtrie_ct_set_closing nf_ct_set_closing
#else
#define rtrie_ct_set_closing(nfct) ((void)(nfct))
#endif

#if LINUX_VERSION_MAJOR > 6 || (LINUX_VERSION_MAJOR == 6 && LINUX_VERSION_PATCHLEVEL >= 13)
#define rtrie_hrtimer_setup hrtimer_setup
#else
static inline void rtrie_hrtimer_setup(struct hrtimer *timer,
				       enum hrtimer_restart (*function)(struct hrtimer *),
				       clockid_t clock, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock, mode);
	timer->function = function;
}
#endif

#ifndef SLAB_NO_MERGE			/* since 6.5 */
#define SLAB_NO_MERGE 0
#endif

/* SLOB, which went in 6.4, cannot kfree() what came from a kmem_cache. */
#define RTRIE_KFREE_TAKES_ANY_SLAB (!IS_ENABLED(CONFIG_SLOB))

/* Is a memory cgroup that would pay for an allocation with @gfp over @bytes above its limit? */
static inline bool rtrie_cgroup_exceeds(gfp_t gfp, unsigned long bytes)
{
	bool exceeds = false;
#ifdef CONFIG_MEMCG
	/* The counters include what each CPU has charged ahead and not used. */
	unsigned long pages = bytes / PAGE_SIZE + (num_online_cpus() + 1) * MEMCG_CHARGE_BATCH;
	struct page_counter *counter;
	struct mem_cgroup *memcg;

	if (!(gfp & __GFP_ACCOUNT) || !in_task() || mem_cgroup_disabled())
		return false;
	rcu_read_lock();
	memcg = current->active_memcg ?: mem_cgroup_from_css(task_css(current, memory_cgrp_id));
	for (counter = &memcg->memory; counter && !exceeds; counter = counter->parent) {
		unsigned long max = READ_ONCE(counter->max);

		exceeds = max != PAGE_COUNTER_MAX && page_counter_read(counter) > max + pages;
	}
	rcu_read_unlock();
#endif
	return exceeds;
}

#endif /* _RTRIE_COMPAT_H */
