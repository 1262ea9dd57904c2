// SPDX-License-Identifier: GPL-2.0
/* The iptables extension for "-j RTRIE", which parses and prints the options of a rule. */
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xtables.h>
#include <linux/netfilter/xt_rtrie.h>

#include "table.h"

#define DEFAULT_TTL 10

#define refuse(...) xtables_error(PARAMETER_PROBLEM, "RTRIE: " __VA_ARGS__)

enum { OPT_ANSWER, OPT_TTL, OPT_COUNT };

static const struct xt_option_entry options[] = {
	{ .name = "answer", .id = OPT_ANSWER, .type = XTTYPE_STRING },
	{ .name = "ttl", .id = OPT_TTL, .type = XTTYPE_STRING },
	{ .name = "count", .id = OPT_COUNT, .type = XTTYPE_STRING },
	{}
};

static void help(void)
{
	puts("RTRIE target options:\n"
	     "    --answer nxdomain  drop a DNS query, and reply that there is no such name\n"
	     "    --answer null      or that its addresses are 0.0.0.0 and ::\n"
	     "    --ttl SECONDS      how long clients may keep such an address (default: 10)\n"
	     "    --count TABLE      add 1 to the name in a table that learns; without\n"
	     "                       --answer, the packet goes on\n"
	     "With --answer, a TCP connection is reset at both ends; see iptables-rtrie(8).");
}

static void init(struct xt_entry_target *entry)
{
	struct xt_rtrie_target_info *rule = (void *)entry->data;

	rule->ttl = DEFAULT_TTL;
}

static __u8 parse_answer(const char *word)
{
	if (!strcmp(word, "nxdomain"))
		return XT_RTRIE_ANSWER_NXDOMAIN;
	if (!strcmp(word, "null"))
		return XT_RTRIE_ANSWER_NULL;
	refuse("--answer takes nxdomain or null, not '%s'", word);
}

/* xtables would take a leading 0 for octal. */
static __u32 parse_ttl(const char *text)
{
	unsigned long long ttl = strtoull(text, NULL, 10);

	if (!*text || text[strspn(text, "0123456789")] || ttl > XT_RTRIE_TTL_MAX)
		refuse("--ttl takes 0 to %d seconds, not '%s'", XT_RTRIE_TTL_MAX, text);
	return ttl;
}

static void parse(struct xt_option_call *call)
{
	struct xt_rtrie_target_info *rule = call->data;

	xtables_option_parse(call);
	if (call->entry->id == OPT_ANSWER)
		rule->answer = parse_answer(call->arg);
	else if (call->entry->id == OPT_TTL)
		rule->ttl = parse_ttl(call->arg);
	else
		parse_table(rule->count, call->arg);
}

static void finish(struct xt_fcheck_call *call)
{
	const struct xt_rtrie_target_info *rule = call->data;

	if (!rule->answer && !rule->count[0])
		refuse("--answer or --count must be specified");
	if (call->xflags & 1 << OPT_TTL && rule->answer != XT_RTRIE_ANSWER_NULL)
		refuse("--ttl is for the address that --answer null gives");
	if (rule->count[0])
		check_table(rule->count, true);
}

/* @dashes go before the name of each option. */
static void show(const struct xt_entry_target *entry, const char *dashes)
{
	const struct xt_rtrie_target_info *rule = (const void *)entry->data;
	bool null = rule->answer == XT_RTRIE_ANSWER_NULL;

	if (rule->answer)
		printf(" %sanswer %s", dashes, null ? "null" : "nxdomain");
	if (null && rule->ttl != DEFAULT_TTL)
		printf(" %sttl %u", dashes, rule->ttl);
	if (rule->count[0])
		printf(" %scount %.*s", dashes, (int)sizeof(rule->count), rule->count);
}

static void print(const void *ip, const struct xt_entry_target *entry, int numeric)
{
	printf(" RTRIE");
	show(entry, "");
}

static void save(const void *ip, const struct xt_entry_target *entry)
{
	show(entry, "--");
}

static struct xtables_target rtrie_target = {
	.version	= XTABLES_VERSION,
	.name		= "RTRIE",
	.family		= NFPROTO_UNSPEC,
	.size		= XT_ALIGN(sizeof(struct xt_rtrie_target_info)),
	.userspacesize	= offsetof(struct xt_rtrie_target_info, kernel),
	.help		= help,
	.init		= init,
	.print		= print,
	.save		= save,
	.x6_parse	= parse,
	.x6_fcheck	= finish,
	.x6_options	= options,
};

__attribute__((constructor))
static void register_target(void)
{
	xtables_register_target(&rtrie_target);
}
