// SPDX-License-Identifier: GPL-2.0
/*
 * dnsmasq's configuration: "address=/NAME/.../[ANSWER]" and "server=/NAME/.../[SERVER]",
 * which may also be spelled "local". Its other options list no name.
 */
#include <string.h>

#include "formats.h"

bool is_dnsmasq_line(const struct reader *reader, const char *text)
{
	size_t len = keyword_length(text);
	bool hyphenated = len && *text != '-' && memchr(text, '-', len);

	/*
	 * An option without an argument looks like a name. Until the file is known to
	 * be dnsmasq's, only the commonest are recognised.
	 */
	if (!text[len])
		return hyphenated && (reader->in_dnsmasq ||
				      is_among(text, len, "domain-needed bogus-priv no-resolv"));
	if (!len || *skip_blanks(text + len) != '=')
		return false;
	return reader->in_dnsmasq || hyphenated ||
	       is_among(text, len, "address local server ipset nftset cname interface port");
}

/* A '#' starts a comment only after a blank: elsewhere it is an answer, or marks a port. */
static char *take_argument(struct reader *reader, char *text)
{
	char *argument = take_word(&text);
	size_t len = strlen(argument);

	if (*text && *text != '#') {
		lines_fail(reader->lines,
			   "%s follows a dnsmasq option; put each option on a line of its own",
			   show_string(text));
		return NULL;
	}
	if (len < 2 || *argument != '"' || argument[len - 1] != '"')
		return argument;
	argument[len - 1] = '\0';
	return argument + 1;
}

static int add_names(struct reader *reader, char *names, struct rule *rule)
{
	while (names) {
		const char *name = strsep(&names, "/");

		/* In place of a name, '#' means every name. A leading dot means nothing. */
		name = strcmp(name, "#") ? name + strspn(name, ".") : "";
		rule->scope = take_wildcard(&name, SCOPE_BOTH);
		if ((*name || !(rule->flags & RULE_IF_NEEDED)) && add_rule(reader, name, rule))
			return -1;
	}
	return 0;
}

/*
 * Names that are sent to another server, even one on this machine, are not blocked. That
 * takes a key only below a name that is.
 */
static int add_forwarded(struct reader *reader, char *names)
{
	struct rule rule = { .allows = true, .rank = RANK_RESOLVER, .flags = RULE_IF_NEEDED };

	if (reader->mode.excepting)
		return skip_rule(reader, true);
	raise_note(reader, NOTE_FORWARDED);
	return add_names(reader, names, &rule);
}

static int refuse_form(struct reader *reader)
{
	return lines_fail(reader->lines,
			  "%s is not a whole dnsmasq rule; write address=/NAME/, then nothing, '#' or an IP address",
			  show_string(reader->lines->text));
}

int parse_dnsmasq_line(struct reader *reader, char *text)
{
	size_t len = keyword_length(text);
	bool answers = is_among(text, len, "address");
	char *argument = strchr(text, '='), *target;
	struct rule rule = { .rank = RANK_LISTED };

	reader->in_dnsmasq = true;
	if (!argument || !is_among(text, len, "address local server"))
		return raise_note(reader, NOTE_CANNOT_HOLD);
	argument = take_argument(reader, argument + 1);
	if (!argument)
		return -1;

	/* "server=ADDRESS" sets the server for all names. */
	if (!answers && is_address(argument, strcspn(argument, "#@")))
		return raise_note(reader, NOTE_CANNOT_HOLD);
	target = strrchr(argument, '/');
	if (*argument != '/' || target == argument)
		return refuse_form(reader);
	*target++ = '\0';

	if (*target && strcmp(target, "#") &&
	    !is_address(target, answers ? strlen(target) : strcspn(target, "#@")))
		return refuse_form(reader);

	/*
	 * For the same names, dnsmasq prefers an address to a server, and a server to no
	 * answer. '#' means the null address after address=, but else the usual servers.
	 */
	if (*target && answers)
		rule.rank = RANK_ANSWER;
	else if (!strcmp(target, "#"))
		rule = (struct rule){ .allows = true, .rank = RANK_RESOLVER };
	else if (*target && !is_among(target, strlen(target), "0.0.0.0 ::"))
		return add_forwarded(reader, argument + 1);
	return add_names(reader, argument + 1, &rule);
}
