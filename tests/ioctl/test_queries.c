// SPDX-License-Identifier: GPL-2.0
/* Every query against brute force, for each kind, on random and on real keys. */
#include <limits.h>
#include <stdio.h>

#include "groups.h"
#include "twin.h"

static void check_thoroughly(struct twin *twin, unsigned int queries)
{
	struct range backward = { .flags = RTRIE_LIST_REVERSE };

	while (queries--)
		twin_random_query(twin);
	CHECK_EQ(twin_list(twin, backward, 2 * PAGE, UINT_MAX), twin->model->count);
	twin_check(twin);
	twin_check_shape(twin);
}

static void take_apart(struct twin *twin)
{
	const struct model *model = twin->model;

	for (unsigned int i = rounds(30); i; i--) {
		struct str prefix = random_key(model);

		if (prefix.len > 1)
			twin_delete_prefix(twin, prefix);
	}
	check_thoroughly(twin, rounds(100));

	while (model->count)
		CHECK_OK(twin_delete(twin, stored_key(model)));
	twin_check(twin);
	twin_close(twin);
}

static void query_random_keys(enum rtrie_kind kind)
{
	struct twin twin = twin_new(kind);

	/* Most faults show in small tables; indexes come only with large ones. */
	for (unsigned int size = 2; size <= rounds(1250); size *= 5) {
		doing("%u keys", size);
		twin_fill(&twin, size);
		for (unsigned int i = rounds(150); i; i--) {
			twin_random_update(&twin);
			twin_random_query(&twin);
		}
		check_thoroughly(&twin, rounds(150));
	}
	take_apart(&twin);
}

static void random_bytes(void)
{
	query_random_keys(RTRIE_KIND_BYTES);
}

static void random_paths(void)
{
	query_random_keys(RTRIE_KIND_PATH);
}

static void random_domains(void)
{
	query_random_keys(RTRIE_KIND_DOMAIN);
}

static void random_suffixes(void)
{
	query_random_keys(RTRIE_KIND_SUFFIX);
}

/* Stores some lines of the file, and asks about all of them. */
static void query_file(const char *path, enum rtrie_kind kind)
{
	struct twin twin = twin_new(kind);
	FILE *file = fopen(path, "r");
	char line[RTRIE_KEY_MAX];

	doing("%s in a table of kind %d", path, kind);
	CHECK(file);
	for (int pass = 0; pass < 2; pass++) {
		rewind(file);
		while (fgets(line, sizeof(line), file)) {
			struct str key = { (__u8 *)line, strcspn(line, "\n") };

			if (!pass && random_below(150) < options.effort) {
				CHECK_OK(twin_insert(&twin, key, 0));
			} else if (pass && random_below(400) < options.effort) {
				twin_lookup(&twin, key);
				twin_longest(&twin, key);
			}
		}
	}
	fclose(file);
	CHECK(twin.model->count > rounds(500));
	check_thoroughly(&twin, rounds(400));
	take_apart(&twin);
}

static void english_words(void)
{
	query_file("/data/words", RTRIE_KIND_BYTES);
}

static void kernel_source_paths(void)
{
	query_file("/data/paths", RTRIE_KIND_PATH);
	query_file("/data/paths", RTRIE_KIND_BYTES);
}

static void public_suffixes(void)
{
	query_file("/data/suffixes", RTRIE_KIND_DOMAIN);
}

const struct test queries_tests[] = {
	TEST(random_bytes),
	TEST(random_paths),
	TEST(random_domains),
	TEST(random_suffixes),
	TEST(english_words),
	TEST(kernel_source_paths),
	TEST(public_suffixes),
	{}
};
