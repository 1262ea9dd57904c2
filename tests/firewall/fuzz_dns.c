// SPDX-License-Identifier: GPL-2.0
/*
 * Fuzz the module's packet parser. The input is a byte of options, a segment size and a
 * packet. No byte outside the IP packet may be read, and each question must be one that
 * the packet spells in full, after the one before. fuzz.py judges what the parser refuses.
 */
#include <assert.h>
#include <stddef.h>
#include <string.h>

#include "netfilter/dns.h"

#define OPTION_IPV6	1
#define OPTION_UDP_GSO	2
#define OPTION_ETHERNET	4

/* libFuzzer calls this LLVMFuzzerTestOneInput. */
int fuzz_one(const u8 *data, size_t size) __asm__("LLVMFuzzerTestOneInput");

static const u8 *packet;
static unsigned int ip_end;

int skb_copy_bits(const struct sk_buff *skb, int offset, void *to, int len)
{
	assert(offset >= skb->network_offset && len >= 0 && offset + len <= ip_end);
	memcpy(to, packet + offset, len);
	return 0;
}

static unsigned int be16_at(const u8 *bytes)
{
	return bytes[0] << 8 | bytes[1];
}

/* The fixed header is read before its length can be known. */
static unsigned int find_ip_end(const struct sk_buff *skb, bool ipv6)
{
	unsigned int start = skb->network_offset, header = ipv6 ? 40 : 20, length;

	if (start + header > skb->len)
		return skb->len;
	length = be16_at(packet + start + (ipv6 ? 4 : 2));
	if (!length && skb_is_gso(skb))
		return skb->len;
	if (ipv6)
		length += header;
	length = length < header ? header : length;
	return start + length < skb->len ? start + length : skb->len;
}

static void check_question(const struct question *question)
{
	const u8 *message = packet + question->message.at;
	const u8 *name = message + sizeof(struct dns_header), *label;
	bool shortened = false;
	u8 text[DNS_NAME_MAX];
	unsigned int len = 0;

	assert(!memcmp(&question->header, message, sizeof(question->header)));
	assert(!(be16_at(message + 2) & DNS_RESPONSE) && be16_at(message + 4) == 1);
	for (label = name; *label; label += 1 + *label) {
		assert(*label <= 63 && label + 1 + *label - name < DNS_NAME_MAX);
		if (label != name)
			text[len++] = '.';
		memcpy(text + len, label + 1, *label);
		len += *label;
		if (memchr(label + 1, '.', *label)) {
			shortened = true;
			len = 0;
		}
	}
	assert(question->len == len && !memcmp(question->name, text, len));
	assert(question->shortened == shortened);
	assert(question->type == be16_at(label + 1) && question->class == be16_at(label + 3));
	assert(question->end == label + 1 + DNS_TYPE_AND_CLASS - message);
	assert(question->end <= span_size(&question->message) && question->message.end <= ip_end);
}

int fuzz_one(const u8 *data, size_t size)
{
	struct question question;
	struct payload payload;
	unsigned int done = 0;
	struct sk_buff skb;

	if (size < 2)
		return 0;
	packet = data + 2;
	skb = (struct sk_buff){
		.len = size - 2,
		.network_offset = data[0] & OPTION_ETHERNET ? 14 : 0,
		.shared = { data[1], data[0] & OPTION_UDP_GSO ? SKB_GSO_UDP_L4 : SKB_GSO_TCPV4 },
	};
	ip_end = find_ip_end(&skb, data[0] & OPTION_IPV6);

	if (xt_rtrie_find_payload(&payload, &skb, data[0] & OPTION_IPV6) != FOUND)
		return 0;
	assert(payload.port == be16_at(packet + payload.header_at + 2));
	while (xt_rtrie_next_question(&payload, &question) == FOUND) {
		assert(question.message.at > payload.header_at && question.message.at >= done);
		check_question(&question);
		done = question.message.end;
	}
	return 0;
}
