/* SPDX-License-Identifier: GPL-2.0 */
/* As much of a socket buffer as the packet parser needs, to run it in a process. */
#ifndef SHIM_SKBUFF_H
#define SHIM_SKBUFF_H

#include <asm/byteorder.h>
#include <linux/types.h>
#include <stdbool.h>

typedef __u8 u8;
typedef __u16 u16;

#define ntohs __be16_to_cpu

#define SKB_GSO_TCPV4	1
#define SKB_GSO_UDP_L4	2

struct skb_shared_info {
	unsigned int gso_size;
	unsigned int gso_type;
};

/* The parser gets no pointer to the data, which a real buffer may hold in many pieces. */
struct sk_buff {
	unsigned int len;
	int network_offset;
	struct skb_shared_info shared;
};

int skb_copy_bits(const struct sk_buff *skb, int offset, void *to, int len);

static inline const struct skb_shared_info *skb_shinfo(const struct sk_buff *skb)
{
	return &skb->shared;
}

static inline bool skb_is_gso(const struct sk_buff *skb)
{
	return skb->shared.gso_size;
}

static inline int skb_network_offset(const struct sk_buff *skb)
{
	return skb->network_offset;
}

#endif /* SHIM_SKBUFF_H */
