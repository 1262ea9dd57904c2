// SPDX-License-Identifier: GPL-2.0
/*
 * Run the module's packet parser on the records that fuzz.py writes to standard
 * input, and print a line for each: the port, the questions, and how it ended.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "netfilter/dns.h"

static struct {
	__u32 size;
	__u32 network_offset;
	__u32 limit;		/* where the IP length ends the packet */
	__u32 ipv6;
	__u32 gso_size;
	__u32 udp_gso;
} record;

static u8 *data;
static bool strayed;

int skb_copy_bits(const struct sk_buff *skb, int offset, void *to, int len)
{
	strayed |= offset < skb->network_offset || offset + len > (int)record.limit;
	memcpy(to, data + offset, len);
	return 0;
}

static void parse(void)
{
	const struct sk_buff skb = {
		.len = record.size,
		.network_offset = record.network_offset,
		.shared = { record.gso_size, record.udp_gso ? SKB_GSO_UDP_L4 : SKB_GSO_TCPV4 },
	};
	struct question question;
	struct payload payload;
	enum finding found;

	strayed = false;
	found = xt_rtrie_find_payload(&payload, &skb, record.ipv6);
	printf("%d", payload.port);
	while (found == FOUND) {
		found = xt_rtrie_next_question(&payload, &question);
		if (found != FOUND)
			break;
		printf(" %c", question.shortened ? '~' : '=');
		for (unsigned int i = 0; i < question.len; i++)
			printf("%02x", question.name[i]);
		printf("/%u/%u/%u", question.type, question.class, question.end);
	}
	printf(" %s%s\n", found == UNREADABLE ? "unreadable" : "end",
	       strayed ? ", after reading outside the IP packet" : "");
}

int main(void)
{
	while (fread(&record, sizeof(record), 1, stdin)) {
		data = malloc(record.size);
		if (!data || fread(data, 1, record.size, stdin) != record.size)
			errx(1, "cannot read a packet of %u bytes", record.size);
		parse();
		free(data);
	}
	return 0;
}
