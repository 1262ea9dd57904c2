/* SPDX-License-Identifier: GPL-2.0 */
/* Random numbers, all of which follow from a seed. */
#ifndef SHIM_RANDOM_H
#define SHIM_RANDOM_H

#define GOLDEN_RATIO_32 0x61c88647

struct rnd_state {
	u64 count;
};

/* This is SplitMix64. */
static inline u32 next_random(struct rnd_state *state)
{
	u64 x = state->count += 0x9e3779b97f4a7c15;

	x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
	return (x ^ x >> 27) * 0x94d049bb133111eb >> 32;
}

/* The trie draws priorities from the first, and the tests draw their choices from the second. */
#define get_random_u32() next_random(&current->rnd)
u32 prandom_u32_state(struct rnd_state *state);

#define prandom_seed_state(state, seed)	((state)->count = (seed))
#define reciprocal_scale(x, limit)	((u32)((u64)(x) * (limit) >> 32))

#endif /* SHIM_RANDOM_H */
