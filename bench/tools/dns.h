/* SPDX-License-Identifier: GPL-2.0 */
/* Queries for the address of a blocked name. These functions exit on any error. */
#ifndef BENCH_DNS_H
#define BENCH_DNS_H

#include <stddef.h>

struct message {
	size_t size;
	unsigned char data[320];
};

void encode_query(struct message *query, unsigned int id, const char *name);
void check_answer(const struct message *query, const unsigned char *answer, size_t size);
int connect_to_server(const char *address);

#endif /* BENCH_DNS_H */
