/* SPDX-License-Identifier: GPL-2.0 */
/* The prototypes of the kfuncs, which only BPF programs call. */
#ifndef _RTRIE_BPF_H
#define _RTRIE_BPF_H

#include <linux/types.h>

/* The verifier reads the suffixes of these names. */
int bpf_rtrie_lookup(u64 table_id, const void *key__nullable, u32 key__sz, u64 *value__nullable);
int bpf_rtrie_longest(u64 table_id, const void *key__nullable, u32 key__sz, u64 *value__nullable);
int bpf_rtrie_lookup_by_name(const char *table__str, const void *key__nullable, u32 key__sz,
			     u64 *value__nullable);
int bpf_rtrie_longest_by_name(const char *table__str, const void *key__nullable, u32 key__sz,
			      u64 *value__nullable);
int bpf_rtrie_covering(u64 table_id, const void *key__nullable, u32 key__sz,
		       void *covers__nullable, u32 covers__sz);
int bpf_rtrie_covering_by_name(const char *table__str, const void *key__nullable, u32 key__sz,
			       void *covers__nullable, u32 covers__sz);
u64 bpf_rtrie_generation(u64 table_id);
u64 bpf_rtrie_generation_by_name(const char *table__str);

int bpf_rtrie_add(u64 table_id, const void *key__nullable, u32 key__sz, u64 delta);
int bpf_rtrie_or(u64 table_id, const void *key__nullable, u32 key__sz, u64 bits);
int bpf_rtrie_store(u64 table_id, const void *key__nullable, u32 key__sz, u64 value);
int bpf_rtrie_delete(u64 table_id, const void *key__nullable, u32 key__sz);
int bpf_rtrie_add_by_name(const char *table__str, const void *key__nullable, u32 key__sz,
			  u64 delta);
int bpf_rtrie_or_by_name(const char *table__str, const void *key__nullable, u32 key__sz, u64 bits);
int bpf_rtrie_store_by_name(const char *table__str, const void *key__nullable, u32 key__sz,
			    u64 value);
int bpf_rtrie_delete_by_name(const char *table__str, const void *key__nullable, u32 key__sz);

#endif /* _RTRIE_BPF_H */
