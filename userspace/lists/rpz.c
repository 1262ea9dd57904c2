// SPDX-License-Identifier: GPL-2.0
/*
 * Response policy zones: zone files of records "[NAME] [TTL] [CLASS] TYPE DATA". The
 * name, less the zone's own, is what a rule applies to, and the data is its action.
 * Names are kept here without their final dot.
 *
 * A relative name is completed with $ORIGIN. The zone's name is that of the SOA record, or else
 * the first $ORIGIN. A record outside the zone is skipped with a note, and so is a real answer
 * for a name with no dot. $TTL, SOA, NS and DNSSEC records are ignored.
 */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "formats.h"

#define DIRECTIVES	"$TTL $ORIGIN $INCLUDE $GENERATE"

/* These records maintain the zone itself, and are not rules. */
#define ZONE_TYPES	"SOA NS DNSKEY RRSIG NSEC NSEC3 NSEC3PARAM DS ZONEMD"
#define RULE_TYPES	"CNAME A AAAA"
#define OTHER_TYPES	"TXT MX PTR SRV DNAME HTTPS SVCB CAA"

/* Rules under these labels look at answers, name servers or clients, not at the question. */
#define OTHER_TRIGGERS	"rpz-ip rpz-nsip rpz-nsdname rpz-client-ip"

static size_t word_length(const char *text)
{
	return span_until(text, CH_BLANK | CH_PAREN | CH_SEMICOLON);
}

static const char *next_word(const char *text)
{
	return skip_blanks(text + word_length(text));
}

static bool is_word_among(const char *text, const char *words)
{
	return is_among(text, word_length(text), words);
}

/* A time to live is seconds, or has units, as in "1h30m". */
static bool is_ttl_or_class(const char *text)
{
	return is_word_among(text, "IN") ||
	       (isdigit((__u8)*text) && strspn(text, DIGITS "smhdwSMHDW") == word_length(text));
}

/* Returns the type field of @text, a record without its name, or NULL. */
static const char *find_type(const char *text)
{
	/* Most often this is a name, which need not be sought among all the types. */
	if (text[keyword_length(text)] == '.')
		return NULL;
	for (int i = 0; i < 2 && is_ttl_or_class(text); i++)
		text = next_word(text);
	return is_word_among(text, RULE_TYPES " " ZONE_TYPES " " OTHER_TYPES) ? text : NULL;
}

bool is_rpz_line(const struct reader *reader, const char *text)
{
	const char *type;

	if (*text == ';' || (*text == '$' && is_word_among(text, DIRECTIVES)))
		return true;

	/* An ad blocker's comment or selector may go on with a word such as "a". */
	if (is_one_word(text) || strcspn(text, "#!|") < word_length(text))
		return false;
	type = find_type(next_word(text));

	/* A hosts line may have names such as "a" and "ns". */
	if (type && is_address(text, word_length(text)))
		return is_word_among(type, "CNAME");
	return type || (reader->zone.seen && find_type(text));
}

/* Put the fully qualified @name in @out, which has @size bytes and may be the origin. */
static int qualify(struct reader *reader, const char *name, char *out, size_t size)
{
	const char *origin = reader->zone.origin;
	char whole[RTRIE_KEY_MAX + DNS_NAME_MAX + 2];
	size_t len;

	if (!strcmp(name, "@"))
		len = sprintf(whole, "%s", origin);
	else if (ends_with(name, "."))
		len = sprintf(whole, "%.*s", (int)strlen(name) - 1, name);
	else
		len = sprintf(whole, "%s%s%s", name, *origin ? "." : "", origin);

	if (len >= size)
		return lines_fail(reader->lines, "%s is too long for DNS; correct it",
				  show_string(whole));
	memcpy(out, whole, len + 1);
	return 0;
}

static int parse_directive(struct reader *reader, char *text)
{
	struct zone *zone = &reader->zone;
	const char *directive = take_word(&text), *argument = take_word(&text);

	if (!*argument)
		return lines_fail(reader->lines, "%s needs an argument", show_string(directive));
	if (!strcasecmp(directive, "$TTL"))
		return 0;
	if (strcasecmp(directive, "$ORIGIN"))
		return raise_note(reader, NOTE_CANNOT_HOLD);

	if (qualify(reader, argument, zone->origin, sizeof(zone->origin)))
		return -1;
	zone->has_origin = true;

	/* After "@ SOA" in a zone with no name, a relative origin is a part of the rules. */
	if (!*zone->apex && (!zone->has_soa || ends_with(argument, ".")))
		memcpy(zone->apex, zone->origin, sizeof(zone->apex));
	return 0;
}

/* The SOA record stands at the zone's own name. */
static int start_zone(struct reader *reader)
{
	struct zone *zone = &reader->zone;
	size_t len = strlen(zone->owner);

	if (len > DNS_NAME_MAX)
		return lines_fail(reader->lines, "the zone's name is too long; correct it");
	memcpy(zone->apex, zone->owner, len + 1);
	if (!zone->has_origin)
		memcpy(zone->origin, zone->owner, len + 1);
	zone->has_soa = true;
	return 0;
}

/* Put the current record's name, less the zone's, in @name. Returns false if it is outside. */
static bool find_trigger(const struct zone *zone, char name[RTRIE_KEY_MAX + 1])
{
	size_t len = strlen(zone->owner);

	if (*zone->apex) {
		if (!ends_with(zone->owner, zone->apex))
			return false;
		len -= strlen(zone->apex);
		if (len && zone->owner[--len] != '.')
			return false;
	}
	*(char *)mempcpy(name, zone->owner, len) = '\0';
	return true;
}

