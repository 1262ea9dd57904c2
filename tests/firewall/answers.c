// SPDX-License-Identifier: GPL-2.0
/* What the target sends, byte for byte, and when it keeps silent. See wire.h. */
#include "wire.h"

#define NXDOMAIN_PORT	5353
#define NAME		"wWw.Ads.example"

#define BYTES(...) ((struct bytes){ sizeof(__VA_ARGS__) - 1, __VA_ARGS__ })

static const struct bytes nothing;

static void report(long wanted, long got, const char *what)
{
	equal(wanted, got, "IPv%s: %s", either("4", "6"), what);
}

static struct bytes typed(int type, int class)
{
	struct bytes message = query(NAME);

	set16(&message, message.size - 4, type);
	set16(&message, message.size - 2, class);
	return message;
}

/* @message with these flags and counts, and @more after it. */
static struct bytes extend(struct bytes message, int flags, int answers, int additional,
			   struct bytes more)
{
	set16(&message, 2, flags);
	set16(&message, 6, answers);
	set16(&message, 10, additional);
	append(&message, more.data, more.size);
	return message;
}

static struct bytes ask(enum path chain, int port, struct bytes message)
{
	return in_ip(client(), server(chain), IPPROTO_UDP, in_udp(CLIENT_PORT, port, message), 0);
}

/* But for the hop limit, and what else the IP header may choose. */
static bool same(const struct bytes *got, struct bytes wanted)
{
	size_t addresses = family == AF_INET ? 12 : 8;

	return got->size == wanted.size && protocol_of(got) == protocol_of(&wanted) &&
	       !memcmp(got->data + addresses, wanted.data + addresses, wanted.size - addresses);
}

static void answers_in(enum path path, int port, struct bytes message, struct bytes answer,
		       const char *what)
{
	struct catch catch = exchange(path, ask(path, port, message));

	answer = in_ip(server(path), client(), IPPROTO_UDP, in_udp(port, CLIENT_PORT, answer), 0);
	report(true, catch.count == 1 && same(catch.packets, answer), what);
}

static void answers(struct bytes message, struct bytes answer, const char *what)
{
	answers_in(FORWARD, DNS_PORT, message, answer, what);
}

static void sends(size_t count, enum path path, struct bytes packet, const char *what)
{
	report(count, exchange(path, packet).count, what);
}

#define NULL_A		"\xc0\x0c\0\1\0\1\0\0\0\x0a\0\4\0\0\0\0"
#define NULL_AAAA	"\xc0\x0c\0\x1c\0\1\0\0\0\x0a\0\x10\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"
#define SOA_HEAD	"\xc0\x0c\0\6\0\1\0\0\0\x0a\0\x16"
#define SOA_DATA	"\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\x0a"

/* The head of an EDNS record, up to its flags: as a client might send it, and as we do. */
#define THEIR_EDNS	"\0\0\x29\x10\0"
#define OUR_EDNS	"\0\0\x29\x04\xd0"

static struct bytes denial(struct bytes message, int flags)
{
	message = extend(message, flags, 0, 0, BYTES(SOA_HEAD SOA_DATA));
	set16(&message, 8, 1);
	return message;
}

/* Add to @message, which ends in an EDNS record that has @before bytes of options. */
static struct bytes with_option(struct bytes message, size_t before, int code, size_t size)
{
	size_t at = message.size;

	message.size += 4 + size;
	set16(&message, at - before - 2, before + 4 + size);
	set16(&message, at, code);
	set16(&message, at + 2, size);
	memset(message.data + at + 4, 'a' + code, size);
	return message;
}

static void test_edns(void)
{
	const struct bytes a = typed(1, 1);
	const struct bytes asked = extend(a, 0x0100, 0, 1, BYTES(THEIR_EDNS "\0\0\0\0\0\0"));
	const struct bytes plain = extend(a, 0x8580, 1, 1, BYTES(NULL_A OUR_EDNS "\0\0\0\0\0\0"));
	static const size_t valid[] = { 8, 16, 40 }, invalid[] = { 0, 7, 9, 15, 41, 300 };
	struct bytes cut = with_option(asked, 0, 10, 16);

	answers(extend(a, 0x0100, 0, 1, BYTES(THEIR_EDNS "\1\0\xff\xff\0\6\0\x0c\0\2\0\0")),
		extend(a, 0x8580, 1, 1, BYTES(NULL_A OUR_EDNS "\0\0\x80\0\0\0")),
		"EDNS is answered with EDNS, with the DO bit and without other options");
	answers(extend(a, 0x0100, 0, 1, BYTES(THEIR_EDNS "\0\0\0\0\0")),
		extend(a, 0x8580, 1, 0, BYTES(NULL_A)), "but not if it is cut off");
	answers(extend(a, 0x0100, 0, 1, BYTES(THEIR_EDNS "\0\1\0\0\0\0")),
		extend(a, 0x8180, 0, 1, BYTES(OUR_EDNS "\1\0\0\0\0\0")),
		"version 1 gets BADVERS, in version 0");

	for (size_t i = 0; i < ARRAY_SIZE(valid); i++)
		answers(with_option(with_option(asked, 0, 12, 5), 9, 10, valid[i]),
			with_option(plain, 0, 10, valid[i]), "a cookie comes back, and no padding");
	for (size_t i = 0; i < ARRAY_SIZE(invalid); i++)
		answers(with_option(asked, 0, 10, invalid[i]), plain, "one of a bad size does not");
	set16(&cut, asked.size - 2, 19);
	answers(cut, plain, "nor one that goes beyond its record");
}

