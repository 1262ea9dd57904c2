// SPDX-License-Identifier: GPL-2.0
/* The packets that must get no reply, although their queries are blocked. */
#include <linux/jhash.h>
#include <linux/jiffies.h>
#include <linux/netfilter_bridge.h>
#include <linux/percpu.h>
#include <linux/sched.h>
#include <net/ip.h>
#include <net/ipv6.h>
#include <net/route.h>

#include "netfilter/guards.h"

/*
 * The tasks that are sending a reply on this CPU. There is at most one, except on PREEMPT_RT,
 * where a task can be preempted with softirqs off and must not be taken for the next.
 */
static DEFINE_PER_CPU(struct hlist_head, repliers);

/*
 * A reply runs through OUTPUT on our stack, where a rule could make a query of it again, or of
 * a neighbour solicitation that it causes. Returns false in such a nested call. Softirqs are off.
 */
bool xt_rtrie_begin_reply(struct replier *self)
{
	struct hlist_head *list = get_cpu_ptr(&repliers);
	const struct replier *other;
	bool nested = false;

	hlist_for_each_entry(other, list, node)
		nested |= other->task == current;
	if (!nested) {
		self->task = current;
		hlist_add_head(&self->node, list);
	}
	put_cpu_ptr(&repliers);
	return !nested;
}

void xt_rtrie_end_reply(struct replier *self)
{
	preempt_disable();
	hlist_del(&self->node);
	preempt_enable();
}

static bool is_unicast4(const struct query *query, __be32 address)
{
	unsigned int type;

	type = inet_addr_type_dev_table(query->state->net, query_device(query), address);
	return type != RTN_BROADCAST && type != RTN_MULTICAST;
}

/* Is the query from one host to one host? */
static bool is_unicast(const struct query *query)
{
	const struct sk_buff *skb = query->skb;

	if (skb->pkt_type == PACKET_BROADCAST || skb->pkt_type == PACKET_MULTICAST)
		return false;
	if (query_is_ipv6(query))
		return ipv6_addr_type(&ipv6_hdr(skb)->saddr) &
		       ipv6_addr_type(&ipv6_hdr(skb)->daddr) & IPV6_ADDR_UNICAST;
	return is_unicast4(query, ip_hdr(skb)->saddr) && is_unicast4(query, ip_hdr(skb)->daddr);
}

static bool has_good_checksum(const struct query *query)
{
	const struct nf_hook_state *state = query->state;
	const struct payload *payload = &query->payload;

	/* A fragment does not show whether it is. */
	if (payload->more_fragments)
		return false;
	if (!payload->stream && !payload->header.udp.check)
		return state->pf == NFPROTO_IPV4;
	return !nf_checksum(query->skb, state->hook, payload->header_at, query_protocol(query),
			    state->pf);
}

#if IS_ENABLED(CONFIG_BRIDGE_NETFILTER)
/* The last query that a bridge was sending on, the port that it was for, and when. */
struct bridged {
	u32 hash;
	int port;
	unsigned long when;
};

static DEFINE_PER_CPU(struct bridged, last_bridged);

/*
 * A bridge shows us a frame for an unknown address once for each port, in a row, and nothing
 * in the copies tells them apart. So only the first port's is answered. Should another query
 * come in between, as it can on PREEMPT_RT, the client merely gets its answer twice.
 */
static bool is_flooded_again(const struct query *query)
{
	const struct payload *payload = &query->payload;
	int port = nf_bridge_get_physoutif(query->skb);
	u32 hash;

	if (!port || query->state->hook != NF_INET_FORWARD)
		return false;
	hash = jhash(&payload->header, sizeof(payload->header), (__force u16)query->id);
	if (hash == this_cpu_read(last_bridged.hash) && port != this_cpu_read(last_bridged.port) &&
	    jiffies - this_cpu_read(last_bridged.when) < HZ / 2)
		return true;
	this_cpu_write(last_bridged.hash, hash);
	this_cpu_write(last_bridged.port, port);
	this_cpu_write(last_bridged.when, jiffies);
	return false;
}
#else
static bool is_flooded_again(const struct query *query)
{
	return false;
}
#endif

/* All headers of @query have been found whole. */
bool xt_rtrie_may_answer(const struct query *query)
{
	const struct payload *payload = &query->payload;

	if (!payload->header.udp.source || (payload->stream && payload->header.tcp.rst))
		return false;
	return is_unicast(query) && has_good_checksum(query) && !is_flooded_again(query);
}
