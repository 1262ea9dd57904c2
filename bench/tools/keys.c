// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "common.h"
#include "keys.h"

#define RANDOM_KEY_SIZE	16

static int compare_keys(const void *left, const void *right)
{
	const struct key *a = left, *b = right;

	return memcmp(a->bytes, b->bytes, a->len < b->len ? a->len : b->len) ?:
	       (int)a->len - (int)b->len;
}

static void sort_unique(struct keyset *set)
{
	size_t kept = 0;

	qsort(set->keys, set->count, sizeof(struct key), compare_keys);
	for (size_t i = 0; i < set->count; i++)
		if (!kept || compare_keys(&set->keys[kept - 1], &set->keys[i]))
			set->keys[kept++] = set->keys[i];
	set->count = kept;
}

/*
 * Rewrite a host name for a structure that knows only bytes: in lower case, from
 * right to left, with a NUL after each label. Prefixes and order are then those
 * of a domain table.
 */
static struct key reverse_name(struct key name)
{
	struct key key = { must_calloc(name.len + 1, 1), name.len + 1 };

	for (size_t i = 0; i < name.len; i++)
		if (name.bytes[i] != '.')
			key.bytes[name.len - 1 - i] = tolower(name.bytes[i]);
	return key;
}

/* Drop one trailing dot, as a domain table does. Returns false if the rest is no name. */
static bool trim_name(struct key *name)
{
	name->len -= name->bytes[name->len - 1] == '.';
	return name->len && name->bytes[name->len - 1] != '.' && !memchr(name->bytes, 0, name->len);
}

/* Each line that is not empty is a key. */
void read_keys(struct keyset *set, const char *path, enum rtrie_kind kind)
{
	bool domains = kind == RTRIE_KIND_DOMAIN;
	size_t size, line = 0;
	unsigned char *text = read_file(path, &size), *end = text + size, *eol;

	set->keys = must_calloc(size / 2 + 1, sizeof(struct key));
	set->count = 0;
	for (; text < end; text = eol + 1) {
		struct key key = { .bytes = text };

		line++;
		eol = memchr(text, '\n', end - text) ?: end;
		key.len = eol - text - (eol > text && eol[-1] == '\r');
		while (kind == RTRIE_KIND_PATH && key.len > 1 && text[key.len - 1] == '/')
			key.len--;
		if (domains && key.len && !trim_name(&key))
			errx(1, "%s:%zu: this is no host name", path, line);
		if (key.len + domains > RTRIE_KEY_MAX)
			errx(1, "%s:%zu: the key is longer than %d bytes", path, line,
			     RTRIE_KEY_MAX);
		if (key.len)
			set->keys[set->count++] = domains ? reverse_name(key) : key;
	}
	if (!set->count)
		errx(1, "%s: no keys in the file", path);
	sort_unique(set);
}

void random_keys(struct keyset *set, size_t count)
{
	unsigned char *bytes = must_calloc(count, RANDOM_KEY_SIZE);

	for (size_t i = 0; i < count * RANDOM_KEY_SIZE; i++)
		bytes[i] = lrand48() >> 23;
	set->keys = must_calloc(count, sizeof(struct key));
	set->count = count;
	for (size_t i = 0; i < count; i++)
		set->keys[i] = (struct key){ bytes + i * RANDOM_KEY_SIZE, RANDOM_KEY_SIZE };
	sort_unique(set);
}

/* Keep at most @count keys, each as likely as any other. The others go to @rest. */
void sample_keys(struct keyset *set, size_t count, struct keyset *rest)
{
	size_t kept = 0;

	*rest = (struct keyset){ .keys = must_calloc(set->count, sizeof(struct key)) };
	for (size_t i = 0; i < set->count; i++)
		if (lrand48() % (set->count - i) < count - kept)
			set->keys[kept++] = set->keys[i];
		else
			rest->keys[rest->count++] = set->keys[i];
	set->count = kept;
}

size_t *shuffled_ranks(size_t count)
{
	size_t *ranks = must_calloc(count, sizeof(*ranks));

	for (size_t i = 0; i < count; i++) {
		size_t other = lrand48() % (i + 1);

		ranks[i] = ranks[other];
		ranks[other] = i;
	}
	return ranks;
}

bool starts_with(struct key key, struct key prefix)
{
	return key.len >= prefix.len && !memcmp(key.bytes, prefix.bytes, prefix.len);
}

/* The rank of the first key that is not below @key. */
size_t lower_bound(const struct keyset *set, struct key key)
{
	size_t low = 0, high = set->count;

	while (low < high) {
		size_t mid = (low + high) / 2;

		if (compare_keys(&set->keys[mid], &key) < 0)
			low = mid + 1;
		else
			high = mid;
	}
	return low;
}

bool find_key(const struct keyset *set, struct key key, size_t *rank)
{
	*rank = lower_bound(set, key);
	return *rank < set->count && !compare_keys(&set->keys[*rank], &key);
}
