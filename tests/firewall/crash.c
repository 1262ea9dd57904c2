// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into rtrie-block, this kills its process group just before the step $CRASH_AT,
 * counting from 1. A step is a call that changes a file, a table or the hook, or starts a job.
 */
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <linux/rtrie.h>

static void step(void)
{
	static int steps;

	if (++steps == atoi(getenv("CRASH_AT")))
		kill(0, SIGKILL);
}

int rename(const char *from, const char *to)
{
	step();
	return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int unlinkat(int directory, const char *path, int flags)
{
	step();
	return syscall(SYS_unlinkat, directory, path, flags);
}

/* Half of the bytes get there first. */
ssize_t write(int fd, const void *bytes, size_t size)
{
	ssize_t half = syscall(SYS_write, fd, bytes, size / 2);

	step();
	return half < 0 ? half : half + syscall(SYS_write, fd, bytes + half, size - half);
}

ssize_t splice(int from, off64_t *from_at, int to, off64_t *to_at, size_t size, unsigned int flags)
{
	step();
	return syscall(SYS_splice, from, from_at, to, to_at, size > 400 ? 400 : size, flags);
}

ssize_t sendmsg(int fd, const struct msghdr *message, int flags)
{
	step();
	return syscall(SYS_sendmsg, fd, message, flags);
}

int ioctl(int fd, unsigned long command, ...)
{
	va_list args;
	void *argument;

	va_start(args, command);
	argument = va_arg(args, void *);
	va_end(args);
	if (command == RTRIE_IOC_BUILD || command == RTRIE_IOC_SWAP)
		step();
	return syscall(SYS_ioctl, fd, command, argument);
}
