/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Putting whole packets before the target, and catching what it sends. The device "wire"
 * is the far end of the machine's only link; guest/answers.sh has the addresses and rules.
 */
#ifndef WIRE_H
#define WIRE_H

#include <net/ethernet.h>
#include <net/if.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/tcp.h>
#include <netinet/udp.h>
#include <netpacket/packet.h>
#include <sched.h>

#include "query.h"

#define CLIENT_PORT	40000
#define MARKER_PORT	40001
#define RULE_MARK	1

/* The chain that a packet meets. BROADCAST is INPUT, in a frame that is for everyone. */
enum path { INPUT, FORWARD, OUTPUT, BROADCAST };

static int family, wire, raw;

static inline const char *either(const char *ipv4, const char *ipv6)
{
	return family == AF_INET ? ipv4 : ipv6;
}

static inline const char *client(void)
{
	return either("192.0.2.2", "2001:db8:1::2");
}

static inline const char *server(enum path path)
{
	return path == INPUT ? either("192.0.2.1", "2001:db8:1::1") :
			       either("198.51.100.1", "2001:db8:2::1");
}

static inline size_t ip_size(void)
{
	return family == AF_INET ? sizeof(struct iphdr) : sizeof(struct ip6_hdr);
}

static inline int protocol_of(const struct bytes *packet)
{
	return packet->data[family == AF_INET ? 9 : 6];
}

static inline unsigned int get16(const struct bytes *bytes, size_t at)
{
	return bytes->data[at] << 8 | bytes->data[at + 1];
}

static inline void set16(struct bytes *bytes, size_t at, unsigned int number)
{
	bytes->data[at] = number >> 8;
	bytes->data[at + 1] = number;
}

static inline unsigned int sum(const struct bytes *bytes, size_t at, size_t end, unsigned int total)
{
	for (size_t i = at; i < end; i++)
		total += (i - at) % 2 ? bytes->data[i] : bytes->data[i] << 8;
	while (total >> 16)
		total = (total >> 16) + (total & 0xffff);
	return total;
}

/* 0 if the checksum of the UDP or TCP that starts @at is good. */
static inline unsigned int checksum(const struct bytes *packet, size_t at, int protocol)
{
	unsigned int addresses = sum(packet, family == AF_INET ? 12 : 8, ip_size(), 0);

	return 0xffff - sum(packet, at, packet->size, addresses + protocol + packet->size - at);
}

static inline void seal_transport(struct bytes *packet, size_t at, int protocol)
{
	size_t field = at + (protocol == IPPROTO_UDP ? 6 : 16);

	set16(packet, field, 0);
	set16(packet, field, checksum(packet, at, protocol) ?: 0xffff);
}

static inline void seal_ip(struct bytes *packet)
{
	if (family != AF_INET)
		return;
	set16(packet, 10, 0);
	set16(packet, 10, 0xffff - sum(packet, 0, (packet->data[0] & 15) * 4, 0));
}

/* With good checksums. @extra is IPv4 options, or IPv6 destination options. */
static inline struct bytes in_ip(const char *from, const char *to, int protocol, struct bytes body,
				 size_t extra)
{
	struct bytes packet = { .size = ip_size() + extra };
	size_t addresses = family == AF_INET ? 12 : 8;

	append(&packet, body.data, body.size);
	if (family == AF_INET) {
		packet.data[0] = 0x40 | (ip_size() + extra) / 4;
		set16(&packet, 2, packet.size);
		set16(&packet, 8, 64 << 8 | protocol);
	} else {
		packet.data[0] = 0x60;
		set16(&packet, 4, packet.size - ip_size());
		set16(&packet, 6, (extra ? IPPROTO_DSTOPTS : protocol) << 8 | 64);
		if (extra)
			set16(&packet, ip_size(), protocol << 8 | (extra / 8 - 1));
	}
	inet_pton(family, from, packet.data + addresses);
	inet_pton(family, to, packet.data + (addresses + ip_size()) / 2);
	seal_transport(&packet, ip_size() + extra, protocol);
	seal_ip(&packet);
	return packet;
}

