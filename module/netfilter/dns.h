/* SPDX-License-Identifier: GPL-2.0 */
/* The questions of the DNS queries in a payload. */
#ifndef _RTRIE_DNS_H
#define _RTRIE_DNS_H

#include "netfilter/payload.h"

#define DNS_PORT		53
#define DNS_NAME_MAX		255	/* with the length bytes and the closing 0 */
#define DNS_TYPE_AND_CLASS	4
#define DNS_RESPONSE		0x8000	/* in flags */
#define DNS_OPCODE		0x7800	/* 0 in an ordinary query */

struct dns_header {
	__be16 id;
	__be16 flags;
	__be16 questions;
	__be16 answers;
	__be16 authorities;
	__be16 additional;
};

/*
 * The name is text such as "ads.example". No key can spell a label that has a dot
 * inside, so a name with one is @shortened to what is on that label's right,
 * such as ".example": the same keys cover both.
 */
struct question {
	const u8 *name;
	unsigned int len;
	bool shortened;
	u16 type;
	u16 class;
	struct dns_header header;
	struct span message;
	unsigned int end;	/* of the question, in @message */
	u8 buf[DNS_NAME_MAX + DNS_TYPE_AND_CLASS];
};

enum finding xt_rtrie_next_question(struct payload *payload, struct question *question);

#endif /* _RTRIE_DNS_H */
