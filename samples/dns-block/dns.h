/* SPDX-License-Identifier: GPL-2.0 */
/* As much of the DNS wire format as the block list needs. */
#ifndef DNS_H
#define DNS_H

#include <linux/types.h>

#define DNS_PORT	53
#define DNS_LABEL_MAX	63
#define DNS_NAME_MAX	255	/* with the length bytes and the closing 0 */
#define DNS_RESPONSE	0x8000	/* in flags */

struct dns_header {
	__be16 id;
	__be16 flags;
	__be16 questions;
	__be16 other_records[3];
};

#endif /* DNS_H */
