// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into the client, this makes rare things happen at an exact point. The
 * ioctls still go to the real module.
 *
 *	MEDDLE_KILL=N	SIGKILL in place of the Nth ioctl
 *	MEDDLE_SWAP=N	swap the tables "one" and "two" after each of the first N listings
 *	MEDDLE_WRITE=N	store the key "a.example" with the value N just before a build
 *	MEDDLE_OLD=1	pass for a module of ABI 1
 */
#include <errno.h>
#include <linux/rtrie.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static int setting(const char *name)
{
	return atoi(getenv(name) ?: "0");
}

static void swap_tables(void)
{
	struct rtrie_swap swap = { .a = "one", .b = "two" };
	int fd = open(RTRIE_DEVICE, O_RDWR);

	if (syscall(SYS_ioctl, fd, RTRIE_IOC_SWAP, &swap))
		abort();
	close(fd);
}

static void write_key(int fd)
{
	struct rtrie_item item = {
		.key = (unsigned long)"a.example",
		.key_len = sizeof("a.example") - 1,
		.value = setting("MEDDLE_WRITE"),
	};

	if (syscall(SYS_ioctl, fd, RTRIE_IOC_INSERT, &item))
		abort();
}

int ioctl(int fd, unsigned long request, ...)
{
	static int calls, listings;
	va_list args;
	void *arg;
	int ret;

	va_start(args, request);
	arg = va_arg(args, void *);
	va_end(args);

	if (++calls == setting("MEDDLE_KILL"))
		raise(SIGKILL);
	if (setting("MEDDLE_OLD") &&
	    (request == RTRIE_IOC_CMPXCHG || request == RTRIE_IOC_COVERING ||
	     request == RTRIE_IOC_BUILD)) {
		errno = ENOTTY;
		return -1;
	}
	if (request == RTRIE_IOC_BUILD && setting("MEDDLE_WRITE"))
		write_key(fd);
	ret = syscall(SYS_ioctl, fd, request, arg);
	if (request == RTRIE_IOC_LIST && ++listings <= setting("MEDDLE_SWAP"))
		swap_tables();
	if (request == RTRIE_IOC_INFO && setting("MEDDLE_OLD"))
		((struct rtrie_info *)arg)->version = 1;
	return ret;
}
