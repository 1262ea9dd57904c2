/* SPDX-License-Identifier: GPL-2.0 */
/* How learns.c directs the programs of learns.bpf.c. */
#ifndef LEARNS_H
#define LEARNS_H

#include <linux/rtrie.h>

#define TAUGHT	"taught"	/* the table that the programs know by name */
#define ECHO	"echo"		/* the key that the tracing programs add to */
#define FLOOD	1000		/* so many of the longest keys overfill a queue */

enum op { ADD, STORE, DELETE, OR };

struct update {
	enum op op;
	int by_name;
	__u64 table_id;
	__u64 value;
	__u32 len;
	__u8 key[RTRIE_KEY_MAX + 1];
};

/* What the calls for one table came to. */
struct tally {
	__u64 calls;
	__u64 queued;
	__u64 full;	/* -ENOBUFS */
	__u64 busy;	/* -EBUSY */
	__u64 gone;	/* -ENODEV */
};

#endif /* LEARNS_H */
