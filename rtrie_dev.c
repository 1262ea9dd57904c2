// SPDX-License-Identifier: GPL-2.0
/* /dev/rtrie: descriptors, and the way from an ioctl to its handler. */
#include <linux/capability.h>
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/nospec.h>
#include <linux/slab.h>
#include <linux/user_namespace.h>

#include "dev/dev.h"
#include "layer.h"
#include "table/caps.h"

static u32 offered_features;

/* A layer above tells here what it offers, as RTRIE_FEATURE_* bits. */
void rtrie_dev_set_features(u32 features)
{
	WRITE_ONCE(offered_features, features);
}
EXPORT_SYMBOL_FOR_RTRIE(rtrie_dev_set_features);

static long rtrie_ioctl_info(struct rtrie_file *file, union rtrie_arg *arg)
{
	arg->info.version = RTRIE_ABI_VERSION;
	arg->info.key_max = RTRIE_KEY_MAX;
	arg->info.features = READ_ONCE(offered_features);
	rtrie_caps_info(&arg->info);
	if (!file->admin)
		arg->info.bytes = 0;
	return 0;
}

/* @cmd has the least size that a caller may pass. */
static const struct command {
	unsigned int cmd;
	long (*handler)(struct rtrie_file *file, union rtrie_arg *arg);
	unsigned int grown;	/* if not 0, the size that its structure has now */
} commands[] = {
	[_IOC_NR(RTRIE_IOC_INFO)] = { RTRIE_IOC_INFO, rtrie_ioctl_info },
	[_IOC_NR(RTRIE_IOC_INSERT)] = { RTRIE_IOC_INSERT, rtrie_ioctl_insert,
					sizeof(struct rtrie_timed_item) },
	[_IOC_NR(RTRIE_IOC_DELETE)] = { RTRIE_IOC_DELETE, rtrie_ioctl_delete },
	[_IOC_NR(RTRIE_IOC_LOOKUP)] = { RTRIE_IOC_LOOKUP, rtrie_ioctl_lookup },
	[_IOC_NR(RTRIE_IOC_LONGEST)] = { RTRIE_IOC_LONGEST, rtrie_ioctl_longest },
	[_IOC_NR(RTRIE_IOC_BATCH)] = { RTRIE_IOC_BATCH, rtrie_ioctl_batch },
	[_IOC_NR(RTRIE_IOC_LIST)] = { RTRIE_IOC_LIST, rtrie_ioctl_list },
	[_IOC_NR(RTRIE_IOC_DELETE_PREFIX)] = { RTRIE_IOC_DELETE_PREFIX, rtrie_ioctl_delete_prefix },
	[_IOC_NR(RTRIE_IOC_FLUSH)] = { RTRIE_IOC_FLUSH, rtrie_ioctl_flush },
	[_IOC_NR(RTRIE_IOC_STAT)] = { RTRIE_IOC_STAT, rtrie_ioctl_stat },
	[_IOC_NR(RTRIE_IOC_VERIFY)] = { RTRIE_IOC_VERIFY, rtrie_ioctl_verify },
	[_IOC_NR(RTRIE_IOC_SHAPE)] = { RTRIE_IOC_SHAPE, rtrie_ioctl_shape },
	[_IOC_NR(RTRIE_IOC_CMPXCHG)] = { RTRIE_IOC_CMPXCHG, rtrie_ioctl_cmpxchg },
	[_IOC_NR(RTRIE_IOC_COVERING)] = { RTRIE_IOC_COVERING, rtrie_ioctl_covering },
	[_IOC_NR(RTRIE_IOC_BUILD)] = { RTRIE_IOC_BUILD, rtrie_ioctl_build },
	[_IOC_NR(RTRIE_IOC_GENERATION)] = { RTRIE_IOC_GENERATION, rtrie_ioctl_generation },
	[_IOC_NR(RTRIE_IOC_CREATE)] = { RTRIE_IOC_CREATE, rtrie_ioctl_create,
					sizeof(struct rtrie_table_full) },
	[_IOC_NR(RTRIE_IOC_DESTROY)] = { RTRIE_IOC_DESTROY, rtrie_ioctl_destroy },
	[_IOC_NR(RTRIE_IOC_ATTACH)] = { RTRIE_IOC_ATTACH, rtrie_ioctl_attach },
	[_IOC_NR(RTRIE_IOC_SWAP)] = { RTRIE_IOC_SWAP, rtrie_ioctl_swap },
	[_IOC_NR(RTRIE_IOC_CONFIGURE)] = { RTRIE_IOC_CONFIGURE, rtrie_ioctl_configure,
					   sizeof(struct rtrie_table_ext) },
	[_IOC_NR(RTRIE_IOC_DESCRIBE)] = { RTRIE_IOC_DESCRIBE, rtrie_ioctl_describe,
					  sizeof(struct rtrie_table_full) },
	[_IOC_NR(RTRIE_IOC_NEXT)] = { RTRIE_IOC_NEXT, rtrie_ioctl_next },
	[_IOC_NR(RTRIE_IOC_SYNC)] = { RTRIE_IOC_SYNC, rtrie_ioctl_sync },
	[_IOC_NR(RTRIE_IOC_CLAIM)] = { RTRIE_IOC_CLAIM, rtrie_ioctl_claim },
	[_IOC_NR(RTRIE_IOC_SWAP_MANY)] = { RTRIE_IOC_SWAP_MANY, rtrie_ioctl_swap_many },
};

