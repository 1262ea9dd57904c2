// SPDX-License-Identifier: GPL-2.0
/*
 * The kfuncs with which BPF programs search named tables, and update those that learn.
 * include/rtrie.bpf.h documents them.
 *
 * None waits for a table's writer, so a tracing program may call one from
 * anywhere, even from inside an update of the same table.
 *
 * Registration cannot be undone, on unloading or if loading fails later, and need not be.
 * It goes with the module's BTF, the verifier takes kfuncs only from
 * a module that has finished loading, and each program pins that module.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/bpf.h>
#include <linux/btf.h>
#include <linux/btf_ids.h>
#include <linux/kobject.h>
#include <linux/module.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "bpf/kfuncs.h"
#include "compat.h"
#include "dev/dev.h"
#include "layer.h"
#include "table/learn.h"

/* What is to be done: a search, or else an enum rtrie_learn_op. */
enum { LOOKUP = -1, LONGEST = -2, COVERING = -3 };

/* The program's room for the keys that cover one. It may have any alignment. */
struct covers {
	void *buf;
	u32 capacity;
	u32 count;
};

static int add_cover(size_t len, u64 value, void *arg)
{
	const struct rtrie_cover cover = { .value = value, .match_len = len };
	struct covers *covers = arg;
	u32 i = array_index_nospec(covers->count, covers->capacity);

	if (covers->count == covers->capacity)
		return -ENOBUFS;
	memcpy(covers->buf + i * sizeof(cover), &cover, sizeof(cover));
	covers->count++;
	return 0;
}

/* Some architectures can trace the idle path, where RCU protects nothing. */
static __always_inline bool rcu_protects(void)
{
	return RTRIE_RCU_WATCHES_TRACING || rcu_is_watching();
}

/*
 * The table is the one called @name, or if that is NULL the one with @id. @arg is
 * the struct covers for COVERING, and otherwise a value.
 */
static __always_inline int use_table(const char *name, u64 id, int op, const void *key, u32 len,
				     void *arg)
{
	struct rtrie *trie;
	u64 *value = arg;
	int ret;

	/* The verifier lets a map lookup that was never tested pass as a key. */
	if (!key && len)
		return -EINVAL;
	if (!rcu_protects())
		return -EBUSY;

	/* A sleepable program does not hold this already. */
	rcu_read_lock();
	trie = name ? rtrie_table_by_name(name) : rtrie_table_by_id(id);
	if (!trie)
		ret = -ENODEV;
	else if (op == LONGEST)
		ret = rtrie_longest(trie, key, len, value);
	else if (op == LOOKUP)
		ret = rtrie_lookup(trie, key, len, value);
	else if (op == COVERING)
		ret = rtrie_covering(trie, key, len, add_cover, arg);
	else
		ret = rtrie_learn(trie, op, key, len, *value);
	rcu_read_unlock();
	return ret;
}

/*
 * The verifier takes @value as written whatever we return, and does not check
 * its alignment. It may also overlap @key, so it is written last.
 */
static int search(const char *name, u64 id, bool longest, const void *key, u32 len, void *value)
{
	u64 found = 0;
	int ret = use_table(name, id, longest ? LONGEST : LOOKUP, key, len, &found);

	if (value)
		memcpy(value, &found, sizeof(found));
	return ret;
}

/* Here too the verifier takes all of @buf as written, so the rest of it is zeroed. */
static int find_covers(const char *name, u64 id, const void *key, u32 len, void *buf, u32 size)
{
	struct covers covers = { .buf = buf, .capacity = size / sizeof(struct rtrie_cover) };
	u32 used;
	int err;

	if (!buf && size)
		return -EINVAL;
	err = use_table(name, id, COVERING, key, len, &covers);
	used = err ? 0 : covers.count * sizeof(struct rtrie_cover);
	if (size > used)
		memset(buf + used, 0, size - used);
	return err ?: covers.count;
}

/* A program reads each twice for a verdict. So by id this makes no call, not even to RCU. */
static __always_inline u64 generation(const char *name, u64 id)
{
	struct rtrie *trie;
	u64 found;

	if (!rcu_protects())
		return 0;
	rcu_read_lock_sched();
	trie = name ? rtrie_table_by_name(name) : rtrie_table_by_id(id);
	found = trie ? rtrie_read_generation(trie) : 0;
	rcu_read_unlock_sched();
	return found;
}

