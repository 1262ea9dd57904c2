// SPDX-License-Identifier: GPL-2.0
/*
 * The BPF LPM trie, called through its map operations as a BPF program calls
 * it: no system call and no copy of the key.
 */
#include <linux/bpf.h>
#include <linux/minmax.h>
#include <linux/module.h>
#include <linux/unaligned.h>

#include "peer.h"

static struct bpf_map *map;
static u32 max_bits;

static int lpm_create(const struct bench_setup *setup)
{
	map = bpf_map_get(setup->map_fd);
	if (IS_ERR(map))
		return PTR_ERR(map);
	if (map->map_type != BPF_MAP_TYPE_LPM_TRIE || map->value_size != sizeof(u64)) {
		bpf_map_put(map);
		return -EINVAL;
	}
	max_bits = (map->key_size - sizeof(u32)) * 8;
	return 0;
}

/* The caller has closed its descriptor, so this is the last reference. */
static void lpm_destroy(void)
{
	bpf_map_put(map);
}

static u64 lpm_insert(struct bench_record *rec)
{
	guard(rcu)();
	return map->ops->map_update_elem(map, &rec->bits, &rec->answer, BPF_NOEXIST) ?
	       0 : rec->answer;
}

static u64 lpm_delete(struct bench_record *rec)
{
	guard(rcu)();
	return map->ops->map_delete_elem(map, &rec->bits) ? 0 : rec->answer;
}

/* The map refuses a query longer than its keys; cutting it changes no answer. */
static u64 lpm_longest(struct bench_record *rec)
{
	u32 bits = rec->bits;
	u64 *value;

	guard(rcu)();
	rec->bits = min(bits, max_bits);
	value = map->ops->map_lookup_elem(map, &rec->bits);
	rec->bits = bits;
	return value ? get_unaligned(value) : 0;
}

static u64 lpm_lookup(struct bench_record *rec)
{
	u64 value = lpm_longest(rec);

	return bench_value_len(value) == bench_len(rec) ? value : 0;
}

const struct peer peer_lpm = {
	.name = "lpm",
	.create = lpm_create,
	.destroy = lpm_destroy,
	.answer = {
		[BENCH_INSERT] = lpm_insert,
		[BENCH_DELETE] = lpm_delete,
		[BENCH_LOOKUP] = lpm_lookup,
		[BENCH_LONGEST] = lpm_longest,
	},
};

MODULE_IMPORT_NS(BPF_INTERNAL);
