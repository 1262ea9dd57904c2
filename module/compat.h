/* SPDX-License-Identifier: GPL-2.0 */
/* Every test of the kernel's version stands here. */
#ifndef _RTRIE_COMPAT_H
#define _RTRIE_COMPAT_H

#include <linux/btf.h>
#include <linux/btf_ids.h>
#include <linux/hrtimer.h>
#include <linux/slab.h>
#include <linux/version.h>

#define RTRIE_SINCE(major, minor) \
	(LINUX_VERSION_MAJOR * 100 + LINUX_VERSION_PATCHLEVEL >= (major) * 100 + (minor))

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
#if RTRIE_SINCE(6, 8)
#define RTRIE_HAVE_KFUNC_STRINGS
#endif

/* Since 6.3, such an architecture lets nothing be traced while RCU is not watching. */
#define RTRIE_RCU_WATCHES_TRACING (IS_ENABLED(CONFIG_ARCH_WANTS_NO_INSTR) && RTRIE_SINCE(6, 3))

/* Before 6.3 the entry of a connection that we have reset is left to time out. */
#if IS_ENABLED(CONFIG_NF_CONNTRACK) && RTRIE_SINCE(6, 3)
#define rtrie_ct_set_closing nf_ct_set_closing
#else
#define rtrie_ct_set_closing(nfct) ((void)(nfct))
#endif

/* Since 6.9 work can run in a softirq, which saves waking a thread. */
#if RTRIE_SINCE(6, 9)
#define rtrie_bh_wq system_bh_wq
#else
#define rtrie_bh_wq system_highpri_wq
#endif

#if RTRIE_SINCE(6, 13)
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

#if RTRIE_SINCE(6, 13)
#define RTRIE_EXPORT_NS(symbol) EXPORT_SYMBOL_NS_GPL(symbol, "RTRIE_INTERNAL")
#define RTRIE_IMPORT_NS() MODULE_IMPORT_NS("RTRIE_INTERNAL")
#else
#define RTRIE_EXPORT_NS(symbol) EXPORT_SYMBOL_NS_GPL(symbol, RTRIE_INTERNAL)
#define RTRIE_IMPORT_NS() MODULE_IMPORT_NS(RTRIE_INTERNAL)
#endif

/* What names a security module in DEFINE_LSM(). */
#if RTRIE_SINCE(6, 19)
#define RTRIE_LSM_NAMED(lsm_id) .id = &(lsm_id)
#else
#define RTRIE_LSM_NAMED(...) .name = KBUILD_MODNAME
#endif

#ifndef __uninitialized			/* in 6.12, and in late releases of 6.1 */
#define __uninitialized
#endif

#ifndef SLAB_NO_MERGE			/* since 6.5 */
#define SLAB_NO_MERGE 0
#endif

/* SLOB, which went in 6.4, cannot kfree() what came from a kmem_cache. */
#define RTRIE_KFREE_TAKES_ANY_SLAB (!IS_ENABLED(CONFIG_SLOB))

#endif /* _RTRIE_COMPAT_H */
