/* SPDX-License-Identifier: GPL-2.0 */
/* Getting back the room of deleted keys. */
#ifndef _RTRIE_COMPACT_H
#define _RTRIE_COMPACT_H

#include "trie/writer.h"

int rtrie_writer_compact(const struct rtrie_writer *writer);

#endif /* _RTRIE_COMPACT_H */
