// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: lookup NAME...
 *
 * Ask the C library for all names at once, as a browser does. Print a line for each
 * address, or else the error. It is built with glibc and with musl.
 */
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static void look_up(const char *name)
{
	const struct addrinfo hints = { .ai_socktype = SOCK_STREAM };
	struct addrinfo *found;
	char text[NI_MAXHOST];
	int err = getaddrinfo(name, NULL, &hints, &found);

	if (err)
		puts(err == EAI_NONAME ? "no-such-name" : gai_strerror(err));
	for (; !err && found; found = found->ai_next)
		if (!getnameinfo(found->ai_addr, found->ai_addrlen, text, sizeof(text), NULL, 0,
				 NI_NUMERICHOST))
			puts(text);
}

int main(int argc, char **argv)
{
	for (int i = 1; i < argc; i++) {
		if (!fork()) {
			look_up(argv[i]);
			exit(0);
		}
	}
	while (wait(NULL) > 0)
		;
	return 0;
}