static int queue(const char *name, u64 id, enum rtrie_learn_op op, const void *key, u32 len,
		 u64 value)
{
	return use_table(name, id, op, key, len, &value);
}

__bpf_kfunc int bpf_rtrie_lookup(u64 table_id, const void *key__nullable, u32 key__sz,
				 u64 *value__nullable)
{
	return search(NULL, table_id, false, key__nullable, key__sz, value__nullable);
}

__bpf_kfunc int bpf_rtrie_longest(u64 table_id, const void *key__nullable, u32 key__sz,
				  u64 *value__nullable)
{
	return search(NULL, table_id, true, key__nullable, key__sz, value__nullable);
}

__bpf_kfunc int bpf_rtrie_covering(u64 table_id, const void *key__nullable, u32 key__sz,
				   void *covers__nullable, u32 covers__sz)
{
	return find_covers(NULL, table_id, key__nullable, key__sz, covers__nullable, covers__sz);
}

__bpf_kfunc u64 bpf_rtrie_generation(u64 table_id)
{
	return generation(NULL, table_id);
}

__bpf_kfunc int bpf_rtrie_add(u64 table_id, const void *key__nullable, u32 key__sz, u64 delta)
{
	return queue(NULL, table_id, RTRIE_LEARN_ADD, key__nullable, key__sz, delta);
}

__bpf_kfunc int bpf_rtrie_or(u64 table_id, const void *key__nullable, u32 key__sz, u64 bits)
{
	return queue(NULL, table_id, RTRIE_LEARN_OR, key__nullable, key__sz, bits);
}

__bpf_kfunc int bpf_rtrie_store(u64 table_id, const void *key__nullable, u32 key__sz, u64 value)
{
	return queue(NULL, table_id, RTRIE_LEARN_STORE, key__nullable, key__sz, value);
}

__bpf_kfunc int bpf_rtrie_delete(u64 table_id, const void *key__nullable, u32 key__sz)
{
	return queue(NULL, table_id, RTRIE_LEARN_DELETE, key__nullable, key__sz, 0);
}

#ifdef RTRIE_HAVE_KFUNC_STRINGS
__bpf_kfunc int bpf_rtrie_lookup_by_name(const char *table__str, const void *key__nullable,
					 u32 key__sz, u64 *value__nullable)
{
	return search(table__str, 0, false, key__nullable, key__sz, value__nullable);
}

__bpf_kfunc int bpf_rtrie_longest_by_name(const char *table__str, const void *key__nullable,
					  u32 key__sz, u64 *value__nullable)
{
	return search(table__str, 0, true, key__nullable, key__sz, value__nullable);
}

__bpf_kfunc int bpf_rtrie_covering_by_name(const char *table__str, const void *key__nullable,
					   u32 key__sz, void *covers__nullable, u32 covers__sz)
{
	return find_covers(table__str, 0, key__nullable, key__sz, covers__nullable, covers__sz);
}

__bpf_kfunc u64 bpf_rtrie_generation_by_name(const char *table__str)
{
	return generation(table__str, 0);
}

__bpf_kfunc int bpf_rtrie_add_by_name(const char *table__str, const void *key__nullable,
				      u32 key__sz, u64 delta)
{
	return queue(table__str, 0, RTRIE_LEARN_ADD, key__nullable, key__sz, delta);
}

__bpf_kfunc int bpf_rtrie_or_by_name(const char *table__str, const void *key__nullable,
				     u32 key__sz, u64 bits)
{
	return queue(table__str, 0, RTRIE_LEARN_OR, key__nullable, key__sz, bits);
}

__bpf_kfunc int bpf_rtrie_store_by_name(const char *table__str, const void *key__nullable,
					u32 key__sz, u64 value)
{
	return queue(table__str, 0, RTRIE_LEARN_STORE, key__nullable, key__sz, value);
}

__bpf_kfunc int bpf_rtrie_delete_by_name(const char *table__str, const void *key__nullable,
					 u32 key__sz)
{
	return queue(table__str, 0, RTRIE_LEARN_DELETE, key__nullable, key__sz, 0);
}
#endif

