// SPDX-License-Identifier: GPL-2.0
/*
 * The match "rtrie": the DNS queries that a domain table lists.
 *
 * A rule pins its table from when it is checked until it is destroyed. The packet
 * path only reads: it takes no lock and allocates nothing.
 *
 * A match does not know whether its rule accepts or rejects, so neither answer is
 * safe for a packet that cannot be judged. By default such a packet is dropped.
 */
#include <linux/err.h>
#include <linux/module.h>
#include <linux/string.h>
#include <uapi/linux/netfilter/xt_rtrie.h>

#include "netfilter/dns.h"
#include "netfilter/rules.h"

/* What the words of xt_rtrie_info.kernel hold. */
enum { RULE_TRIE, RULE_PUBLIC_ONLY };

/* What a packet has, as bits. */
#define HAS_WANTED	BIT(0)
#define HAS_OTHER	BIT(1)
#define HAS_UNKNOWN	(HAS_WANTED | HAS_OTHER)

/* Revision 1 is revision 0 with the types in front of it. */
static struct xt_rtrie_info *rule_of(const struct xt_match *match, const void *data)
{
	return (void *)data + (match->revision ? offsetof(struct xt_rtrie_info_v1, info) : 0);
}

static bool has_wanted_type(const struct xt_action_param *par, u16 type)
{
	const struct xt_rtrie_info_v1 *rule = par->matchinfo;
	unsigned int i;

	if (!par->match->revision || !rule->type_count)
		return true;
	for (i = 0; i < rule->type_count; i++)
		if (rule->types[i] == type)
			return !rule->invert_types;
	return rule->invert_types;
}

static struct rtrie *trie_of(const struct xt_rtrie_info *rule)
{
	return (struct rtrie *)(unsigned long)rule->kernel[RULE_TRIE];
}

static bool is_listed(const struct xt_rtrie_info *rule, const struct question *question)
{
	u64 value;
	int ret;

	if (!(rule->flags & XT_RTRIE_EXACT))
		ret = rtrie_longest(trie_of(rule), question->name, question->len, &value);
	else if (!question->shortened)
		ret = rtrie_lookup(trie_of(rule), question->name, question->len, &value);
	else
		return false;
	return ret >= 0 && value != RTRIE_NOMATCH && (value & rule->mask) == rule->value;
}

static bool may_read(const struct xt_rtrie_info *rule)
{
	return !rule->kernel[RULE_PUBLIC_ONLY] || rtrie_table_is_public(trie_of(rule));
}

/* Even the time of a search tells of the keys, and a table can become private during one. */
static unsigned int judge_question(const struct xt_action_param *par,
				   const struct question *question)
{
	const struct xt_rtrie_info *rule = rule_of(par->match, par->matchinfo);
	bool wanted, inverted = rule->flags & XT_RTRIE_INVERT;

	if (!may_read(rule))
		return HAS_UNKNOWN;
	wanted = has_wanted_type(par, question->type) && is_listed(rule, question) != inverted;
	if (!may_read(rule))
		return HAS_UNKNOWN;
	return wanted ? HAS_WANTED : HAS_OTHER;
}

/* A packet has one fate, so questions that disagree are as bad as one that is unreadable. */
static unsigned int judge_questions(const struct xt_action_param *par, struct payload *payload)
{
	struct question question;
	unsigned int has = 0;
	enum finding found;

	while ((found = xt_rtrie_next_question(payload, &question)) == FOUND)
		has |= judge_question(par, &question);
	return found == UNREADABLE ? HAS_UNKNOWN : has;
}

/* The default spares other ports, or a rule that names none would drop all that is not DNS. */
static bool drops_unreadable(const struct xt_rtrie_info *rule, int port)
{
	if (rule->unreadable == XT_RTRIE_UNREADABLE_DEFAULT)
		return port == DNS_PORT || port == PORT_UNKNOWN;
	return rule->unreadable == XT_RTRIE_UNREADABLE_DROP;
}

static bool xt_rtrie_match(const struct sk_buff *skb, struct xt_action_param *par)
{
	const struct xt_rtrie_info *rule = rule_of(par->match, par->matchinfo);
	struct payload payload;
	enum finding found;
	unsigned int has;

	found = xt_rtrie_find_payload(&payload, skb, par->match->family == NFPROTO_IPV6);
	if (found == NOTHING)
		return false;
	has = found == FOUND ? judge_questions(par, &payload) : HAS_UNKNOWN;
	if (has != HAS_UNKNOWN)
		return has == HAS_WANTED;

	if (drops_unreadable(rule, payload.port))
		par->hotdrop = true;
	return rule->unreadable == XT_RTRIE_UNREADABLE_MATCH;
}

static bool is_valid(const struct xt_rtrie_info *rule)
{
	return xt_rtrie_is_name(rule->table) &&
	       !(rule->value & ~rule->mask) && rule->value != RTRIE_NOMATCH &&
	       !(rule->flags & ~(XT_RTRIE_INVERT | XT_RTRIE_EXACT)) &&
	       rule->key == XT_RTRIE_KEY_DNS && rule->unreadable <= XT_RTRIE_UNREADABLE_SKIP &&
	       !memchr_inv(rule->reserved, 0, sizeof(rule->reserved));
}

static bool has_valid_types(const struct xt_rtrie_info_v1 *rule)
{
	unsigned int count = rule->type_count;

	return count <= XT_RTRIE_TYPES_MAX && rule->invert_types <= !!count &&
	       !memchr_inv(rule->types + count, 0, sizeof(rule->types) - count * sizeof(u16));
}

static int xt_rtrie_check(const struct xt_mtchk_param *par)
{
	struct xt_rtrie_info *rule = rule_of(par->match, par->matchinfo);
	/* Whoever makes a rule can learn from it what the table holds. */
	bool public_only = xt_rtrie_in_container(par->net);
	struct rtrie *trie;

	if (!is_valid(rule) || (par->match->revision && !has_valid_types(par->matchinfo)))
		return xt_rtrie_refuse_malformed();
	trie = xt_rtrie_pin(rule->table, public_only ? RTRIE_TABLE_PUBLIC : 0);
	if (IS_ERR(trie))
		return PTR_ERR(trie);
	rule->kernel[RULE_TRIE] = (unsigned long)trie;
	rule->kernel[RULE_PUBLIC_ONLY] = public_only;
	return 0;
}

static void xt_rtrie_destroy(const struct xt_mtdtor_param *par)
{
	rtrie_table_unpin(trie_of(rule_of(par->match, par->matchinfo)));
}

#define MATCH_FOR(nfproto, number, type) {					\
	.name		= "rtrie",						\
	.revision	= (number),						\
	.family		= (nfproto),						\
	.match		= xt_rtrie_match,					\
	.checkentry	= xt_rtrie_check,					\
	.destroy	= xt_rtrie_destroy,					\
	.matchsize	= sizeof(type),						\
	.usersize	= sizeof(type) - sizeof_field(struct xt_rtrie_info, kernel), \
	.me		= THIS_MODULE,						\
}

struct xt_match xt_rtrie_matches[] __read_mostly = {
	MATCH_FOR(NFPROTO_IPV4, 0, struct xt_rtrie_info),
	MATCH_FOR(NFPROTO_IPV6, 0, struct xt_rtrie_info),
	MATCH_FOR(NFPROTO_IPV4, 1, struct xt_rtrie_info_v1),
	MATCH_FOR(NFPROTO_IPV6, 1, struct xt_rtrie_info_v1),
};
