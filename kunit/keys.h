/* SPDX-License-Identifier: GPL-2.0 */
/* Fixtures of made-up keys, and keys to ask them for. */
#ifndef _RTRIE_KUNIT_KEYS_H
#define _RTRIE_KUNIT_KEYS_H

#include "fixture.h"

/* A way to make up keys. */
struct flavour {
	const char *name;
	enum rtrie_kind kind;
	const char *alphabet;	/* NULL for all bytes */
	unsigned int max_len;
	unsigned int run_bits;	/* a key adds up to 2^run_bits bytes to another's prefix */
	unsigned int crowding;	/* percent of keys that fork where another did */
};

const void *flavour_gen_params(const void *prev, char *desc);
const void *short_flavour_gen_params(const void *prev, char *desc);
struct fixture *fixture_random(struct kunit *test, const struct flavour *flavour,
			       unsigned int count);
struct fixture *fixture_of(struct kunit *test, enum rtrie_kind kind, const char *const *keys);
struct str respell(struct fixture *f, struct str key);
struct str random_probe(struct fixture *f);

/* A fixture of bytes whose pool is these C strings, none yet stored. */
#define FIXTURE_OF(test, ...) \
	fixture_of(test, RTRIE_KIND_BYTES, (const char *const []){ __VA_ARGS__, NULL })

#endif /* _RTRIE_KUNIT_KEYS_H */
