/* SPDX-License-Identifier: GPL-2.0 */
/* The match and the target, as the module registers them, and what their rules share. */
#ifndef _RTRIE_RULES_H
#define _RTRIE_RULES_H

#include <linux/netfilter/x_tables.h>
#include <linux/rtrie.h>

extern struct xt_match xt_rtrie_matches[4];
extern struct xt_target xt_rtrie_targets[2];

int xt_rtrie_refuse_malformed(void);
bool xt_rtrie_is_name(const char name[RTRIE_NAME_SIZE]);
bool xt_rtrie_in_container(const struct net *net);
struct rtrie *xt_rtrie_pin(const char *name, unsigned int flags);

#endif /* _RTRIE_RULES_H */
