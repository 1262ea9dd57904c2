// SPDX-License-Identifier: GPL-2.0
/* Making up keys to store, and keys near them to ask for. */
#include <linux/ctype.h>

#include "keys.h"

/*
 * Paths and names get the bytes on either side of their separator, and names
 * those on either side of A to Z, and a Latin-1 capital, which must not fold.
 */
static const struct flavour flavours[] = {
	{ "two letters", RTRIE_KIND_BYTES, "ab", 24, 1, 0 },
	{ "six letters", RTRIE_KIND_BYTES, "abcdef", 24, 2, 50 },
	{ "all bytes", RTRIE_KIND_BYTES, NULL, 40, 3, 85 },
	{ "long runs", RTRIE_KIND_BYTES, "\x01mnopqr\x7f\x80\xff", PAPER_KEY_MAX, 6, 50 },
	{ "paths", RTRIE_KIND_PATH, "///.0ab", 40, 2, 30 },
	{ "names", RTRIE_KIND_DOMAIN, "....-/az@[\xc0\xe0", 40, 2, 30 },
	{ "long names", RTRIE_KIND_DOMAIN, "..-ab", PAPER_KEY_MAX, 8, 30 },
	{ "names of all bytes", RTRIE_KIND_DOMAIN, NULL, 40, 4, 80 },
	{ "suffixes", RTRIE_KIND_SUFFIX, "..-/aAz\x01\xff", 40, 3, 40 },
	{ "huge keys", RTRIE_KIND_BYTES, "abcdefgh", RTRIE_KEY_MAX, 12, 50 },
	{ "huge paths", RTRIE_KIND_PATH, "//.0a", RTRIE_KEY_MAX, 11, 20 },
	{ "huge names", RTRIE_KIND_DOMAIN, "..-ab", RTRIE_KEY_MAX, 10, 20 },
	{ "huge suffixes", RTRIE_KIND_SUFFIX, ".-abA", RTRIE_KEY_MAX, 12, 30 },
};

KUNIT_ARRAY_PARAM_DESC(any_flavour, flavours, name);

const void *flavour_gen_params(const void *prev, char *desc)
{
	return any_flavour_gen_params(prev, desc);
}

/* Those that the paper's recursion has stack enough for. */
const void *short_flavour_gen_params(const void *prev, char *desc)
{
	const struct flavour *flavour = prev;

	do {
		flavour = flavour_gen_params(flavour, desc);
	} while (flavour && flavour->max_len > PAPER_KEY_MAX);
	return flavour;
}

static u8 random_letter(struct fixture *f, const char *alphabet)
{
	return alphabet ? alphabet[random_below(f, strlen(alphabet))] : random_below(f, 256);
}

/* Where the byte lies that a trie reads after @i others. */
static unsigned int place(struct fixture *f, unsigned int len, unsigned int i)
{
	return kind_from_right(f->kind) ? len - 1 - i : i;
}

/* Fill @key with the first @shared bytes that a trie reads of @base, then with letters. */
static void branch_off(struct fixture *f, u8 *key, unsigned int len, struct str base,
		       unsigned int shared, const char *alphabet)
{
	unsigned int i;

	for (i = 0; i < len; i++)
		key[place(f, len, i)] = i < shared ? base.bytes[place(f, base.len, i)] :
						     random_letter(f, alphabet);
}

/*
 * Each key branches off an earlier one. Forks that attract further forks make
 * wide levels at every depth. Every pool has the empty key.
 */
struct fixture *fixture_random(struct kunit *test, const struct flavour *flavour,
			       unsigned int count)
{
	struct fixture *f = fixture_new(test, flavour->kind, count);
	unsigned int *forks = must_alloc(test, count * sizeof(*forks));

	fixture_add(f, "", 0);
	while (f->count < count) {
		const struct entry *base = random_entry(f);
		unsigned int shared = forks[base - f->pool], len;
		struct str key;
		u8 *bytes;

		if (random_below(f, 100) >= flavour->crowding)
			shared = min(base->key.len, random_below(f, 2 * base->key.len + 1));
		shared = min(shared, base->key.len);
		len = shared + 1 + random_below(f, 1 << random_below(f, flavour->run_bits + 1));
		len = min(len, flavour->max_len);

		/* An allocation of its own lets KASAN see a read beyond it. */
		bytes = must_alloc(test, len);
		branch_off(f, bytes, len, base->key, shared, flavour->alphabet);
		if (f->kind == RTRIE_KIND_DOMAIN && bytes[len - 1] == '.')
			bytes[len - 1] = 'a';
		key = kind_normalize(f->kind, (struct str){ bytes, len }, bytes);
		forks[f->count] = shared;
		fixture_add(f, key.bytes, key.len);
	}
	fixture_seal(f);
	return f;
}

/* @keys ends with NULL. */
struct fixture *fixture_of(struct kunit *test, enum rtrie_kind kind, const char *const *keys)
{
	unsigned int count = 0;
	struct fixture *f;

	while (keys[count])
		count++;
	f = fixture_new(test, kind, count);
	for (; *keys; keys++)
		fixture_add(f, *keys, strlen(*keys));
	fixture_seal(f);
	return f;
}

/* A probe that the trie should take for the normalized @key. */
struct str respell(struct fixture *f, struct str key)
{
	unsigned int len = key.len, i;
	u8 *bytes;

	if (f->kind == RTRIE_KIND_DOMAIN)
		len += random_below(f, 2);
	else if (f->kind == RTRIE_KIND_PATH && len)
		len += random_below(f, 3);
	len = min(len, f->probe_size);
	bytes = new_probe(f, len);
	memcpy(bytes, key.bytes, key.len);
	memset(bytes + key.len, f->kind == RTRIE_KIND_PATH ? '/' : '.', len - key.len);

	if (f->kind == RTRIE_KIND_DOMAIN && random_below(f, 2))
		for (i = 0; i < len; i++)
			if (isascii(bytes[i]) && random_below(f, 2))
				bytes[i] = toupper(bytes[i]);
	return (struct str){ bytes, len };
}

/* A key of the pool: respelt, cut short, drawn out, or with one bit changed. */
struct str random_probe(struct fixture *f)
{
	struct str base = random_entry(f)->key;
	unsigned int how = random_below(f, 4), shared = base.len, len;
	u8 *bytes;

	if (how == 0)
		return respell(f, base);
	if (how == 1)
		shared = random_below(f, base.len + 1);
	len = min(shared + random_below(f, 4), f->probe_size);
	bytes = new_probe(f, len);
	branch_off(f, bytes, len, base, shared, "..//aAb\x01\xff");
	if (how == 2 && len)
		bytes[random_below(f, len)] ^= BIT(random_below(f, 8));
	return (struct str){ bytes, len };
}
