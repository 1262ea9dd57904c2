/* SPDX-License-Identifier: GPL-2.0 */
/* The kfuncs, as the rest of the module sees them. */
#ifndef _RTRIE_BPF_H
#define _RTRIE_BPF_H

#include <linux/types.h>

/* Kbuild makes the same test. Only compiled programs can call a kfunc. */
#if IS_ENABLED(CONFIG_DEBUG_INFO_BTF_MODULES) && IS_ENABLED(CONFIG_BPF_JIT)

int rtrie_bpf_init(void);
bool rtrie_bpf_usable(void);

/* The verifier reads the suffixes of these names. */
int bpf_rtrie_lookup(u64 table_id, const void *key__nullable, u32 key__sz, u64 *value__nullable);
int bpf_rtrie_longest(u64 table_id, const void *key__nullable, u32 key__sz, u64 *value__nullable);
int bpf_rtrie_lookup_by_name(const char *table__str, const void *key__nullable, u32 key__sz,
			     u64 *value__nullable);
int bpf_rtrie_longest_by_name(const char *table__str, const void *key__nullable, u32 key__sz,
			      u64 *value__nullable);

int bpf_rtrie_add(u64 table_id, const void *key__nullable, u32 key__sz, u64 delta);
int bpf_rtrie_store(u64 table_id, const void *key__nullable, u32 key__sz, u64 value);
int bpf_rtrie_delete(u64 table_id, const void *key__nullable, u32 key__sz);
int bpf_rtrie_add_by_name(const char *table__str, const void *key__nullable, u32 key__sz,
			  u64 delta);
int bpf_rtrie_store_by_name(const char *table__str, const void *key__nullable, u32 key__sz,
			    u64 value);
int bpf_rtrie_delete_by_name(const char *table__str, const void *key__nullable, u32 key__sz);

#else

static inline int rtrie_bpf_init(void)
{
	return 0;
}

static inline bool rtrie_bpf_usable(void)
{
	return false;
}

#endif

#endif /* _RTRIE_BPF_H */
