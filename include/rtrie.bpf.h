/* SPDX-License-Identifier: MIT */
/*
 * What a BPF program includes to use rtrie's named tables. Include vmlinux.h or
 * <linux/bpf.h> first. The program's licence must be compatible with the GPL.
 */
#ifndef RTRIE_BPF_H
#define RTRIE_BPF_H

#include <bpf/bpf_helpers.h>

/* As in <linux/rtrie.h>, which cannot be included beside vmlinux.h. */
#define RTRIE_KEY_MAX		4096
#define RTRIE_NOMATCH		(~0ULL)

/*
 * The kfuncs are weak: a program loads where one is absent, as long as the verifier
 * can tell that it is never called there. Guard the calls with a const volatile flag
 * that the loader sets or, from libbpf 1.2 and Linux 6.4 on, with bpf_ksym_exists().
 * An unguarded call is refused, by an older libbpf without saying why. A program that
 * cannot do without them may define RTRIE_KFUNCS_REQUIRED first, and libbpf then names
 * the one that is "not found in kernel or module BTFs".
 *
 * A loader can test RTRIE_FEATURE_KFUNCS in rtrie_info(). The covering, generation and
 * OR kfuncs need version 5 of the ABI.
 */
#ifdef RTRIE_KFUNCS_REQUIRED
#define RTRIE_WEAK
#else
#define RTRIE_WEAK __weak
#endif

/**
 * bpf_rtrie_lookup() - Find a key's value in a named table.
 * @table_id: The table's id, from librtrie's rtrie_table_id() or "rtrie tables".
 * @key: The key: on the stack, in a map value or global variable, or in the packet. The
 *	verifier assumes that a kfunc may write, so it refuses const data and string
 *	literals. In a packet, test data_end against the largest possible @key__sz.
 * @key__sz: Bytes in @key.
 * @value: If not NULL, gets the value, or 0 if the call fails. It must not point into
 *	a packet. The verifier lets that pass, and the packet and its clones would
 *	change even in a program that may only read it.
 *
 * Context: Any context.
 * Return:
 * * 0 - The key is there.
 * * -ENOENT - It is not.
 * * -ENODEV - No table has this id.
 * * -E2BIG - @key__sz exceeds RTRIE_KEY_MAX.
 * * -EINVAL - @key is NULL and @key__sz is not 0.
 * * -EBUSY - The program runs where RCU is not watching.
 */
int bpf_rtrie_lookup(__u64 table_id, const void *key, __u32 key__sz,
		     __u64 *value) __ksym RTRIE_WEAK;

/**
 * bpf_rtrie_longest() - Find the longest stored key that covers a key.
 * @table_id: As for bpf_rtrie_lookup().
 * @key: As for bpf_rtrie_lookup().
 * @key__sz: Bytes in @key.
 * @value: If not NULL, gets the stored key's value, or 0 if the call fails.
 *
 * The table's kind decides what a key covers: see docs/kinds.md.
 *
 * Context: Any context.
 * Return: The length of the stored key, which can be 0, or an error of
 * bpf_rtrie_lookup().
 */
int bpf_rtrie_longest(__u64 table_id, const void *key, __u32 key__sz,
		      __u64 *value) __ksym RTRIE_WEAK;

/**
 * bpf_rtrie_lookup_by_name() - Find a key's value in the table that has a name.
 * @table: The name: a string literal, or a string in a const global variable.
 * @key: As for bpf_rtrie_lookup().
 * @key__sz: Bytes in @key.
 * @value: If not NULL, gets the value, or 0 if the call fails.
 *
 * Each call asks the table that has the name at that moment. This needs Linux 6.8.
 *
 * Context: Any context.
 * Return: As for bpf_rtrie_lookup(), with -ENODEV if no table has the name.
 */
int bpf_rtrie_lookup_by_name(const char *table, const void *key, __u32 key__sz,
			     __u64 *value) __ksym RTRIE_WEAK;

/**
 * bpf_rtrie_longest_by_name() - Find the longest covering key in the table that has a name.
 * @table: As for bpf_rtrie_lookup_by_name().
 * @key: As for bpf_rtrie_lookup().
 * @key__sz: Bytes in @key.
 * @value: If not NULL, gets the stored key's value, or 0 if the call fails.
 *
 * This needs Linux 6.8.
 *
 * Context: Any context.
 * Return: As for bpf_rtrie_longest(), with -ENODEV if no table has the name.
 */
int bpf_rtrie_longest_by_name(const char *table, const void *key, __u32 key__sz,
			      __u64 *value) __ksym RTRIE_WEAK;

/**
 * struct bpf_rtrie_cover - a stored key that covers the one asked about
 * @value: Its value.
 * @match_len: Bytes in it.
 * @reserved: 0.
 */
struct bpf_rtrie_cover {
	__u64 value;
	__u32 match_len;
	__u32 reserved;
};

