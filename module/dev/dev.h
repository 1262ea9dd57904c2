/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of the device share. */
#ifndef _RTRIE_DEV_H
#define _RTRIE_DEV_H

#include <linux/fs.h>
#include <linux/nospec.h>
#include <linux/uaccess.h>

#include "table/registry.h"
#include "trie/resched.h"

/* An open descriptor. Its rights are those of whoever opened it. */
struct rtrie_file {
	struct rtrie_table __rcu *table;
	bool admin;
	bool writable;
	struct rtrie_table_owner owner;

	/* Room for a writer's key, set aside so that a delete needs no memory. */
	struct mutex key_lock;
	u8 *key;
};

enum rtrie_access {
	RTRIE_ACCESS_READ,
	RTRIE_ACCESS_LOCK,	/* hold up its writers, but change no key or option */
	RTRIE_ACCESS_WRITE,
};

/* An ioctl's argument, copied in before its handler runs and out afterwards. */
union rtrie_arg {
	struct rtrie_info info;
	struct rtrie_item item;
	struct rtrie_timed_item timed;
	struct rtrie_cmpxchg cmpxchg;
	struct rtrie_covering covering;
	struct rtrie_batch batch;
	struct rtrie_list list;
	struct rtrie_build build;
	struct rtrie_stat stat;
	struct rtrie_verify verify;
	struct rtrie_shape shape;
	struct rtrie_table_spec spec;
	struct rtrie_table_ext ext;
	struct rtrie_table_full full;
	struct rtrie_name name;
	struct rtrie_swap swap;
	struct rtrie_swap_many swap_many;
	u64 generation;
};

static inline bool rtrie_may_change_names(const struct rtrie_file *file)
{
	return file->admin && file->writable;
}

static inline bool rtrie_may(const struct rtrie_file *file, const struct rtrie_table *table,
			     enum rtrie_access access)
{
	if (!table->id)
		return true;
	/* A table can be claimed at any time, so writers ask this again under its mutex. */
	if (access == RTRIE_ACCESS_WRITE && !rtrie_table_admits(table, &file->owner))
		return false;
	if (access != RTRIE_ACCESS_READ)
		return rtrie_may_change_names(file);
	return file->admin || READ_ONCE(table->public);
}

typedef int (*rtrie_read_fn)(const struct rtrie *trie, void *arg);

/*
 * Every read of a table goes through here. A table can stop being public during one,
 * so ask again afterwards. Asking only then would not do: the time that a search
 * takes tells of the keys. Inlining spares the call through @read.
 */
static __always_inline int rtrie_dev_read(const struct rtrie_file *file, const struct rtrie *trie,
					  rtrie_read_fn read, void *arg)
{
	int ret;

	if (!rtrie_may(file, rtrie_table_of(trie), RTRIE_ACCESS_READ))
		return -EPERM;
	ret = read(trie, arg);
	/* Pairs with the barrier in rtrie_table_set_options(). Litmus: public. */
	smp_rmb();
	return rtrie_may(file, rtrie_table_of(trie), RTRIE_ACCESS_READ) ? ret : -EPERM;
}

/* The same for the descriptor's table, under RCU: all readers would contend for a reference. */
static __always_inline int rtrie_dev_search(const struct rtrie_file *file, rtrie_read_fn search,
					    void *arg)
{
	int ret;

	rcu_read_lock();
	ret = rtrie_dev_read(file, &rcu_dereference(file->table)->trie, search, arg);
	rcu_read_unlock();
	return ret;
}

/* An address too wide for a 32-bit kernel must fault, and not be cut down to a valid one. */
static inline void __user *rtrie_user_ptr(u64 address)
{
	return u64_to_user_ptr(min_t(u64, address, ULONG_MAX));
}

/* @key has room for @len bytes, or for the longest key if that is less. */
static inline int rtrie_copy_key(void *key, u64 address, u32 len)
{
	if (len > RTRIE_KEY_MAX)
		return -E2BIG;
	len = array_index_nospec(len, RTRIE_KEY_MAX + 1);
	return len && copy_from_user(key, rtrie_user_ptr(address), len) ? -EFAULT : 0;
}

/* E2BIG is kept for keys: a structure with more than we know is just invalid. */
static inline int rtrie_copy_struct(void *to, size_t size, const void __user *from,
				    size_t user_size)
{
	int err = copy_struct_from_user(to, size, from, user_size);

	return err == -E2BIG ? -EINVAL : err;
}

static inline unsigned int rtrie_entry_size(unsigned int key_len)
{
	return ALIGN(sizeof(struct rtrie_entry) + key_len, 8);
}

void rtrie_dev_set_features(u32 features);
struct rtrie_file *rtrie_file_of(const struct file *filp);
bool rtrie_name_is_valid(const char *name);
struct rtrie *rtrie_dev_get(struct rtrie_file *file, const char *name, enum rtrie_access access);

long rtrie_ioctl_insert(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_cmpxchg(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_delete(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_delete_prefix(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_flush(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_lookup(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_longest(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_generation(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_sync(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_batch(struct rtrie_file *file, union rtrie_arg *arg);

long rtrie_ioctl_covering(struct rtrie_file *file, union rtrie_arg *arg);

long rtrie_ioctl_build(struct rtrie_file *file, union rtrie_arg *arg);

long rtrie_ioctl_list(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_stat(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_verify(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_shape(struct rtrie_file *file, union rtrie_arg *arg);

long rtrie_ioctl_create(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_destroy(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_attach(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_claim(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_configure(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_describe(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_next(struct rtrie_file *file, union rtrie_arg *arg);

long rtrie_ioctl_swap(struct rtrie_file *file, union rtrie_arg *arg);
long rtrie_ioctl_swap_many(struct rtrie_file *file, union rtrie_arg *arg);

#endif /* _RTRIE_DEV_H */
