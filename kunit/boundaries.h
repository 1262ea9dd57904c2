/* SPDX-License-Identifier: GPL-2.0 */
/* Fixtures whose last key splits a block. */
#ifndef _RTRIE_KUNIT_BOUNDARIES_H
#define _RTRIE_KUNIT_BOUNDARIES_H

#include "fixture.h"

struct boundary {
	const char *name;
	enum rtrie_kind kind;
	unsigned int keys;
	unsigned int (*spell)(u8 *key, unsigned int i);	/* as the trie reads it */
	unsigned int branches;	/* with all keys, beside the head; without the last, none */
};

const void *boundary_gen_params(const void *prev, char *desc);
struct fixture *fixture_at_boundary(struct kunit *test, const struct boundary *boundary,
				    struct entry **last);

#endif /* _RTRIE_KUNIT_BOUNDARIES_H */
