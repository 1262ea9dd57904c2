/* SPDX-License-Identifier: GPL-2.0 */
/* What an IP packet carries over UDP or TCP. */
#ifndef _RTRIE_PAYLOAD_H
#define _RTRIE_PAYLOAD_H

#include <linux/skbuff.h>
#include <linux/tcp.h>
#include <linux/udp.h>

enum finding {
	FOUND,
	NOTHING,	/* it is not there, and no receiver would think so */
	UNREADABLE,	/* it may be there, but this packet does not show it */
};

#define PORT_UNKNOWN (-1)

/* The bytes of a buffer that are yet to be read: @at is never beyond @end. */
struct span {
	const struct sk_buff *skb;
	unsigned int at;
	unsigned int end;
};

struct payload {
	struct span bytes;
	int port;			/* the destination, or PORT_UNKNOWN */
	bool stream;			/* TCP */
	bool more_fragments;
	unsigned int datagram_size;	/* UDP: a buffer can hold a row of datagrams */
	unsigned int header_at;		/* where @header is in the buffer */
	union {				/* both start with the ports */
		struct udphdr udp;
		struct tcphdr tcp;
	} header;
};

static inline unsigned int span_size(const struct span *span)
{
	return span->end - span->at;
}

/* Every read of a packet is this one. */
static inline bool span_peek(const struct span *span, void *to, unsigned int size)
{
	return size <= span_size(span) && !skb_copy_bits(span->skb, span->at, to, size);
}

static inline bool span_skip(struct span *span, unsigned int size)
{
	if (size > span_size(span))
		return false;
	span->at += size;
	return true;
}

/* Keep only the first @size bytes, which must be there. */
static inline bool span_trim(struct span *span, unsigned int size)
{
	if (size > span_size(span))
		return false;
	span->end = span->at + size;
	return true;
}

enum finding xt_rtrie_find_payload(struct payload *payload, const struct sk_buff *skb, bool ipv6);

#endif /* _RTRIE_PAYLOAD_H */
