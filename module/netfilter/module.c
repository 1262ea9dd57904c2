// SPDX-License-Identifier: GPL-2.0
/* xt_rtrie: the iptables match "rtrie", the target "RTRIE", and a hook that needs no rule. */
#include <linux/module.h>
#include <uapi/linux/netfilter/rtrie_hook.h>

#include "netfilter/deliver.h"
#include "netfilter/hook.h"
#include "netfilter/netlink.h"
#include "netfilter/rules.h"

static int __init xt_rtrie_init(void)
{
	int err;

	xt_rtrie_deliver_init();
	err = xt_register_matches(xt_rtrie_matches, ARRAY_SIZE(xt_rtrie_matches));
	if (err)
		return err;
	err = xt_register_targets(xt_rtrie_targets, ARRAY_SIZE(xt_rtrie_targets));
	if (err)
		goto no_targets;
	err = xt_rtrie_hook_init();
	if (err)
		goto no_hook;
	err = genl_register_family(&xt_rtrie_family);
	if (!err)
		return 0;

	xt_rtrie_hook_exit();
no_hook:
	xt_unregister_targets(xt_rtrie_targets, ARRAY_SIZE(xt_rtrie_targets));
no_targets:
	xt_unregister_matches(xt_rtrie_matches, ARRAY_SIZE(xt_rtrie_matches));
	return err;
}

static void __exit xt_rtrie_exit(void)
{
	genl_unregister_family(&xt_rtrie_family);
	xt_rtrie_hook_exit();
	xt_unregister_targets(xt_rtrie_targets, ARRAY_SIZE(xt_rtrie_targets));
	xt_unregister_matches(xt_rtrie_matches, ARRAY_SIZE(xt_rtrie_matches));
	xt_rtrie_deliver_exit();
}

/* Built in, this must come after x_tables, which is linked later than lib/. */
late_initcall(xt_rtrie_init);
module_exit(xt_rtrie_exit);

MODULE_DESCRIPTION("Xtables: match DNS queries against an rtrie table, and answer them");
MODULE_LICENSE("GPL");
MODULE_ALIAS("ipt_rtrie");
MODULE_ALIAS("ip6t_rtrie");
MODULE_ALIAS("ipt_RTRIE");
MODULE_ALIAS("ip6t_RTRIE");
MODULE_ALIAS_GENL_FAMILY(RTRIE_HOOK_FAMILY);
