// SPDX-License-Identifier: MIT
/* The spelling in which each kind of table stores a key. */
#include "internal.h"

static int normalize_domain(char *name, size_t len)
{
	if (len && name[len - 1] == '.')
		len--;
	if (len && name[len - 1] == '.')
		return -EINVAL;

	/* Not tolower(): the kernel knows no locale. */
	for (size_t i = 0; i < len; i++) {
		if (name[i] >= 'A' && name[i] <= 'Z')
			name[i] += 'a' - 'A';
	}
	return len;
}

int rtrie_normalize(enum rtrie_kind kind, void *key, size_t len)
{
	char *bytes = key;

	if (len > RTRIE_KEY_MAX)
		return -E2BIG;

	switch (kind) {
	case RTRIE_KIND_BYTES:
		return len;
	case RTRIE_KIND_PATH:
		while (len > 1 && bytes[len - 1] == '/')
			len--;
		return len;
	case RTRIE_KIND_DOMAIN:
		return normalize_domain(bytes, len);
	}
	return -EINVAL;
}
