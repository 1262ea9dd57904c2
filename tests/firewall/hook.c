// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: hook set TABLE [COUNT-TABLE]   turn the hook on in every chain, or print why not
 *        hook fuzz SEED COUNT           test its requests, with the tables ads and counts
 *        hook storm ADDRESS             ask for a name in ads for ever; print when it is blocked
 *
 * The numbers of the requests are spelled out here, since they must never change.
 */
#include <fcntl.h>
#include <linux/genetlink.h>
#include <linux/rtrie.h>

#include "query.h"

enum { SET = 1, DEL, GET, PAUSE };
enum { TABLE = 1, PASS, COUNT, CHAINS, INTERFACE, PORTS, ANSWER, TTL, TIME, SEEN, BLOCKED };

#define ALL_CHAINS	14
#define HEADS		(NLMSG_HDRLEN + GENL_HDRLEN)

static int fd, family;
static struct bytes reply;

static struct bytes request(int command)
{
	struct bytes message = { .size = HEADS };

	message.data[NLMSG_HDRLEN] = command;
	return message;
}

static void add(struct bytes *message, int type, const void *data, size_t size)
{
	const struct nlattr head = { NLA_HDRLEN + size, type };

	append(message, &head, sizeof(head));
	append(message, data, size);
	message->size = NLA_ALIGN(message->size);
}

static void add_string(struct bytes *message, int type, const char *text)
{
	add(message, type, text, strlen(text) + 1);
}

/* Returns 0 or an errno. */
static int ask(struct bytes message)
{
	struct nlmsghdr head = { message.size, family, NLM_F_REQUEST | NLM_F_ACK, 0, 0 };
	struct bytes got;
	int error;

	memcpy(message.data, &head, sizeof(head));
	if (send(fd, message.data, message.size, 0) < 0)
		return errno;
	for (;;) {
		ssize_t size = recv(fd, got.data, sizeof(got.data), MSG_DONTWAIT);

		if (size < 0)
			return errno;
		got.size = size;
		memcpy(&head, got.data, sizeof(head));
		if (head.nlmsg_type == NLMSG_ERROR)
			break;
		reply = got;
	}
	memcpy(&error, got.data + NLMSG_HDRLEN, sizeof(error));
	return -error;
}

static __u64 in_reply(int type)
{
	struct nlattr head;
	__u64 value = 0;

	for (size_t at = HEADS; at < reply.size; at += NLA_ALIGN(head.nla_len)) {
		memcpy(&head, reply.data + at, sizeof(head));
		if (head.nla_type == type)
			memcpy(&value, reply.data + at + NLA_HDRLEN, head.nla_len - NLA_HDRLEN);
	}
	return value;
}

static void open_family(void)
{
	struct bytes message = request(CTRL_CMD_GETFAMILY);

	fd = must(socket(AF_NETLINK, SOCK_RAW, NETLINK_GENERIC));
	family = GENL_ID_CTRL;
	add_string(&message, CTRL_ATTR_FAMILY_NAME, "rtrie_hook");
	if (ask(message))
		errx(1, "there is no hook");
	family = in_reply(CTRL_ATTR_FAMILY_ID);
}

/* Sound settings, but for the attribute @missing. */
static struct bytes settings(const char *table, int missing)
{
	struct bytes message = request(SET);

	if (missing != TABLE)
		add_string(&message, TABLE, table);
	if (missing != CHAINS)
		add(&message, CHAINS, &(__u32){ ALL_CHAINS }, 4);
	if (missing != PORTS)
		add(&message, PORTS, &(__u16){ DNS_PORT }, 2);
	if (missing != ANSWER)
		add(&message, ANSWER, "\2", 1);
	if (missing != TTL)
		add(&message, TTL, &(__u32){ 10 }, 4);
	return message;
}

static void expect(int error, int type, const void *data, size_t size, const char *what)
{
	struct bytes message = settings("ads", type);

	if (data)
		add(&message, type, data, size);
	equal(error, ask(message), "the hook refuses %s", what);
}

static int pause_for(__u64 time)
{
	struct bytes message = request(PAUSE);

	add(&message, TIME, &time, sizeof(time));
	return ask(message);
}

/* Without a server, a query that is let through brings an error. */
static bool is_blocked(int client)
{
	struct bytes message = query("ads.example");

	send(client, message.data, message.size, 0);
	return recv(client, message.data, sizeof(message.data), MSG_DONTWAIT) > 0 &&
	       !memcmp(message.data + message.size + 12, "\0\0\0\0", 4);
}

