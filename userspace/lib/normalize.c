// SPDX-License-Identifier: MIT
#include "../normalize.h"
#include "librtrie.h"

int rtrie_normalize(enum rtrie_kind kind, void *key, size_t len)
{
	return normalize_key(kind, key, len);
}