static void test_answers(void)
{
	const struct bytes a = typed(1, 1), aaaa = typed(28, 1), https = typed(65, 1);
	const struct bytes null_a = extend(a, 0x8580, 1, 0, BYTES(NULL_A));
	char longest[254] = {};

	answers(a, null_a, "A gets 0.0.0.0, with the query's id and letter case");
	answers_in(INPUT, DNS_PORT, a, null_a, "in INPUT too");
	answers_in(OUTPUT, DNS_PORT, a, null_a, "and in OUTPUT");
	answers(aaaa, extend(aaaa, 0x8580, 1, 0, BYTES(NULL_AAAA)), "AAAA gets ::");
	answers(https, denial(https, 0x8580), "another type gets no answer, but an SOA record");
	answers(typed(1, 3), extend(typed(1, 3), 0x8580, 0, 0, nothing),
		"another class gets neither");
	answers_in(FORWARD, NXDOMAIN_PORT, a, denial(a, 0x8583),
		   "--answer nxdomain says that there is no such name");
	answers(extend(a, 0x067f, 0, 0, nothing), extend(a, 0x8490, 1, 0, BYTES(NULL_A)),
		"of the query's flags only RD and CD come back");
	answers(extend(a, 0x0100, 7, 0, BYTES("\0\0\x29 and more")), null_a,
		"nothing comes back of what follows the question");

	for (size_t i = 0; i < sizeof(longest) - 1; i++)
		longest[i] = i % 64 == 63 ? '.' : 'x';
	answers(query(longest), extend(query(longest), 0x8580, 1, 0, BYTES(NULL_A)),
		"the longest name fits");
}

static void test_silence(void)
{
	const struct bytes a = typed(1, 1), datagram = in_udp(CLIENT_PORT, DNS_PORT, a);
	struct bytes packet = ask(FORWARD, DNS_PORT, a), message = a;
	size_t sent = 0;

	packet.data[packet.size - 5 - 1] ^= 'a' ^ 'A';
	sends(0, FORWARD, packet, "a bad checksum gets nothing");
	set16(&packet, ip_size() + 6, 0);
	sends(family == AF_INET, FORWARD, packet, "none at all is good only over IPv4");

	sends(0, FORWARD, ask(FORWARD, DNS_PORT, extend(a, 0x8000, 0, 0, nothing)),
	      "a response gets nothing");
	sends(0, FORWARD, ask(FORWARD, DNS_PORT, extend(a, 0x2800, 0, 0, nothing)),
	      "nor does an update");
	for (message.size = 0; message.size < a.size; message.size++)
		sent += exchange(FORWARD, ask(FORWARD, DNS_PORT, message)).count;
	report(0, sent, "nor a query that is cut off anywhere");
	set16(&message, 4, 2);
	sends(0, FORWARD, ask(FORWARD, DNS_PORT, message), "nor two questions");
	sends(0, FORWARD, in_ip(client(), server(FORWARD), IPPROTO_UDP, in_udp(0, DNS_PORT, a), 0),
	      "nor a query from port 0");

	packet = in_ip(client(), server(FORWARD), IPPROTO_UDP, datagram, 8);
	sends(1, FORWARD, packet, "IP options are no reason for silence");
	if (family == AF_INET) {
		set16(&packet, 6, IP_MF);
		seal_ip(&packet);
	} else {
		packet.data[6] = IPPROTO_FRAGMENT;
		set16(&packet, ip_size() + 2, 1);
	}
	sends(0, FORWARD, packet, "a fragment is");
}

