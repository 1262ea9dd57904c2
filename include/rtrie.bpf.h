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

/**
 * bpf_rtrie_lookup() - Find a key's value in a named table.
 * @table_id: The table's id, from librtrie's rtrie_table_id() or "rtrie tables".
 * @key: The key: on the stack, in a writable map value, or in the packet.
 * @key__sz: Bytes in @key.
 * @value: If not NULL, gets the value, or 0 if the call fails. It must not point into
 *	a packet, though the verifier lets that pass.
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
int bpf_rtrie_lookup(__u64 table_id, const void *key, __u32 key__sz, __u64 *value) __ksym;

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
int bpf_rtrie_longest(__u64 table_id, const void *key, __u32 key__sz, __u64 *value) __ksym;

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
			     __u64 *value) __ksym;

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
			      __u64 *value) __ksym;

/**
 * bpf_rtrie_add() - Add to a key's value in a table that learns.
 * @table_id: As for bpf_rtrie_lookup().
 * @key: As for bpf_rtrie_lookup(). If it is new, it starts from 0.
 * @key__sz: Bytes in @key.
 * @delta: What to add, modulo 2^64.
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
int bpf_rtrie_add(__u64 table_id, const void *key, __u32 key__sz, __u64 delta) __ksym;

/* In the same way, these add a key or replace its value, and remove a key if it is there. */
int bpf_rtrie_store(__u64 table_id, const void *key, __u32 key__sz, __u64 value) __ksym;
int bpf_rtrie_delete(__u64 table_id, const void *key, __u32 key__sz) __ksym;

/* The same three for the table that has a name, as in bpf_rtrie_lookup_by_name(). */
int bpf_rtrie_add_by_name(const char *table, const void *key, __u32 key__sz, __u64 delta) __ksym;
int bpf_rtrie_store_by_name(const char *table, const void *key, __u32 key__sz, __u64 value) __ksym;
int bpf_rtrie_delete_by_name(const char *table, const void *key, __u32 key__sz) __ksym;

#endif /* RTRIE_BPF_H */
