/* SPDX-License-Identifier: GPL-2.0 */
/* Reads and writes that do all or fail. */
#ifndef RTRIE_BLOCK_IO_H
#define RTRIE_BLOCK_IO_H

#include <stdbool.h>
#include <stddef.h>

bool read_all(int fd, void *bytes, size_t size);
bool write_all(int fd, const void *bytes, size_t size);

#endif /* RTRIE_BLOCK_IO_H */
