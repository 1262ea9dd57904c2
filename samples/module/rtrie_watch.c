// SPDX-License-Identifier: GPL-2.0
/*
 * A watch list that shows which rule of a named table covers each of its keys.
 *
 * Write "+KEY" or "-KEY" to /sys/kernel/debug/rtrie_watch to add or remove a
 * key, and read it for the list. A timer keeps the answers current.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/rcupdate_wait.h>
#include <linux/rtrie.h>
#include <linux/seq_file.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/timer.h>

#define KEYS_PER_TICK	64
#define TICK		(HZ / 20)
#define NOT_ASKED	(-EAGAIN)

struct watch {
	int rule_len;		/* what rtrie_longest() last said, or NOT_ASKED */
	struct rcu_head rcu;
};

static char *table = RTRIE_DEFAULT_TABLE;
module_param(table, charp, 0444);
MODULE_PARM_DESC(table, "The named table that holds the rules");

static DEFINE_RTRIE(watches);	/* ours alone, so its values can be pointers */
static struct rtrie *rules;	/* filled by user space */
static struct rtrie_cursor scan;
static struct timer_list timer;
static struct dentry *control;

/* In softirq context. The cursor holds nothing, so it can wait for the next tick. */
static void ask_about_some(struct timer_list *unused)
{
	int i;

	/* This keeps each watch from being freed between finding it and using it. */
	rcu_read_lock();
	for (i = 0; i < KEYS_PER_TICK && rtrie_cursor_next(&scan); i++) {
		struct watch *watch = rtrie_value_ptr(scan.value);

		WRITE_ONCE(watch->rule_len, rtrie_longest(rules, scan.key, scan.len, NULL));
	}
	rcu_read_unlock();

	if (i < KEYS_PER_TICK)
		rtrie_cursor_init(&scan, &watches, NULL);
	mod_timer(&timer, jiffies + TICK);
}

static int add_watch(const char *key, size_t len)
{
	struct watch *watch = kmalloc(sizeof(*watch), GFP_KERNEL);
	int err;

	if (!watch)
		return -ENOMEM;
	watch->rule_len = NOT_ASKED;
	err = rtrie_insert(&watches, key, len, rtrie_ptr_value(watch));
	if (err)
		kfree(watch);
	return err;
}

static int remove_watch(const char *key, size_t len)
{
	struct watch *watch;
	u64 value;
	int err;

	err = rtrie_delete(&watches, key, len, &value);
	if (err)
		return err;
	/* The timer or a reader may still be using it. */
	watch = rtrie_value_ptr(value);
	kfree_rcu(watch, rcu);
	return 0;
}

static ssize_t control_write(struct file *file, const char __user *buf, size_t count, loff_t *pos)
{
	size_t len;
	char *line;
	int err;

	if (count > sizeof("+\n") - 1 + RTRIE_KEY_MAX)
		return -E2BIG;
	line = memdup_user_nul(buf, count);
	if (IS_ERR(line))
		return PTR_ERR(line);

	len = count && line[count - 1] == '\n' ? count - 1 : count;
	if (line[0] == '+')
		err = add_watch(line + 1, len - 1);
	else if (line[0] == '-')
		err = remove_watch(line + 1, len - 1);
	else
		err = -EINVAL;
	kfree(line);
	if (err)
		return err;
	return count;
}

static int control_show(struct seq_file *out, void *unused)
{
	struct rtrie_cursor *cur = kmalloc(sizeof(*cur), GFP_KERNEL);

	if (!cur)
		return -ENOMEM;
	rcu_read_lock();
	rtrie_for_each(&watches, cur) {
		const struct watch *watch = rtrie_value_ptr(cur->value);
		int rule_len;

		seq_escape_mem(out, cur->key, cur->len, ESCAPE_HEX | ESCAPE_NAP, NULL);
		rule_len = READ_ONCE(watch->rule_len);
		if (rule_len >= 0)
			seq_printf(out, "\tcovered by a rule of %d bytes\n", rule_len);
		else
			seq_puts(out, rule_len == NOT_ASKED ? "\tnot asked yet\n" : "\tno rule\n");
		cond_resched_rcu();
	}
	rcu_read_unlock();
	kfree(cur);
	return 0;
}

static int control_open(struct inode *inode, struct file *file)
{
	return single_open(file, control_show, NULL);
}

static const struct file_operations control_fops = {
	.owner = THIS_MODULE,
	.open = control_open,
	.read = seq_read,
	.write = control_write,
	.release = single_release,
};

static int __init watch_init(void)
{
	rules = rtrie_table_get(table);
	if (!rules) {
		pr_err("there is no table '%s'; make it with 'rtrie create'\n", table);
		return -ENOENT;
	}
	rtrie_cursor_init(&scan, &watches, NULL);
	timer_setup(&timer, ask_about_some, 0);
	mod_timer(&timer, jiffies + TICK);
	control = debugfs_create_file(KBUILD_MODNAME, 0600, NULL, NULL, &control_fops);
	return 0;
}

static void free_watch(u64 value, void *unused)
{
	kfree(rtrie_value_ptr(value));
}

static void __exit watch_exit(void)
{
	debugfs_remove(control);
	timer_delete_sync(&timer);
	/* With the file and the timer gone, the trie has no readers. */
	rtrie_destroy(&watches, free_watch, NULL);
	rtrie_table_put(rules);
}

module_init(watch_init);
module_exit(watch_exit);

MODULE_DESCRIPTION("Sample: watch which rules of an rtrie table cover some keys");
MODULE_LICENSE("GPL");
