/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the benchmark's programs and its module share. A tape is a file of queries
 * with their right answers. The ioctls play a tape on a peer, which is one of the
 * structures under test. None of this is a stable ABI.
 */
#ifndef BENCH_PROTOCOL_H
#define BENCH_PROTOCOL_H

#include <linux/ioctl.h>
#include <linux/rtrie.h>
#include <linux/types.h>

/**
 * struct bench_record - one query on a tape
 * @answer: the value to insert or to find, or 0 if the key is absent. For a
 *	listing, the digest of its entries.
 * @weight: the number of keys that a listing returns, and otherwise 1.
 * @bits: the length of @key in bits. Together the two have the layout of a key of
 *	the BPF LPM trie, which can therefore use them without a copy.
 * @key: the key, padded to a multiple of 8 bytes.
 */
struct bench_record {
	__u64 answer;
	__u32 weight;
	__u32 bits;
	__u8 key[];
};

/* The LPM trie reads its whole key size, so this many bytes must follow a tape. */
#define BENCH_LPM_KEY_MAX	256

static inline __u32 bench_len(const struct bench_record *rec)
{
	return rec->bits / 8;
}

static inline __u32 bench_record_size(__u32 len)
{
	return sizeof(struct bench_record) + ((len + 7) & ~7);
}

static inline struct bench_record *bench_next(struct bench_record *rec)
{
	return (void *)rec + bench_record_size(bench_len(rec));
}

/*
 * A key's value is made of its rank in sorted order and its length. A user of the
 * LPM trie needs the length to tell an exact match from a shorter one.
 */
static inline __u64 bench_value(__u64 rank, __u32 len)
{
	return (rank + 1) << 16 | len;
}

static inline __u32 bench_value_len(__u64 value)
{
	return value & 0xffff;
}

/* Add an entry, whose key is not empty, to a listing's digest. The order matters. */
static inline __u64 bench_digest(__u64 digest, const __u8 *key, __u32 len, __u64 value)
{
	return digest * 31 + value + len + key[len - 1];
}

#define BENCH_DEVICE	"/dev/rtrie_bench"

/* The timeout of keys that are to expire, and how long to wait for a worker before failing. */
#define BENCH_TIMEOUT_MS	100
#define BENCH_PATIENCE_S	60

/**
 * struct bench_setup - which structure to measure
 * @peer: its name.
 * @kind: an enum rtrie_kind, for rtrie.
 * @map_fd: an empty map, for the LPM trie and the hash map.
 * @huge: under User-Mode Linux, ask the host for huge pages.
 * @named: for rtrie, use the empty table that has the peer's name, not a trie of its own.
 */
struct bench_setup {
	char peer[16];
	__u32 kind;
	__s32 map_fd;
	__u32 huge;
	__u32 named;
};

enum bench_op {
	BENCH_INSERT,
	BENCH_DELETE,
	BENCH_LOOKUP,
	BENCH_BATCH,
	BENCH_LONGEST,
	BENCH_LIST,
	BENCH_BUILD,
	BENCH_ADD,
	BENCH_ADD_NEW,
	BENCH_EXPIRE,
	BENCH_FREE,
};

/**
 * struct bench_play - one timed phase
 * @op: an enum bench_op.
 * @tape_fd: the tape, which BENCH_FREE does not need.
 * @paced: let the peer free what it has retired after every few records.
 * @keys: output: the total weight of the records that were timed.
 * @ns: output: their time, with all the work that they deferred, except for adds.
 * @worker_ns: output: the time of the work that adds deferred.
 * @wrong: output: the number of answers that differ from the tape's.
 * @began: output: when the timing began, by the host's CLOCK_MONOTONIC.
 * @ended: output: when it ended. A profile counts the samples between the two.
 */
struct bench_play {
	__u32 op;
	__s32 tape_fd;
	__u64 paced;
	__u64 keys;
	__u64 ns;
	__u64 worker_ns;
	__u64 wrong;
	__u64 began;
	__u64 ended;
};

#define BENCH_IOC_SETUP	_IOW('b', 0, struct bench_setup)
#define BENCH_IOC_PLAY	_IOWR('b', 1, struct bench_play)
#define BENCH_IOC_STAT	_IOR('b', 2, struct rtrie_stat)

#endif /* BENCH_PROTOCOL_H */