/* Of two records for one name, the first counts. */
static int add_trigger(struct reader *reader, const char *name, bool allows)
{
	struct rule rule = { .allows = allows, .rank = RANK_RESOLVER, .flags = RULE_YIELDS };

	rule.scope = take_wildcard(&name, SCOPE_ALONE);
	return add_rule(reader, name, &rule);
}

/* A record that gives a real answer for a name such as "www" belongs to an ordinary zone. */
static int add_local_data(struct reader *reader, const char *name, const char *data)
{
	if (*name && !strpbrk(name, ".*") && !is_sinkhole(data))
		return raise_note(reader, NOTE_PLAIN_ZONE);
	return add_trigger(reader, name, false);
}

static int parse_cname(struct reader *reader, const char *name, const char *target)
{
	size_t len = strlen(target) - ends_with(target, ".");

	/* An older way to let a name through is to make it an alias of itself. */
	if (is_among(target, len, "rpz-passthru") || (len && is_among(target, len, name)))
		return add_trigger(reader, name, true);
	if (!len || is_among(target, len, "* rpz-drop"))
		return add_trigger(reader, name, false);
	if (starts_with(target, "rpz-") && !memchr(target, '.', len))
		return skip_rule(reader, false);
	return add_local_data(reader, name, target);
}

static int parse_rule(struct reader *reader, const char *type, char *rest)
{
	bool is_alias = !strcasecmp(type, "CNAME");
	const char *data = take_word(&rest), *dot;
	char name[RTRIE_KEY_MAX + 1];

	if (!*data || !strchr("#", *rest) || !(is_alias || is_address(data, strlen(data))))
		return lines_fail(reader->lines,
				  "%s is not a record of a zone; write 'NAME CNAME .' or 'NAME A ADDRESS', or put ; before a comment",
				  show_string(reader->lines->text));
	if (!find_trigger(&reader->zone, name))
		return raise_note(reader, NOTE_OUT_OF_ZONE);

	dot = strrchr(name, '.');
	if (dot && is_word_among(dot + 1, OTHER_TRIGGERS))
		return skip_rule(reader, starts_with(data, "rpz-passthru"));
	if (is_alias)
		return parse_cname(reader, name, data);

	/* The address of the zone itself, or of its name server. */
	if (!*name || is_local_host(name))
		return 0;
	return add_local_data(reader, name, data);
}

static int parse_record(struct reader *reader, char *text)
{
	struct zone *zone = &reader->zone;
	bool indented = strchr(BLANKS, *text);
	const char *type;

	text = skip_blanks(text);
	if (!*text)
		return 0;
	if (is_word_among(text, DIRECTIVES))
		return parse_directive(reader, text);

	/* An indented record inherits the previous name, unless it clearly has its own. */
	type = find_type(text);
	if (!type || (!indented && find_type(next_word(text)))) {
		if (qualify(reader, take_word(&text), zone->owner, sizeof(zone->owner)))
			return -1;
		type = find_type(text);
	}
	if (!type)
		return lines_fail(reader->lines, "the record has no type; correct it");

	text += type - text;
	type = take_word(&text);
	if (is_word_among(type, RULE_TYPES))
		return parse_rule(reader, type, text);
	if (is_word_among(type, "SOA"))
		return start_zone(reader);
	if (is_word_among(type, ZONE_TYPES) || !strcasecmp(zone->owner, zone->apex))
		return 0;
	return raise_note(reader, NOTE_CANNOT_HOLD);
}

/* Blank out the comment and the parentheses of a line, and count those that stay open. */
static void strip_line(char *text, int *depth)
{
	bool quoted = false;

	for (; *text && (quoted || *text != ';'); text++) {
		if (*text == '\\' && text[1]) {
			text++;
		} else if (*text == '"') {
			quoted = !quoted;
		} else if (!quoted && (*text == '(' || *text == ')')) {
			*depth += *text == '(' ? 1 : -1;
			*text = ' ';
		}
	}
	*text = '\0';
}

static int refuse_record(struct reader *reader, const char *problem)
{
	reader->zone.depth = 0;
	return lines_fail(reader->lines,
			  "the record that starts on line %lu %s; check its parentheses",
			  reader->zone.number, problem);
}

/* Parentheses let a record go on over several lines, which are joined before it is read. */
int parse_rpz_line(struct reader *reader, char *text)
{
	struct zone *zone = &reader->zone;
	size_t len;

	zone->seen = true;
	if (!zone->depth) {
		zone->number = reader->lines->number;
		stpcpy(zone->record, strchr(BLANKS, *reader->lines->text) ? " " : "");
	}
	strip_line(text, &zone->depth);

	len = strlen(zone->record);
	if (zone->depth < 0)
		return refuse_record(reader, "closes too often");
	if (len + strlen(text) + 1 >= sizeof(zone->record))
		return refuse_record(reader, "is too long");
	stpcpy(stpcpy(zone->record + len, text), " ");
	return zone->depth ? 0 : parse_record(reader, zone->record);
}

/* Call at the end of the file. An unclosed record is an error: it may have hidden rules. */
int end_rpz(struct reader *reader)
{
	if (!reader->zone.depth)
		return 0;
	reader->lines->number = reader->zone.number;
	return refuse_record(reader, "does not end");
}
