// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: packets rules | packets
 *
 * What the match does with packets of every shape. The first form prints the rules
 * that the second needs, for the filter table; run.sh fills the table "ads".
 *
 * A packet's mark picks a rule. Each rule is there twice, with the target DROP and
 * with none, so that two sends tell a match from a drop by the match itself.
 */
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/tcp.h>
#include <netinet/udp.h>

#include "query.h"

#define LISTED	"a.ads.example"
#define OTHER	"a.adz.example"

enum outcome { PASSED, MATCHED, DROPPED };
enum rule {
	PLAIN, NEGATED, EXACT, VALUE, MASKED, TYPES, OTHER_TYPES, NEGATED_TYPES, DROP, MATCH,
	NEGATED_MATCH, SKIP, NEGATED_SKIP,
};

static const char * const rules[] = {
	[PLAIN] = "--dns ads",
	[NEGATED] = "! --dns ads",
	[EXACT] = "--dns ads --exact",
	[VALUE] = "--dns ads --value 0x100000005",
	[MASKED] = "--dns ads --value 4/6",
	[TYPES] = "--dns ads --type AAAA,HTTPS,257",
	[OTHER_TYPES] = "--dns ads ! --type AAAA,HTTPS,257",
	[NEGATED_TYPES] = "! --dns ads --type AAAA,HTTPS,257",
	[DROP] = "--dns ads --unreadable drop",
	[MATCH] = "--dns ads --unreadable match",
	[NEGATED_MATCH] = "! --dns ads --unreadable match",
	[SKIP] = "--dns ads --unreadable skip",
	[NEGATED_SKIP] = "! --dns ads --unreadable skip",
};

/* What each rule does with a packet of each class. */
enum class { IS_LISTED, IS_OTHER, NO_QUERY, UNREADABLE, UNREADABLE_ELSEWHERE };

static const struct {
	enum rule rule;
	enum outcome outcomes[5];
} promises[] = {
	{ PLAIN,	 { MATCHED, PASSED,  PASSED, DROPPED, PASSED } },
	{ NEGATED,	 { PASSED,  MATCHED, PASSED, DROPPED, PASSED } },
	{ DROP,		 { MATCHED, PASSED,  PASSED, DROPPED, DROPPED } },
	{ MATCH,	 { MATCHED, PASSED,  PASSED, MATCHED, MATCHED } },
	{ NEGATED_MATCH, { PASSED,  MATCHED, PASSED, MATCHED, MATCHED } },
	{ SKIP,		 { MATCHED, PASSED,  PASSED, PASSED,  PASSED } },
	{ NEGATED_SKIP,	 { PASSED,  MATCHED, PASSED, PASSED,  PASSED } },
};

static int family, raw;

/* The packet under test: @bytes go to @fd, in pieces of @piece bytes if that is not 0. */
struct packet {
	int fd;
	size_t piece;
	struct bytes bytes;
};

static bool send_marked(const struct packet *packet, int mark)
{
	struct sockaddr_storage to = loopback(family, packet->fd == raw ? 0 : DNS_PORT);
	size_t left = packet->bytes.size;
	ssize_t sent;

	must(setsockopt(packet->fd, SOL_SOCKET, SO_MARK, &mark, sizeof(mark)));
	do {
		size_t size = packet->piece && packet->piece < left ? packet->piece : left;

		sent = sendto(packet->fd, packet->bytes.data + packet->bytes.size - left, size,
			      size < left ? MSG_MORE : 0, (struct sockaddr *)&to, sizeof(to));
		left -= size;
	} while (left && sent >= 0);
	return was_dropped(sent);
}

static enum outcome outcome(const struct packet *packet, enum rule rule)
{
	return send_marked(packet, 2 * rule + 1) + send_marked(packet, 2 * rule + 2);
}

/* A bit for each rule that does not take @packet for one of @class. */
static int wrong_rules(struct packet packet, enum class class)
{
	int wrong = 0;

	for (size_t i = 0; i < ARRAY_SIZE(promises); i++)
		if (outcome(&packet, promises[i].rule) != promises[i].outcomes[class])
			wrong |= 1 << promises[i].rule;
	return wrong;
}

static void report(long wanted, long got, const char *what)
{
	equal(wanted, got, "IPv%d: %s", family == AF_INET ? 4 : 6, what);
}

static void expect(enum class class, struct packet packet, const char *what)
{
	report(0, wrong_rules(packet, class), what);
}

