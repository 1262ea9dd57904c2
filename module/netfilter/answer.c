// SPDX-License-Identifier: GPL-2.0
/*
 * The DNS message that answers a blocked query (RFC 1035, section 4).
 *
 * It is the query up to the end of its question, with other flags and counts, and
 * then records of a fixed size. No length in it comes from the sender but the name's.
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
#define DNS_TYPE_AAAA		28
#define DNS_TYPE_OPT		41
#define DNS_POINTER		0xc000

#define EDNS_DNSSEC_OK		0x8000
#define EDNS_UDP_SIZE		1232	/* fits the smallest MTU of IPv6 */

/* What stands between a record's name and its data. */
struct record {
	__be16 type;
	__be16 class;
	__be32 ttl;
	__be16 size;
} __packed;

struct address_record {
	__be16 name;
	struct record record;
} __packed;

/* RFC 6891 puts the largest UDP message in the class, and flags in the TTL. */
struct edns_record {
	u8 name;
	struct record record;
} __packed;

static_assert(sizeof(struct address_record) + sizeof(struct in6_addr) +
	      sizeof(struct edns_record) == ANSWER_RECORDS_MAX);

/* These return how many records they have put. */
static int put_null_address(struct sk_buff *skb, const struct question *question, u32 ttl)
{
	unsigned int size = question->type == DNS_TYPE_A ? sizeof(struct in_addr) :
							   sizeof(struct in6_addr);
	const struct address_record address = {
		htons(DNS_POINTER | sizeof(struct dns_header)),
		{ htons(question->type), htons(DNS_CLASS_IN), htonl(ttl), htons(size) },
	};

	if (question->class != DNS_CLASS_IN ||
	    (question->type != DNS_TYPE_A && question->type != DNS_TYPE_AAAA))
		return 0;
	skb_put_data(skb, &address, sizeof(address));
	skb_put_zero(skb, size);
	return 1;
}

/* A resolver that gets no EDNS back may give it up for all names, and DNSSEC with it. */
static int put_edns(struct sk_buff *skb, const struct question *question)
{
	struct span rest = question->message;
	struct edns_record edns;

	if (!question->header.additional || !span_skip(&rest, question->end) ||
	    !span_peek(&rest, &edns, sizeof(edns)) || edns.name ||
	    edns.record.type != htons(DNS_TYPE_OPT))
		return 0;
	edns.record.class = htons(EDNS_UDP_SIZE);
	edns.record.ttl &= htonl(EDNS_DNSSEC_OK);
	edns.record.size = 0;
	skb_put_data(skb, &edns, sizeof(edns));
	return 1;
}

/* @skb needs room for question->end and ANSWER_RECORDS_MAX bytes. */
bool xt_rtrie_put_answer(struct sk_buff *skb, const struct question *question,
			 const struct xt_rtrie_target_info *rule)
{
	u16 flags = ntohs(question->header.flags) & (DNS_RECURSION_DESIRED | DNS_CHECKING_DISABLED);
	struct dns_header header = { .id = question->header.id, .questions = htons(1) };
	void *start = skb_put(skb, question->end);

	if (!span_peek(&question->message, start, question->end))
		return false;
	if (rule->answer == XT_RTRIE_ANSWER_NULL)
		header.answers = htons(put_null_address(skb, question, rule->ttl));
	else
		flags |= DNS_NO_SUCH_NAME;
	header.additional = htons(put_edns(skb, question));

	/* Without the last two, stubs try their next server and resolvers shun this one. */
	header.flags = htons(flags | DNS_RESPONSE | DNS_RECURSION_AVAILABLE | DNS_AUTHORITATIVE);
	memcpy(start, &header, sizeof(header));
	return true;
}
