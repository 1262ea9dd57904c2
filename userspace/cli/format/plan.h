/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Rules, and the pass that turns them into keys.
 *
 * A rule is an entry. Its key says which names it is for: "x" is for x and all below it,
 * or with RULE_ALONE for x only, and ".x" is for the names below x. Its value is its
 * verdict, and its rank settles a conflict with another rule.
 */
#ifndef RTRIE_FORMAT_PLAN_H
#define RTRIE_FORMAT_PLAN_H

#include "entries.h"
#include "quote.h"

enum rank {
	/*
	 * These are the "plain" rules. The most specific wins, as in a table. Among those
	 * for the same names, the highest rank does, and then the latest.
	 */
	RANK_STORED,		/* a key that the table has; these are added last */
	RANK_LISTED,
	RANK_RESOLVER,		/* a resolver's zone, record or choice of server */
	RANK_ANSWER,		/* dnsmasq's address=, which comes before its choice of server */

	/*
	 * Each of these wins over all lower ranks, however specific they are. But a plain
	 * exception lifts every block from above it, as it would in a table.
	 */
	RANK_WITH_HOLES,	/* an Adblock rule with $denyallow */
	RANK_EXCEPTION,
	RANK_IMPORTANT,
	RANK_IMPORTANT_EXCEPTION,
	RANK_EXCEPT_FILE,
	NR_RANKS
};

#define RULE_ALONE	0x002	/* it is not for the names below its own */
#define RULE_LITERAL	0x004	/* it is a key in rtrie's own form, and means only that key */
#define RULE_IF_NEEDED	0x008	/* it gets a key only if that changes a verdict */
#define RULE_DOUBTFUL	0x010	/* its key may never match */
#define RULE_YIELDS	0x020	/* it loses to an earlier rule of its rank */
#define RULE_DATA	0x040	/* it is void if the nearest plain rule has RULE_NO_DATA */
#define RULE_NO_DATA	0x080
#define RULE_HOLE	0x100	/* it takes its names out of one rule of its rank above it */
#define RULE_CANCEL	0x200	/* it removes the rules that have its key, rank and tag */

/**
 * struct plan - what a load does to a table
 * @kind: The table's kind. The caller sets this and the next three, and zeroes the rest.
 * @old_module: Whether a key that starts with a dot would cover nothing. A rule that needs
 *	one is then taken to be for its name and all below it.
 * @store: Receives the keys to store, each once and in the table's order.
 * @remove: Unless NULL, receives the keys that rules name but that must not be there.
 * @listed: How many distinct keys that can match the lists gave, overruled or not.
 * @overruled: How many listed keys lost to an exception.
 * @changed: How many stored keys get another value.
 * @unheld: How many keys @old_module has affected.
 * @lost: How many keys are listed at or below a stored exception.
 * @first_lost: The first of those, quoted for a message.
 */
struct plan {
	enum rtrie_kind kind;
	bool old_module;
	struct entries *store;
	struct entries *remove;

	size_t listed;
	size_t overruled;
	size_t changed;
	size_t unheld;
	size_t lost;
	char first_lost[SHOWN_SIZE];
};

int make_plan(struct plan *plan, const struct entries *rules);

#endif /* RTRIE_FORMAT_PLAN_H */
