/* SPDX-License-Identifier: GPL-2.0 */
/* Making up a query, and asking the program about it through BPF_PROG_TEST_RUN. */
#ifndef QUERY_H
#define QUERY_H

#include <arpa/inet.h>
#include <bpf/bpf.h>
#include <linux/if_ether.h>
#include <netinet/ip.h>
#include <netinet/udp.h>
#include <string.h>

#include "dns.h"

#define DNS_TYPE_AND_CLASS 4

struct query {
	struct udphdr udp;
	struct dns_header dns;
	__u8 question[DNS_NAME_MAX + DNS_TYPE_AND_CLASS];
};

/* Ask for the address of @name. Returns the datagram's size, or 0 for a bad name. */
static inline size_t make_query(struct query *query, const char *name)
{
	static const __u8 ending[] = { 0, 0, 1, 0, 1 };	/* the root, type A, class IN */
	size_t size = 0;

	*query = (struct query){ .udp.dest = htons(DNS_PORT), .dns.questions = htons(1) };
	while (*name) {
		size_t len = strcspn(name, ".");

		if (!len || len > DNS_LABEL_MAX || size + 1 + len >= DNS_NAME_MAX)
			return 0;
		query->question[size] = len;
		memcpy(query->question + size + 1, name, len);
		size += 1 + len;
		name += len + (name[len] == '.');
	}
	memcpy(query->question + size, ending, sizeof(ending));
	size += offsetof(struct query, question) + sizeof(ending);
	query->udp.len = htons(size);
	return size;
}

/* Returns what @program says to a frame, such as XDP_DROP, or a negative errno. */
static inline int verdict(int program, const void *frame, size_t size)
{
	LIBBPF_OPTS(bpf_test_run_opts, test, .data_in = frame, .data_size_in = size);
	int err = bpf_prog_test_run_opts(program, &test);

	return err ? err : (int)test.retval;
}

#endif /* QUERY_H */
