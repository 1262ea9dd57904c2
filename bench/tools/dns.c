// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <err.h>
#include <string.h>

#include "dns.h"

#define HEADER		12
#define ADDRESS_RECORD	16
#define PATIENCE	300	/* seconds; an emulated resolver may still be loading its list */

/* @name ends at a newline or a NUL. */
void encode_query(struct message *query, unsigned int id, const char *name)
{
	unsigned char *to = query->data + HEADER;

	*query = (struct message){ .data = { id >> 8, id, 1, 0, 0, 1 } };
	while (*name && *name != '\n') {
		size_t len = strcspn(name, ".\n");

		if (to + len + 6 > query->data + sizeof(query->data))
			errx(1, "a name is too long");
		*to = len;
		to = mempcpy(to + 1, name, len);
		name += len + (name[len] == '.');
	}
	query->size = (unsigned char *)mempcpy(to, "\0\0\1\0\1", 5) - query->data;
}

/* The answer must be the address 0.0.0.0. */
void check_answer(const struct message *query, const unsigned char *answer, size_t size)
{
	if (size != query->size + ADDRESS_RECORD || memcmp(answer, query->data, 2) ||
	    answer[3] & 15 || memcmp(answer + size - 6, "\0\4\0\0\0\0", 6) ||
	    memcmp(answer + HEADER, query->data + HEADER, query->size - HEADER))
		errx(1, "a wrong answer");
}

int connect_to_server(const char *address)
{
	struct sockaddr_in server = { .sin_family = AF_INET, .sin_port = htons(53) };
	const struct timeval patience = { .tv_sec = PATIENCE };
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);

	if (!inet_aton(address, &server.sin_addr))
		errx(2, "'%s' is no address", address);
	if (setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience)) ||
	    connect(fd, (struct sockaddr *)&server, sizeof(server)))
		err(1, "%s", address);
	return fd;
}