struct carrier {
	bool options;		/* or extension headers */
	bool more_fragments;
	int fragment_offset;	/* in units of 8 bytes */
	size_t padding;		/* the last bytes of the body lie beyond the IP length */
};

static struct packet carry(struct carrier how, __u8 protocol, struct bytes body)
{
	struct packet packet = { .fd = raw };
	struct bytes extra = {};

	if (family == AF_INET) {
		const struct iphdr ip = {
			.version = 4, .ihl = how.options ? 15 : 5, .ttl = 1, .protocol = protocol,
			.frag_off = htons(how.fragment_offset | (how.more_fragments ? IP_MF : 0)),
			.saddr = htonl(INADDR_LOOPBACK), .daddr = htonl(INADDR_LOOPBACK),
		};

		/* The kernel fills in the length, so only IPv6 can be padded here. */
		extra.size = ip.ihl * 4 - sizeof(ip);
		body.size -= how.padding;
		append(&packet.bytes, &ip, sizeof(ip));
	} else {
		struct ip6_hdr ip = { .ip6_src = in6addr_loopback, .ip6_dst = in6addr_loopback };

		if (how.options) {
			extra = (struct bytes){ 48, { IPPROTO_ROUTING, 1, [16] = IPPROTO_AH,
				[24] = IPPROTO_DSTOPTS, 2, [40] = protocol } };
			protocol = IPPROTO_HOPOPTS;
		} else if (how.more_fragments || how.fragment_offset) {
			const struct ip6_frag fragment = {
				.ip6f_nxt = protocol,
				.ip6f_offlg = htons(how.fragment_offset << 3 | how.more_fragments),
			};

			append(&extra, &fragment, sizeof(fragment));
			protocol = IPPROTO_FRAGMENT;
		}
		ip.ip6_vfc = 0x60;
		ip.ip6_nxt = protocol;
		ip.ip6_plen = htons(extra.size + body.size - how.padding);
		append(&packet.bytes, &ip, sizeof(ip));
	}
	append(&packet.bytes, extra.data, extra.size);
	append(&packet.bytes, body.data, body.size);
	return packet;
}

static const struct carrier plain, first_fragment = { .more_fragments = true };

static struct bytes udp_to(int port, struct bytes message)
{
	const struct udphdr udp = { .dest = htons(port), .len = htons(sizeof(udp) + message.size) };
	struct bytes datagram = {};

	append(&datagram, &udp, sizeof(udp));
	append(&datagram, message.data, message.size);
	return datagram;
}

static struct bytes udp(const char *name)
{
	return udp_to(DNS_PORT, query(name));
}

static struct packet over_udp(struct bytes message)
{
	return carry(plain, IPPROTO_UDP, udp_to(DNS_PORT, message));
}

/* A segment with a query for each of the two names that is not NULL. */
static struct bytes tcp(const char *first, const char *second)
{
	const struct tcphdr header = { .dest = htons(DNS_PORT), .doff = 8, .ack = 1 };
	const char * const names[] = { first, second };
	struct bytes segment = {};

	append(&segment, &header, sizeof(header));
	segment.size = header.doff * 4;
	for (size_t i = 0; i < ARRAY_SIZE(names) && names[i]; i++) {
		struct bytes message = query(names[i]);
		__be16 length = htons(message.size);

		append(&segment, &length, sizeof(length));
		append(&segment, message.data, message.size);
	}
	return segment;
}

static struct packet over_tcp(struct bytes segment)
{
	return carry(plain, IPPROTO_TCP, segment);
}

static struct bytes with(struct bytes copy, size_t at, unsigned char byte)
{
	copy.data[at] = byte;
	return copy;
}

static struct bytes cut(struct bytes copy, size_t size)
{
	copy.size = size;
	return copy;
}

static void name_is(enum class class, const char *name, const char *what)
{
	expect(class, over_udp(query(name)), what);
}

/* A name of @len characters under ads.example. */
static const char *long_name(size_t len)
{
	static char name[300];
	size_t start = len - strlen(LISTED);

	for (size_t i = 0; i < start; i++)
		name[i] = i % 64 == 63 ? '.' : 'x';
	sprintf(name + start, LISTED);
	return name;
}

