// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: loading exit PROGRAM [ARGUMENT]...
 *        loading answer DIRECTORY NAME PROGRAM [ARGUMENT]...
 *
 * Run a program that loads a list, and print as JSON how many milliseconds that took,
 * how many MiB the list then held, and the most MiB that the process ever had.
 *
 * With "exit", the list is loaded once the program has ended. With "answer" the
 * program is a resolver, and is ended when it has given 0.0.0.0 for NAME on 127.0.0.1.
 * It must stay in the foreground, and write its pid file in DIRECTORY after it has
 * bound its socket. One query is sent then and waits in that socket, so nothing polls.
 */
#include <err.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common.h"
#include "dns.h"

#define MIB	(1024.0 * 1024)

static double began, ended;
static long bytes_before, bytes_after;
static struct rusage usage;

/* rtrie keeps a list in the kernel's memory, and a resolver in its own. */
static long bytes_in_use(void)
{
	FILE *refresh = fopen("/proc/sys/vm/stat_refresh", "r");

	/* Reading this adds up what each CPU has counted for itself. */
	if (!refresh)
		err(1, "cannot refresh /proc/meminfo");
	fgetc(refresh);
	fclose(refresh);
	return allocated_bytes() + meminfo_bytes("AnonPages:");
}

static pid_t start(char **command)
{
	pid_t child;

	bytes_before = bytes_in_use();
	began = seconds();
	child = fork();
	if (child < 0)
		err(1, "cannot fork");
	if (!child) {
		execvp(*command, command);
		err(1, "%s", *command);
	}
	return child;
}

static void stop_clock(void)
{
	ended = seconds();
	bytes_after = bytes_in_use();
}

static void until_exit(char **command)
{
	int status;

	if (wait4(start(command), &status, 0, &usage) < 0 || status)
		errx(1, "%s failed", *command);
	stop_clock();
}

static void resolver_ended(int signal)
{
	static const char message[] = "loading: the resolver ended before it answered\n";

	(void)signal;
	(void)!write(STDERR_FILENO, message, sizeof(message) - 1);
	_exit(1);
}

static void until_answer(const char *directory, const char *name, char **command)
{
	int watch = inotify_init1(IN_CLOEXEC), server = connect_to_server("127.0.0.1");
	unsigned char buffer[512];
	struct message query;
	ssize_t size = -1;
	pid_t child;

	encode_query(&query, 1, name);
	if (inotify_add_watch(watch, directory, IN_CLOSE_WRITE) < 0)
		err(1, "%s", directory);
	signal(SIGCHLD, resolver_ended);

	child = start(command);
	if (read(watch, buffer, sizeof(buffer)) > 0 && send(server, query.data, query.size, 0) > 0)
		size = recv(server, buffer, sizeof(buffer), 0);
	stop_clock();

	signal(SIGCHLD, SIG_DFL);
	kill(child, SIGKILL);
	wait4(child, NULL, 0, &usage);
	if (size < 0)
		errx(1, "%s gave no answer", *command);
	check_answer(&query, buffer, size);
}

int main(int argc, char **argv)
{
	if (argc > 2 && !strcmp(argv[1], "exit"))
		until_exit(argv + 2);
	else if (argc > 4 && !strcmp(argv[1], "answer"))
		until_answer(argv[2], argv[3], argv + 4);
	else
		errx(2, "usage: loading {exit | answer DIRECTORY NAME} PROGRAM [ARGUMENT]...");
	printf("{\"load\": %.1f, \"held\": %.2f, \"peak\": %.2f}\n", (ended - began) * 1000,
	       (bytes_after - bytes_before) / MIB, usage.ru_maxrss * 1024 / MIB);
	return 0;
}
