// SPDX-License-Identifier: GPL-2.0
/*
 * A security module that refuses to open files at or below some paths:
 *
 *	lsm=rtrie_guard rtrie_guard.deny=/srv,/root rtrie_guard.allow=/srv/www
 *
 * The longest rule that covers a file decides, and "deny" wins a tie. The rules go into
 * a trie before the first initcall, and never change. So the trie can be read-only.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/dcache.h>
#include <linux/fs.h>
#include <linux/init.h>
#include <linux/lsm_hooks.h>
#include <linux/module.h>
#include <linux/rtrie.h>
#include <linux/slab.h>
#include <uapi/linux/lsm.h>

#include "compat.h"

enum verdict { ALLOW, DENY };

static char *allow, *deny;
module_param(allow, charp, 0444);
module_param(deny, charp, 0444);

static __ro_after_init DEFINE_RTRIE_KIND(rules, RTRIE_KIND_PATH);

static int guard_file_open(struct file *file)
{
	char *buf = kmalloc(PATH_MAX, GFP_KERNEL), *path;
	u64 verdict = ALLOW;
	int err;

	if (!buf)
		return -ENOMEM;
	/* Unlike d_path(), this starts at the true root, whatever chroot() has done. */
	path = d_absolute_path(&file->f_path, buf, PATH_MAX);
	err = PTR_ERR_OR_ZERO(path);
	if (!err)
		rtrie_longest(&rules, path, strlen(path), &verdict);
	kfree(buf);

	/* A pipe, for one, has no path. A file whose path is too long to judge stays shut. */
	if (err)
		return err == -EINVAL ? 0 : err;
	return verdict == DENY ? -EACCES : 0;
}

static struct security_hook_list hooks[] __ro_after_init = {
	LSM_HOOK_INIT(file_open, guard_file_open),
};

static const struct lsm_id guard_id = { .name = KBUILD_MODNAME, .id = LSM_ID_UNDEF };

/* Add a rule for each path in @list, which has commas between them. */
static void __init add_rules(const char *list, enum verdict verdict)
{
	while (list && *list) {
		int len = strcspn(list, ",");
		int ret = *list == '/' ? rtrie_store(&rules, list, len, verdict, NULL) : -EINVAL;

		if (ret < 0)
			pr_err("no rule for \"%.*s\": %s\n", len, list,
			       ret == -EINVAL ? "it must start with /" : "it cannot be stored");
		list += len + !!list[len];
	}
}

static int __init guard_init(void)
{
	add_rules(allow, ALLOW);
	add_rules(deny, DENY);
	security_add_hooks(hooks, ARRAY_SIZE(hooks), &guard_id);
	pr_info("%lu rules\n", rtrie_count(&rules));
	return 0;
}

DEFINE_LSM(rtrie_guard) = {
	RTRIE_LSM_NAMED(guard_id),
	.init = guard_init,
};
