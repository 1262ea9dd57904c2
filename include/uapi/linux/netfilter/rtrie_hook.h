/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The netfilter hook of xt_rtrie, which answers the DNS queries that a table lists.
 *
 * Each network namespace has one, which is off at first. It is set up through generic
 * netlink, with the rights that an iptables rule takes: see iptables-rtrie(8).
 */
#ifndef _UAPI_RTRIE_HOOK_H
#define _UAPI_RTRIE_HOOK_H

#define RTRIE_HOOK_FAMILY	"rtrie_hook"
#define RTRIE_HOOK_VERSION	1

/**
 * enum rtrie_hook_command - the requests; all but the first give ENOENT while it is off
 * @RTRIE_HOOK_CMD_SET: turn it on, or replace all its settings at one instant. The counters
 *	and a pause go on. It takes the attributes up to RTRIE_HOOK_A_TTL.
 * @RTRIE_HOOK_CMD_DEL: turn it off.
 * @RTRIE_HOOK_CMD_GET: reply with the attributes from RTRIE_HOOK_A_PAUSE on.
 * @RTRIE_HOOK_CMD_PAUSE: let all queries pass for RTRIE_HOOK_A_PAUSE, from now. 0 resumes.
 */
enum rtrie_hook_command {
	RTRIE_HOOK_CMD_SET	= 1,
	RTRIE_HOOK_CMD_DEL	= 2,
	RTRIE_HOOK_CMD_GET	= 3,
	RTRIE_HOOK_CMD_PAUSE	= 4,
};

/**
 * enum rtrie_hook_attribute - numbers are in host byte order, and strings end in a NUL
 * @RTRIE_HOOK_A_TABLE: string: the domain table whose listed names are blocked.
 * @RTRIE_HOOK_A_PASS_TABLE: string, optional: one whose listed names are not.
 * @RTRIE_HOOK_A_COUNT_TABLE: string, optional: one that learns; a blocked name gains 1 there.
 * @RTRIE_HOOK_A_CHAINS: u32: 1 << NF_INET_LOCAL_IN, NF_INET_FORWARD or NF_INET_LOCAL_OUT,
 *	for one or more of them.
 * @RTRIE_HOOK_A_INTERFACE: string, repeated: in the first two chains, only queries that came
 *	in on one of these are read. A final '+' stands for any rest. With none, all are read.
 * @RTRIE_HOOK_A_PORTS: an array of one or more u16: the destination ports of queries.
 * @RTRIE_HOOK_A_ANSWER: u8: an enum xt_rtrie_answer.
 * @RTRIE_HOOK_A_TTL: u32: how many seconds an answer may be cached, up to XT_RTRIE_TTL_MAX.
 * @RTRIE_HOOK_A_PAUSE: u64: nanoseconds of pause that are left, up to RTRIE_TIMEOUT_MAX.
 * @RTRIE_HOOK_A_SEEN: u64: the queries that it has read since it was turned on.
 * @RTRIE_HOOK_A_BLOCKED: u64: those of them that it has blocked.
 * @RTRIE_HOOK_A_PAD: aligns the next attribute.
 */
enum rtrie_hook_attribute {
	RTRIE_HOOK_A_TABLE		= 1,
	RTRIE_HOOK_A_PASS_TABLE		= 2,
	RTRIE_HOOK_A_COUNT_TABLE	= 3,
	RTRIE_HOOK_A_CHAINS		= 4,
	RTRIE_HOOK_A_INTERFACE		= 5,
	RTRIE_HOOK_A_PORTS		= 6,
	RTRIE_HOOK_A_ANSWER		= 7,
	RTRIE_HOOK_A_TTL		= 8,
	RTRIE_HOOK_A_PAUSE		= 9,
	RTRIE_HOOK_A_SEEN		= 10,
	RTRIE_HOOK_A_BLOCKED		= 11,
	RTRIE_HOOK_A_PAD		= 12,
};

#endif /* _UAPI_RTRIE_HOOK_H */