static void test_requests(void)
{
	static const int needed[] = { TABLE, CHAINS, PORTS, ANSWER, TTL };
	char long_name[RTRIE_NAME_SIZE + 1] = {};

	memset(long_name, 'a', RTRIE_NAME_SIZE);
	for (int command = DEL; command <= GET; command++)
		equal(ENOENT, ask(request(command)), "command %d finds the hook off", command);
	equal(ENOENT, pause_for(1), "and so does a pause");
	equal(0, ask(settings("ads", 0)), "it is turned on");

	for (size_t i = 0; i < ARRAY_SIZE(needed); i++)
		expect(EINVAL, needed[i], NULL, 0, "settings that lack an attribute");
	expect(ENOENT, TABLE, "none", 5, "a table that is not there");
	expect(EINVAL, TABLE, "ads", 3, "a name with no end");
	expect(EINVAL, TABLE, long_name, sizeof(long_name), "a long name");
	expect(EPROTOTYPE, PASS, "default", 8, "a table of another kind");
	expect(EOPNOTSUPP, COUNT, "ads", 4, "counting in a table that does not learn");
	expect(EINVAL, CHAINS, &(__u32){ 0 }, 4, "no chain");
	expect(EINVAL, CHAINS, &(__u32){ ALL_CHAINS | 1 }, 4, "PREROUTING");
	expect(EINVAL, INTERFACE, "0123456789abcdef", 17, "a long interface");
	expect(EINVAL, PORTS, "abc", 3, "half a port");
	expect(ERANGE, ANSWER, "\3", 1, "an unknown answer");
	expect(EINVAL, TTL, &(__u32){ 1U << 31 }, 4, "a long ttl");
	expect(EINVAL, TIME, &(__u64){ 0 }, 8, "another request's attribute");
	equal(EINVAL, ask(request(PAUSE)), "a pause needs its time");
	equal(EINVAL, pause_for(RTRIE_TIMEOUT_MAX + 1), "which has a limit");
	equal(0, pause_for(RTRIE_TIMEOUT_MAX), "up to which it is taken");
	equal(true, !ask(settings("ads", 0)) && !ask(request(GET)) && in_reply(TIME) > 1ULL << 61,
	      "new settings leave it paused");
	equal(true, !pause_for(1) && !ask(request(GET)) && !in_reply(TIME),
	      "and a nanosecond's pause is over at once");
}

/* On the debug kernel, each allocation of turning it on fails in turn. */
static void test_failures(void)
{
	int nth = open("/proc/thread-self/fail-nth", O_RDWR), failed = 0, wrong = 0;
	char left[16] = "0";

	for (int i = 1; nth >= 0 && *left == '0'; i++) {
		int error, on;

		ask(request(DEL));
		dprintf(nth, "%d", i);
		error = ask(settings("ads", 0));
		/* If the request has left the failure over, it may strike this very read. */
		if (pread(nth, left, sizeof(left), 0) < 0)
			*left = '1';
		must(pwrite(nth, "0", 1, 0));
		while (recv(fd, reply.data, sizeof(reply.data), MSG_DONTWAIT) > 0)
			;
		on = !ask(request(GET));
		failed += error == ENOMEM;
		wrong += error ? error == ENOMEM && on : !on;
	}
	if (nth >= 0)
		equal(true, failed > 6 && !wrong, "out of memory at any step, it stays off");
}

static struct bytes random_request(void)
{
	static const char *const names[] = { "ads", "counts", "default", "", "lo", "l+", "+" };
	struct bytes message = settings("ads", random() % 30);

	if (!(random() % 8))
		message = request(random() % 6);
	while (random() % 2) {
		__u64 number = (__u64)(random() >> random() % 32) << random() % 2 * 30;

		if (random() % 3)
			add_string(&message, random() % 6, names[random() % ARRAY_SIZE(names)]);
		else
			add(&message, random() % 14, &number, 1 << random() % 4);
	}
	while (random() % 2)
		message.data[NLMSG_HDRLEN + random() % (message.size - NLMSG_HDRLEN)] = random();
	if (!(random() % 16))
		message.size = NLMSG_HDRLEN + random() % (message.size - NLMSG_HDRLEN);
	return message;
}

static void fuzz(long count)
{
	int client = connected(AF_INET, SOCK_DGRAM, DNS_PORT);
	long taken = 0, strange = 0, blocked = 0;

	for (long i = 0; i < count; i++) {
		int error = ask(random_request());

		taken += !error;
		strange += error && error != EINVAL && error != ERANGE && error != ENOENT &&
			   error != EPROTOTYPE && error != EOPNOTSUPP;
		blocked += is_blocked(client);
	}
	equal(0, strange, "%ld random requests get no strange error", count);
	equal(true, taken > count / 20 && taken < count / 2 && blocked > count / 20,
	      "many are taken, more are refused, and queries are blocked meanwhile");
	ask(request(DEL));
}

static void storm(const char *text)
{
	int type = strchr(text, ':') ? AF_INET6 : AF_INET;
	int client = must(socket(type, SOCK_DGRAM, 0));
	struct sockaddr_storage address = loopback(type, DNS_PORT);
	struct sockaddr_in6 *ipv6 = (void *)&address;
	struct sockaddr_in *ipv4 = (void *)&address;

	inet_pton(type, text, type == AF_INET ? (void *)&ipv4->sin_addr : &ipv6->sin6_addr);
	must(connect(client, (struct sockaddr *)&address, sizeof(address)));
	while (!is_blocked(client))
		usleep(10000);
	puts("blocked");
	fclose(stdout);
	for (;; usleep(5000))
		is_blocked(client);
}

int main(int argc, char **argv)
{
	struct bytes message;

	if (argc == 3 && !strcmp(argv[1], "storm"))
		storm(argv[2]);
	open_family();
	if (argc == 4 && !strcmp(argv[1], "fuzz")) {
		srandom(atoi(argv[2]));
		test_requests();
		test_failures();
		fuzz(atol(argv[3]));
		return 0;
	}
	if (argc < 3 || strcmp(argv[1], "set"))
		errx(2, "usage: hook set|fuzz|storm ...");
	message = settings(argv[2], 0);
	if (argc > 3)
		add_string(&message, COUNT, argv[3]);
	errno = ask(message);
	if (errno)
		err(1, "refused");
	return 0;
}
