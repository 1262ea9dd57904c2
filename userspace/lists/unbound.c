// SPDX-License-Identifier: GPL-2.0
/*
 * Unbound's configuration: 'local-zone: "NAME" TYPE' and 'local-data: "RECORD"'. Its
 * other attributes list no name.
 *
 * The nearest zone decides, and of two for one name the later. A rule that blocks a name from
 * a hosts file's usual header, such as localhost, is ignored. To Unbound "*" is no wildcard.
 */
#include <string.h>

#include "formats.h"

/* Zones of these types keep queries from reaching the name's real servers. */
#define BLOCKING_TYPES \
	"deny refuse static redirect inform_deny inform_redirect always_deny always_refuse " \
	"always_nxdomain always_nodata always_null"

/* Zones of these types lift a block from above, but their local data still counts. */
#define OPEN_TYPES	"transparent typetransparent inform"

/* These block only some queries, or change Unbound's defaults. */
#define OTHER_TYPES	"block_a block_aaaa noview nodefault ipset"

/* The length of the "attribute:" that @text starts with, less the colon; or 0. */
static size_t attribute_length(const char *text)
{
	size_t len = keyword_length(text);

	return text[len] == ':' ? len : 0;
}

bool is_unbound_line(const struct reader *reader, const char *text)
{
	size_t len = attribute_length(text);

	/* Not "fe80::1" or "https://", which have a colon too. */
	return len && strchr(BLANKS "\"'", text[len + 1]) &&
	       (reader->in_unbound || is_among(text, len, "server local-zone local-data"));
}

/* Take the next word or quoted string. Returns NULL if its quotes are not closed. */
static char *take_string(char **text)
{
	char *start = skip_blanks(*text), *end;

	if (*start != '"' && *start != '\'')
		return take_word(text);
	end = strchr(start + 1, *start);
	if (!end)
		return NULL;
	*end = '\0';
	*text = skip_blanks(end + 1);
	return start + 1;
}

static int refuse_form(struct reader *reader, const char *example)
{
	return lines_fail(reader->lines, "%s is not a whole Unbound rule; write %s",
			  show_string(reader->lines->text), example);
}

static int parse_zone(struct reader *reader, char **text)
{
	const char *name = take_string(text), *type = name ? take_string(text) : NULL;
	size_t len = type ? strcspn(type, "#") : 0;
	struct rule rule = { .rank = RANK_RESOLVER };

	if (is_among(type, len, BLOCKING_TYPES))
		return is_local_host(name) ? 0 : add_rule(reader, name, &rule);

	rule.allows = true;
	rule.flags = is_among(type, len, "always_transparent") ? RULE_NO_DATA : 0;
	if (rule.flags || is_among(type, len, OPEN_TYPES))
		return add_rule(reader, name, &rule);
	if (is_among(type, len, OTHER_TYPES))
		return raise_note(reader, NOTE_CANNOT_HOLD);
	return refuse_form(reader, "local-zone: \"NAME\" and a type such as always_null");
}

/*
 * The record is "NAME [TTL] [CLASS] TYPE DATA". An address or an alias blocks the name
 * itself, and its zone decides about those below it.
 */
static int parse_data(struct reader *reader, char **text)
{
	static const struct rule rule = {
		.scope = SCOPE_ALONE,
		.rank = RANK_RESOLVER,
		.flags = RULE_DATA,
	};
	char *record = take_string(text);
	const char *name = "", *type = "";

	if (record) {
		name = take_word(&record);
		do {
			type = take_word(&record);
		} while (class_of(*type) & CH_DIGIT || !strcasecmp(type, "IN"));
	}
	if (!*type || !*record)
		return refuse_form(reader, "local-data: \"NAME A ADDRESS\"");
	if (!is_among(type, strlen(type), "A AAAA CNAME"))
		return raise_note(reader, NOTE_CANNOT_HOLD);
	return is_local_host(name) ? 0 : add_rule(reader, name, &rule);
}

/* A line may have several attributes, as in 'server: local-zone: ...'. */
int parse_unbound_line(struct reader *reader, char *text)
{
	int ret = 0;

	reader->in_unbound = true;
	while (!ret && *text && *text != '#') {
		size_t len = attribute_length(text);
		const char *attribute = text;

		if (!len)
			return lines_fail(reader->lines,
					  "%s follows an Unbound rule; remove it, or put # before it",
					  show_string(text));
		text = skip_blanks(text + len + 1);
		if (is_among(attribute, len, "local-zone"))
			ret = parse_zone(reader, &text);
		else if (is_among(attribute, len, "local-data"))
			ret = parse_data(reader, &text);
		else if (!is_among(attribute, len, "server"))
			return raise_note(reader, NOTE_CANNOT_HOLD);
	}
	return ret;
}
