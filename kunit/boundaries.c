// SPDX-License-Identifier: GPL-2.0
/*
 * Sets of keys that just overflow a block. One holds 63 keys, 1,023 bytes of runs
 * and 2,048 bytes in all. It takes 4 bytes, 6 for each node and 1 for each byte of
 * a run, rounded up to 8, and then 12 for each key.
 */
#include "boundaries.h"

/* A stem with a leaf for each key. */
static unsigned int spell_wide(u8 *key, unsigned int i)
{
	key[0] = 's';
	key[1] = 0x80 + i;
	return 2;
}

/* A binary tree has the most nodes for its keys: 125 for 63. */
static unsigned int spell_binary(u8 *key, unsigned int i)
{
	unsigned int bit;

	key[0] = 's';
	for (bit = 0; bit < 6; bit++)
		key[1 + bit] = i & BIT(bit) ? 'b' : 'a';
	return 7;
}

/* With long leaves, 54 keys take 2,008 bytes. The next has a longer one. */
static unsigned int spell_large(u8 *key, unsigned int i)
{
	unsigned int len = i < 54 ? 18 : 70;

	memset(key, 'k', len);
	spell_binary(key, i);
	return len;
}

/* Each key extends the one before. */
static unsigned int spell_chain(u8 *key, unsigned int i)
{
	memset(key, 'k', i + 1);
	return i + 1;
}

/* The last key is so long that every node above it becomes a branch. */
static unsigned int spell_cascade(u8 *key, unsigned int i)
{
	return spell_chain(key, i < 12 ? i : 1034);
}

/* The first key has all the run bytes of a block, and the second turns off inside it. */
static unsigned int spell_exact(u8 *key, unsigned int i)
{
	unsigned int len = spell_chain(key, i ? 499 : 1022);

	key[len - 1] = 'z';
	return len;
}

static unsigned int spell_too_long(u8 *key, unsigned int i)
{
	memset(key, 'a' + i, 1023 + i);
	return 1023 + i;
}

static const struct boundary boundaries[] = {
	{ "by keys", RTRIE_KIND_BYTES, 64, spell_wide, 1 },
	{ "most nodes", RTRIE_KIND_DOMAIN, 64, spell_binary, 1 },
	{ "by size", RTRIE_KIND_BYTES, 55, spell_large, 1 },
	{ "a chain", RTRIE_KIND_PATH, 64, spell_chain, 1 },
	{ "a cascade", RTRIE_KIND_DOMAIN, 13, spell_cascade, 12 },
	{ "a cut run", RTRIE_KIND_PATH, 2, spell_exact, 1 },
	{ "a key too long", RTRIE_KIND_DOMAIN, 2, spell_too_long, 1 },
};

KUNIT_ARRAY_PARAM_DESC(any_boundary, boundaries, name);

const void *boundary_gen_params(const void *prev, char *desc)
{
	return any_boundary_gen_params(prev, desc);
}

/* A fixture that holds all keys of @boundary but the @last. */
struct fixture *fixture_at_boundary(struct kunit *test, const struct boundary *boundary,
				    struct entry **last)
{
	struct fixture *f = fixture_new(test, boundary->kind, boundary->keys);
	u8 *spelling = must_alloc(test, RTRIE_KEY_MAX), *key = NULL;
	unsigned int i, j, len;
	struct entry **e;

	for (i = 0; i < boundary->keys; i++) {
		len = boundary->spell(spelling, i);
		key = must_alloc(test, len);
		for (j = 0; j < len; j++)
			key[boundary->kind == RTRIE_KIND_DOMAIN ? len - 1 - j : j] = spelling[j];
		fixture_add(f, key, len);
	}
	fixture_seal(f);
	for (e = shuffled_entries(f); *e; e++) {
		if ((*e)->key.bytes == key)
			*last = *e;
		else
			fixture_toggle(f, *e);
	}
	return f;
}
