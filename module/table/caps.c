// SPDX-License-Identifier: GPL-2.0
/* The caps on the memory of each table, and of all together. */
#include <linux/highmem.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/sizes.h>

#include "table/caps.h"

/* A parameter that takes its default when it is set to 0, at load time or later. */
struct cap {
	unsigned long bytes;
	unsigned long (*get_default)(void);
};

static int set_cap(const char *text, const struct kernel_param *param)
{
	struct cap *cap = container_of(param->arg, struct cap, bytes);
	unsigned long bytes;
	int err = kstrtoul(text, 0, &bytes);

	if (!err)
		WRITE_ONCE(cap->bytes, bytes ?: cap->get_default());
	return err;
}

static const struct kernel_param_ops cap_ops = { .set = set_cap, .get = param_get_ulong };

static unsigned long default_module_cap(void)
{
	/* kmalloc cannot use high memory. */
	return (totalram_pages() - totalhigh_pages()) / 2 * PAGE_SIZE;
}

static unsigned long default_table_cap(void)
{
	return SZ_2G;
}

static struct cap module_cap = { .get_default = default_module_cap };
module_param_cb(max_bytes, &cap_ops, &module_cap.bytes, 0644);
MODULE_PARM_DESC(max_bytes, "Cap on the nodes of all tables together (0, the default: half of RAM)");

static struct cap table_cap = { .get_default = default_table_cap };
module_param_cb(table_max_bytes, &cap_ops, &table_cap.bytes, 0644);
MODULE_PARM_DESC(table_max_bytes, "Cap of a table that has none of its own (0, the default: 2 GiB)");

static atomic_long_t total_bytes;

void __init rtrie_caps_init(void)
{
	kernel_param_lock(THIS_MODULE);
	module_cap.bytes = module_cap.bytes ?: default_module_cap();
	table_cap.bytes = table_cap.bytes ?: default_table_cap();
	kernel_param_unlock(THIS_MODULE);
}

void rtrie_caps_info(struct rtrie_info *info)
{
	info->max_bytes = READ_ONCE(module_cap.bytes);
	info->table_max_bytes = READ_ONCE(table_cap.bytes);
	info->bytes = atomic_long_read(&total_bytes);
}

/* May @table hold @bytes? */
bool rtrie_caps_allow(const struct rtrie_table *table, unsigned long bytes)
{
	unsigned long usual = READ_ONCE(table_cap.bytes);

	if (!table->privileged && bytes > usual)
		return false;
	return bytes <= (READ_ONCE(table->max_bytes) ?: usual);
}

/* Count @more bytes towards the module's cap, or return -ENOSPC. Giving back never fails. */
int rtrie_caps_charge_module(const struct rtrie_table *table, long more)
{
	/* Most is kept from unprivileged tables, so that they cannot block a policy. */
	unsigned long limit = READ_ONCE(module_cap.bytes) / (table->privileged ? 1 : 4);
	long total = atomic_long_read(&total_bytes);

	do {
		if (more > 0 && total + more > limit)
			return -ENOSPC;
	} while (!atomic_long_try_cmpxchg_relaxed(&total_bytes, &total, total + more));
	return 0;
}

/* The same towards its own cap too, for a table that has @held. */
int rtrie_caps_charge(const struct rtrie_table *table, unsigned long held, long more)
{
	if (more > 0 && !rtrie_caps_allow(table, held + more))
		return -ENOSPC;
	return rtrie_caps_charge_module(table, more);
}