static const struct command *find_command(unsigned int cmd)
{
	const struct command *command;

	if (_IOC_NR(cmd) >= ARRAY_SIZE(commands))
		return NULL;
	command = &commands[array_index_nospec(_IOC_NR(cmd), ARRAY_SIZE(commands))];
	return command->handler && !((cmd ^ command->cmd) & ~IOCSIZE_MASK) ? command : NULL;
}

/* A call that has changed a table has no output, so a fault in writing that loses nothing. */
static bool has_output(unsigned int cmd, long ret)
{
	if (cmd == RTRIE_IOC_CMPXCHG)
		return ret == -EAGAIN;
	if (cmd == RTRIE_IOC_BUILD)
		return ret;
	return _IOC_DIR(cmd) & _IOC_READ && (!ret || ret == -ENOBUFS);
}

static long rtrie_dev_ioctl(struct file *filp, unsigned int cmd, unsigned long address)
{
	const struct command *command = find_command(cmd);
	void __user *user = (void __user *)address;
	size_t size, user_size = _IOC_SIZE(cmd);
	union rtrie_arg arg;
	long ret;

	if (!command)
		return -ENOTTY;
	size = _IOC_SIZE(command->cmd);
	if (user_size < size || (!size && (user_size || address)))
		return -EINVAL;
	size = command->grown ?: size;

	if (_IOC_DIR(cmd) & _IOC_WRITE) {
		ret = rtrie_copy_struct(&arg, size, user, user_size);
		if (ret)
			return ret;
	} else {
		memset(&arg, 0, sizeof(arg));
	}

	ret = command->handler(filp->private_data, &arg);
	/* The call has changed nothing, and retired nodes may be what fills the caller's cgroup. */
	if (ret == -ENOMEM) {
		rtrie_barrier();
		ret = command->handler(filp->private_data, &arg);
	}

	if (has_output(command->cmd, ret)) {
		if (copy_to_user(user, &arg, min(size, user_size)))
			return -EFAULT;
		if (user_size > size && clear_user(user + size, user_size - size))
			return -EFAULT;
	}
	return ret;
}

static int rtrie_dev_open(struct inode *inode, struct file *filp)
{
	struct rtrie_file *file = kzalloc(sizeof(*file), RTRIE_GFP);

	if (!file)
		return -ENOMEM;
	file->key = kmalloc(RTRIE_KEY_MAX, RTRIE_GFP);
	if (!file->key) {
		kfree(file);
		return -ENOMEM;
	}
	mutex_init(&file->key_lock);
	INIT_LIST_HEAD(&file->owner.tables);
	/* Not audited: opening without the capability is no offence. */
	file->admin = ns_capable_noaudit(&init_user_ns, CAP_SYS_ADMIN);
	file->writable = filp->f_mode & FMODE_WRITE;
	RCU_INIT_POINTER(file->table, rtrie_table_of(rtrie_table_get(RTRIE_DEFAULT_TABLE)));

	filp->private_data = file;
	return nonseekable_open(inode, filp);
}

static int rtrie_dev_release(struct inode *inode, struct file *filp)
{
	struct rtrie_file *file = filp->private_data;

	rtrie_tables_disown(&file->owner);
	rtrie_table_put_sync(&rcu_dereference_protected(file->table, !file_count(filp))->trie);
	mutex_destroy(&file->key_lock);
	kfree(file->key);
	kfree(file);
	return 0;
}

static const struct file_operations rtrie_fops = {
	.owner = THIS_MODULE,
	.open = rtrie_dev_open,
	.release = rtrie_dev_release,
	.unlocked_ioctl = rtrie_dev_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

/* NULL if @filp is not the device. */
struct rtrie_file *rtrie_file_of(const struct file *filp)
{
	return filp->f_op == &rtrie_fops ? filp->private_data : NULL;
}

static struct miscdevice rtrie_misc = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "rtrie",
	.fops = &rtrie_fops,
	.mode = 0600,
};

int __init rtrie_dev_init(void)
{
	int err = rtrie_tables_init();

	if (!err)
		err = misc_register(&rtrie_misc);
	if (err)
		rtrie_tables_exit();
	return err;
}

void rtrie_dev_exit(void)
{
	misc_deregister(&rtrie_misc);
	rtrie_tables_exit();
}

#ifndef RTRIE_ONE_MODULE
module_init(rtrie_dev_init);
module_exit(rtrie_dev_exit);

MODULE_DESCRIPTION("Named rtrie tables, and the device /dev/rtrie");
MODULE_LICENSE("GPL");
RTRIE_IMPORT_NS();
#endif
