/* SPDX-License-Identifier: GPL-2.0 */
/* How kfuncs.c puts questions to the programs of kfuncs.bpf.c. */
#ifndef QUESTION_H
#define QUESTION_H

#include <linux/rtrie.h>

#define SHORT_KEY_MAX	64	/* for keys on the stack and in packets */
#define COVERS_MAX	4
#define CONGESTION_NAME	"rtrie_test"
#define POISON		0x5a5a5a5a5a5a5a5aULL

enum caller {
	NOBODY,
	FROM_LSM,
	FROM_SLEEPABLE_LSM,
	FROM_FENTRY,
	FROM_TRACEPOINT,
	FROM_KPROBE,
	FROM_XDP,
	FROM_TC,
	FROM_ACTION,
	FROM_SK_SKB,
	FROM_SYSCALL,
	FROM_NETFILTER,
	FROM_STRUCT_OPS,
	FROM_CGROUP_SKB,
	FROM_CGROUP_SOCK,
	FROM_CGROUP_SOCK_ADDR,
	FROM_CGROUP_SOCKOPT,
	FROM_CGROUP_DEVICE,
	FROM_CGROUP_SYSCTL,
	FROM_CGROUP_LSM,
	FROM_XDP_PACKET,
	FROM_TC_PACKET,
	FROM_STACK,
	FROM_SEARCH,
	FROM_UPDATE,
	CALLERS,
};

/* A program can ask only for a name that it was loaded with. */
enum name {
	BYTES,
	PATH,
	DOMAIN,
	BRIEF,
	FULL_LENGTH,
	TOO_LONG,
	PREFIX,
	EMPTY,
	NAMES,
};

#define NAME_OF_63 "a23456789b123456789c123456789d123456789e123456789f123456789g123"

static const char names[NAMES][RTRIE_NAME_SIZE + 1] = {
	[BYTES] = "bytes",
	[PATH] = "path",
	[DOMAIN] = "domain",
	[BRIEF] = "brief",
	[FULL_LENGTH] = NAME_OF_63,
	[TOO_LONG] = NAME_OF_63 "4",
	[PREFIX] = "byte",
	[EMPTY] = "",
};

struct answer {
	__u64 value;
	int ret;
};

/* It is put both to the table with @table_id and to the one called @name. */
struct question {
	enum caller caller;	/* who is to answer; that program resets it */
	__u32 pid;
	__u64 table_id;
	enum name name;
	__u32 len;
	__u8 key[RTRIE_KEY_MAX + 1];
	struct answer lookup, longest, lookup_by_name, longest_by_name;
};

/* What the repeated lookups of one key came to. */
struct tally {
	__u64 own;	/* its value was the question's id */
	__u64 foreign;	/* it had another value */
	__u64 gone;	/* -ENODEV */
	__u64 missed;	/* any other error */
};

#endif /* QUESTION_H */