/**
 * bpf_rtrie_covering() - Find every stored key that covers a key, shortest first.
 * @table_id: As for bpf_rtrie_lookup().
 * @key: As for bpf_rtrie_lookup().
 * @key__sz: Bytes in @key.
 * @covers: An array of struct bpf_rtrie_cover, apart from @key and not in a packet.
 *	What the answer leaves of it is zeroed, and after an error all of it.
 * @covers__sz: Bytes in @covers.
 *
 * This is one search, so all of the keys are from before a swap or all from after it.
 *
 * Context: Any context.
 * Return: Their number, which can be 0; -ENOBUFS if they do not all fit; -EINVAL if
 * @covers is NULL and has a size; or an error of bpf_rtrie_lookup() other than -ENOENT.
 */
int bpf_rtrie_covering(__u64 table_id, const void *key, __u32 key__sz, void *covers,
		       __u32 covers__sz) __ksym RTRIE_WEAK;

/**
 * bpf_rtrie_generation() - Read the number that tells a table's contents apart.
 * @table_id: As for bpf_rtrie_lookup().
 *
 * It only ever rises: at the very instant of a swap, a replacing load, a restore or a
 * flush, and before any other change returns. A verdict is good for as long as it stays.
 *
 * Context: Any context.
 * Return: The generation, or 0 where bpf_rtrie_lookup() would give -ENODEV or -EBUSY.
 */
__u64 bpf_rtrie_generation(__u64 table_id) __ksym RTRIE_WEAK;

/* The same two for the table that has a name, as in bpf_rtrie_lookup_by_name(). */
int bpf_rtrie_covering_by_name(const char *table, const void *key, __u32 key__sz, void *covers,
			       __u32 covers__sz) __ksym RTRIE_WEAK;
__u64 bpf_rtrie_generation_by_name(const char *table) __ksym RTRIE_WEAK;

#ifndef RTRIE_ASK_TRIES
#define RTRIE_ASK_TRIES 16
#endif

/**
 * bpf_rtrie_ask() - Put several questions to one policy, whatever reloads there are.
 * @generations: An expression: the sum of the generations of the tables that are asked.
 * @questions: An expression that asks them, and keeps what it finds.
 *
 * This evaluates @questions until @generations is the same before and after, up to
 * RTRIE_ASK_TRIES times. Any change to one of the tables costs a try, so leave out one
 * that changes all the time.
 *
 *	ok = bpf_rtrie_ask(bpf_rtrie_generation(allow) + bpf_rtrie_generation(deny),
 *			   allowed = judge(path, len));
 *
 * Return: 1 if the last answers are of one policy. 0 if the tries ran out: do not
 * trust the answers then.
 */
#define bpf_rtrie_ask(generations, questions) ({			\
	__u64 before__ = 0, now__;					\
									\
	for (int asked__ = 0;; asked__++) {				\
		now__ = (generations);					\
		if (asked__ && now__ == before__)			\
			break;						\
		if (asked__ == RTRIE_ASK_TRIES)				\
			break;						\
		before__ = now__;					\
		(void)(questions);					\
	}								\
	now__ == before__;						\
})

/**
 * bpf_rtrie_add() - Add to a key's value in a table that learns.
 * @table_id: As for bpf_rtrie_lookup().
 * @key: As for bpf_rtrie_lookup(). If it is new, it starts from 0.
 * @key__sz: Bytes in @key.
 * @delta: What to add, as a signed number. The sum stops at 0 and just below
 *	RTRIE_NOMATCH. A key that has that value is left alone.
 *
 * The update waits in a queue, and takes effect within a second. If it is lost, now
 * or at a cap, the table counts it as dropped.
 *
 * Context: Any context.
 * Return:
 * * 0 - It is in the queue.
 * * -EPERM - The table does not learn.
 * * -ENOBUFS - Dropped: the queue is full.
 * * -EBUSY - Dropped: the program traces a table's worker or has interrupted another
 *   such call, or it runs as an NMI and another CPU is in one.
 * * Another error - As for bpf_rtrie_lookup(), whose -EBUSY is not counted.
 */
int bpf_rtrie_add(__u64 table_id, const void *key, __u32 key__sz, __u64 delta) __ksym RTRIE_WEAK;

/* In the same way, this sets bits in a value. It is dropped if that would make RTRIE_NOMATCH. */
int bpf_rtrie_or(__u64 table_id, const void *key, __u32 key__sz, __u64 bits) __ksym RTRIE_WEAK;

/* And these add a key or replace its value, and remove a key if it is there. */
int bpf_rtrie_store(__u64 table_id, const void *key, __u32 key__sz, __u64 value) __ksym RTRIE_WEAK;
int bpf_rtrie_delete(__u64 table_id, const void *key, __u32 key__sz) __ksym RTRIE_WEAK;

/* The same four for the table that has a name, as in bpf_rtrie_lookup_by_name(). */
int bpf_rtrie_add_by_name(const char *table, const void *key, __u32 key__sz,
			  __u64 delta) __ksym RTRIE_WEAK;
int bpf_rtrie_or_by_name(const char *table, const void *key, __u32 key__sz,
			 __u64 bits) __ksym RTRIE_WEAK;
int bpf_rtrie_store_by_name(const char *table, const void *key, __u32 key__sz,
			    __u64 value) __ksym RTRIE_WEAK;
int bpf_rtrie_delete_by_name(const char *table, const void *key, __u32 key__sz) __ksym RTRIE_WEAK;

#endif /* RTRIE_BPF_H */
