// SPDX-License-Identifier: GPL-2.0
/*
 * Sending a packet in the name of one end of a query's flow.
 *
 * It takes the addresses and ports that the rule saw, and leaves through OUTPUT as a
 * part of the query's tracked connection. NAT therefore treats it as it would treat
 * the real sender's packet, and no new connection is made for it.
 */
#include <linux/netfilter/nf_conntrack_common.h>
#include <linux/security.h>
#include <linux/udp.h>
#include <net/ip.h>
#include <net/ip6_checksum.h>
#include <net/ip6_route.h>
#include <net/l3mdev.h>
#include <net/route.h>

#include "netfilter/send.h"

static bool is_ipv6(const struct query *query)
{
	return IS_ENABLED(CONFIG_IPV6) && query->state->pf == NFPROTO_IPV6;
}

/* The device on the client's side. */
static struct net_device *device_of(const struct query *query)
{
	return query->state->in ?: query->state->out;
}

static bool is_bridged(const struct sk_buff *skb)
{
#if IS_ENABLED(CONFIG_BRIDGE_NETFILTER)
	return skb_ext_exist(skb, SKB_EXT_BRIDGE_NF);
#else
	return false;
#endif
}

static bool is_unicast4(const struct query *query, __be32 address)
{
	unsigned int type = inet_addr_type_dev_table(query->state->net, device_of(query), address);

	return type != RTN_BROADCAST && type != RTN_MULTICAST;
}

/* Is the query from one host to one host? Its IP header has been found whole. */
bool xt_rtrie_is_unicast(const struct query *query)
{
	const struct sk_buff *skb = query->skb;

	if (skb->pkt_type == PACKET_BROADCAST || skb->pkt_type == PACKET_MULTICAST)
		return false;
	/*
	 * A bridge shows us a frame for an unknown address once for each port, and all but the
	 * last as clones. TCP is left out, since its senders clone every segment.
	 */
	if (is_bridged(skb) && query->state->hook == NF_INET_FORWARD &&
	    query->protocol == IPPROTO_UDP && skb_cloned(skb))
		return false;
	if (is_ipv6(query))
		return ipv6_addr_type(&ipv6_hdr(skb)->saddr) &
		       ipv6_addr_type(&ipv6_hdr(skb)->daddr) & IPV6_ADDR_UNICAST;
	return is_unicast4(query, ip_hdr(skb)->saddr) && is_unicast4(query, ip_hdr(skb)->daddr);
}

/* An empty buffer for @size bytes of UDP or TCP, or NULL. */
struct sk_buff *xt_rtrie_new_packet(unsigned int size)
{
	const unsigned int headers = LL_MAX_HEADER + sizeof(struct ipv6hdr);
	struct sk_buff *skb = alloc_skb(headers + size, GFP_ATOMIC | __GFP_NOWARN);

	if (!skb)
		return NULL;
	skb_reserve(skb, headers);
	skb_reset_transport_header(skb);
	return skb;
}

static bool route4(const struct query *query, bool back, struct sk_buff *skb, __sum16 *check)
{
	const struct iphdr *old = ip_hdr(query->skb);
	struct net *net = query->state->net;
	struct flowi4 flow = {
		.saddr = back ? old->daddr : old->saddr,
		.daddr = back ? old->saddr : old->daddr,
		.fl4_sport = udp_hdr(skb)->source,
		.fl4_dport = udp_hdr(skb)->dest,
		.flowi4_proto = query->protocol,
		.flowi4_mark = back ? IP4_REPLY_MARK(net, query->skb->mark) : query->skb->mark,
		.flowi4_l3mdev = l3mdev_master_ifindex(device_of(query)),
		.flowi4_uid = sock_net_uid(net, NULL),
		.flowi4_flags = FLOWI_FLAG_ANYSRC,
	};
	struct iphdr ip = {
		.version = 4,
		.ihl = sizeof(ip) / 4,
		.frag_off = htons(IP_DF),
		.protocol = query->protocol,
		.saddr = flow.saddr,
		.daddr = flow.daddr,
	};
	struct rtable *route;

	security_skb_classify_flow(query->skb, flowi4_to_flowi_common(&flow));
	route = ip_route_output_flow(net, &flow, NULL);
	if (IS_ERR(route))
		return false;
	skb_dst_set(skb, &route->dst);
	skb->mark = flow.flowi4_mark;
	skb->protocol = htons(ETH_P_IP);

	*check = csum_tcpudp_magic(ip.saddr, ip.daddr, skb->len, ip.protocol,
				   csum_partial(skb->data, skb->len, 0));
	ip.ttl = ip4_dst_hoplimit(&route->dst);
	memcpy(skb_push(skb, sizeof(ip)), &ip, sizeof(ip));
	return true;
}

