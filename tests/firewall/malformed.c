// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: malformed SEED COUNT
 *
 * Put COUNT damaged queries of each IP version before the match and the target, in all
 * three chains, and hold whatever comes back to the target's promises. See wire.h.
 */
#include "wire.h"

#define SOA_RECORD_SIZE 34

static size_t below(size_t limit)
{
	return random() % limit;
}

/* As an option of the EDNS record that ends @message, and of any size. */
static void add_cookie(struct bytes *message)
{
	size_t at = message->size, size = below(48);

	message->size += 4 + size;
	set16(message, at - 2, 4 + size);
	set16(message, at, 10);
	set16(message, at + 2, size);
}

static struct bytes random_query(void)
{
	static const int types[] = { 1, 28, 65 };
	size_t len = below(8) ? below(30) : 235 + below(12);
	struct bytes message;
	char name[300];

	for (size_t i = 0; i < len; i++)
		name[i] = i % 60 == 59 || (i % 2 && !below(5)) ? '.' : "aZ9+"[below(4)];
	sprintf(name + len, "x.%s.example", below(4) ? "ads" : "adz");
	message = query(name);
	set16(&message, 0, random());
	set16(&message, message.size - 4, types[below(ARRAY_SIZE(types))]);
	if (below(2)) {
		set16(&message, 10, 1);
		append(&message, "\0\0\x29\x10\0\0\0\x80\0\0\0", 11);
		if (below(2))
			add_cookie(&message);
	}
	return message;
}

/* Now and then, change a few bytes or the size. */
static void damage(struct bytes *bytes)
{
	static const unsigned char edges[] = { 0, 1, 6, 8, 17, 43, 44, 60, 63, 64, 128, 192, 255 };

	while (bytes->size && !below(3)) {
		size_t at = below(below(2) && bytes->size > 24 ? 24 : bytes->size);

		if (!below(6))
			bytes->size = below(bytes->size);
		else if (!below(10))
			bytes->size += below(40);
		else
			bytes->data[at] = below(2) ? edges[below(sizeof(edges))] : random();
	}
}

/* Each layer is damaged before the next gets its checksum, so that the damage is met. */
static struct bytes random_packet(enum path path)
{
	int protocol = below(3) ? IPPROTO_UDP : IPPROTO_TCP;
	struct bytes bytes = random_query();

	damage(&bytes);
	if (protocol == IPPROTO_UDP)
		bytes = in_udp(CLIENT_PORT, DNS_PORT, bytes);
	else
		bytes = in_tcp(CLIENT_PORT, DNS_PORT, below(4) ? TH_ACK : random(), random(),
			       random(), bytes);
	damage(&bytes);
	bytes = in_ip(client(), server(path), protocol, bytes, below(4) ? 0 : 8 + 8 * below(4));
	damage(&bytes);
	seal_ip(&bytes);
	return bytes;
}

static bool is_fair_answer(const struct bytes *got, const struct bytes *packet)
{
	size_t start = ip_size() + sizeof(struct udphdr), end = start + DNS_HEADER;

	while (end < got->size && got->data[end])
		end += 1 + got->data[end];
	end += 5;
	return got->size <= packet->size + SOA_RECORD_SIZE && end <= got->size &&
	       get16(got, ip_size() + 4) == got->size - ip_size() &&
	       (get16(got, start + 2) & 0xfae0) == 0x8080 && get16(got, start + 4) == 1 &&
	       memmem(packet->data, packet->size, got->data + start + DNS_HEADER,
		      end - start - DNS_HEADER);
}

static bool is_fair(const struct catch *catch, const struct bytes *packet)
{
	for (size_t i = 0; i < catch->count; i++) {
		const struct bytes *got = &catch->packets[i];

		if (checksum(got, ip_size(), protocol_of(got)))
			return false;
		if (protocol_of(got) == IPPROTO_UDP)
			return catch->count == 1 && is_fair_answer(got, packet);
		if (got->size != ip_size() + sizeof(struct tcphdr) ||
		    !(got->data[ip_size() + 13] & TH_RST))
			return false;
	}
	return catch->count <= 2;
}

static void show(const struct bytes *packet)
{
	printf("# ");
	for (size_t i = 0; i < packet->size; i++)
		printf("%02x", packet->data[i]);
	putchar('\n');
}

static void run(long count)
{
	long unfair = 0, silent = 0, answered[OUTPUT + 1] = {}, least = count;

	for (long i = 0; i < count; i++) {
		enum path path = i % ARRAY_SIZE(answered);
		struct bytes packet = random_packet(path);
		struct catch catch = exchange(path, packet);

		if (!is_fair(&catch, &packet) && !unfair++)
			show(&packet);
		silent += !catch.count;
		answered[path] += !!catch.count;
	}
	for (size_t i = 0; i < ARRAY_SIZE(answered); i++)
		least = answered[i] < least ? answered[i] : least;
	equal(0, unfair, "IPv%s: of %ld damaged packets none gets more than it may",
	      either("4", "6"), count);
	equal(true, silent > count / 4 && least > count / 20,
	      "IPv%s: many get nothing, and many in each chain a reply", either("4", "6"));
}

int main(int argc, char **argv)
{
	if (argc != 3)
		errx(2, "usage: malformed SEED COUNT");
	srandom(atoi(argv[1]));
	use_family(AF_INET);
	run(atol(argv[2]));
	use_family(AF_INET6);
	run(atol(argv[2]));
	return 0;
}
