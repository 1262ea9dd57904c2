/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The iptables match "rtrie", revisions 0 and 1, and the target "RTRIE", revision 0.
 *
 * Each structure has one layout for 32- and 64-bit callers. Zero it before
 * filling it in: unknown flags and values, and non-zero reserved fields, are
 * refused with EINVAL. xtables fixes its size, so a larger one is a new revision.
 */
#ifndef _UAPI_XT_RTRIE_H
#define _UAPI_XT_RTRIE_H

#include <linux/rtrie.h>
#include <linux/types.h>

/**
 * enum xt_rtrie_key - what a rule takes from a packet and looks up
 * @XT_RTRIE_KEY_DNS: the name that a DNS query asks about, in a domain table.
 */
enum xt_rtrie_key {
	XT_RTRIE_KEY_DNS	= 1,
};

/**
 * enum xt_rtrie_unreadable - what a rule does with a packet that it cannot judge
 * @XT_RTRIE_UNREADABLE_DEFAULT: skip it if it goes to a port other than 53;
 *	otherwise drop it.
 * @XT_RTRIE_UNREADABLE_DROP: drop it, whatever the rule's target.
 * @XT_RTRIE_UNREADABLE_MATCH: match it, even with XT_RTRIE_INVERT.
 * @XT_RTRIE_UNREADABLE_SKIP: do not match it, even with XT_RTRIE_INVERT.
 */
enum xt_rtrie_unreadable {
	XT_RTRIE_UNREADABLE_DEFAULT	= 0,
	XT_RTRIE_UNREADABLE_DROP	= 1,
	XT_RTRIE_UNREADABLE_MATCH	= 2,
	XT_RTRIE_UNREADABLE_SKIP	= 3,
};

#define XT_RTRIE_INVERT		(1 << 0)	/* match the keys that are not listed */
#define XT_RTRIE_EXACT		(1 << 1)	/* a lookup, not a longest match */

/**
 * struct xt_rtrie_info - a match of revision 0
 * @table: the table's name, padded with NULs.
 * @value: a key is listed only if its entry's value, under @mask, is this. It
 *	has no bit outside @mask, and is not RTRIE_NOMATCH.
 * @mask: 0 to accept every value. An exception is never listed.
 * @flags: XT_RTRIE_INVERT and XT_RTRIE_EXACT bits.
 * @key: an enum xt_rtrie_key.
 * @unreadable: an enum xt_rtrie_unreadable.
 * @reserved: 0.
 * @kernel: the kernel's own; ignored on the way in, and 0 on the way out.
 */
struct xt_rtrie_info {
	char table[RTRIE_NAME_SIZE];
	__aligned_u64 value;
	__aligned_u64 mask;
	__u32 flags;
	__u8 key;
	__u8 unreadable;
	__u8 reserved[10];
	__aligned_u64 kernel[2];
};

#define XT_RTRIE_TYPES_MAX	15

/**
 * struct xt_rtrie_info_v1 - a match of revision 1
 * @types: the types of question that can match, in host byte order, and then 0s.
 * @type_count: how many there are; 0 to accept every type.
 * @invert_types: 1 to accept the types that are not in @types, if there are any in it.
 * @info: the rest, as in revision 0. XT_RTRIE_INVERT does not apply to the types.
 */
struct xt_rtrie_info_v1 {
	__u16 types[XT_RTRIE_TYPES_MAX];
	__u8 type_count;
	__u8 invert_types;
	struct xt_rtrie_info info;
};

/**
 * enum xt_rtrie_answer - what the target tells a client
 * @XT_RTRIE_ANSWER_NXDOMAIN: there is no such name.
 * @XT_RTRIE_ANSWER_NULL: its addresses are 0.0.0.0 and ::, and it has no other records.
 */
enum xt_rtrie_answer {
	XT_RTRIE_ANSWER_NXDOMAIN	= 1,
	XT_RTRIE_ANSWER_NULL		= 2,
};

#define XT_RTRIE_TTL_MAX	0x7fffffff

/**
 * struct xt_rtrie_target_info - a target
 * @ttl: how many seconds an answer may be cached, up to XT_RTRIE_TTL_MAX.
 * @answer: an enum xt_rtrie_answer; or, with @count, 0 to let the packet go on.
 * @reserved: 0.
 * @count: unless empty, the name of a domain table that learns, padded with NULs. Each
 *	name that is asked about gains 1 there. This needs version 4 of the module.
 * @kernel: the kernel's own; ignored on the way in, and 0 on the way out.
 */
struct xt_rtrie_target_info {
	__u32 ttl;
	__u8 answer;
	__u8 reserved[11];
	char count[RTRIE_NAME_SIZE];
	__aligned_u64 kernel[2];
};

#endif /* _UAPI_XT_RTRIE_H */
