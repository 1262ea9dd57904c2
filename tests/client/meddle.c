// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into the client, this makes rare things happen at an exact point. The
 * ioctls still go to the real module.
 *
 *	MEDDLE_KILL=N	SIGKILL in place of the Nth ioctl
 *	MEDDLE_TERM=N	SIGTERM before the Nth ioctl
 *	MEDDLE_FAIL=N	ENOMEM from the Nth call that is an ioctl or an allocation
 *	MEDDLE_CRASH=1	SIGKILL in place of fsync()
 *	MEDDLE_SWAP=N	swap the tables "one" and "two" after each of the first N listings
 *	MEDDLE_WRITE=N	store the key "a.example" with the value N just before a build
 *	MEDDLE_OLD=N	pass for a module of ABI 1 or 4
 */
#include <errno.h>
#include <linux/rtrie.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static int setting(const char *name)
{
	return atoi(getenv(name) ?: "0");
}

/* The failure is reported, so that a test can tell when it has been through all. */
static bool fails_now(void)
{
	static int calls;

	if (++calls != setting("MEDDLE_FAIL"))
		return false;
	if (write(STDERR_FILENO, "struck\n", 7) < 0)
		abort();
	errno = ENOMEM;
	return true;
}

/* glibc's own names for its allocator. */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *memory, size_t size);

void *malloc(size_t size)
{
	return fails_now() ? NULL : __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
	return fails_now() ? NULL : __libc_calloc(count, size);
}

void *realloc(void *memory, size_t size)
{
	return fails_now() ? NULL : __libc_realloc(memory, size);
}

int fsync(int fd)
{
	if (setting("MEDDLE_CRASH"))
		raise(SIGKILL);
	return syscall(SYS_fsync, fd);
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

/* The version of the ABI that brought a command. */
static int command_since(unsigned long request)
{
	if (request == RTRIE_IOC_CMPXCHG || request == RTRIE_IOC_COVERING)
		return 2;
	if (request == RTRIE_IOC_BUILD)
		return 4;
	if (request == RTRIE_IOC_GENERATION || request == RTRIE_IOC_SYNC ||
	    request == RTRIE_IOC_SWAP_MANY || request == RTRIE_IOC_CONFIGURE_EXT)
		return 5;
	return 1;
}

/* Whether the request has anything that came with ABI 4, other than a new command. */
static bool is_too_new(unsigned long request, const void *arg)
{
	const struct rtrie_table_ext *ext = arg;
	const struct rtrie_batch *batch = arg;
	const struct rtrie_timed_item *items;

	if (request == RTRIE_IOC_INSERT_TIMED)
		return ((const struct rtrie_timed_item *)arg)->timeout;
	if (request == RTRIE_IOC_CREATE_EXT || request == RTRIE_IOC_CREATE_FULL)
		return ext->timeout || ext->spec.flags & RTRIE_TABLE_LEARN;
	if (request == RTRIE_IOC_LIST)
		return ((const struct rtrie_list *)arg)->flags & RTRIE_LIST_TIMEOUTS;
	if (request != RTRIE_IOC_BATCH || batch->item_size != sizeof(*items))
		return false;

	items = (const struct rtrie_timed_item *)(unsigned long)batch->items;
	for (__u32 i = 0; i < batch->count; i++) {
		if (items[i].timeout)
			return true;
	}
	return false;
}

int ioctl(int fd, unsigned long request, ...)
{
	static int calls, listings;
	va_list args;
	void *arg;
	int ret, old = setting("MEDDLE_OLD");

	va_start(args, request);
	arg = va_arg(args, void *);
	va_end(args);

	if (++calls == setting("MEDDLE_KILL"))
		raise(SIGKILL);
	if (calls == setting("MEDDLE_TERM"))
		raise(SIGTERM);
	if (fails_now())
		return -1;
	if (old && command_since(request) > old) {
		errno = ENOTTY;
		return -1;
	}
	if (old == 1 && is_too_new(request, arg)) {
		errno = EINVAL;
		return -1;
	}
	if (request == RTRIE_IOC_BUILD && setting("MEDDLE_WRITE"))
		write_key(fd);
	ret = syscall(SYS_ioctl, fd, request, arg);
	if (request == RTRIE_IOC_LIST && ++listings <= setting("MEDDLE_SWAP"))
		swap_tables();
	if (request == RTRIE_IOC_INFO && old)
		((struct rtrie_info *)arg)->version = old;
	return ret;
}
