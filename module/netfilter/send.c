// SPDX-License-Identifier: GPL-2.0
/*
 * Sending a packet in the name of one end of a query's flow.
 *
 * It takes the addresses and ports that the query has here, and leaves through OUTPUT as a
 * part of the query's tracked connection. NAT therefore treats it as it would treat the
 * real sender's packet, and no new connection is made for it. The exception is a reply to
 * this machine's own socket from a server elsewhere: see deliver.c.
 */
#include <linux/security.h>
#include <linux/udp.h>
#include <net/ip.h>
#include <net/ip6_checksum.h>
#include <net/ip6_route.h>
#include <net/l3mdev.h>
#include <net/netfilter/nf_conntrack.h>
#include <net/route.h>

#include "netfilter/deliver.h"
#include "netfilter/send.h"

struct endpoint {
	union nf_inet_addr address;
	__be16 port;
};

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

static void get_endpoints(const struct query *query, struct endpoint *client,
			  struct endpoint *server)
{
	if (query_is_ipv6(query)) {
		client->address.in6 = ipv6_hdr(query->skb)->saddr;
		server->address.in6 = ipv6_hdr(query->skb)->daddr;
	} else {
		client->address.ip = ip_hdr(query->skb)->saddr;
		server->address.ip = ip_hdr(query->skb)->daddr;
	}
	client->port = query->payload.header.udp.source;
	server->port = query->payload.header.udp.dest;
}

/* Make @server the one that the client has asked, which is another after DNAT. */
static void undo_nat(const struct query *query, struct endpoint *server)
{
	enum ip_conntrack_info info;
	const struct nf_conn *ct = nf_ct_get(query->skb, &info);

	if (!ct || !(ct->status & IPS_NAT_MASK))
		return;
	server->address = ct->tuplehash[CTINFO2DIR(info)].tuple.dst.u3;
	server->port = ct->tuplehash[CTINFO2DIR(info)].tuple.dst.u.all;
}

/* Give @skb, which holds UDP or TCP, its ports, its checksum and an IP header. */
static void address(const struct query *query, struct sk_buff *skb, const struct endpoint *from,
		    const struct endpoint *to, u8 hop_limit)
{
	u8 protocol = query_protocol(query);
	__sum16 check;
	__wsum sum;

	/* TCP has its ports where UDP does. */
	udp_hdr(skb)->source = from->port;
	udp_hdr(skb)->dest = to->port;
	sum = csum_partial(skb->data, skb->len, 0);

	if (query_is_ipv6(query)) {
		const struct ipv6hdr ip = {
			.version = 6,
			.payload_len = htons(skb->len),
			.nexthdr = protocol,
			.hop_limit = hop_limit,
			.saddr = from->address.in6,
			.daddr = to->address.in6,
		};

		check = csum_ipv6_magic(&ip.saddr, &ip.daddr, skb->len, protocol, sum);
		memcpy(skb_push(skb, sizeof(ip)), &ip, sizeof(ip));
		skb->protocol = htons(ETH_P_IPV6);
	} else {
		const struct iphdr ip = {
			.version = 4,
			.ihl = sizeof(ip) / 4,
			.tot_len = htons(sizeof(ip) + skb->len),
			.frag_off = htons(IP_DF),
			.ttl = hop_limit,
			.protocol = protocol,
			.saddr = from->address.ip,
			.daddr = to->address.ip,
		};

		check = csum_tcpudp_magic(ip.saddr, ip.daddr, skb->len, protocol, sum);
		memcpy(skb_push(skb, sizeof(ip)), &ip, sizeof(ip));
		skb->protocol = htons(ETH_P_IP);
	}
	skb_reset_network_header(skb);

	if (protocol == IPPROTO_TCP)
		tcp_hdr(skb)->check = check;
	else
		udp_hdr(skb)->check = check ?: CSUM_MANGLED_0;
}

/* These give @skb its route and return the hop limit, or return 0 if there is no route. */
static u8 route4(const struct query *query, struct sk_buff *skb, const struct endpoint *from,
		 const struct endpoint *to)
{
	struct net *net = query->state->net;
	struct flowi4 flow = {
		.saddr = from->address.ip,
		.daddr = to->address.ip,
		.fl4_sport = from->port,
		.fl4_dport = to->port,
		.flowi4_proto = query_protocol(query),
		.flowi4_mark = skb->mark,
		.flowi4_l3mdev = l3mdev_master_ifindex(query_device(query)),
		.flowi4_uid = sock_net_uid(net, NULL),
		.flowi4_flags = FLOWI_FLAG_ANYSRC,
	};
	struct rtable *route;

	security_skb_classify_flow(query->skb, flowi4_to_flowi_common(&flow));
	route = ip_route_output_flow(net, &flow, NULL);
	if (IS_ERR(route))
		return 0;
	skb_dst_set(skb, &route->dst);
	return ip4_dst_hoplimit(&route->dst);
}

