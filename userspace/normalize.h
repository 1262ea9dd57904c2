/* SPDX-License-Identifier: MIT */
/* The spelling in which each kind of table stores a key, for librtrie and for the lists. */
#ifndef RTRIE_NORMALIZE_H
#define RTRIE_NORMALIZE_H

#include <errno.h>
#include <stddef.h>
#include <linux/rtrie.h>

static inline int normalize_domain(char *name, size_t len)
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

/* Rewrite @key in place. Returns its new length, or -E2BIG or -EINVAL if it cannot be a key. */
static inline int normalize_key(enum rtrie_kind kind, void *key, size_t len)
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

#endif /* RTRIE_NORMALIZE_H */
