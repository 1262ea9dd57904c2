// SPDX-License-Identifier: GPL-2.0
/*
 * The target RTRIE: count the name in a DNS query; or drop the query, and reply in
 * the name of the server; or both.
 *
 * Whatever it is to answer but cannot, it drops too. So it never returns to a rule
 * set that its reply has just run through, which the legacy back end would not survive.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/err.h>
#include <linux/module.h>
#include <linux/string.h>
#include <uapi/linux/netfilter/xt_rtrie.h>

#include "netfilter/block.h"
#include "netfilter/rules.h"

static struct rtrie *counts_of(const struct xt_rtrie_target_info *rule)
{
	return (struct rtrie *)(unsigned long)rule->kernel[0];
}

static unsigned int xt_rtrie_target(struct sk_buff *skb, const struct xt_action_param *par)
{
	const struct xt_rtrie_target_info *rule = par->targinfo;
	const struct policy policy = {
		.counts = counts_of(rule),
		.answer = rule->answer,
		.ttl = rule->ttl,
	};
	struct query query;

	/* After hotdrop the legacy back end frees the packet, whatever we return. */
	if (par->hotdrop)
		return NF_DROP;
	query_init(&query, skb, par->state);
	if (xt_rtrie_block(&query, &policy) == NF_STOLEN)
		return NF_STOLEN;
	return rule->answer ? NF_DROP : XT_CONTINUE;
}

static bool is_valid(const struct xt_rtrie_target_info *rule)
{
	return (rule->answer || rule->count[0]) && rule->answer <= XT_RTRIE_ANSWER_NULL &&
	       rule->ttl <= XT_RTRIE_TTL_MAX && xt_rtrie_is_name(rule->count) &&
	       !memchr_inv(rule->reserved, 0, sizeof(rule->reserved));
}

static int xt_rtrie_check_target(const struct xt_tgchk_param *par)
{
	struct xt_rtrie_target_info *rule = par->targinfo;
	struct rtrie *counts = NULL;

	if (!is_valid(rule))
		return xt_rtrie_refuse_malformed();
	if (rule->count[0] && xt_rtrie_in_container(par->net)) {
		pr_info_ratelimited("a rule in a container cannot write to a table\n");
		return -EPERM;
	}
	if (rule->count[0])
		counts = xt_rtrie_pin(rule->count, RTRIE_TABLE_LEARN);
	if (IS_ERR(counts))
		return PTR_ERR(counts);
	rule->kernel[0] = (unsigned long)counts;
	return 0;
}

static void xt_rtrie_destroy_target(const struct xt_tgdtor_param *par)
{
	rtrie_table_unpin(counts_of(par->targinfo));
}

/* Only in the filter table has a query been tracked, and given its final destination. */
#define TARGET_FOR(nfproto) {							\
	.name		= "RTRIE",						\
	.family		= (nfproto),						\
	.table		= "filter",						\
	.hooks		= BIT(NF_INET_LOCAL_IN) | BIT(NF_INET_FORWARD) |	\
			  BIT(NF_INET_LOCAL_OUT),				\
	.target		= xt_rtrie_target,					\
	.checkentry	= xt_rtrie_check_target,				\
	.destroy	= xt_rtrie_destroy_target,				\
	.targetsize	= sizeof(struct xt_rtrie_target_info),			\
	.usersize	= offsetof(struct xt_rtrie_target_info, kernel),	\
	.me		= THIS_MODULE,						\
}

struct xt_target xt_rtrie_targets[] __read_mostly = {
	TARGET_FOR(NFPROTO_IPV4),
	TARGET_FOR(NFPROTO_IPV6),
};
