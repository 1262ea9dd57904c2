/* SPDX-License-Identifier: MIT */
/* How each kind of table reads and spells a key, for librtrie, the lists and the client. */
#ifndef RTRIE_NORMALIZE_H
#define RTRIE_NORMALIZE_H

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <linux/rtrie.h>

static inline bool reads_from_right(enum rtrie_kind kind)
{
	return kind == RTRIE_KIND_DOMAIN || kind == RTRIE_KIND_SUFFIX;
}

/* Whether a key covers only whole components of a path, or labels of a name. */
static inline bool has_components(enum rtrie_kind kind)
{
	return kind == RTRIE_KIND_PATH || kind == RTRIE_KIND_DOMAIN;
}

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
	case RTRIE_KIND_SUFFIX:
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
