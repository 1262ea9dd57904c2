/* SPDX-License-Identifier: GPL-2.0 */
/* The match and the target, as the module registers them. */
#ifndef _RTRIE_RULES_H
#define _RTRIE_RULES_H

#include <linux/netfilter/x_tables.h>

extern struct xt_match xt_rtrie_matches[4];
extern struct xt_target xt_rtrie_targets[2];

static inline int xt_rtrie_refuse_malformed(void)
{
	pr_info_ratelimited("a rule is malformed, or has an option that this module lacks\n");
	return -EINVAL;
}

#endif /* _RTRIE_RULES_H */
