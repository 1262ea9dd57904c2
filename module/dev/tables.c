// SPDX-License-Identifier: GPL-2.0
/* The ioctls that make, find and remove tables. */
#include <linux/err.h>
#include <linux/string.h>

#include "dev/dev.h"
#include "table/options.h"

/* Names stay plain, so that they are safe in any file, terminal or command. */
bool rtrie_name_is_valid(const char *name)
{
	static const char allowed[] =
		"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-";
	size_t len = strnlen(name, RTRIE_NAME_SIZE);

	return len < RTRIE_NAME_SIZE && name[0] != '-' && strspn(name, allowed) == len &&
	       !memchr_inv(name + len, 0, RTRIE_NAME_SIZE - len);
}

static struct rtrie *get_own_table(struct rtrie_file *file)
{
	struct rtrie_table *table;

	/* A table with no references has just been replaced by another thread. */
	rcu_read_lock();
	do {
		table = rcu_dereference(file->table);
	} while (!kref_get_unless_zero(&table->ref));
	rcu_read_unlock();
	return &table->trie;
}

/*
 * A reference to the table called @name, or if that is empty to the
 * descriptor's own. Returns an ERR_PTR unless the descriptor has @access.
 */
struct rtrie *rtrie_dev_get(struct rtrie_file *file, const char *name, enum rtrie_access access)
{
	struct rtrie *trie = name[0] ? rtrie_table_get(name) : get_own_table(file);

	if (!trie)
		return ERR_PTR(-ENOENT);
	if (!rtrie_may(file, rtrie_table_of(trie), access)) {
		rtrie_table_put_sync(trie);
		return ERR_PTR(-EPERM);
	}
	return trie;
}

static struct rtrie *get_checked(struct rtrie_file *file, const char *name,
				 enum rtrie_access access)
{
	return rtrie_name_is_valid(name) ? rtrie_dev_get(file, name, access) : ERR_PTR(-EINVAL);
}

/* The descriptor takes over the caller's reference. */
static void attach(struct rtrie_file *file, struct rtrie_table *table)
{
	/* Publishes a new table to rtrie_dev_search(). Litmus: attach. */
	struct rtrie_table *old = unrcu_pointer(xchg(&file->table, RCU_INITIALIZER(table)));

	if (!old->id)
		WRITE_ONCE(old->destroyed, true);
	rtrie_table_put_sync(&old->trie);
}

long rtrie_ioctl_create(struct rtrie_file *file, union rtrie_arg *arg)
{
	struct rtrie_table *table;

	if (!rtrie_name_is_valid(arg->spec.name))
		return -EINVAL;
	if (arg->spec.name[0] && !rtrie_may_change_names(file))
		return -EPERM;
	table = rtrie_table_create(&arg->full, file->admin, &file->owner);
	if (IS_ERR(table))
		return PTR_ERR(table);
	attach(file, table);
	return 0;
}

static bool names_a_table(const struct rtrie_name *arg)
{
	return arg->name[0] && rtrie_name_is_valid(arg->name) && !arg->flags && !arg->reserved;
}

long rtrie_ioctl_destroy(struct rtrie_file *file, union rtrie_arg *arg)
{
	if (!names_a_table(&arg->name))
		return -EINVAL;
	if (!rtrie_may_change_names(file))
		return -EPERM;
	return rtrie_table_destroy(arg->name.name, &file->owner);
}

long rtrie_ioctl_attach(struct rtrie_file *file, union rtrie_arg *arg)
{
	struct rtrie *trie;

	if (!names_a_table(&arg->name))
		return -EINVAL;
	trie = rtrie_dev_get(file, arg->name.name, RTRIE_ACCESS_READ);
	if (IS_ERR(trie))
		return PTR_ERR(trie);
	attach(file, rtrie_table_of(trie));
	return 0;
}

long rtrie_ioctl_claim(struct rtrie_file *file, union rtrie_arg *arg)
{
	struct rtrie *trie;
	int err;

	if (!names_a_table(&arg->name))
		return -EINVAL;
	if (!rtrie_may_change_names(file))
		return -EPERM;
	trie = rtrie_dev_get(file, arg->name.name, RTRIE_ACCESS_WRITE);
	if (IS_ERR(trie))
		return PTR_ERR(trie);
	err = rtrie_table_claim(rtrie_table_of(trie), &file->owner);
	if (err)
		rtrie_table_put_sync(trie);
	else
		attach(file, rtrie_table_of(trie));
	return err;
}

long rtrie_ioctl_configure(struct rtrie_file *file, union rtrie_arg *arg)
{
	struct rtrie *trie = get_checked(file, arg->spec.name, RTRIE_ACCESS_WRITE);
	int err;

	if (IS_ERR(trie))
		return PTR_ERR(trie);
	err = rtrie_table_configure(rtrie_table_of(trie), &arg->ext, &file->owner);
	rtrie_table_put_sync(trie);
	return err;
}

static int describe(const struct rtrie *trie, void *full)
{
	rtrie_table_describe_full(rtrie_table_of(trie), full);
	return 0;
}

long rtrie_ioctl_describe(struct rtrie_file *file, union rtrie_arg *arg)
{
	struct rtrie *trie = get_checked(file, arg->spec.name, RTRIE_ACCESS_READ);
	int err;

	if (IS_ERR(trie))
		return PTR_ERR(trie);
	err = rtrie_dev_read(file, trie, describe, &arg->full);
	if (!file->admin)
		arg->full.owner = 0;
	rtrie_table_put_sync(trie);
	return err;
}

long rtrie_ioctl_next(struct rtrie_file *file, union rtrie_arg *arg)
{
	if (!rtrie_name_is_valid(arg->spec.name))
		return -EINVAL;
	return rtrie_table_next(&arg->spec, !file->admin);
}
