// SPDX-License-Identifier: GPL-2.0
/* A preallocated BPF hash map, called through its map operations as peer_lpm.c calls its own. */
#include <linux/bpf.h>
#include <linux/module.h>

#include "peer.h"

static struct bpf_map *map;

static int hash_create(const struct bench_setup *setup)
{
	map = bpf_map_get(setup->map_fd);
	if (IS_ERR(map))
		return PTR_ERR(map);
	if (map->map_type != BPF_MAP_TYPE_HASH || map->value_size != sizeof(u64) ||
	    map->key_size > BENCH_LPM_KEY_MAX) {
		bpf_map_put(map);
		return -EINVAL;
	}
	return 0;
}

static void hash_destroy(void)
{
	bpf_map_put(map);
}

/* The map's keys have one size, so a program must pad a shorter one with zeros. */
static void *padded(struct bench_record *rec)
{
	static u8 key[BENCH_LPM_KEY_MAX] __aligned(8);

	if (bench_len(rec) >= map->key_size)
		return rec->key;
	memset(key, 0, map->key_size);
	return memcpy(key, rec->key, bench_len(rec));
}

static u64 hash_lookup(struct bench_record *rec)
{
	u64 *value;

	guard(rcu)();
	value = map->ops->map_lookup_elem(map, padded(rec));
	return value ? *value : 0;
}

/* Adding in place is how programs count, and is cheaper than an update. */
static int hash_add(struct bench_record *rec, bool is_new)
{
	atomic64_t *value;

	guard(rcu)();
	if (is_new)
		return map->ops->map_update_elem(map, padded(rec), &rec->answer, BPF_ANY);
	value = map->ops->map_lookup_elem(map, padded(rec));
	if (!value)
		return -ENOENT;
	atomic64_add(rec->answer, value);
	return 0;
}

const struct peer peer_hash = {
	.name = "hash",
	.create = hash_create,
	.destroy = hash_destroy,
	.answer = { [BENCH_LOOKUP] = hash_lookup },
	.add = hash_add,
};
