// SPDX-License-Identifier: GPL-2.0
/* Reads and writes that do all or fail. */
#include <unistd.h>

#include "io.h"

bool read_all(int fd, void *bytes, size_t size)
{
	for (ssize_t got; size; bytes += got, size -= got) {
		got = read(fd, bytes, size);
		if (got <= 0)
			return false;
	}
	return true;
}

bool write_all(int fd, const void *bytes, size_t size)
{
	for (ssize_t put; size; bytes += put, size -= put) {
		put = write(fd, bytes, size);
		if (put < 0)
			return false;
	}
	return true;
}
