// SPDX-License-Identifier: GPL-2.0
/*
 * Usage: workload FORM SOURCE KEYS QUERIES [TAPE]...
 *
 * Write tapes, which are files of queries with their right answers, into the
 * current directory, and print the size of the key set as JSON. The same
 * arguments always give the same tapes.
 *
 * FORM says what the file SOURCE holds and how the keys appear on the tapes:
 *
 *	bytes		keys, as they are
 *	path		paths, as a path table stores them
 *	domain		host names, as a domain table stores them
 *	reversed	host names, for a structure that knows only bytes
 *	random		nothing: the keys are 16 random bytes each
 *
 * A set larger than KEYS is sampled. A tape of lookups has QUERIES records, in an
 * order that is independent of every other tape's. A TAPE named NAME.NUMBER is of
 * the same kind as NAME, but is drawn afresh for each number.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common.h"
#include "keys.h"

#define SUFFIX_MAX	8
#define LISTING_MAX	1000
#define DUE_KEYS	1000
#define MISS_ATTEMPTS	10000

static struct keyset set;
static struct keyset unlisted;	/* the keys that sampling left out */
static size_t queries;
static bool host_names;		/* the set holds host names, reversed */
static bool write_forwards;	/* the tapes have them the right way round */
static FILE *out;

/* Return a key as it appears on a tape. The result lasts until the next call. */
static struct key tape_form(struct key key)
{
	static unsigned char name[RTRIE_KEY_MAX];

	if (!write_forwards)
		return key;
	key.len--;
	for (size_t i = 0; i < key.len; i++)
		name[i] = key.bytes[key.len - 1 - i] ?: '.';
	return (struct key){ name, key.len };
}

static __u64 value_of(size_t rank)
{
	return bench_value(rank, set.keys[rank].len - write_forwards);
}

static void put_record(struct key query, __u64 answer, __u32 weight)
{
	static const char padding[8];
	struct key key = tape_form(query);
	struct bench_record rec = { .answer = answer, .weight = weight, .bits = key.len * 8 };

	fwrite(&rec, sizeof(rec), 1, out);
	fwrite(key.bytes, 1, key.len, out);
	fwrite(padding, 1, bench_record_size(key.len) - sizeof(rec) - key.len, out);
}

static void put_key(size_t rank)
{
	put_record(set.keys[rank], value_of(rank), 1);
}

static size_t random_rank(void)
{
	return lrand48() % set.count;
}

static unsigned char random_letter(void)
{
	return 'a' + lrand48() % 26;
}

/* Return a copy with room for a suffix. It lasts until the next call. */
static struct key copy_key(size_t rank)
{
	static unsigned char bytes[RTRIE_KEY_MAX];

	memcpy(bytes, set.keys[rank].bytes, set.keys[rank].len);
	return (struct key){ bytes, set.keys[rank].len };
}

static void write_sorted(void)
{
	for (size_t rank = 0; rank < set.count; rank++)
		put_key(rank);
}

static void write_reversed(void)
{
	for (size_t rank = set.count; rank--;)
		put_key(rank);
}

static void put_shuffled(size_t most)
{
	size_t *ranks = shuffled_ranks(set.count);

	for (size_t i = 0; i < set.count && i < most; i++)
		put_key(ranks[i]);
	free(ranks);
}

static void write_shuffled(void)
{
	put_shuffled(set.count);
}

static void write_due(void)
{
	put_shuffled(DUE_KEYS);
}

static void write_nine_in_ten(void)
{
	put_shuffled(set.count * 9 / 10);
}

static void write_hits(void)
{
	for (size_t i = 0; i < queries; i++)
		put_key(random_rank());
}

/* Make an absent key, by changing any one byte of a stored key to a letter. */
static void put_miss(void)
{
	for (int attempt = 0; attempt < MISS_ATTEMPTS; attempt++) {
		struct key key = copy_key(random_rank());
		size_t rank, at = lrand48() % key.len;

		if (host_names && !key.bytes[at])
			continue;
		key.bytes[at] = random_letter();
		if (!find_key(&set, key, &rank)) {
			put_record(key, 0, 1);
			return;
		}
	}
	errx(1, "cannot make up a key that is missing from the set");
}

static void write_misses(void)
{
	for (size_t i = 0; i < queries; i++)
		put_miss();
}

/* Add some letters: to a path as a component, to a host name as a label. */
static struct key extend(struct key key)
{
	if (key.len + SUFFIX_MAX + 1 > RTRIE_KEY_MAX)
		return key;
	if (!host_names && key.bytes[0] == '/')
		key.bytes[key.len++] = '/';
	for (int letters = 1 + lrand48() % SUFFIX_MAX; letters; letters--)
		key.bytes[key.len++] = random_letter();
	if (host_names)
		key.bytes[key.len++] = 0;
	return key;
}

static void write_longest(void)
{
	for (size_t i = 0; i < queries; i++) {
		size_t rank = random_rank();
		struct key query = extend(copy_key(rank)), prefix = query;

		/* Only if the next key extends this one can a longer one match. */
		if (rank + 1 < set.count && starts_with(set.keys[rank + 1], set.keys[rank]))
			while (!find_key(&set, prefix, &rank))
				prefix.len--;
		put_record(query, value_of(rank), 1);
	}
}

/*
 * The value of the longest key that covers @query in a domain or path table, or 0.
 * This tries every length, so that it shares no logic with the peers.
 */
