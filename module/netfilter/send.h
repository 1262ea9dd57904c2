/* SPDX-License-Identifier: GPL-2.0 */
/* Sending a packet in the name of one end of a query's flow. */
#ifndef _RTRIE_SEND_H
#define _RTRIE_SEND_H

#include "netfilter/query.h"

enum direction { TO_CLIENT, TO_SERVER };

struct sk_buff *xt_rtrie_new_packet(unsigned int size);
void xt_rtrie_send(const struct query *query, enum direction direction, struct sk_buff *skb);

#endif /* _RTRIE_SEND_H */
