// SPDX-License-Identifier: GPL-2.0
/*
 * Adblock's $denyallow, which takes names, and all below them, out of its own rule. Each
 * becomes a "hole". The pass only counts the rules in force, so a hole must lie inside its
 * rule, and not inside another hole of that rule.
 */
#include <stdlib.h>
#include <string.h>

#include "entries.h"
#include "formats.h"
#include "order.h"
#include "sort.h"

/* Copy to @out the first of the @names, which is the rule, and those holes that it needs. */
static bool copy_rule(const struct entries *names, const struct entry **sorted, struct entries *out)
{
	const struct entry *rule = entries_next(names, NULL), *last = NULL;

	for (size_t i = 0; sorted[i]; i++) {
		if (sorted[i] != rule && covers(RTRIE_KIND_DOMAIN, sorted[i], rule))
			return true;
	}
	if (!entries_copy(out, rule))
		return false;

	for (; *sorted && !(rule->flags & RULE_ALONE); sorted++) {
		if (*sorted == rule || !covers(RTRIE_KIND_DOMAIN, rule, *sorted) ||
		    (last && covers(RTRIE_KIND_DOMAIN, last, *sorted)))
			continue;
		last = *sorted;
		if (!entries_copy(out, last))
			return false;
	}
	return true;
}

static int add_all(struct reader *reader, const char *name, const struct rule *rule, char *holes)
{
	struct rule hole = *rule;
	int ret = add_rule(reader, name, rule);

	hole.scope = SCOPE_BOTH;
	hole.flags |= RULE_HOLE;
	while (!ret && holes)
		ret = add_rule(reader, strsep(&holes, "|"), &hole);
	return ret;
}

/* Like add_rule(), but without the names in @holes, "NAME|NAME...", unless that is NULL. */
int add_rule_with_holes(struct reader *reader, const char *name, const struct rule *rule,
			char *holes)
{
	struct entries *rules = reader->entries, names = {};
	int ret;

	if (!holes || reader->mode.querying)
		return add_rule(reader, name, rule);

	reader->entries = &names;
	ret = add_all(reader, name, rule, holes);
	reader->entries = rules;

	/* If a hole was skipped, the rule would block too much without it. */
	if (!ret && !reader->raised) {
		const struct entry **sorted = sort_entries(RTRIE_KIND_DOMAIN, &names);

		if (!sorted || !copy_rule(&names, sorted, rules))
			ret = refuse_for_memory(reader);
		free(sorted);
	}
	entries_free(&names);
	return ret;
}
