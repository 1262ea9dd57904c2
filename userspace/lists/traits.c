// SPDX-License-Identifier: GPL-2.0
/* What users of the lists may know of a rule, whose ranks and flags are private. */
#include "../normalize.h"
#include "lists.h"
#include "plan.h"

/* Whether @rule means only its own key. Any other rule for a name x may also change ".x". */
bool is_literal(const struct entry *rule)
{
	return rule->flags & RULE_LITERAL;
}

/* Whether one of the @rules wins over more specific ones, and so may change any key below it. */
bool overrules_below(const struct entries *rules)
{
	const struct entry *rule = NULL;

	while ((rule = entries_next(rules, rule))) {
		if (rule->rank >= RANK_WITH_HOLES)
			return true;
	}
	return false;
}

/* Whether @rule is just a name. Nothing in such a line shows that it is whole, or is meant. */
bool is_bare(const struct entry *rule)
{
	return rule->flags & (RULE_BARE | RULE_LITERAL);
}

/* Whether the key of @rule may never match. */
bool is_doubtful(const struct entry *rule)
{
	return rule->flags & RULE_DOUBTFUL;
}

/* Whether make_plan() can take @rule, which has come from another process. */
bool is_sound(const struct entry *rule)
{
	return rule->len + !!(rule->flags & RULE_ALONE) <= RTRIE_KEY_MAX &&
	       rule->rank > RANK_STORED && rule->rank < NR_RANKS && !(rule->flags & ENTRY_TIMED);
}

/*
 * Add a rule that frees @name, but not the names below it, whatever other rules say.
 * Returns false for lack of memory, or if it cannot be a key.
 */
bool free_name_alone(struct entries *rules, const char *name)
{
	char key[RTRIE_KEY_MAX + 1];
	int len = name_to_ascii(name, key) ? -1 : normalize_domain(key, strlen(key));
	struct entry *rule;

	if (len <= 0 || len == RTRIE_KEY_MAX)
		return false;
	rule = entries_add(rules, key, len, RTRIE_NOMATCH);
	if (!rule)
		return false;
	rule->rank = RANK_EXCEPT_FILE;
	rule->flags = RULE_ALONE | RULE_IF_NEEDED;
	return true;
}
