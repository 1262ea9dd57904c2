// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: queries ADDRESS NAMES WINDOW MILLISECONDS SEED
 *
 * Ask the DNS server at ADDRESS for names drawn from the file NAMES, WINDOW at a time,
 * and print how many it answers in a second. Every answer must be the address 0.0.0.0.
 */
#include <arpa/inet.h>
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#define DRAWN		32768
#define WINDOW_MAX	64
#define HEADER		12
#define ADDRESS_RECORD	16

struct message {
	size_t size;
	unsigned char data[320];
};

static struct message queries[DRAWN];

static void encode(struct message *query, unsigned int id, const char *name)
{
	unsigned char *to = query->data + HEADER;

	*query = (struct message){ .data = { id >> 8, id, 1, 0, 0, 1 } };
	while (*name != '\n') {
		size_t len = strcspn(name, ".\n");

		if (to + len + 6 > query->data + sizeof(query->data))
			errx(1, "a name is too long");
		*to = len;
		to = mempcpy(to + 1, name, len);
		name += len + (name[len] == '.');
	}
	query->size = (unsigned char *)mempcpy(to, "\0\0\1\0\1", 5) - query->data;
}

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

		encode(&queries[id], id, name < text + size ? name : text);
	}
}

static void check(const unsigned char *answer, size_t size, unsigned int id)
{
	const struct message *query = &queries[id];

	if (size != query->size + ADDRESS_RECORD || memcmp(answer, query->data, 2) ||
	    answer[3] & 15 || memcmp(answer + size - 6, "\0\4\0\0\0\0", 6) ||
	    memcmp(answer + HEADER, query->data + HEADER, query->size - HEADER))
		errx(1, "a wrong answer");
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
		check(answers[i], headers[i].msg_len, id);
	}
}

static double seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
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
	struct sockaddr_in server = { .sin_family = AF_INET, .sin_port = htons(53) };
	const struct timeval patience = { .tv_sec = 30 };
	int fd = socket(AF_INET, SOCK_DGRAM, 0), window = argc == 6 ? atoi(argv[3]) : 0;

	if (window < 1 || window > WINDOW_MAX || !inet_aton(argv[1], &server.sin_addr))
		errx(2, "usage: queries ADDRESS NAMES WINDOW MILLISECONDS SEED");
	srandom(atoi(argv[5]));
	draw(argv[2]);
	if (setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience)) ||
	    connect(fd, (struct sockaddr *)&server, sizeof(server)))
		err(1, "%s", argv[1]);

	/* The first part warms up. */
	rate(fd, window, atoi(argv[4]) / 8000.0);
	printf("%.0f\n", rate(fd, window, atoi(argv[4]) / 1000.0));
	return 0;
}
