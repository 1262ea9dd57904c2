// SPDX-License-Identifier: GPL-2.0
/*
 * The DNS message that answers a blocked query (RFC 1035, section 4).
 *
 * It is the query up to the end of its question, with other flags and counts, and
 * then records of a fixed size. Only the name and a cookie have lengths from the sender.
 */
#include <linux/in.h>
#include <linux/in6.h>

#include "netfilter/answer.h"

/* In the header's flags. */
#define DNS_AUTHORITATIVE	0x0400
#define DNS_RECURSION_DESIRED	0x0100
#define DNS_RECURSION_AVAILABLE	0x0080
#define DNS_CHECKING_DISABLED	0x0010
#define DNS_NO_SUCH_NAME	0x0003

#define DNS_CLASS_IN		1
#define DNS_TYPE_A		1
#define DNS_TYPE_SOA		6
#define DNS_TYPE_AAAA		28
#define DNS_TYPE_OPT		41
#define DNS_POINTER		0xc000

/* In what would be the TTL of an EDNS record. */
#define EDNS_BAD_VERSION	0x01000000
#define EDNS_VERSION		0x00ff0000
#define EDNS_DNSSEC_OK		0x00008000

#define EDNS_UDP_SIZE		1232	/* fits the smallest MTU of IPv6 */
#define EDNS_COOKIE		10
#define COOKIE_CLIENT_ONLY	8
#define COOKIE_MIN		16
#define COOKIE_MAX		40

/* What stands between a record's name and its data. */
struct record {
	__be16 type;
	__be16 class;
	__be32 ttl;
	__be16 size;
} __packed;

struct named_record {
	__be16 name;
	struct record record;
} __packed;

/* Both of its names are the root. Resolvers read only the last number. */
struct soa {
	u8 names[2];
	__be32 serial_and_timers[4];
	__be32 negative_ttl;
} __packed;

/* RFC 6891 puts the largest UDP message in the class, and flags in the TTL. */
struct edns_record {
	u8 name;
	struct record record;
} __packed;

struct option {
	__be16 code;
	__be16 size;
};

static_assert(sizeof(struct named_record) + sizeof(struct soa) + sizeof(struct edns_record) +
	      sizeof(struct option) + COOKIE_MAX == ANSWER_RECORDS_MAX);

/* Put a record for the question's name. Returns its data, which is zeroed. */
static void *put_record(struct sk_buff *skb, u16 type, u32 ttl, unsigned int size)
{
	const struct named_record head = {
		htons(DNS_POINTER | sizeof(struct dns_header)),
		{ htons(type), htons(DNS_CLASS_IN), htonl(ttl), htons(size) },
	};

	skb_put_data(skb, &head, sizeof(head));
	return skb_put_zero(skb, size);
}

/* An answer without an address is cached only if it has an SOA record (RFC 2308). */
static void put_records(struct sk_buff *skb, struct dns_header *header, u16 type, bool null,
			u32 ttl)
{
	struct soa *soa;

	if (null && (type == DNS_TYPE_A || type == DNS_TYPE_AAAA)) {
		put_record(skb, type, ttl,
			   type == DNS_TYPE_A ? sizeof(struct in_addr) : sizeof(struct in6_addr));
		header->answers = htons(1);
		return;
	}
	soa = put_record(skb, DNS_TYPE_SOA, ttl, sizeof(*soa));
	soa->negative_ttl = htonl(ttl);
	header->authorities = htons(1);
}

/* Find the query's EDNS record. @options becomes what follows its head. */
static bool find_edns(const struct question *question, struct edns_record *edns,
		      struct span *options)
{
	*options = question->message;
	return question->header.additional && span_skip(options, question->end) &&
	       span_peek(options, edns, sizeof(*edns)) && span_skip(options, sizeof(*edns)) &&
	       !edns->name && edns->record.type == htons(DNS_TYPE_OPT);
}

/*
 * Echo the cookie among the @options (RFC 7873), and return the bytes put. Once a server
 * has sent BIND a cookie, BIND takes a reply in its name without one for a forgery.
 */
static unsigned int put_cookie(struct sk_buff *skb, struct span options)
{
	u8 cookie[sizeof(struct option) + COOKIE_MAX];
	struct option option;
	unsigned int size;

	while (span_peek(&options, &option, sizeof(option))) {
		size = ntohs(option.size);
		if (option.code == htons(EDNS_COOKIE) && size <= COOKIE_MAX &&
		    (size == COOKIE_CLIENT_ONLY || size >= COOKIE_MIN) &&
		    span_peek(&options, cookie, sizeof(option) + size)) {
			skb_put_data(skb, cookie, sizeof(option) + size);
			return sizeof(option) + size;
		}
		if (!span_skip(&options, sizeof(option) + size))
			break;
	}
	return 0;
}

/* A resolver that gets no EDNS back may give it up for all names, and DNSSEC with it. */
static void put_edns(struct sk_buff *skb, const struct record *asked, struct span options)
{
	struct edns_record *edns = skb_put_zero(skb, sizeof(*edns));

	edns->record.type = htons(DNS_TYPE_OPT);
	edns->record.class = htons(EDNS_UDP_SIZE);
	edns->record.ttl = asked->ttl & htonl(EDNS_DNSSEC_OK);
	if (asked->ttl & htonl(EDNS_VERSION))
		edns->record.ttl |= htonl(EDNS_BAD_VERSION);
	else if (span_trim(&options, ntohs(asked->size)))
		edns->record.size = htons(put_cookie(skb, options));
}

/* @skb needs room for question->end and ANSWER_RECORDS_MAX bytes. */
bool xt_rtrie_put_answer(struct sk_buff *skb, const struct question *question,
			 enum xt_rtrie_answer answer, u32 ttl)
{
	u16 flags = ntohs(question->header.flags) & (DNS_RECURSION_DESIRED | DNS_CHECKING_DISABLED);
	struct dns_header header = { .id = question->header.id, .questions = htons(1) };
	void *start = skb_put(skb, question->end);
	struct edns_record edns;
	struct span options;
	bool has_edns;

	if (!span_peek(&question->message, start, question->end))
		return false;
	has_edns = find_edns(question, &edns, &options);

	/* A version that we do not know gets BADVERS, and no word about the name. */
	if (!has_edns || !(edns.record.ttl & htonl(EDNS_VERSION))) {
		/* Without AA and RA, stubs try their next server and resolvers shun this one. */
		flags |= DNS_AUTHORITATIVE;
		if (answer == XT_RTRIE_ANSWER_NXDOMAIN)
			flags |= DNS_NO_SUCH_NAME;
		if (question->class == DNS_CLASS_IN)
			put_records(skb, &header, question->type, answer == XT_RTRIE_ANSWER_NULL,
				    ttl);
	}
	header.flags = htons(flags | DNS_RECURSION_AVAILABLE | DNS_RESPONSE);
	if (has_edns) {
		put_edns(skb, &edns.record, options);
		header.additional = htons(1);
	}
	memcpy(start, &header, sizeof(header));
	return true;
}