static void test_names(void)
{
	name_is(IS_LISTED, "ads.example", "a key is listed");
	name_is(IS_LISTED, "A.b.ADS.Example", "so is a name below it, in any case");
	name_is(IS_OTHER, "bads.example", "a longer label is not");
	name_is(IS_OTHER, "example", "nor is the name above");
	name_is(IS_OTHER, "", "nor the root");
	name_is(IS_OTHER, "x.ok.ads.example", "nor a name below an exception");
	name_is(IS_LISTED, "x.bad.ok.ads.example", "a key below an exception is");
	name_is(IS_OTHER, "x+ads.example", "a dot in a label is no boundary");
	name_is(IS_OTHER, "ads.example+", "nor one that ends the last label");
	name_is(IS_LISTED, "x+ok.ads.example", "nor a way to an exception");
	name_is(IS_OTHER, "below.example", "a key that starts with a dot does not list its name");
	name_is(IS_LISTED, "x.below.example", "but those below it");
	name_is(IS_LISTED, "x+y.below.example", "also with a dot in a label");
	name_is(IS_LISTED, long_name(253), "the longest name is read");
	name_is(UNREADABLE, long_name(254), "a longer one is unreadable");
}

static void rule_gives(enum rule rule, const char *name, enum outcome wanted, const char *what)
{
	struct packet packet = over_udp(query(name));

	report(wanted, outcome(&packet, rule), what);
}

static void test_options(void)
{
	rule_gives(EXACT, "Ads.Example", MATCHED, "--exact matches a key");
	rule_gives(EXACT, LISTED, PASSED, "but no name below it");
	rule_gives(EXACT, "x+y.ads.example", PASSED, "not even with a dot in its label");
	rule_gives(EXACT, "x+y.below.example", PASSED, "whatever the key");
	rule_gives(EXACT, "ok.ads.example", PASSED, "and no exception");
	rule_gives(VALUE, "x.wide.example", MATCHED, "--value matches its value");
	rule_gives(VALUE, "five.wide.example", PASSED, "by all 64 bits of the longest match");
	rule_gives(MASKED, "five.wide.example", MATCHED, "a mask hides other bits");
	rule_gives(MASKED, LISTED, PASSED, "and keeps its own");
}

/* A bit for each of the types A, AAAA, HTTPS, 256 and 257 with which @name matches. */
static int matching_types(enum rule rule, const char *name)
{
	static const int types[] = { 1, 28, 65, 256, 257 };
	struct bytes message = query(name);
	int matching = 0;

	for (size_t i = 0; i < ARRAY_SIZE(types); i++) {
		struct packet packet = over_udp(with(with(message, message.size - 4, types[i] >> 8),
						     message.size - 3, types[i]));

		matching |= (outcome(&packet, rule) == MATCHED) << i;
	}
	return matching;
}

static void test_types(void)
{
	struct bytes two = tcp(LISTED, LISTED);
	struct packet mixed = over_tcp(with(two, two.size - 3, 28));

	report(0x1f, matching_types(PLAIN, LISTED), "without --type, every type matches");
	report(0x16, matching_types(TYPES, LISTED), "--type matches its types");
	report(0x09, matching_types(OTHER_TYPES, LISTED), "! --type matches the others");
	report(0, matching_types(TYPES, OTHER) | matching_types(OTHER_TYPES, OTHER),
	       "neither matches a name that is not listed");
	report(0x16, matching_types(NEGATED_TYPES, OTHER), "! --dns does not invert the types");
	report(DROPPED, outcome(&mixed, TYPES), "queries of mixed types are unreadable");
}

static void test_messages(void)
{
	size_t label = DNS_HEADER + 2;

	expect(NO_QUERY, over_udp(with(query(LISTED), 2, 0x80)), "a response is no query");
	expect(NO_QUERY, over_udp(with(query(LISTED), 5, 0)), "nor is a message with no question");
	expect(NO_QUERY, carry(plain, IPPROTO_SCTP, udp(LISTED)), "nor another protocol");
	expect(UNREADABLE, over_udp(with(query(OTHER), 5, 2)), "two questions are unreadable");
	expect(UNREADABLE, over_udp(with(query(OTHER), label, 0xc0)), "so is a pointer");
	expect(IS_LISTED, carry(plain, IPPROTO_UDP, udp_to(5353, query(LISTED))),
	       "a query is read on any port");
	expect(UNREADABLE_ELSEWHERE, carry(plain, IPPROTO_UDP, udp_to(123, cut(query(""), 9))),
	       "other traffic to other ports is left alone by default");
}

