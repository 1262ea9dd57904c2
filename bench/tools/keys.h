/* SPDX-License-Identifier: GPL-2.0 */
/* A sorted array of keys, from which every right answer comes. A key's index is its rank. */
#ifndef BENCH_KEYS_H
#define BENCH_KEYS_H

#include <linux/rtrie.h>
#include <stdbool.h>
#include <stddef.h>

struct key {
	unsigned char *bytes;
	size_t len;
};

struct keyset {
	struct key *keys;
	size_t count;
};

void read_keys(struct keyset *set, const char *path, enum rtrie_kind kind);
void random_keys(struct keyset *set, size_t count);
void sample_keys(struct keyset *set, size_t count, struct keyset *rest);

size_t *shuffled_ranks(size_t count);
bool starts_with(struct key key, struct key prefix);
size_t lower_bound(const struct keyset *set, struct key key);
bool find_key(const struct keyset *set, struct key key, size_t *rank);

#endif /* BENCH_KEYS_H */
