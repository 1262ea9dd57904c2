/* SPDX-License-Identifier: GPL-2.0 */
/* Handing a reply straight to this machine's own client. */
#ifndef _RTRIE_DELIVER_H
#define _RTRIE_DELIVER_H

#include "netfilter/query.h"

bool xt_rtrie_can_deliver(const struct query *query);
void xt_rtrie_deliver(const struct query *query, struct sk_buff *skb);
void xt_rtrie_deliver_init(void);
void xt_rtrie_deliver_exit(void);

#endif /* _RTRIE_DELIVER_H */
