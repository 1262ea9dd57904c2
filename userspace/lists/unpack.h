/* SPDX-License-Identifier: GPL-2.0 */
/* Reading a file that gzip or xz has packed. */
#ifndef RTRIE_LISTS_UNPACK_H
#define RTRIE_LISTS_UNPACK_H

#include <sys/types.h>

#include "lists.h"

#define UNPACK_BLOCK	32768

struct unpacker *unpacker_new(int fd, const void *start, size_t len);
ssize_t unpack(struct unpacker *unpacker, void *out, size_t size, const char **error);
void unpacker_free(struct unpacker *unpacker);

#endif /* RTRIE_LISTS_UNPACK_H */
