// SPDX-License-Identifier: GPL-2.0
/*
 * From the IP header to the payload of UDP or TCP.
 *
 * xtables offers the offset of the transport header, but for IPv6 only to rules
 * that name a protocol, and it knows nothing of the IP length or of fragments to
 * come. So the headers are walked here, and each length narrows what may be read.
 */
#include <linux/in.h>
#include <linux/in6.h>
#include <linux/ip.h>
#include <linux/ipv6.h>

#include "netfilter/payload.h"

#define IPV4_MORE_FRAGMENTS	0x2000
#define IPV4_FRAGMENT_OFFSET	0x1fff
#define IPV6_MORE_FRAGMENTS	0x0001
#define IPV6_FRAGMENT_OFFSET	0xfff8

/* What the IP headers say of the bytes that follow them. */
struct transport {
	u8 protocol;
	bool more_fragments;
};

/* How every IPv6 extension header starts. */
struct extension {
	u8 next;
	u8 length;
	__be16 fragment;	/* in a fragment header */
};

/* A buffer that is yet to be segmented can be too long for the field, which is then 0. */
static bool trim_to_ip_length(struct span *bytes, __be16 length)
{
	return (!length && skb_is_gso(bytes->skb)) || span_trim(bytes, ntohs(length));
}

static enum finding skip_ipv4(struct span *bytes, struct transport *transport)
{
	struct iphdr ip;

	if (!span_peek(bytes, &ip, sizeof(ip)))
		return UNREADABLE;
	if (ntohs(ip.frag_off) & IPV4_FRAGMENT_OFFSET)
		return NOTHING;
	if (ip.ihl * 4 < sizeof(ip) || !trim_to_ip_length(bytes, ip.tot_len) ||
	    !span_skip(bytes, ip.ihl * 4))
		return UNREADABLE;
	transport->protocol = ip.protocol;
	transport->more_fragments = ntohs(ip.frag_off) & IPV4_MORE_FRAGMENTS;
	return FOUND;
}

static bool is_extension(u8 protocol)
{
	return protocol == IPPROTO_HOPOPTS || protocol == IPPROTO_ROUTING ||
	       protocol == IPPROTO_FRAGMENT || protocol == IPPROTO_AH ||
	       protocol == IPPROTO_DSTOPTS;
}

static enum finding skip_ipv6(struct span *bytes, struct transport *transport)
{
	struct ipv6hdr ip;

	if (!span_peek(bytes, &ip, sizeof(ip)) || !span_skip(bytes, sizeof(ip)) ||
	    !trim_to_ip_length(bytes, ip.payload_len))
		return UNREADABLE;

	transport->protocol = ip.nexthdr;
	while (is_extension(transport->protocol)) {
		struct extension header;
		unsigned int size = 8;

		if (!span_peek(bytes, &header, sizeof(header)))
			return UNREADABLE;
		if (transport->protocol != IPPROTO_FRAGMENT)
			size += header.length * (transport->protocol == IPPROTO_AH ? 4 : 8);
		else if (ntohs(header.fragment) & IPV6_FRAGMENT_OFFSET)
			return NOTHING;
		else if (ntohs(header.fragment) & IPV6_MORE_FRAGMENTS)
			transport->more_fragments = true;
		if (!span_skip(bytes, size))
			return UNREADABLE;
		transport->protocol = header.next;
	}
	return FOUND;
}

static enum finding skip_udp(struct payload *payload)
{
	struct udphdr *udp = &payload->header.udp;
	struct span *bytes = &payload->bytes;
	const struct sk_buff *skb = bytes->skb;

	if (!span_peek(bytes, udp, sizeof(*udp)))
		return UNREADABLE;
	payload->port = ntohs(udp->dest);

	/* With UDP_SEGMENT or GRO, one header stands for many datagrams, whatever its length. */
	if (skb_is_gso(skb) && skb_shinfo(skb)->gso_type & SKB_GSO_UDP_L4)
		payload->datagram_size = skb_shinfo(skb)->gso_size;
	else if (span_trim(bytes, ntohs(udp->len)) || payload->more_fragments)
		payload->datagram_size = span_size(bytes);
	else
		return UNREADABLE;
	return span_skip(bytes, sizeof(*udp)) && span_size(bytes) ? FOUND : UNREADABLE;
}

static enum finding skip_tcp(struct payload *payload)
{
	struct tcphdr *tcp = &payload->header.tcp;
	struct span *bytes = &payload->bytes;

	if (!span_peek(bytes, tcp, sizeof(*tcp)))
		return UNREADABLE;
	payload->port = ntohs(tcp->dest);
	payload->stream = true;

	/* The receiver takes an urgent byte out of the stream, even that of a later segment. */
	if (payload->more_fragments || tcp->urg || tcp->doff * 4 < sizeof(*tcp) ||
	    !span_skip(bytes, tcp->doff * 4))
		return UNREADABLE;
	return span_size(bytes) ? FOUND : NOTHING;
}

/* Fill in @payload. Its port is set whatever the result. A later fragment has NOTHING. */
enum finding xt_rtrie_find_payload(struct payload *payload, const struct sk_buff *skb, bool ipv6)
{
	struct span *bytes = &payload->bytes;
	struct transport transport = {};
	enum finding found;

	*payload = (struct payload){
		.bytes = { .skb = skb, .end = skb->len },
		.port = PORT_UNKNOWN,
	};
	if (!span_skip(bytes, skb_network_offset(skb)))
		return UNREADABLE;
	found = ipv6 ? skip_ipv6(bytes, &transport) : skip_ipv4(bytes, &transport);
	if (found != FOUND)
		return found;
	payload->more_fragments = transport.more_fragments;
	payload->header_at = bytes->at;

	switch (transport.protocol) {
	case IPPROTO_UDP:
		return skip_udp(payload);
	case IPPROTO_TCP:
		return skip_tcp(payload);
	default:
		return NOTHING;
	}
}
