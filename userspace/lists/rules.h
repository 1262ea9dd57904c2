/* SPDX-License-Identifier: GPL-2.0 */
/* How a parser reports the keys and rules that it finds. */
#ifndef RTRIE_LISTS_RULES_H
#define RTRIE_LISTS_RULES_H

#include "plan.h"
#include "reader.h"

/* Which names a rule is for: its own and those below it, or only one of the two. */
enum scope { SCOPE_BOTH, SCOPE_ALONE, SCOPE_BELOW };

/**
 * struct rule - what a list says about a name
 * @scope: Which names that is for.
 * @allows: Whether they are free. Otherwise they are listed, with the load's value.
 * @rank: Settles a conflict with another rule.
 * @flags: RULE_* bits, other than RULE_ALONE.
 * @tag: Tells the rule from others with the same name and rank, for RULE_CANCEL.
 */
struct rule {
	enum scope scope;
	bool allows;
	enum rank rank;
	unsigned int flags;
	__u32 tag;
};

bool is_plain_name(const char *name, size_t len);
bool is_nameless(const char *name);
int add_key(struct reader *reader, char *key, size_t len, __u64 value, unsigned int flags);
int add_noted_key(struct reader *reader, char *key, size_t len, __u64 value, unsigned int flags,
		  __u64 notes);
int add_literal_name(struct reader *reader, const char *name, __u64 value);
int add_host(struct reader *reader, const char *name, __u64 value);

enum scope take_wildcard(const char **name, enum scope otherwise);
int add_rule(struct reader *reader, const char *name, const struct rule *rule);
int skip_rule(struct reader *reader, bool allows);
int refuse_nameless(struct reader *reader);
int refuse_for_memory(struct reader *reader);

#endif /* RTRIE_LISTS_RULES_H */