#if IS_ENABLED(CONFIG_IPV6)
/* A link-local address means something only on the link of the query. */
static int link_of(const struct query *query)
{
	const struct inet6_dev *link;

	/* A bridge leaves this 0. */
	if (query->state->hook != NF_INET_LOCAL_OUT)
		return inet6_iif(query->skb) ?: query->state->in->ifindex;
	/* A query to our own address leaves by loopback. A VRF's own route has no link. */
	link = ip6_dst_idev(skb_dst(query->skb));
	return link ? link->dev->ifindex : query->state->out->ifindex;
}

static bool route6(const struct query *query, bool back, struct sk_buff *skb, __sum16 *check)
{
	const struct ipv6hdr *old = ipv6_hdr(query->skb);
	struct net *net = query->state->net;
	struct flowi6 flow = {
		.saddr = back ? old->daddr : old->saddr,
		.daddr = back ? old->saddr : old->daddr,
		.fl6_sport = udp_hdr(skb)->source,
		.fl6_dport = udp_hdr(skb)->dest,
		.flowi6_proto = query->protocol,
		.flowi6_mark = back ? IP6_REPLY_MARK(net, query->skb->mark) : query->skb->mark,
		.flowi6_l3mdev = l3mdev_master_ifindex(device_of(query)),
		.flowi6_uid = sock_net_uid(net, NULL),
	};
	struct ipv6hdr ip = {
		.version = 6,
		.payload_len = htons(skb->len),
		.nexthdr = query->protocol,
		.saddr = flow.saddr,
		.daddr = flow.daddr,
	};
	struct dst_entry *route;

	if (rt6_need_strict(&flow.daddr))
		flow.flowi6_oif = link_of(query);
	security_skb_classify_flow(query->skb, flowi6_to_flowi_common(&flow));
	route = ip6_route_output(net, NULL, &flow);
	if (route->error) {
		dst_release(route);
		return false;
	}
	route = xfrm_lookup(net, route, flowi6_to_flowi(&flow), NULL, 0);
	if (IS_ERR(route))
		return false;
	skb_dst_set(skb, route);
	skb->mark = flow.flowi6_mark;
	skb->protocol = htons(ETH_P_IPV6);

	*check = csum_ipv6_magic(&ip.saddr, &ip.daddr, skb->len, ip.nexthdr,
				 csum_partial(skb->data, skb->len, 0));
	ip.hop_limit = ip6_dst_hoplimit(route);
	memcpy(skb_push(skb, sizeof(ip)), &ip, sizeof(ip));
	return true;
}
#else
static bool route6(const struct query *query, bool back, struct sk_buff *skb, __sum16 *check)
{
	return false;
}
#endif

/*
 * Firewalls trust loopback, and neither IPv6 nor a bridge refuses a query that claims to
 * be from us. So only an end that is known to be this machine is reached that way.
 */
static bool may_loop_back(const struct query *query, bool back)
{
	const struct nf_hook_state *state = query->state;

	if (state->hook == NF_INET_LOCAL_IN)
		return !back || state->in->flags & IFF_LOOPBACK;
	return state->hook == NF_INET_LOCAL_OUT;
}

/*
 * Send and consume @skb, which holds UDP or TCP without the ports. @check is its
 * checksum field, still 0. What cannot be routed is lost, as it could be on the way.
 */
void xt_rtrie_send(const struct query *query, enum direction direction, struct sk_buff *skb,
		   __sum16 *check)
{
	bool routed, back = direction == TO_CLIENT;

	/* TCP has its ports where UDP does. */
	udp_hdr(skb)->source = back ? query->server_port : query->client_port;
	udp_hdr(skb)->dest = back ? query->client_port : query->server_port;
	routed = is_ipv6(query) ? route6(query, back, skb, check) : route4(query, back, skb, check);
	if (!routed || (skb_dst(skb)->dev->flags & IFF_LOOPBACK && !may_loop_back(query, back))) {
		kfree_skb(skb);
		return;
	}
	skb_reset_network_header(skb);
	if (query->protocol == IPPROTO_UDP && !*check)
		*check = CSUM_MANGLED_0;

	if (back) {
		nf_ct_attach(skb, query->skb);
	} else {
		nf_conntrack_get(skb_nfct(query->skb));
		skb_set_nfct(skb, skb_get_nfct(query->skb));
	}
	if (is_ipv6(query))
		ip6_local_out(query->state->net, NULL, skb);
	else
		ip_local_out(query->state->net, NULL, skb);
}