static void test_carriers(void)
{
	const struct carrier options = { .options = true }, later = { .fragment_offset = 1 };
	const struct bytes whole = udp(OTHER);
	int fragments = 0, padded = 0, short_udp = 0;

	expect(IS_LISTED, carry(options, IPPROTO_UDP, udp(LISTED)), "options hide no name");
	expect(IS_OTHER, carry(options, IPPROTO_TCP, tcp(OTHER, NULL)), "and spoil none");
	expect(IS_LISTED, carry(first_fragment, IPPROTO_UDP, with(udp(LISTED), 4, 9)),
	       "a first fragment with the whole question is read");
	expect(NO_QUERY, carry(later, IPPROTO_UDP, udp(LISTED)), "a later fragment is no query");

	for (size_t keep = 0; keep < whole.size; keep++) {
		struct carrier padding = { .more_fragments = true, .padding = whole.size - keep };

		fragments |= wrong_rules(carry(first_fragment, IPPROTO_UDP, cut(whole, keep)),
					 UNREADABLE);
		padded |= wrong_rules(carry(padding, IPPROTO_UDP, whole), UNREADABLE);
		short_udp |= wrong_rules(carry(plain, IPPROTO_UDP, with(whole, 5, keep)),
					 UNREADABLE);
	}
	report(0, fragments, "a first fragment that ends anywhere in the question is unreadable");
	if (family == AF_INET6)
		report(0, padded, "bytes beyond the IP length do not complete it");
	report(0, short_udp, "nor do bytes beyond the UDP length");
}

static void test_tcp(void)
{
	const struct bytes two = tcp(OTHER, OTHER);
	size_t start = tcp(NULL, NULL).size, middle = tcp(OTHER, NULL).size;
	int split = 0;

	expect(NO_QUERY, over_tcp(tcp(NULL, NULL)), "a segment without data is no query");
	expect(IS_LISTED, over_tcp(tcp(LISTED, LISTED)), "two listed queries in one segment");
	expect(IS_OTHER, over_tcp(two), "two others");
	expect(UNREADABLE, over_tcp(tcp(OTHER, LISTED)), "a listed query behind another");
	expect(UNREADABLE, over_tcp(tcp(LISTED, OTHER)), "another behind a listed one");
	expect(UNREADABLE, over_tcp(with(two, 13, TH_ACK | TH_URG)), "urgent data is unreadable");
	expect(UNREADABLE, over_tcp(with(two, start + 4, 0x80)), "so is a response over TCP");
	expect(UNREADABLE, carry(first_fragment, IPPROTO_TCP, two), "so is a fragment of TCP");
	for (size_t keep = start + 1; keep < two.size; keep++)
		split |= wrong_rules(over_tcp(cut(two, keep)),
				     keep == middle ? IS_OTHER : UNREADABLE);
	report(0, split, "so is a segment that ends inside a message");
}

/* One send that leaves as two datagrams. Its data is in pages, not in the buffer's head. */
static struct packet batch(int fd, const char *first, const char *second)
{
	struct packet packet = { .fd = fd, .bytes = query(first) };
	struct bytes more = query(second);
	int size = packet.bytes.size;

	must(setsockopt(fd, SOL_UDP, UDP_SEGMENT, &size, sizeof(size)));
	append(&packet.bytes, more.data, more.size);
	return packet;
}

static void test_buffers(void)
{
	int fd = must(socket(family, SOCK_DGRAM, 0));

	expect(IS_LISTED, (struct packet){ fd, 17, query(LISTED) }, "a name that spans buffers");
	expect(IS_OTHER, (struct packet){ fd, 17, query(OTHER) }, "another that does");
	expect(IS_LISTED, batch(fd, LISTED, LISTED), "UDP_SEGMENT with two listed queries");
	expect(IS_OTHER, batch(fd, OTHER, OTHER), "with two others");
	expect(UNREADABLE, batch(fd, OTHER, LISTED), "with a listed query behind another");
	close(fd);
}

static void print_rules(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(rules); i++) {
		printf("-A OUTPUT -m mark --mark %zu -m rtrie %s -j DROP\n", 2 * i + 1, rules[i]);
		printf("-A OUTPUT -m mark --mark %zu -m rtrie %s\n", 2 * i + 2, rules[i]);
	}
	/* What passes has served its turn, and need not trouble a receiver. */
	puts("-A INPUT -j DROP");
}

int main(int argc, char **argv)
{
	static const int families[] = { AF_INET, AF_INET6 };

	if (argc > 1 && !strcmp(argv[1], "rules")) {
		print_rules();
		return 0;
	}
	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		family = families[i];
		raw = must(socket(family, SOCK_RAW, IPPROTO_RAW));
		test_names();
		test_options();
		test_types();
		test_messages();
		test_carriers();
		test_tcp();
		test_buffers();
		close(raw);
	}
	return 0;
}