BTF_KFUNCS_START(rtrie_kfunc_ids)
BTF_ID_FLAGS(func, bpf_rtrie_lookup)
BTF_ID_FLAGS(func, bpf_rtrie_longest)
BTF_ID_FLAGS(func, bpf_rtrie_covering)
BTF_ID_FLAGS(func, bpf_rtrie_generation)
BTF_ID_FLAGS(func, bpf_rtrie_add)
BTF_ID_FLAGS(func, bpf_rtrie_or)
BTF_ID_FLAGS(func, bpf_rtrie_store)
BTF_ID_FLAGS(func, bpf_rtrie_delete)
#ifdef RTRIE_HAVE_KFUNC_STRINGS
BTF_ID_FLAGS(func, bpf_rtrie_lookup_by_name)
BTF_ID_FLAGS(func, bpf_rtrie_longest_by_name)
BTF_ID_FLAGS(func, bpf_rtrie_covering_by_name)
BTF_ID_FLAGS(func, bpf_rtrie_generation_by_name)
BTF_ID_FLAGS(func, bpf_rtrie_add_by_name)
BTF_ID_FLAGS(func, bpf_rtrie_or_by_name)
BTF_ID_FLAGS(func, bpf_rtrie_store_by_name)
BTF_ID_FLAGS(func, bpf_rtrie_delete_by_name)
#endif
BTF_KFUNCS_END(rtrie_kfunc_ids)

/*
 * A program can reach every named table. In a module, what guards them is that its
 * loader needs a descriptor of the module's BTF, which takes CAP_SYS_ADMIN or a BPF
 * token to open. Built in there is no such descriptor, so the verifier asks us.
 */
#ifndef MODULE
static int need_admin(const struct bpf_prog *prog, u32 kfunc_id)
{
	/* It asks about the kfuncs of others too. */
	if (!btf_id_set8_contains(&rtrie_kfunc_ids, kfunc_id))
		return 0;
	return capable(CAP_SYS_ADMIN) ? 0 : -EPERM;
}
#endif

static const struct btf_kfunc_id_set rtrie_kfuncs = {
	.owner = THIS_MODULE,
	.set = &rtrie_kfunc_ids,
#ifndef MODULE
	.filter = need_admin,
#endif
};

/*
 * Registration claims success for a module that has no BTF, or whose BTF the kernel
 * dropped as a mismatch. Only BTF that the kernel took is listed in sysfs.
 */
static bool __init has_btf(void)
{
	struct kernfs_node *dir, *file;

	if (!__is_defined(MODULE) || !IS_ENABLED(CONFIG_SYSFS))
		return true;
	dir = sysfs_get_dirent(kernel_kobj->sd, "btf");
	file = dir ? sysfs_get_dirent(dir, KBUILD_MODNAME) : NULL;
	sysfs_put(file);
	sysfs_put(dir);
	return file;
}

/*
 * Some types share their kfuncs, and only one of them may be registered: all
 * cgroup types go with CGROUP_SKB, and LSM programs with TRACING.
 */
static int __init register_kfuncs(void)
{
	/*
	 * Older kernels refuse some of these, and a refusal discards what the
	 * module has registered. So those that got kfuncs last come first.
	 */
	static const enum bpf_prog_type types[] __initconst = {
		BPF_PROG_TYPE_KPROBE,
		BPF_PROG_TYPE_NETFILTER,
		BPF_PROG_TYPE_CGROUP_SKB,
		BPF_PROG_TYPE_SCHED_ACT,
		BPF_PROG_TYPE_SK_SKB,
		BPF_PROG_TYPE_SYSCALL,
		BPF_PROG_TYPE_TRACING,
		BPF_PROG_TYPE_STRUCT_OPS,
		BPF_PROG_TYPE_XDP,
		BPF_PROG_TYPE_SCHED_CLS,
	};
	int err;

	if (!has_btf())
		return -ENOENT;
	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		err = register_btf_kfunc_id_set(types[i], &rtrie_kfuncs);
		if (err && err != -EINVAL)
			break;
	}
	return err;
}

/* Fails only for lack of memory: tables are of use without kfuncs. */
int __init rtrie_bpf_init(void)
{
	int err = register_kfuncs();

	if (err == -ENOMEM)
		return err;
	if (err)
		pr_info("no kfuncs for BPF programs: the module lacks BTF that fits this kernel\n");
	else
		rtrie_dev_set_features(RTRIE_FEATURE_KFUNCS);
	return 0;
}

void rtrie_bpf_exit(void)
{
	rtrie_dev_set_features(0);
}

#ifndef RTRIE_ONE_MODULE
late_initcall(rtrie_bpf_init);
module_exit(rtrie_bpf_exit);

MODULE_DESCRIPTION("Kfuncs for the named tables of rtrie");
MODULE_LICENSE("GPL");
RTRIE_IMPORT_NS();
#endif
