// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: passing ROUNDS PID...
 *
 * Send UDP that is no DNS query over loopback, in the network namespace of each process in
 * turn. Print for each the nanoseconds that a packet takes, on one line. The turns are short and
 * each figure is the median of its turns, since the differences are smaller than the noise.
 */
#include <err.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "common.h"

#define PACKETS		64
#define DISCARD_PORT	9

/* It sends to itself, and never reads. */
static int socket_in(const char *pid)
{
	struct sockaddr_in self = { AF_INET, htons(DISCARD_PORT), { htonl(INADDR_LOOPBACK) }, {} };
	char path[64];
	int fd;

	snprintf(path, sizeof(path), "/proc/%s/ns/net", pid);
	if (setns(open(path, O_RDONLY), CLONE_NEWNET))
		err(1, "%s", path);
	fd = socket(AF_INET, SOCK_DGRAM, 0);
	if (bind(fd, (void *)&self, sizeof(self)) || connect(fd, (void *)&self, sizeof(self)))
		err(1, "cannot make a socket");
	return fd;
}

static double turn(int fd)
{
	struct iovec bytes = { "no query", 8 };
	struct mmsghdr headers[PACKETS];
	double start;

	for (int i = 0; i < PACKETS; i++)
		headers[i] = (struct mmsghdr){ { .msg_iov = &bytes, .msg_iovlen = 1 }, 0 };
	start = seconds();
	if (sendmmsg(fd, headers, PACKETS, 0) != PACKETS)
		err(1, "cannot send");
	return (seconds() - start) * 1e9 / PACKETS;
}

static int by_size(const void *a, const void *b)
{
	return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b);
}

int main(int argc, char **argv)
{
	size_t rounds = argc > 2 ? parse_number(argv[1]) : 0, hosts = argc - 2;
	double *times;
	int *fds;

	if (!rounds)
		errx(2, "usage: passing ROUNDS PID...");
	times = must_calloc(hosts * rounds, sizeof(*times));
	fds = must_calloc(hosts, sizeof(*fds));
	for (size_t host = 0; host < hosts; host++)
		fds[host] = socket_in(argv[2 + host]);
	for (size_t round = 0; round < rounds; round++) {
		for (size_t host = 0; host < hosts; host++)
			times[host * rounds + round] = turn(fds[host]);
	}
	for (size_t host = 0; host < hosts; host++) {
		qsort(times + host * rounds, rounds, sizeof(*times), by_size);
		printf("%.0f%c", times[host * rounds + rounds / 2], host + 1 < hosts ? ' ' : '\n');
	}
	return 0;
}