#if IS_ENABLED(CONFIG_IPV6)
/* A link-local address means something only on the link of the query. */
static int link_of(const struct query *query)
{
	const struct inet6_dev *link;

	/* The first is for a member of a VRF. A bridge leaves both 0. */
	if (query->state->hook != NF_INET_LOCAL_OUT)
		return inet6_sdif(query->skb) ?: inet6_iif(query->skb) ?: query->state->in->ifindex;
	/* A query to our own address leaves by loopback. A VRF's own route has no link. */
	link = ip6_dst_idev(skb_dst(query->skb));
	return link ? link->dev->ifindex : query->state->out->ifindex;
}

static u8 route6(const struct query *query, struct sk_buff *skb, const struct endpoint *from,
		 const struct endpoint *to)
{
	struct net *net = query->state->net;
	struct flowi6 flow = {
		.saddr = from->address.in6,
		.daddr = to->address.in6,
		.fl6_sport = from->port,
		.fl6_dport = to->port,
		.flowi6_proto = query_protocol(query),
		.flowi6_mark = skb->mark,
		.flowi6_l3mdev = l3mdev_master_ifindex(query_device(query)),
		.flowi6_uid = sock_net_uid(net, NULL),
	};
	struct dst_entry *route;

	if (rt6_need_strict(&flow.daddr))
		flow.flowi6_oif = link_of(query);
	security_skb_classify_flow(query->skb, flowi6_to_flowi_common(&flow));
	route = ip6_route_output(net, NULL, &flow);
	if (route->error) {
		dst_release(route);
		return 0;
	}
	route = xfrm_lookup(net, route, flowi6_to_flowi(&flow), NULL, 0);
	if (IS_ERR(route))
		return 0;
	skb_dst_set(skb, route);
	return ip6_dst_hoplimit(route);
}
#else
static u8 route6(const struct query *query, struct sk_buff *skb, const struct endpoint *from,
		 const struct endpoint *to)
{
	return 0;
}
#endif

static u32 reply_mark(const struct query *query)
{
	const struct net *net = query->state->net;

#if IS_ENABLED(CONFIG_IPV6)
	if (query_is_ipv6(query))
		return IP6_REPLY_MARK(net, query->skb->mark);
#endif
	return IP4_REPLY_MARK(net, query->skb->mark);
}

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

static void join_connection(const struct query *query, bool back, struct sk_buff *skb)
{
	struct nf_conntrack *connection = skb_nfct(query->skb);

	if (!connection) {
		skb_set_nfct(skb, IP_CT_UNTRACKED);
	} else if (back) {
		nf_ct_attach(skb, query->skb);
	} else {
		nf_conntrack_get(connection);
		skb_set_nfct(skb, skb_get_nfct(query->skb));
	}
}

/*
 * Send and consume @skb, which holds UDP or TCP without the ports and the checksum.
 * What cannot be routed is lost, as it could be on the way.
 */
void xt_rtrie_send(const struct query *query, enum direction direction, struct sk_buff *skb)
{
	bool back = direction == TO_CLIENT, ipv6 = query_is_ipv6(query);
	struct endpoint from, to;
	u8 hop_limit;

	get_endpoints(query, back ? &to : &from, back ? &from : &to);
	skb->mark = back ? reply_mark(query) : query->skb->mark;
	if (back && xt_rtrie_can_deliver(query)) {
		undo_nat(query, &from);
		address(query, skb, &from, &to, IPDEFTTL);
		xt_rtrie_deliver(query, skb);
		return;
	}

	hop_limit = ipv6 ? route6(query, skb, &from, &to) : route4(query, skb, &from, &to);
	if (!hop_limit ||
	    (skb_dst(skb)->dev->flags & IFF_LOOPBACK && !may_loop_back(query, back))) {
		kfree_skb(skb);
		return;
	}
	address(query, skb, &from, &to, hop_limit);
	join_connection(query, back, skb);
	if (ipv6)
		ip6_local_out(query->state->net, NULL, skb);
	else
		ip_local_out(query->state->net, NULL, skb);
}
