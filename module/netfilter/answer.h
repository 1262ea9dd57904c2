/* SPDX-License-Identifier: GPL-2.0 */
/* The DNS message that answers a blocked query. */
#ifndef _RTRIE_ANSWER_H
#define _RTRIE_ANSWER_H

#include <uapi/linux/netfilter/xt_rtrie.h>

#include "netfilter/dns.h"

/* An address record and an EDNS record: the most that follows the question. */
#define ANSWER_RECORDS_MAX (28 + 11)

bool xt_rtrie_put_answer(struct sk_buff *skb, const struct question *question,
			 const struct xt_rtrie_target_info *rule);

#endif /* _RTRIE_ANSWER_H */