static __u64 covering_value(struct key query)
{
	static unsigned char bytes[RTRIE_KEY_MAX];
	size_t rank;

	memcpy(bytes, query.bytes, query.len);
	for (size_t len = query.len; len; len--) {
		bool whole = len == query.len, covers;

		if (host_names) {
			covers = !bytes[len - 1];
			/* A key that starts with a dot has an empty label here. */
			if (covers && !whole) {
				bytes[len] = 0;
				if (find_key(&set, (struct key){ bytes, len + 1 }, &rank))
					return value_of(rank);
			}
		} else {
			covers = whole || bytes[len] == '/' || (len == 1 && bytes[0] == '/');
		}
		if (covers && find_key(&set, (struct key){ bytes, len }, &rank))
			return value_of(rank);
	}
	return 0;
}

static void write_below(void)
{
	for (size_t i = 0; i < queries; i++) {
		struct key query = extend(extend(copy_key(random_rank())));

		put_record(query, covering_value(query), 1);
	}
}

static void write_unlisted(void)
{
	if (!unlisted.count)
		errx(1, "no key is unlisted, since KEYS takes them all");
	for (size_t i = 0; i < queries; i++) {
		struct key query = unlisted.keys[lrand48() % unlisted.count];

		put_record(query, covering_value(query), 1);
	}
}

static bool covers_too_many(struct key prefix)
{
	size_t beyond = lower_bound(&set, prefix) + LISTING_MAX;

	return beyond < set.count && starts_with(set.keys[beyond], prefix);
}

/* Return the shortest prefix that covers at most LISTING_MAX keys, or else the whole key. */
static struct key listing_prefix(struct key key)
{
	struct key prefix = { key.bytes, 1 };

	while (prefix.len < key.len &&
	       ((host_names && key.bytes[prefix.len - 1]) || covers_too_many(prefix)))
		prefix.len++;
	return prefix;
}

/* Listing a key is cheaper than a lookup, so list three times as many keys as QUERIES. */
static void write_listings(void)
{
	for (size_t listed = 0; listed < 3 * queries;) {
		struct key prefix = listing_prefix(set.keys[random_rank()]);
		size_t first = lower_bound(&set, prefix), rank;
		__u64 digest = 0;

		for (rank = first; rank < set.count; rank++) {
			struct key key = tape_form(set.keys[rank]);

			if (!starts_with(set.keys[rank], prefix))
				break;
			digest = bench_digest(digest, key.bytes, key.len, value_of(rank));
		}
		put_record(prefix, digest, rank - first);
		listed += rank - first;
	}
}

static const struct {
	const char *name;
	void (*write)(void);
} tapes[] = {
	{ "shuffled", write_shuffled },
	{ "sorted", write_sorted },
	{ "reversed", write_reversed },
	{ "delete", write_shuffled },
	{ "hit", write_hits },
	{ "batch", write_hits },
	{ "miss", write_misses },
	{ "longest", write_longest },
	{ "list", write_listings },
	{ "stored", write_hits },
	{ "below", write_below },
	{ "unlisted", write_unlisted },
	{ "due", write_due },
	{ "thin", write_nine_in_ten },
};

static void write_tape(const char *name)
{
	size_t len = strcspn(name, ".");
	unsigned long draw = name[len] ? parse_number(name + len + 1) : 0;

	for (size_t i = 0; i < sizeof(tapes) / sizeof(*tapes); i++) {
		if (strncmp(name, tapes[i].name, len) || tapes[i].name[len])
			continue;
		out = fopen("unfinished", "w");
		if (!out)
			err(1, "%s", name);
		srand48(i + 1 + (draw << 8));
		tapes[i].write();
		if (ferror(out) || fclose(out) || rename("unfinished", name))
			err(1, "%s", name);
		return;
	}
	errx(1, "no tape '%s'", name);
}

static void describe_set(void)
{
	size_t bytes = 0, longest = 0;

	for (size_t i = 0; i < set.count; i++) {
		bytes += set.keys[i].len;
		if (set.keys[i].len > longest)
			longest = set.keys[i].len;
	}
	printf("{\"keys\": %zu, \"key_bytes\": %zu, \"key_max\": %zu}\n",
	       set.count, bytes, longest);
}

int main(int argc, char **argv)
{
	size_t count;

	if (argc < 5)
		errx(2, "usage: workload FORM SOURCE KEYS QUERIES [TAPE]...");
	write_forwards = !strcmp(argv[1], "domain");
	host_names = write_forwards || !strcmp(argv[1], "reversed");
	count = parse_number(argv[3]);
	queries = parse_number(argv[4]);
	if (!count)
		errx(2, "KEYS must not be 0");

	srand48(0);
	if (!strcmp(argv[1], "random"))
		random_keys(&set, count);
	else if (host_names)
		read_keys(&set, argv[2], RTRIE_KIND_DOMAIN);
	else if (!strcmp(argv[1], "path"))
		read_keys(&set, argv[2], RTRIE_KIND_PATH);
	else if (!strcmp(argv[1], "bytes"))
		read_keys(&set, argv[2], RTRIE_KIND_BYTES);
	else
		errx(2, "no form '%s'", argv[1]);
	sample_keys(&set, count, &unlisted);

	for (int i = 5; i < argc; i++)
		write_tape(argv[i]);
	describe_set();
	return 0;
}
