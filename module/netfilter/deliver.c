// SPDX-License-Identifier: GPL-2.0
/*
 * Handing a reply straight to this machine's own client.
 *
 * Routed, a reply in the name of a server elsewhere would come in on loopback. If the server
 * is behind a tunnel, that looks like a forgery: wg-quick's and Tailscale's rules drop it, and
 * an IPsec policy wants it to have been encrypted. So it goes to UDP or TCP directly, as if
 * it had come in by the query's way out and had passed every check.
 */
#include <linux/workqueue.h>
#include <net/ip.h>
#include <net/ip6_route.h>
#include <net/protocol.h>
#include <net/route.h>
#include <net/sock.h>
#include "compat.h"

#include "netfilter/deliver.h"

/* As many as may wait for loopback, by default. */
#define BACKLOG_MAX 1000

/* The sender may hold its socket's spinlock, so a reply waits here until that is free. */
struct backlog {
	struct sk_buff_head replies;
	struct work_struct work;
};

static DEFINE_PER_CPU(struct backlog, backlogs);

/* Returns false if a tunnel's socket has handed @skb back, for another protocol to take. */
static bool receive(struct sk_buff *skb)
{
#if IS_ENABLED(CONFIG_IPV6)
	if (skb->protocol == htons(ETH_P_IPV6))
		return rcu_dereference(inet6_protos[ipv6_hdr(skb)->nexthdr])->handler(skb) <= 0;
#endif
	return rcu_dereference(inet_protos[ip_hdr(skb)->protocol])->handler(skb) >= 0;
}

static void receive_backlog(struct work_struct *work)
{
	struct backlog *backlog = container_of(work, struct backlog, work);
	unsigned int count = skb_queue_len_lockless(&backlog->replies);
	struct sk_buff *skb;

	local_bh_disable();
	rcu_read_lock();
	while (count-- && (skb = skb_dequeue(&backlog->replies))) {
		if (!receive(skb))
			kfree_skb(skb);
	}
	rcu_read_unlock();
	local_bh_enable();
}

/* Is @query from a UDP or TCP socket here, and for another machine? */
bool xt_rtrie_can_deliver(const struct query *query)
{
	const struct nf_hook_state *state = query->state;
	const struct sock *sk = state->sk;

	return state->hook == NF_INET_LOCAL_OUT && !(state->out->flags & IFF_LOOPBACK) && sk &&
	       sk_fullsock(sk) && sk->sk_type != SOCK_RAW &&
	       sk->sk_protocol == query_protocol(query);
}

/* Note in @skb what IP's input would, and return a route of its own for it, or NULL. */
static struct dst_entry *arrive(const struct query *query, struct sk_buff *skb)
{
	struct rtable *route;

#if IS_ENABLED(CONFIG_IPV6)
	if (query_is_ipv6(query)) {
		struct rt6_info *route6 = ip6_dst_alloc(query->state->net, skb->dev, DST_NOPOLICY);

		IP6CB(skb)->iif = skb->skb_iif;
		IP6CB(skb)->nhoff = offsetof(struct ipv6hdr, nexthdr);
		return route6 ? &route6->dst : NULL;
	}
#endif
	route = rt_dst_alloc(skb->dev, RTCF_LOCAL, RTN_LOCAL, false);
	IPCB(skb)->iif = skb->skb_iif;
	IPCB(skb)->flags = IPSKB_NOPOLICY;
	return route ? &route->dst : NULL;
}

/*
 * Deliver and consume @skb, a whole IP packet. Softirqs are off.
 *
 * Sockets know a packet's device by its index alone. The device itself is loopback, on which
 * the route holds the namespace; TCP may keep that route, and would keep any other from going.
 */
void xt_rtrie_deliver(const struct query *query, struct sk_buff *skb)
{
	const struct nf_hook_state *state = query->state;
	struct backlog *backlog = this_cpu_ptr(&backlogs);

	skb->dev = state->net->loopback_dev;
	skb->skb_iif = READ_ONCE(state->sk->sk_bound_dev_if) ?: state->out->ifindex;
	skb->ip_summed = CHECKSUM_UNNECESSARY;
	skb_reset_mac_header(skb);
	skb_pull(skb, skb_network_header_len(skb));
	skb_dst_set(skb, arrive(query, skb));
	if (!skb_dst(skb) || skb_queue_len_lockless(&backlog->replies) >= BACKLOG_MAX) {
		kfree_skb(skb);
		return;
	}
	skb_queue_tail(&backlog->replies, skb);
	queue_work(rtrie_bh_wq, &backlog->work);
}

void __init xt_rtrie_deliver_init(void)
{
	int cpu;

	for_each_possible_cpu(cpu) {
		skb_queue_head_init(&per_cpu_ptr(&backlogs, cpu)->replies);
		INIT_WORK(&per_cpu_ptr(&backlogs, cpu)->work, receive_backlog);
	}
}

void xt_rtrie_deliver_exit(void)
{
	int cpu;

	for_each_possible_cpu(cpu)
		flush_work(&per_cpu_ptr(&backlogs, cpu)->work);
}
