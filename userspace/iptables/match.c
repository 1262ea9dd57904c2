// SPDX-License-Identifier: GPL-2.0
/* The iptables extension for "-m rtrie", which parses and prints the options of a rule. */
#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xtables.h>
#include <linux/netfilter/xt_multiport.h>
#include <linux/netfilter/xt_rtrie.h>
#include <linux/netfilter/xt_tcpudp.h>

#include "dns_types.h"
#include "table.h"

#define DNS_PORT 53
#define ALL_BITS (~0ULL)

#define refuse(...) xtables_error(PARAMETER_PROBLEM, "rtrie: " __VA_ARGS__)

enum { OPT_DNS, OPT_EXACT, OPT_VALUE, OPT_TYPE, OPT_UNREADABLE };

static const struct xt_option_entry options[] = {
	{ .name = "dns", .id = OPT_DNS, .type = XTTYPE_STRING, .flags = XTOPT_MAND | XTOPT_INVERT },
	{ .name = "exact", .id = OPT_EXACT, .type = XTTYPE_NONE },
	{ .name = "value", .id = OPT_VALUE, .type = XTTYPE_STRING },
	{ .name = "type", .id = OPT_TYPE, .type = XTTYPE_STRING, .flags = XTOPT_INVERT },
	{ .name = "unreadable", .id = OPT_UNREADABLE, .type = XTTYPE_STRING },
	{}
};

static const char * const actions[] = {
	[XT_RTRIE_UNREADABLE_DROP] = "drop",
	[XT_RTRIE_UNREADABLE_MATCH] = "match",
	[XT_RTRIE_UNREADABLE_SKIP] = "skip",
};

static void help(void)
{
	puts("rtrie match options:\n"
	     "[!] --dns TABLE        a DNS query whose name is listed in this domain table;\n"
	     "                       with !, a DNS query whose name is not\n"
	     "    --exact            the name itself must be listed, not one above it\n"
	     "    --value N[/MASK]   the entry that lists it must have this value\n"
	     "[!] --type TYPE[,...]  the query must ask for one of these, such as A,AAAA,65;\n"
	     "                       with !, for none of them\n"
	     "    --unreadable drop|match|skip\n"
	     "                       what to do with a query that is malformed or cut off\n"
	     "                       (default: drop); see iptables-rtrie(8)");
}

/* iptables takes the newest revision that the loaded module has. Revision 0 has no types. */
static struct xt_rtrie_info_v1 *types_of(const struct xt_entry_match *entry)
{
	if (entry->u.match_size < sizeof(*entry) + sizeof(struct xt_rtrie_info_v1))
		return NULL;
	return (void *)entry->data;
}

static struct xt_rtrie_info *rule_of(const struct xt_entry_match *entry)
{
	return types_of(entry) ? &types_of(entry)->info : (void *)entry->data;
}

static bool names_other_ports(const __u16 range[2])
{
	return !(range[0] == 0 && range[1] == UINT16_MAX) &&
	       !(range[0] == DNS_PORT && range[1] == DNS_PORT);
}

/* Is @match part of the rule being parsed, and does it pick destination ports besides 53? */
static bool picks_other_ports(const struct xtables_match *match)
{
	const void *data = match->m ? match->m->data : NULL;
	const struct xt_multiport_v1 *many = data;
	const struct xt_tcp *tcp = data;
	const struct xt_udp *udp = data;

	if (!data)
		return false;
	if (!strcmp(match->name, "tcp"))
		return !(tcp->invflags & XT_TCP_INV_DSTPT) && names_other_ports(tcp->dpts);
	if (!strcmp(match->name, "udp"))
		return !(udp->invflags & XT_UDP_INV_DSTPT) && names_other_ports(udp->dpts);
	return !strcmp(match->name, "multiport") && match->revision == 1 &&
	       many->flags == XT_MULTIPORT_DESTINATION && !many->invert;
}

/*
 * iptables has an --exact of its own, for listings, which would take precedence over
 * ours. No command needs both, so rename that one while a rule is parsed.
 */
static void hide_own_exact(bool hide)
{
	for (struct option *option = xt_params->orig_opts; option && option->name; option++)
		if (option->val == 'x' && !strncmp(option->name, "exact", strlen("exact")))
			option->name = hide ? "exact-counters" : "exact";
}

static void init(struct xt_entry_match *entry)
{
	struct xt_rtrie_info *rule = rule_of(entry);

	hide_own_exact(true);

	/*
	 * By default the kernel drops unreadable queries only on port 53, since it
	 * cannot see the rest of the rule. If an earlier match in the rule picks other
	 * ports, those carry DNS too, so ask for the drop explicitly.
	 */
	for (const struct xtables_match *match = xtables_matches; match; match = match->next)
		if (picks_other_ports(match))
			rule->unreadable = XT_RTRIE_UNREADABLE_DROP;
}

/* Decimal or 0x hex, as the client reads values. Returns what follows, or NULL. */
static const char *parse_number(const char *text, __u64 *number)
{
	char *end;

	if (!isdigit((unsigned char)text[0]))
		return NULL;
	errno = 0;
	*number = strtoull(text, &end, strncasecmp(text, "0x", 2) ? 10 : 16);
	return errno ? NULL : end;
}

