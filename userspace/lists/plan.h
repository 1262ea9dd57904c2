/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Rules, as the parsers make them and make_plan() takes them.
 *
 * A rule is an entry. Its key says which names it is for: "x" is for x and all below it,
 * or with RULE_ALONE for x only, and ".x" is for the names below x. Its value is its
 * verdict, and its rank settles a conflict with another rule.
 */
#ifndef RTRIE_LISTS_PLAN_H
#define RTRIE_LISTS_PLAN_H

enum rank {
	/*
	 * These are the "plain" rules. The most specific wins, as in a table. Among those
	 * for the same names, the highest rank does, and then the latest.
	 */
	RANK_STORED,		/* a key of the table: 0, as in a new entry; these come last */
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
#define RULE_BARE	0x400	/* it is just a name, as in a hosts file or a list of names */

#endif /* RTRIE_LISTS_PLAN_H */
