// SPDX-License-Identifier: GPL-2.0
/*
 * The target RTRIE: count the name in a DNS query; or drop the query, and reply in
 * the name of the server; or both.
 *
 * Whatever it is to answer but cannot, it drops too. So it never returns to a rule
 * set that its reply has just run through, which the legacy back end would not survive.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/err.h>
#include <linux/module.h>
#include <linux/percpu.h>
#include <linux/string.h>
#include <linux/tcp.h>
#include <linux/udp.h>
#include "compat.h"

#include "netfilter/answer.h"
#include "netfilter/rules.h"
#include "netfilter/send.h"

/* A reply runs through OUTPUT on our stack, where a rule could make a query of it again. */
static DEFINE_PER_CPU(unsigned int, replying);

static struct rtrie *counts_of(const struct xt_rtrie_target_info *rule)
{
	return (struct rtrie *)(unsigned long)rule->kernel[0];
}

/*
 * Count each query in @counts, if given. Returns whether there is nothing but queries:
 * updates and notifications have a question too, but no such answer fits them.
 */
static bool read_queries(struct payload payload, struct question *question, struct rtrie *counts)
{
	enum finding found;
	bool any = false;

	while ((found = xt_rtrie_next_question(&payload, question)) == FOUND) {
		if (ntohs(question->header.flags) & DNS_OPCODE)
			return false;
		/* The root would be the empty key, which covers every name. */
		if (counts && question->len)
			rtrie_queue_add(counts, question->name, question->len, 1);
		any = true;
	}
	return any && found == NOTHING;
}

static bool has_good_checksum(const struct query *query, const struct payload *payload)
{
	const struct nf_hook_state *state = query->state;

	if (!payload->stream && !payload->header.udp.check)
		return state->pf == NFPROTO_IPV4;
	return !nf_checksum(query->skb, state->hook, payload->header_at, query->protocol,
			    state->pf);
}

static void answer(const struct query *query, const struct question *question,
		   const struct xt_rtrie_target_info *rule)
{
	struct sk_buff *skb;
	struct udphdr *udp;

	skb = xt_rtrie_new_packet(sizeof(*udp) + question->end + ANSWER_RECORDS_MAX);
	if (!skb)
		return;
	udp = skb_put_zero(skb, sizeof(*udp));
	if (!xt_rtrie_put_answer(skb, question, rule)) {
		kfree_skb(skb);
		return;
	}
	udp->len = htons(skb->len);
	xt_rtrie_send(query, TO_CLIENT, skb, &udp->check);
}

static void send_reset(const struct query *query, enum direction direction, struct tcphdr header)
{
	struct sk_buff *skb = xt_rtrie_new_packet(sizeof(header));
	struct tcphdr *tcp;

	if (!skb)
		return;
	tcp = skb_put_data(skb, &header, sizeof(header));
	tcp->doff = sizeof(header) / 4;
	tcp->rst = 1;
	xt_rtrie_send(query, direction, skb, &tcp->check);
}

/* Each end takes a reset only with the very sequence number that it expects next. */
static void reset(const struct query *query, const struct payload *payload)
{
	const struct tcphdr *old = &payload->header.tcp;
	u32 end = ntohl(old->seq) + old->syn + span_size(&payload->bytes) + old->fin;

	/* With Fast Open the query is in the SYN, and the server knows of no connection. */
	if (!old->ack) {
		send_reset(query, TO_CLIENT, (struct tcphdr){ .ack = 1, .ack_seq = htonl(end) });
		return;
	}
	/* This one first: it completes a new entry of connection tracking, which both share. */
	send_reset(query, TO_SERVER, (struct tcphdr){ .seq = old->seq });
	send_reset(query, TO_CLIENT, (struct tcphdr){ .seq = old->ack_seq });
	rtrie_ct_set_closing(skb_nfct(query->skb));
}

static unsigned int xt_rtrie_target(struct sk_buff *skb, const struct xt_action_param *par)
{
	const struct xt_rtrie_target_info *rule = par->targinfo;
	struct query query = { .skb = skb, .state = par->state };
	struct question question;
	struct payload payload;
	bool queries;

	/* After hotdrop the legacy back end frees the packet, whatever we return. */
	if (par->hotdrop)
		return NF_DROP;
	queries = xt_rtrie_find_payload(&payload, skb, xt_family(par) == NFPROTO_IPV6) == FOUND &&
		  read_queries(payload, &question, counts_of(rule));
	if (!rule->answer)
		return XT_CONTINUE;
	if (!queries || this_cpu_read(replying))
		return NF_DROP;
	query.protocol = payload.stream ? IPPROTO_TCP : IPPROTO_UDP;
	query.client_port = payload.header.udp.source;
	query.server_port = payload.header.udp.dest;

	/* A fragment does not show whether its checksum is good. */
	if (payload.more_fragments || !query.client_port ||
	    (payload.stream && payload.header.tcp.rst))
		return NF_DROP;
	if (!xt_rtrie_is_unicast(&query) || !has_good_checksum(&query, &payload))
		return NF_DROP;

	local_bh_disable();
	this_cpu_inc(replying);
	if (payload.stream)
		reset(&query, &payload);
	else
		while (xt_rtrie_next_question(&payload, &question) == FOUND)
			answer(&query, &question, rule);
	this_cpu_dec(replying);
	local_bh_enable();

	/* NF_DROP would fail a local client's send(), and it would not wait for the reply. */
	consume_skb(skb);
	return NF_STOLEN;
}

static bool is_valid(const struct xt_rtrie_target_info *rule)
{
	return (rule->answer || rule->count[0]) && rule->answer <= XT_RTRIE_ANSWER_NULL &&
	       rule->ttl <= XT_RTRIE_TTL_MAX && xt_rtrie_is_name(rule->count) &&
	       !memchr_inv(rule->reserved, 0, sizeof(rule->reserved));
}

static int xt_rtrie_check_target(const struct xt_tgchk_param *par)
{
	struct xt_rtrie_target_info *rule = par->targinfo;
	struct rtrie *counts = NULL;

	if (!is_valid(rule))
		return xt_rtrie_refuse_malformed();
	if (rule->count[0] && xt_rtrie_in_container(par->net)) {
		pr_info_ratelimited("a rule in a container cannot write to a table\n");
		return -EPERM;
	}
	if (rule->count[0])
		counts = xt_rtrie_pin(rule->count, RTRIE_TABLE_LEARN);
	if (IS_ERR(counts))
		return PTR_ERR(counts);
	rule->kernel[0] = (unsigned long)counts;
	return 0;
}

static void xt_rtrie_destroy_target(const struct xt_tgdtor_param *par)
{
	rtrie_table_unpin(counts_of(par->targinfo));
}

/* Only in the filter table has a query been tracked, and given its final destination. */
#define TARGET_FOR(nfproto) {							\
	.name		= "RTRIE",						\
	.family		= (nfproto),						\
	.table		= "filter",						\
	.hooks		= BIT(NF_INET_LOCAL_IN) | BIT(NF_INET_FORWARD) |	\
			  BIT(NF_INET_LOCAL_OUT),				\
	.target		= xt_rtrie_target,					\
	.checkentry	= xt_rtrie_check_target,				\
	.destroy	= xt_rtrie_destroy_target,				\
	.targetsize	= sizeof(struct xt_rtrie_target_info),			\
	.usersize	= offsetof(struct xt_rtrie_target_info, kernel),	\
	.me		= THIS_MODULE,						\
}

struct xt_target xt_rtrie_targets[] __read_mostly = {
	TARGET_FOR(NFPROTO_IPV4),
	TARGET_FOR(NFPROTO_IPV6),
};
