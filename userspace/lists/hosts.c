// SPDX-License-Identifier: GPL-2.0
/*
 * Lists of names, "NAME [VALUE]", and hosts files, "ADDRESS NAME...".
 *
 * "0.0.0.0b.example" lists b.example, with a note. A word that may never match, such as
 * "ads.*", an address or "a.example0.0.0.0" from two joined files, is stored with a note. So is
 * "zip", which may be a title, but not "*.zip". A word processor's quotes and bullets around a
 * name are dropped, and its dashes are hyphens, with a note.
 */
#include <arpa/inet.h>
#include <string.h>

#include "formats.h"

/*
 * Whether @name belongs to the usual header of a hosts file, which describes the
 * machine itself. Such a name must not become a key: "local" would cover every printer.
 */
bool is_local_host(const char *name)
{
	static const char *const names[] = {
		"localhost localhost.localdomain localdomain local loopback broadcasthost 0.0.0.0",
		"localhost4 localhost4.localdomain4 localhost6 localhost6.localdomain6",
		"ip6-localhost ip6-loopback ip6-localnet ip6-mcastprefix",
		"ip6-allnodes ip6-allrouters ip6-allhosts",
		"ipv6-localhost ipv6-loopback ipv6-localnet ipv6-mcastprefix",
		"ipv6-allnodes ipv6-allrouters ipv6-allhosts",
	};
	size_t len = span_until(name, CH_DOT);

	/* Nearly every name has a second label, and few of these do. */
	if (name[len] && name[len + 1] && !starts_with(name, "localhost") && *name != '0')
		return false;
	len = strlen(name) - ends_with(name, ".");
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		if (is_among(name, len, names[i]))
			return true;
	}
	return false;
}

/* Whether @address is one that block lists use to send a name nowhere. */
bool is_sinkhole(const char *address)
{
	return is_among(address, strlen(address), "0.0.0.0 127.0.0.1 :: ::1");
}

/* Whether a hosts line with @address blocks: it is null or loopback, in any spelling. */
static bool leads_nowhere(const char *address)
{
	struct in6_addr six;
	__u8 four[4];

	if (ends_with(address, "%lo") || ends_with(address, "%lo0"))
		return true;
	if (inet_pton(AF_INET6, address, &six) > 0) {
		if (!IN6_IS_ADDR_V4MAPPED(&six))
			return IN6_IS_ADDR_UNSPECIFIED(&six) || IN6_IS_ADDR_LOOPBACK(&six);
		memcpy(four, &six.s6_addr[12], sizeof(four));
	} else if (inet_pton(AF_INET, address, four) <= 0) {
		return false;
	}
	return four[0] == 0 || four[0] == 127 || !memcmp(four, "\xff\xff\xff\xff", sizeof(four));
}

/*
 * The length of the sink at the start of "0.0.0.0b.example", which has lost its space, or 0.
 * A digit after 127.0.0.1 may belong to either, so such a name is left as it is.
 */
size_t lost_space_at(const char *name)
{
	if (starts_with(name, "0.0.0.0") && class_of(name[7]) & (CH_LABEL | CH_HIGH))
		return 7;
	if (starts_with(name, "127.0.0.1") && class_of(name[9]) & (CH_LABEL | CH_HIGH))
		return 9;
	return 0;
}

/* No host name is a number, even one too large for a value. */
static bool is_number(const char *word)
{
	__u64 value;

	return is_made_of(word, CH_DIGIT) || parse_value(word, &value);
}

/*
 * Cut off a comment. "x.com##" is not one: it starts an Adblock rule that hides a part
 * of a page, and cutting it would leave a key that blocks x.com.
 */
static void drop_comment(char *text)
{
	char *hash = strchr(text, '#');
	bool in_first_word;

	if (!hash)
		return;
	in_first_word = hash > text && hash < text + span_until(text, CH_BLANK);
	if (!in_first_word || !hash[1] || !strchr("#@?$%", hash[1]))
		*hash = '\0';
}

static int add_hosts(struct reader *reader, const char *address, char *name, char *rest)
{
	const struct read_mode *mode = &reader->mode;
	bool blocks = mode->any_sink || mode->querying || mode->excepting || leads_nowhere(address);

	for (; *name; name = take_word(&rest)) {
		if (is_number(name))
			return lines_fail(reader->lines,
					  "a hosts line has no value; remove the number, or else the address");
		if (is_local_host(name) && !reader->mode.querying)
			continue;
		if (!blocks)
			raise_note(reader, NOTE_REDIRECTION);
		else if (add_host(reader, name, mode->value))
			return -1;
	}
	return 0;
}

int parse_hosts_line(struct reader *reader, char *text)
{
	__u64 value = reader->mode.value;
	char *first, *word;
	size_t sink;

	drop_comment(text);
	first = take_word(&text);
	word = take_word(&text);
	if (!*first)
		return 0;

	/* An address and a number are a key and its value. */
	if (!is_number(word) && is_address(first, strlen(first)))
		return add_hosts(reader, first, word, text);

	sink = reader->mode.querying || is_address(first, strlen(first)) ? 0 : lost_space_at(first);
	if (sink)
		raise_note(reader, NOTE_LOST_SPACE);
	if (sink && (*first == '0' || !(class_of(first[sink]) & CH_DIGIT))) {
		if (add_hosts(reader, "0.0.0.0", first + sink, word + strlen(word)))
			return -1;
		return add_hosts(reader, "0.0.0.0", word, text);
	}

	/* v2fly's lists sort their names by attributes. */
	if (is_attribute(word) && *first != '*' && has_only_attributes(text))
		return add_host(reader, first, value);

	if (*word && (!parse_value(word, &value) || *text))
		return lines_fail(reader->lines,
				  "%s is followed by %s; a line is NAME, NAME and a number below 2^64, or an IP address and names",
				  show_string(first), show_string(word));
	return add_host(reader, first, value);
}