static void parse_value(struct xt_rtrie_info *rule, const char *text)
{
	__u64 value = 0, mask = ALL_BITS;
	const char *rest = parse_number(text, &value);

	if (rest && *rest == '/')
		rest = parse_number(rest + 1, &mask);
	if (!strcmp(text, "nomatch") || (rest && value == RTRIE_NOMATCH))
		refuse("--value nomatch would never match: an exception is not listed");
	if (!rest || *rest)
		refuse("--value takes N or N/MASK, decimal or 0x hex and below 2^64, not '%s'",
		       text);
	if (value & ~mask)
		refuse("--value %s would never match: it has bits outside its mask", text);
	rule->value = value;
	rule->mask = mask;
}

static void parse_types(struct xt_rtrie_info_v1 *rule, const char *text, bool invert)
{
	if (!rule)
		refuse("the loaded module xt_rtrie is too old for --type");
	rule->invert_types = invert;
	do {
		int len = strcspn(text, ","), type = dns_type_number(text, len);

		if (type < 0)
			refuse("--type takes names like AAAA, or numbers below 65536, not '%.*s'",
			       len, text);
		if (rule->type_count == XT_RTRIE_TYPES_MAX)
			refuse("--type takes at most %d types", XT_RTRIE_TYPES_MAX);
		rule->types[rule->type_count++] = type;
		text += len;
	} while (*text++);
}

static __u8 parse_action(const char *word)
{
	for (__u8 action = XT_RTRIE_UNREADABLE_DROP; action <= XT_RTRIE_UNREADABLE_SKIP; action++)
		if (!strcmp(word, actions[action]))
			return action;
	refuse("--unreadable takes drop, match or skip, not '%s'", word);
}

static void parse(struct xt_option_call *call)
{
	struct xt_rtrie_info *rule = rule_of(*call->match);

	xtables_option_parse(call);
	switch (call->entry->id) {
	case OPT_DNS:
		parse_table(rule->table, call->arg);
		rule->key = XT_RTRIE_KEY_DNS;
		if (call->invert)
			rule->flags |= XT_RTRIE_INVERT;
		break;
	case OPT_EXACT:
		rule->flags |= XT_RTRIE_EXACT;
		break;
	case OPT_VALUE:
		parse_value(rule, call->arg);
		break;
	case OPT_TYPE:
		parse_types(types_of(*call->match), call->arg, call->invert);
		break;
	case OPT_UNREADABLE:
		rule->unreadable = parse_action(call->arg);
		break;
	}
}

static void finish(struct xt_fcheck_call *call)
{
	const struct xt_entry_match *entry = call->data - offsetof(struct xt_entry_match, data);

	hide_own_exact(false);
	if (call->xflags & 1 << OPT_DNS)
		check_table(rule_of(entry)->table, false);
}

static void show_types(const struct xt_rtrie_info_v1 *rule, const char *dashes)
{
	if (!rule || !rule->type_count)
		return;
	printf("%s %stype ", rule->invert_types ? " !" : "", dashes);
	for (int i = 0; i < rule->type_count; i++) {
		if (i)
			putchar(',');
		dns_type_print(rule->types[i]);
	}
}

/* @dashes go before the name of each option. */
static void show(const struct xt_entry_match *entry, const char *dashes)
{
	const struct xt_rtrie_info *rule = rule_of(entry);

	printf("%s %sdns %s", rule->flags & XT_RTRIE_INVERT ? " !" : "", dashes, rule->table);
	if (rule->flags & XT_RTRIE_EXACT)
		printf(" %sexact", dashes);
	if (rule->mask == ALL_BITS)
		printf(" %svalue %llu", dashes, rule->value);
	else if (rule->mask)
		printf(" %svalue 0x%llx/0x%llx", dashes, rule->value, rule->mask);
	show_types(types_of(entry), dashes);
	if (rule->unreadable && rule->unreadable <= XT_RTRIE_UNREADABLE_SKIP)
		printf(" %sunreadable %s", dashes, actions[rule->unreadable]);
}

static void print(const void *ip, const struct xt_entry_match *entry, int numeric)
{
	printf(" rtrie");
	show(entry, "");
}

static void save(const void *ip, const struct xt_entry_match *entry)
{
	show(entry, "--");
}

#define REVISION(number, type) {							\
	.version	= XTABLES_VERSION,						\
	.name		= "rtrie",							\
	.revision	= (number),							\
	.family		= NFPROTO_UNSPEC,						\
	.size		= XT_ALIGN(sizeof(type)),					\
	.userspacesize	= sizeof(type) - sizeof(((struct xt_rtrie_info *)0)->kernel),	\
	.help		= help,								\
	.init		= init,								\
	.print		= print,							\
	.save		= save,								\
	.x6_parse	= parse,							\
	.x6_fcheck	= finish,							\
	.x6_options	= options,							\
}

static struct xtables_match revisions[] = {
	REVISION(0, struct xt_rtrie_info),
	REVISION(1, struct xt_rtrie_info_v1),
};

__attribute__((constructor))
static void register_match(void)
{
	xtables_register_matches(revisions, sizeof(revisions) / sizeof(*revisions));
}
