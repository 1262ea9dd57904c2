/* SPDX-License-Identifier: GPL-2.0 */
/* The calls behind the exported writers. */
#ifndef _RTRIE_UPDATE_H
#define _RTRIE_UPDATE_H

#include "trie/core.h"

/* rtrie_store(), rtrie_build() and their kin in their general form. */
int __rtrie_store(struct rtrie *trie, const void *key, size_t len, struct rtrie_store *store);
int __rtrie_build(struct rtrie *trie, rtrie_source_t next, rtrie_release_t release, void *arg,
		  unsigned long *failed, const void *caller);

/* Each is like the exported call of that name, but takes no lock and calls no ops. */
int rtrie_writer_store(const struct rtrie_writer *writer, const void *key, size_t len,
		       struct rtrie_store *store);
int rtrie_writer_delete(const struct rtrie_writer *writer, const void *key, size_t len, u64 *old);
long rtrie_writer_delete_prefix(const struct rtrie_writer *writer, const void *prefix, size_t len,
				rtrie_release_t release, void *arg);
int rtrie_writer_compact(const struct rtrie_writer *writer);
void rtrie_writer_destroy(const struct rtrie_writer *writer, rtrie_release_t release, void *arg);

#endif /* _RTRIE_UPDATE_H */
