/* SPDX-License-Identifier: GPL-2.0 */
/* Sending a packet in the name of one end of a query's flow. */
#ifndef _RTRIE_SEND_H
#define _RTRIE_SEND_H

#include <linux/netfilter.h>
#include <linux/skbuff.h>

/* The packet that a rule has caught, where it was caught, and its ports. */
struct query {
	struct sk_buff *skb;
	const struct nf_hook_state *state;
	u8 protocol;
	__be16 client_port;
	__be16 server_port;
};

enum direction { TO_CLIENT, TO_SERVER };

bool xt_rtrie_is_unicast(const struct query *query);
struct sk_buff *xt_rtrie_new_packet(unsigned int size);
void xt_rtrie_send(const struct query *query, enum direction direction, struct sk_buff *skb,
		   __sum16 *check);

#endif /* _RTRIE_SEND_H */