static void test_groups(void)
{
	const struct bytes datagram = in_udp(CLIENT_PORT, DNS_PORT, typed(1, 1));
	const char * const groups[] = {
		either("224.0.0.1", "ff02::1"), either("255.255.255.255", "ff0e::1"),
		either("192.0.2.255", "ff02::2"), either("0.0.0.0", "::"),
	};
	size_t to = 0, from = 0;

	for (size_t i = 0; i < ARRAY_SIZE(groups); i++) {
		struct bytes packet = in_ip(client(), groups[i], IPPROTO_UDP, datagram, 0);

		to += exchange(INPUT, packet).count + exchange(OUTPUT, packet).count;
		packet = in_ip(groups[i], server(OUTPUT), IPPROTO_UDP, datagram, 0);
		from += exchange(OUTPUT, packet).count;
	}
	report(0, to, "a query to a multicast or broadcast address gets nothing");
	report(0, from, "nor does one from such an address");
	sends(0, BROADCAST, ask(INPUT, DNS_PORT, typed(1, 1)), "nor one in a broadcast frame");
}

/* IPv4 refuses such a source by itself. */
static void test_forgery(void)
{
	struct sockaddr_storage own = address_of(server(INPUT), CLIENT_PORT);
	const struct bytes datagram = in_udp(CLIENT_PORT, DNS_PORT, typed(1, 1));
	int fd = must(socket(family, SOCK_DGRAM | SOCK_NONBLOCK, 0));
	char byte;

	must(bind(fd, (struct sockaddr *)&own, sizeof(own)));
	for (enum path path = INPUT; path <= FORWARD; path++)
		exchange(path, in_ip(server(INPUT), server(path), IPPROTO_UDP, datagram, 0));
	/* A reply over loopback would have queued behind the first marker, but not this one. */
	exchange(FORWARD, nothing);
	report(-1, recv(fd, &byte, 1, 0), "a query forged as our own gets no reply to us");
	close(fd);
}

static struct bytes segment(bool back, int flags, __u32 seq, __u32 ack, struct bytes message)
{
	if (back)
		return in_ip(server(FORWARD), client(), IPPROTO_TCP,
			     in_tcp(DNS_PORT, CLIENT_PORT, flags, seq, ack, message), 0);
	return in_ip(client(), server(FORWARD), IPPROTO_TCP,
		     in_tcp(CLIENT_PORT, DNS_PORT, flags, seq, ack, message), 0);
}

static void test_tcp(void)
{
	const struct bytes a = typed(1, 1);
	struct bytes packet = segment(false, TH_ACK | TH_PUSH, 1000, 7000, a);
	struct catch catch = exchange(FORWARD, packet);

	report(true, catch.count == 2 &&
	       same(&catch.packets[0], segment(false, TH_RST, 1000, 0, nothing)) &&
	       same(&catch.packets[1], segment(true, TH_RST, 7000, 0, nothing)),
	       "over TCP each end gets a reset, with the number that it expects");
	catch = exchange(FORWARD, segment(false, TH_SYN, -2, 0, a));
	report(true, catch.count == 1 &&
	       same(catch.packets, segment(true, TH_RST | TH_ACK, 0, 1 + a.size, nothing)),
	       "a query in a SYN gets one, which acknowledges it");

	packet.data[packet.size - 1]++;
	sends(0, FORWARD, packet, "a bad checksum gets none");
	sends(0, FORWARD, segment(false, TH_ACK | TH_RST, 1, 1, a), "nor does a reset");
	sends(0, FORWARD, segment(false, TH_ACK, 1, 1, nothing), "nor a segment without a query");
}

static void test_batch(void)
{
	struct sockaddr_storage to = address_of(server(OUTPUT), DNS_PORT);
	int fd = marked_socket(SOCK_DGRAM, 0), size = typed(1, 1).size;
	const struct timeval patience = { .tv_sec = 60 };
	struct bytes batch = typed(1, 1), got;

	append(&batch, typed(28, 1).data, size);
	must(setsockopt(fd, SOL_UDP, UDP_SEGMENT, &size, sizeof(size)));
	must(setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience)));
	must(connect(fd, (struct sockaddr *)&to, sizeof(to)));
	report(batch.size, send(fd, batch.data, batch.size, 0), "a local client's send succeeds");
	report(size + sizeof(NULL_A) - 1, recv(fd, got.data, sizeof(got.data), 0),
	       "the first query of a UDP_SEGMENT batch gets its answer");
	report(size + sizeof(NULL_AAAA) - 1, recv(fd, got.data, sizeof(got.data), 0),
	       "and so does the second");
	close(fd);
}

int main(void)
{
	static const int families[] = { AF_INET, AF_INET6 };

	for (size_t i = 0; i < ARRAY_SIZE(families); i++) {
		use_family(families[i]);
		test_answers();
		test_edns();
		test_silence();
		test_groups();
		test_forgery();
		test_tcp();
		test_batch();
	}
	return 0;
}
