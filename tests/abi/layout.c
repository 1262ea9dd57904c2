// SPDX-License-Identifier: GPL-2.0
/*
 * The released constants and layouts. This file is only compiled, once for each
 * word size. Add a line for whatever is new; never change or remove one.
 */
#include <assert.h>
#include <librtrie.h>
#include <linux/netfilter/xt_rtrie.h>
#include <linux/rtrie.h>
#include <stddef.h>

#define VALUE(name, value) static_assert((name) == (value), #name)

/* A structure may grow at its end. */
#define STRUCT(name, size) \
	static_assert(sizeof(struct name) >= (size) && sizeof(struct name) % 8 == 0, #name)

#define FIELD(name, field, type, offset) \
	static_assert(offsetof(struct name, field) == (offset) && \
		      __builtin_types_compatible_p(typeof(((struct name *)0)->field), type), \
		      #name "." #field)

static_assert(RTRIE_ABI_VERSION >= 5, "RTRIE_ABI_VERSION");
static_assert(!__builtin_strcmp(RTRIE_DEVICE, "/dev/rtrie"), "RTRIE_DEVICE");
static_assert(!__builtin_strcmp(RTRIE_DEFAULT_TABLE, "default"), "RTRIE_DEFAULT_TABLE");

VALUE(RTRIE_KEY_MAX, 4096);
VALUE(RTRIE_NAME_SIZE, 64);
VALUE(RTRIE_NOMATCH, 0xffffffffffffffff);
VALUE(RTRIE_KIND_BYTES, 0);
VALUE(RTRIE_KIND_PATH, 1);
VALUE(RTRIE_KIND_DOMAIN, 2);
VALUE(RTRIE_KIND_SUFFIX, 3);
VALUE(RTRIE_FEATURE_KFUNCS, 0x1);
VALUE(RTRIE_INSERT_NEW, 0x1);
VALUE(RTRIE_INSERT_EXISTING, 0x2);
VALUE(RTRIE_BATCH_INSERT, 1);
VALUE(RTRIE_BATCH_DELETE, 2);
VALUE(RTRIE_BATCH_LOOKUP, 3);
VALUE(RTRIE_BATCH_LONGEST, 4);
VALUE(RTRIE_BATCH_STOP, 0x1);
VALUE(RTRIE_LIST_REVERSE, 0x1);
VALUE(RTRIE_LIST_AFTER, 0x2);
VALUE(RTRIE_LIST_BEFORE, 0x4);
VALUE(RTRIE_LIST_INCLUSIVE, 0x8);
VALUE(RTRIE_LIST_LITERAL, 0x10);
VALUE(RTRIE_LIST_COUNT, 0x20);
VALUE(RTRIE_FAULT_ORDER, 0x1);
VALUE(RTRIE_FAULT_STRING_PRIO, 0x2);
VALUE(RTRIE_FAULT_NODE_PRIO, 0x4);
VALUE(RTRIE_FAULT_HEAP, 0x8);
VALUE(RTRIE_FAULT_RUN, 0x10);
VALUE(RTRIE_FAULT_INDEX, 0x20);
VALUE(RTRIE_FAULT_COUNT, 0x40);
VALUE(RTRIE_LINK_LEFT, 0);
VALUE(RTRIE_LINK_RIGHT, 1);
VALUE(RTRIE_LINK_MID, 2);
VALUE(RTRIE_SHAPE_MAX, 0x10000000);
VALUE(RTRIE_TABLE_PUBLIC, 0x1);
VALUE(RTRIE_TABLE_DESTROYED, 0x2);
VALUE(RTRIE_TABLE_OWNED, 0x8);
VALUE(RTRIE_TABLE_PERSIST, 0x10);
VALUE(RTRIE_TABLE_SET_TIMEOUT, 0x20);
VALUE(RTRIE_QUEUE_MIN, 0x2000);
VALUE(RTRIE_QUEUE_MAX, 0x1000000);
VALUE(RTRIE_SWAP_OPTIONS, 0x1);
VALUE(RTRIE_SWAP_MAX, 1000);
VALUE(RTRIE_IOC_MAGIC, 0xbf);

STRUCT(rtrie_info, 40);
FIELD(rtrie_info, version, __u32, 0);
FIELD(rtrie_info, key_max, __u32, 4);
FIELD(rtrie_info, features, __u64, 8);
FIELD(rtrie_info, max_bytes, __u64, 16);
FIELD(rtrie_info, table_max_bytes, __u64, 24);
FIELD(rtrie_info, bytes, __u64, 32);

STRUCT(rtrie_item, 32);
FIELD(rtrie_item, key, __u64, 0);
FIELD(rtrie_item, value, __u64, 8);
FIELD(rtrie_item, key_len, __u32, 16);
FIELD(rtrie_item, flags, __u32, 20);
FIELD(rtrie_item, match_len, __u32, 24);
FIELD(rtrie_item, result, __s32, 28);

STRUCT(rtrie_cmpxchg, 32);
FIELD(rtrie_cmpxchg, key, __u64, 0);
FIELD(rtrie_cmpxchg, old, __u64, 8);
FIELD(rtrie_cmpxchg, value, __u64, 16);
FIELD(rtrie_cmpxchg, key_len, __u32, 24);
FIELD(rtrie_cmpxchg, flags, __u32, 28);

/* Nobody is told the size of this one, so it cannot grow. */
VALUE(sizeof(struct rtrie_cover), 16);
FIELD(rtrie_cover, value, __u64, 0);
FIELD(rtrie_cover, match_len, __u32, 8);
FIELD(rtrie_cover, reserved, __u32, 12);

STRUCT(rtrie_covering, 32);
FIELD(rtrie_covering, key, __u64, 0);
FIELD(rtrie_covering, covers, __u64, 8);
FIELD(rtrie_covering, key_len, __u32, 16);
FIELD(rtrie_covering, capacity, __u32, 20);
FIELD(rtrie_covering, flags, __u32, 24);
FIELD(rtrie_covering, count, __u32, 28);

VALUE(RTRIE_TIMEOUT_MAX, 0x4000000000000000);
VALUE(RTRIE_FOREVER, 0xffffffffffffffff);
VALUE(RTRIE_LIST_TIMEOUTS, 64);
VALUE(RTRIE_TABLE_LEARN, 4);

STRUCT(rtrie_timed_item, 40);
FIELD(rtrie_timed_item, item, struct rtrie_item, 0);
FIELD(rtrie_timed_item, timeout, __u64, 32);

STRUCT(rtrie_table_ext, 128);
FIELD(rtrie_table_ext, spec, struct rtrie_table_spec, 0);
FIELD(rtrie_table_ext, timeout, __u64, 104);
FIELD(rtrie_table_ext, deadlines, __u64, 112);
FIELD(rtrie_table_ext, dropped, __u64, 120);

STRUCT(rtrie_batch, 24);
FIELD(rtrie_batch, items, __u64, 0);
FIELD(rtrie_batch, count, __u32, 8);
FIELD(rtrie_batch, item_size, __u32, 12);
FIELD(rtrie_batch, op, __u32, 16);
FIELD(rtrie_batch, flags, __u32, 20);

STRUCT(rtrie_entry, 16);
FIELD(rtrie_entry, value, __u64, 0);
FIELD(rtrie_entry, key_len, __u32, 8);
FIELD(rtrie_entry, size, __u32, 12);
FIELD(rtrie_entry, key, __u8[], 16);

STRUCT(rtrie_build, 32);
FIELD(rtrie_build, entries, __u64, 0);
FIELD(rtrie_build, size, __u64, 8);
FIELD(rtrie_build, failed, __u64, 16);
FIELD(rtrie_build, flags, __u32, 24);
FIELD(rtrie_build, reserved, __u32, 28);

STRUCT(rtrie_list, 88);
FIELD(rtrie_list, prefix, __u64, 0);
FIELD(rtrie_list, after, __u64, 8);
FIELD(rtrie_list, before, __u64, 16);
FIELD(rtrie_list, buf, __u64, 24);
FIELD(rtrie_list, limit, __u64, 32);
FIELD(rtrie_list, prefix_len, __u32, 40);
FIELD(rtrie_list, after_len, __u32, 44);
FIELD(rtrie_list, before_len, __u32, 48);
FIELD(rtrie_list, buf_size, __u32, 52);
FIELD(rtrie_list, flags, __u32, 56);
FIELD(rtrie_list, used, __u32, 60);
FIELD(rtrie_list, count, __u64, 64);
FIELD(rtrie_list, epoch, __u64, 72);
FIELD(rtrie_list, more, __u32, 80);
FIELD(rtrie_list, reserved, __u32, 84);

STRUCT(rtrie_stat, 56);
FIELD(rtrie_stat, keys, __u64, 0);
FIELD(rtrie_stat, nodes, __u64, 8);
FIELD(rtrie_stat, bytes, __u64, 16);
FIELD(rtrie_stat, key_bytes, __u64, 24);
FIELD(rtrie_stat, sidesteps_sum, __u64, 32);
FIELD(rtrie_stat, sidesteps_max, __u64, 40);
FIELD(rtrie_stat, untidy, __u64, 48);

STRUCT(rtrie_verify, 24);
FIELD(rtrie_verify, faults, __u64, 0);
FIELD(rtrie_verify, keys, __u64, 8);
FIELD(rtrie_verify, nodes, __u64, 16);

STRUCT(rtrie_shape_node, 32);
FIELD(rtrie_shape_node, value, __u64, 0);
FIELD(rtrie_shape_node, parent, __u32, 8);
FIELD(rtrie_shape_node, link, __u32, 12);
FIELD(rtrie_shape_node, prio, __u32, 16);
FIELD(rtrie_shape_node, str_prio, __u32, 20);
FIELD(rtrie_shape_node, run_len, __u32, 24);
FIELD(rtrie_shape_node, size, __u32, 28);
FIELD(rtrie_shape_node, run, __u8[], 32);

STRUCT(rtrie_shape, 24);
FIELD(rtrie_shape, buf, __u64, 0);
FIELD(rtrie_shape, buf_size, __u32, 8);
FIELD(rtrie_shape, flags, __u32, 12);
FIELD(rtrie_shape, used, __u64, 16);

STRUCT(rtrie_table_spec, 104);
FIELD(rtrie_table_spec, name, char[64], 0);
FIELD(rtrie_table_spec, kind, __u32, 64);
FIELD(rtrie_table_spec, flags, __u32, 68);
FIELD(rtrie_table_spec, max_bytes, __u64, 72);
FIELD(rtrie_table_spec, id, __u64, 80);
FIELD(rtrie_table_spec, keys, __u64, 88);
FIELD(rtrie_table_spec, bytes, __u64, 96);

STRUCT(rtrie_name, 72);
FIELD(rtrie_name, name, char[64], 0);
FIELD(rtrie_name, flags, __u32, 64);
FIELD(rtrie_name, reserved, __u32, 68);

STRUCT(rtrie_swap, 136);
FIELD(rtrie_swap, a, char[64], 0);
FIELD(rtrie_swap, b, char[64], 64);
FIELD(rtrie_swap, flags, __u32, 128);
FIELD(rtrie_swap, reserved, __u32, 132);

STRUCT(rtrie_swap_many, 16);
FIELD(rtrie_swap_many, pairs, __u64, 0);
FIELD(rtrie_swap_many, count, __u32, 8);
FIELD(rtrie_swap_many, flags, __u32, 12);

/* Arrays of the first and librtrie's callers fix the sizes of these two. */
VALUE(sizeof(struct rtrie_swap_pair), 160);
FIELD(rtrie_swap_pair, a, char[64], 0);
FIELD(rtrie_swap_pair, b, char[64], 64);
FIELD(rtrie_swap_pair, fd, __s32, 128);
FIELD(rtrie_swap_pair, flags, __u32, 132);
FIELD(rtrie_swap_pair, table_flags, __u32, 136);
FIELD(rtrie_swap_pair, queue_wanted, __u32, 140);
FIELD(rtrie_swap_pair, max_bytes, __u64, 144);
FIELD(rtrie_swap_pair, timeout, __u64, 152);

VALUE(sizeof(struct rtrie_table_full), 152);
FIELD(rtrie_table_full, ext, struct rtrie_table_ext, 0);
FIELD(rtrie_table_full, epoch, __u64, 128);
FIELD(rtrie_table_full, queue_wanted, __u32, 136);
FIELD(rtrie_table_full, queue_bytes, __u32, 140);
FIELD(rtrie_table_full, owner, __s32, 144);
FIELD(rtrie_table_full, reserved, __u32, 148);

/* xtables fixes the size of this one. */
VALUE(sizeof(struct xt_rtrie_info), 112);
FIELD(xt_rtrie_info, table, char[64], 0);
FIELD(xt_rtrie_info, value, __u64, 64);
FIELD(xt_rtrie_info, mask, __u64, 72);
FIELD(xt_rtrie_info, flags, __u32, 80);
FIELD(xt_rtrie_info, key, __u8, 84);
FIELD(xt_rtrie_info, unreadable, __u8, 85);
FIELD(xt_rtrie_info, kernel, __u64[2], 96);

VALUE(sizeof(struct xt_rtrie_info_v1), 144);
FIELD(xt_rtrie_info_v1, types, __u16[15], 0);
FIELD(xt_rtrie_info_v1, type_count, __u8, 30);
FIELD(xt_rtrie_info_v1, invert_types, __u8, 31);
FIELD(xt_rtrie_info_v1, info, struct xt_rtrie_info, 32);

VALUE(XT_RTRIE_ANSWER_NXDOMAIN, 1);
VALUE(XT_RTRIE_ANSWER_NULL, 2);
VALUE(sizeof(struct xt_rtrie_target_info), 96);
FIELD(xt_rtrie_target_info, ttl, __u32, 0);
FIELD(xt_rtrie_target_info, answer, __u8, 4);
FIELD(xt_rtrie_target_info, count, char[64], 16);
FIELD(xt_rtrie_target_info, kernel, __u64[2], 80);

VALUE(XT_RTRIE_INVERT, 0x1);
VALUE(XT_RTRIE_EXACT, 0x2);
VALUE(XT_RTRIE_KEY_DNS, 1);
VALUE(XT_RTRIE_UNREADABLE_DEFAULT, 0);
VALUE(XT_RTRIE_UNREADABLE_DROP, 1);
VALUE(XT_RTRIE_UNREADABLE_MATCH, 2);
VALUE(XT_RTRIE_UNREADABLE_SKIP, 3);

/* librtrie is not told the size of this one, so it cannot grow. */
#define WORD sizeof(void *)

VALUE(sizeof(struct rtrie_range), 7 * WORD + 8);
FIELD(rtrie_range, prefix, const void *, 0);
FIELD(rtrie_range, after, const void *, WORD);
FIELD(rtrie_range, before, const void *, 2 * WORD);
FIELD(rtrie_range, prefix_len, size_t, 3 * WORD);
FIELD(rtrie_range, after_len, size_t, 4 * WORD);
FIELD(rtrie_range, before_len, size_t, 5 * WORD);
FIELD(rtrie_range, limit, __u64, 6 * WORD);
FIELD(rtrie_range, flags, unsigned int, 6 * WORD + 8);

VALUE(RTRIE_NEAR_HAMMING, 0x1);