static inline struct bytes in_udp(int from, int to, struct bytes message)
{
	struct bytes datagram = { .size = sizeof(struct udphdr) };

	append(&datagram, message.data, message.size);
	set16(&datagram, 0, from);
	set16(&datagram, 2, to);
	set16(&datagram, 4, datagram.size);
	return datagram;
}

/* An empty @message makes a segment without data. */
static inline struct bytes in_tcp(int from, int to, int flags, __u32 seq, __u32 ack,
				  struct bytes message)
{
	const struct tcphdr header = {
		.th_sport = htons(from), .th_dport = htons(to), .th_seq = htonl(seq),
		.th_ack = htonl(ack), .th_off = sizeof(header) / 4, .th_flags = flags,
	};
	__be16 length = htons(message.size);
	struct bytes segment = {};

	append(&segment, &header, sizeof(header));
	if (message.size)
		append(&segment, &length, sizeof(length));
	append(&segment, message.data, message.size);
	return segment;
}

static inline struct sockaddr_storage address_of(const char *text, int port)
{
	struct sockaddr_storage address = loopback(family, port);
	struct sockaddr_in6 *ipv6 = (void *)&address;
	struct sockaddr_in *ipv4 = (void *)&address;

	inet_pton(family, text, family == AF_INET ? (void *)&ipv4->sin_addr : &ipv6->sin6_addr);
	return address;
}

static inline int marked_socket(int type, int protocol)
{
	int mark = RULE_MARK, fd = must(socket(family, type, protocol));

	must(setsockopt(fd, SOL_SOCKET, SO_MARK, &mark, sizeof(mark)));
	return fd;
}

/* On one CPU, packets keep their order. */
static inline void use_family(int which)
{
	struct sockaddr_ll end = {
		.sll_family = AF_PACKET,
		.sll_protocol = htons(which == AF_INET ? ETH_P_IP : ETH_P_IPV6),
		.sll_ifindex = if_nametoindex("wire"),
	};
	const struct timeval patience = { .tv_sec = 60 };
	cpu_set_t cpus = {};

	CPU_SET(0, &cpus);
	must(sched_setaffinity(0, sizeof(cpus), &cpus));
	family = which;
	raw = marked_socket(SOCK_RAW, IPPROTO_RAW);
	wire = must(socket(AF_PACKET, SOCK_DGRAM, 0));
	must(bind(wire, (struct sockaddr *)&end, sizeof(end)));
	must(setsockopt(wire, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience)));
}

/* The kernel may refuse a packet, and so does a rule in OUTPUT. */
static inline void put(enum path path, const struct bytes *packet)
{
	struct sockaddr_storage routed = address_of(server(path), 0);
	struct sockaddr_ll link;
	socklen_t size = sizeof(link);

	if (path == OUTPUT) {
		sendto(raw, packet->data, packet->size, 0, (void *)&routed, sizeof(routed));
		return;
	}
	must(getsockname(wire, (void *)&link, &size));
	memcpy(link.sll_addr, "\2\0\0\0\0\1", ETH_ALEN);
	if (path == BROADCAST)
		memset(link.sll_addr, 0xff, ETH_ALEN);
	sendto(wire, packet->data, packet->size, 0, (void *)&link, sizeof(link));
}

struct catch {
	size_t count;
	struct bytes packets[4];
};

/* All UDP and TCP that @packet causes: what comes before the answer to a later query. */
static inline struct catch exchange(enum path path, struct bytes packet)
{
	struct bytes marker = in_udp(MARKER_PORT, DNS_PORT, query("marker.example"));
	struct catch catch = {};

	put(path, &packet);
	marker = in_ip(client(), server(INPUT), IPPROTO_UDP, marker, 0);
	put(INPUT, &marker);
	for (;;) {
		struct bytes *got = &catch.packets[catch.count];

		got->size = must(recv(wire, got->data, sizeof(got->data), 0));
		if (protocol_of(got) != IPPROTO_UDP && protocol_of(got) != IPPROTO_TCP)
			continue;
		if (get16(got, ip_size() + 2) == MARKER_PORT &&
		    memmem(got->data, got->size, "marker", 6))
			return catch;
		if (++catch.count == ARRAY_SIZE(catch.packets))
			errx(1, "one packet has caused %zu", catch.count);
	}
}

#endif /* WIRE_H */
