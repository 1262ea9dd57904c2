// SPDX-License-Identifier: GPL-2.0
/*
 * The lists of Clash, v2fly, mosdns, dnscrypt-proxy and Cilium, in which a prefix gives a name's
 * scope: "+.NAME", "full:NAME", "=NAME" or "**.NAME". Clash's may be items of YAML.
 * The policy REJECT and attributes such as "@ads" change nothing, but a rule with a schedule,
 * "=NAME @evening", is skipped.
 */
#include <string.h>

#include "formats.h"

#define CLASH_HEADING	"payload:"

/* Clash's rules for parts of names, addresses, ports and programs. */
#define CLASH_OTHER_TYPES \
	"DOMAIN-KEYWORD DOMAIN-REGEX DOMAIN-WILDCARD GEOSITE GEOIP IP-CIDR IP-CIDR6 IP-SUFFIX " \
	"IP-ASN SRC-IP-CIDR SRC-PORT DST-PORT PROCESS-NAME PROCESS-PATH USER-AGENT URL-REGEX"

static const struct prefix {
	const char *text;
	enum scope scope;
} prefixes[] = {
	{ "+.", SCOPE_BOTH },
	{ "DOMAIN-SUFFIX,", SCOPE_BOTH },
	{ "DOMAIN,", SCOPE_ALONE },
	{ "domain:", SCOPE_BOTH },
	{ "full:", SCOPE_ALONE },
	{ "=", SCOPE_ALONE },
	{ "**.", SCOPE_BELOW },
};

/* Case matters: "domain,count" is the heading of a CSV file. */
static const struct prefix *find_prefix(const char *text)
{
	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		if (*text == *prefixes[i].text &&
		    !strncmp(text, prefixes[i].text, strlen(prefixes[i].text)))
			return &prefixes[i];
	}
	return NULL;
}

/* v2fly writes "@ads" or "@!cn" after a rule, and "&name" to put it in another list too. */
bool is_attribute(const char *word)
{
	return (*word == '@' || *word == '&') && span(word + 1 + (word[1] == '!'), CH_LABEL);
}

bool has_only_attributes(const char *text)
{
	text = skip_blanks(text);
	while (is_attribute(text))
		text = skip_blanks(text + span_until(text, CH_BLANK));
	return !*text;
}

/* In its source they follow a blank, and in what it exports a colon. */
static void drop_attributes(char *name)
{
	char *end = name + span_until(name, CH_BLANK | CH_COLON);

	if (*end && has_only_attributes(end + 1))
		*end = '\0';
}

static bool is_other_rule(const char *text)
{
	const char *end = text + span_until(text, CH_COMMA | CH_COLON);

	return *end && is_among(text, end - text,
				*end == ',' ? CLASH_OTHER_TYPES : "keyword regexp include") &&
	       (*end == ',' || !strchr(BLANKS, end[1]));
}

static bool is_item(const struct reader *reader, const char *text)
{
	return reader->in_clash && *text == '-' && skip_blanks(text + 1) > text + 1;
}

bool is_proxy_line(const struct reader *reader, const char *text)
{
	/* In an Adblock list, "=ad.gif" is a part of a URL. */
	if ((*text == '=' || *text == '*') && reader->in_adblock)
		return false;
	return find_prefix(text) || is_other_rule(text) || is_item(reader, text) ||
	       (starts_with(text, CLASH_HEADING) &&
		strchr("#", *skip_blanks(text + strlen(CLASH_HEADING))));
}

/*
 * A rule of Clash may go on with a policy. One that lets names through depends on the
 * order of the lines, so it cannot be held.
 */
static int parse_prefixed(struct reader *reader, char *text, const struct prefix *prefix)
{
	struct rule rule = { .scope = prefix->scope, .rank = RANK_LISTED };
	char *policy = text + strlen(prefix->text);
	char *name;

	if (ends_with(prefix->text, ":"))
		drop_attributes(policy);
	name = skip_blanks(strsep(&policy, ","));
	if (policy && !starts_with(skip_blanks(policy), "REJECT"))
		return skip_rule(reader, true);
	trim_end(name, strlen(name));
	return add_rule(reader, name, &rule);
}

/* Among items a bare name is for itself alone, and ".NAME" for those below it. */
static int parse_item(struct reader *reader, const char *name)
{
	bool below = *name == '.';
	struct rule rule = { .scope = below ? SCOPE_BELOW : SCOPE_ALONE, .rank = RANK_LISTED };

	return add_rule(reader, name + below, &rule);
}

static char *unwrap_item(char *text)
{
	size_t len;

	text = skip_blanks(text + 1);
	len = strlen(text);
	if (len < 2 || !strchr("'\"", *text) || text[len - 1] != *text)
		return text;
	text[len - 1] = '\0';
	return text + 1;
}

int parse_proxy_line(struct reader *reader, char *text)
{
	bool item = is_item(reader, text);
	const struct prefix *prefix;

	*strchrnul(text, '#') = '\0';
	trim_end(text, strlen(text));
	if (!strcasecmp(text, CLASH_HEADING)) {
		reader->in_clash = true;
		return 0;
	}

	text = item ? unwrap_item(text) : text;
	prefix = find_prefix(text);
	if (prefix)
		return parse_prefixed(reader, text, prefix);
	return is_other_rule(text) ? skip_rule(reader, false) : parse_item(reader, text);
}
