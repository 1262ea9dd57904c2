// SPDX-License-Identifier: GPL-2.0
/* Telling which rules are for a name, and which of them has had its way. */
#include "order.h"
#include "plan.h"

/* @name is an entry with a normalized domain name. */
bool is_rule_for(const struct entry *rule, const struct entry *name)
{
	if (rule->len > name->len || (rule->flags & RULE_ALONE && rule->len != name->len))
		return false;
	return covers(RTRIE_KIND_DOMAIN, rule, name);
}

/* Whether @rule frees its names, or takes another rule away. */
bool frees(const struct entry *rule)
{
	return rule->value == RTRIE_NOMATCH || rule->flags & (RULE_HOLE | RULE_CANCEL);
}

static bool is_cancelled(const struct entries *rules, const struct entry *rule)
{
	const struct entry *other = NULL;

	while (!(rule->flags & RULE_CANCEL) && (other = entries_next(rules, other))) {
		if (other->flags & RULE_CANCEL && other->tag == rule->tag &&
		    other->rank == rule->rank && other->len == rule->len)
			return true;
	}
	return false;
}

/* By the order that plan.h gives: a rank above the plain ones, how specific it is, any rank. */
static __u64 weight_of(const struct entry *rule)
{
	__u64 specific = 2 * rule->len + !!(rule->flags & RULE_ALONE);

	if (rule->flags & RULE_CANCEL)
		return 0;
	return (__u64)(rule->rank < RANK_WITH_HOLES ? 0 : rule->rank) << 32 | specific << 8 |
	       rule->rank;
}

/* The @rules are all for one name. Returns the one to which it owes being @listed or not. */
const struct entry *deciding_rule(const struct entries *rules, bool listed)
{
	const struct entry *rule = NULL, *best = NULL;

	while ((rule = entries_next(rules, rule))) {
		if (frees(rule) == listed || is_cancelled(rules, rule))
			continue;
		if (!best || weight_of(rule) > weight_of(best) ||
		    (weight_of(rule) == weight_of(best) && !(rule->flags & RULE_YIELDS)))
			best = rule;
	}
	return best;
}
