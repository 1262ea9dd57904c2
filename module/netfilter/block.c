// SPDX-License-Identifier: GPL-2.0
/*
 * Reading, judging and answering a query, for both the target and the hook.
 *
 * A packet can hold many questions, and has one fate. Each question is read once, so
 * its answer is made at once, and is sent only if all of the packet turns out blocked.
 */
#include <linux/tcp.h>
#include <linux/udp.h>
#include "compat.h"

#include "netfilter/answer.h"
#include "netfilter/block.h"
#include "netfilter/guards.h"
#include "netfilter/send.h"

enum verdict { FREE, BLOCKED, UNKNOWN };

static bool lists(const struct rtrie *trie, const struct question *question)
{
	u64 value;

	return rtrie_longest(trie, question->name, question->len, &value) >= 0 &&
	       value != RTRIE_NOMATCH;
}

static bool may_read(const struct policy *policy)
{
	return !policy->public_only || (rtrie_table_is_public(policy->listed) &&
					(!policy->passed || rtrie_table_is_public(policy->passed)));
}

/* Even the time of a search tells of the keys, and a table can become private during one. */
static enum verdict judge(const struct policy *policy, const struct question *question)
{
	bool blocked;

	if (!policy->listed)
		return BLOCKED;
	if (!may_read(policy))
		return UNKNOWN;
	blocked = lists(policy->listed, question) &&
		  !(policy->passed && lists(policy->passed, question));
	if (!may_read(policy))
		return UNKNOWN;
	return blocked ? BLOCKED : FREE;
}

static void add_answer(struct sk_buff_head *answers, const struct question *question,
		       const struct policy *policy)
{
	struct sk_buff *skb;
	struct udphdr *udp;

	skb = xt_rtrie_new_packet(sizeof(*udp) + question->end + ANSWER_RECORDS_MAX);
	if (!skb)
		return;
	udp = skb_put_zero(skb, sizeof(*udp));
	if (!xt_rtrie_put_answer(skb, question, policy->answer, policy->ttl)) {
		kfree_skb(skb);
		return;
	}
	udp->len = htons(skb->len);
	__skb_queue_tail(answers, skb);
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
	xt_rtrie_send(query, direction, skb);
}

/* Each end takes a reset only with the very sequence number that it expects next. */
static void reset(const struct query *query)
{
	const struct tcphdr *old = &query->payload.header.tcp;
	u32 end = ntohl(old->seq) + old->syn + span_size(&query->payload.bytes) + old->fin;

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

/* Judge and count each question, add the @answers, and return the packet's verdict. */
static unsigned int read_questions(struct query *query, const struct policy *policy,
				   struct sk_buff_head *answers)
{
	struct payload rest = query->payload;
	enum finding found = query->found;
	bool only_queries = true;
	struct question question;

	while (found == FOUND && (found = xt_rtrie_next_question(&rest, &question)) == FOUND) {
		enum verdict verdict = judge(policy, &question);

		query->seen++;
		if (verdict == UNKNOWN)
			found = UNREADABLE;
		if (verdict != BLOCKED)
			continue;
		query->blocked++;
		query->id = question.header.id;

		/* Updates and notifications have a question too, but no such answer fits them. */
		only_queries &= !(ntohs(question.header.flags) & DNS_OPCODE);
		/* The root would be the empty key, which covers every name. */
		if (only_queries && policy->counts && question.len)
			rtrie_queue_add(policy->counts, question.name, question.len, 1);
		if (only_queries && policy->answer && !rest.stream)
			add_answer(answers, &question, policy);
	}

	if (!policy->answer || (found == NOTHING && !query->blocked))
		return NF_ACCEPT;
	/* Pipelined queries are cut anywhere, and dropping one would stall the connection. */
	if (found == UNREADABLE || query->blocked < query->seen)
		return rest.stream ? NF_ACCEPT : NF_DROP;
	return only_queries && xt_rtrie_may_answer(query) ? NF_STOLEN : NF_DROP;
}

static bool reply(const struct query *query, struct sk_buff_head *answers)
{
	struct replier self;
	struct sk_buff *skb;
	bool replying;

	local_bh_disable();
	replying = xt_rtrie_begin_reply(&self);
	if (replying) {
		if (query->payload.stream)
			reset(query);
		while ((skb = __skb_dequeue(answers)))
			xt_rtrie_send(query, TO_CLIENT, skb);
		xt_rtrie_end_reply(&self);
	}
	local_bh_enable();
	return replying;
}

/*
 * Returns NF_ACCEPT if @query may go on, NF_STOLEN if it has been answered and freed, and
 * NF_DROP if it is blocked or unreadable and gets no answer.
 */
unsigned int xt_rtrie_block(struct query *query, const struct policy *policy)
{
	struct sk_buff_head answers;
	unsigned int verdict;

	__skb_queue_head_init(&answers);
	verdict = read_questions(query, policy, &answers);
	if (verdict == NF_STOLEN && !reply(query, &answers))
		verdict = NF_DROP;
	__skb_queue_purge(&answers);

	/* NF_DROP would fail a local client's send(), and it would not wait for the reply. */
	if (verdict == NF_STOLEN)
		consume_skb(query->skb);
	return verdict;
}
