/* SPDX-License-Identifier: GPL-2.0 */
/* The DNS message that answers a blocked query. */
#ifndef _RTRIE_ANSWER_H
#define _RTRIE_ANSWER_H

#include <uapi/linux/netfilter/xt_rtrie.h>

#include "netfilter/dns.h"

/* An SOA record, and an EDNS record with a cookie: the most that follows the question. */
#define ANSWER_RECORDS_MAX (34 + 11 + 44)

bool xt_rtrie_put_answer(struct sk_buff *skb, const struct question *question,
			 enum xt_rtrie_answer answer, u32 ttl);

#endif /* _RTRIE_ANSWER_H */
