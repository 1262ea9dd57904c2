/* SPDX-License-Identifier: GPL-2.0 */
/* A packet that the target or the hook has caught. */
#ifndef _RTRIE_QUERY_H
#define _RTRIE_QUERY_H

#include <linux/in.h>
#include <linux/netfilter.h>

#include "netfilter/payload.h"

/**
 * struct query - a packet that may hold DNS queries
 * @skb: The packet.
 * @state: Where it was caught.
 * @found: Whether it has a payload that can be read.
 * @payload: That payload, with its UDP or TCP header.
 * @seen: How many questions have been read.
 * @blocked: How many of those are for names that are blocked.
 * @id: The DNS id of the last of these.
 */
struct query {
	struct sk_buff *skb;
	const struct nf_hook_state *state;
	enum finding found;
	struct payload payload;
	unsigned int seen;
	unsigned int blocked;
	__be16 id;
};

static inline bool query_is_ipv6(const struct query *query)
{
	return IS_ENABLED(CONFIG_IPV6) && query->state->pf == NFPROTO_IPV6;
}

static inline u8 query_protocol(const struct query *query)
{
	return query->payload.stream ? IPPROTO_TCP : IPPROTO_UDP;
}

/* The device on the client's side. */
static inline struct net_device *query_device(const struct query *query)
{
	return query->state->in ?: query->state->out;
}

static inline void query_init(struct query *query, struct sk_buff *skb,
			      const struct nf_hook_state *state)
{
	query->skb = skb;
	query->state = state;
	query->found = xt_rtrie_find_payload(&query->payload, skb, state->pf == NFPROTO_IPV6);
	query->seen = 0;
	query->blocked = 0;
}

#endif /* _RTRIE_QUERY_H */
