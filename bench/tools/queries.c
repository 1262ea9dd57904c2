// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: queries ADDRESS NAMES WINDOW MILLISECONDS SEED
 *
 * Ask the DNS server at ADDRESS for names drawn from the file NAMES, WINDOW at a time,
 * and print how many it answers in a second. Every answer must be the address 0.0.0.0.
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "common.h"
#include "dns.h"

#define DRAWN		32768
#define WINDOW_MAX	64

static struct message queries[DRAWN];

/* Each is the line after a random byte, so that its own length has no say. */
static void draw(const char *path)
{
	int fd = open(path, O_RDONLY);
	off_t size = lseek(fd, 0, SEEK_END);
	const char *text = mmap(NULL, size, PROT_READ, MAP_PRIVATE, fd, 0);

	if (text == MAP_FAILED || text[size - 1] != '\n')
		errx(1, "%s is no file of lines", path);
	for (unsigned int id = 0; id < DRAWN; id++) {
		const char *name = (const char *)rawmemchr(text + random() % size, '\n') + 1;

		encode_query(&queries[id], id, name < text + size ? name : text);
	}
}

/* Many to a system call, to keep the client's share of the time small. */
static void exchange(int fd, size_t first, int window)
{
	static unsigned char answers[WINDOW_MAX][512];
	struct mmsghdr headers[WINDOW_MAX];
	struct iovec buffers[WINDOW_MAX];

	for (int i = 0; i < window; i++) {
		struct message *query = &queries[(first + i) % DRAWN];

		buffers[i] = (struct iovec){ query->data, query->size };
		headers[i] = (struct mmsghdr){ { .msg_iov = &buffers[i], .msg_iovlen = 1 }, 0 };
	}
	if (sendmmsg(fd, headers, window, 0) != window)
		err(1, "cannot send");
	for (int i = 0; i < window; i++)
		buffers[i] = (struct iovec){ answers[i], sizeof(answers[i]) };
	if (recvmmsg(fd, headers, window, 0, NULL) != window)
		errx(1, "a query got no answer");
	for (int i = 0; i < window; i++) {
		unsigned int id = (answers[i][0] << 8 | answers[i][1]) % DRAWN;

		if ((id - first) % DRAWN >= (size_t)window)
			errx(1, "an answer to no query");
		check_answer(&queries[id], answers[i], headers[i].msg_len);
	}
}

/* The clock can be slow to read in a guest. */
static double rate(int fd, int window, double duration)
{
	static size_t asked;
	size_t before = asked;
	double start = seconds(), spent;

	do {
		for (int i = 0; i < 4 * WINDOW_MAX; i += window, asked += window)
			exchange(fd, asked, window);
		spent = seconds() - start;
	} while (spent < duration);
	return (asked - before) / spent;
}

int main(int argc, char **argv)
{
	int fd, window = argc == 6 ? atoi(argv[3]) : 0;

	if (window < 1 || window > WINDOW_MAX)
		errx(2, "usage: queries ADDRESS NAMES WINDOW MILLISECONDS SEED");
	srandom(atoi(argv[5]));
	draw(argv[2]);
	fd = connect_to_server(argv[1]);

	/* The first part warms up. */
	rate(fd, window, atoi(argv[4]) / 8000.0);
	printf("%.0f\n", rate(fd, window, atoi(argv[4]) / 1000.0));
	return 0;
}
