// SPDX-License-Identifier: GPL-2.0
/* Cursors against brute force. */
#include "check.h"
#include "keys.h"

/* The flags of a range are the bits below this one. */
#define FLAG_SETS RTRIE_LIST_COUNT

static void check_ranges(struct fixture *f, unsigned int rounds)
{
	unsigned int listed = 0, i;

	for (i = 0; i < rounds * FLAG_SETS; i++)
		listed += check_listing(f, random_range(f, i % FLAG_SETS));
	KUNIT_EXPECT_GT(f->test, listed, 0);
}

/* Between two steps, change the key just listed, those next to it, or any. */
static void check_ranges_under_updates(struct fixture *f, unsigned int rounds)
{
	struct listing listing;
	struct entry *e;
	unsigned int i;

	for (i = 0; i < rounds * FLAG_SETS; i++) {
		listing_begin(f, &listing, random_range(f, i % FLAG_SETS));
		fixture_toggle(f, random_entry(f));
		while ((e = listing_step(f, &listing))) {
			unsigned int near = e - f->pool + random_below(f, 5) - 2;

			if (random_below(f, 2))
				continue;
			fixture_toggle(f, near < f->count ? &f->pool[near] : random_entry(f));
			fixture_store(f, random_entry(f), random_prio(f));
		}
	}
	check_all(f);
}

static void ranges_agree_with_brute_force(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 80);

	check_listing(f, random_range(f, RTRIE_LIST_REVERSE));
	fixture_fill(f, 30);
	check_ranges(f, 4);
	fixture_fill(f, 80);
	check_ranges(f, 8);
}

static void updates_between_steps(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 50);

	fixture_fill(f, 70);
	check_ranges_under_updates(f, 2);
}

/* Every prefix with every bound, over the separator and the bytes next to it. */
static void every_range_of_short_keys(struct kunit *test)
{
	static const char *const words[] = {
		"", ".", "/", "a", "..", "./", ".a", "/.", "//", "/a", "a.", "a/", "aa",
		"a/a", "a.a", "-a", "A", NULL
	};
	static const char *const keys[] = {
		"", "/", "a", "./a", ".a", "/a", "aa", "a/a", "a.a", "-a", "a/a/a", "a.a.a", NULL
	};
	const unsigned int count = ARRAY_SIZE(words) - 1;
	enum rtrie_kind kind;
	unsigned int i;

	for (kind = RTRIE_KIND_BYTES; kind <= RTRIE_KIND_SUFFIX; kind++) {
		struct fixture *f = fixture_of(test, kind, keys);

		fixture_fill(f, 100);
		for (i = 0; i < count * count * FLAG_SETS; i++) {
			struct rtrie_range range = prefix_range(str(words[i / FLAG_SETS % count]));
			const char *bound = words[i / FLAG_SETS / count];

			range.flags = i % FLAG_SETS;
			if (range.flags & RTRIE_LIST_AFTER) {
				range.after = bound;
				range.after_len = strlen(bound);
				bound = words[random_below(f, count)];
			}
			if (range.flags & RTRIE_LIST_BEFORE) {
				range.before = bound;
				range.before_len = strlen(bound);
			}
			check_listing(f, range);
		}
	}
}

/* A spine with keys on it and to both sides leaves some to come back to in either direction. */
static void deep_spine(struct kunit *test)
{
	const unsigned int depth = 74;
	enum rtrie_kind kind;
	unsigned int i;

	for (kind = RTRIE_KIND_BYTES; kind <= RTRIE_KIND_SUFFIX; kind++) {
		struct fixture *f = fixture_new(test, kind, 3 * depth);
		bool names = kind_from_right(kind);

		for (i = 0; i < 3 * depth; i++) {
			unsigned int len = 1 + i / 3;
			u8 *key = memset(must_alloc(test, len), 'm', len);

			if (len > 2)
				key[names ? len - 2 : 1] = names ? '.' : '/';
			key[names ? 0 : len - 1] = "amz"[i % 3];
			fixture_add(f, key, len);
		}
		fixture_seal(f);
		fixture_fill(f, 90);
		check_all(f);
		check_ranges(f, 1);
	}
}

/* Priorities that rise or fall with the byte make one level a list of 256. */
static void long_list_of_siblings(struct kunit *test)
{
	struct fixture *rising = fixture_new(test, RTRIE_KIND_BYTES, 256), *falling;
	u8 *bytes = must_alloc(test, 256);
	unsigned int i;

	for (i = 0; i < 256; i++) {
		bytes[i] = i;
		fixture_add(rising, &bytes[i], 1);
	}
	fixture_seal(rising);
	falling = fixture_twin(rising);
	rising->paper = NULL;
	falling->paper = NULL;
	for (i = 0; i < 256; i++) {
		fixture_store(rising, &rising->pool[i], 1 + i);
		fixture_store(falling, &falling->pool[255 - i], 1 + i);
	}
	KUNIT_EXPECT_EQ(test, stat_of(rising).sidesteps_sum, 255 * 256 / 2);
	KUNIT_EXPECT_EQ(test, stat_of(falling).sidesteps_sum, 255 * 256 / 2);
	check_ranges(rising, 1);
	check_ranges(falling, 1);
}

/* The nodes that the cursor remembers are freed, and others take their place. */
static void trie_emptied_between_steps(struct kunit *test)
{
	struct fixture *f = fixture_random(test, test->param_value, 30);
	struct listing listing;
	unsigned int i;

	for (i = 0; i < 4; i++) {
		fixture_fill(f, 100);
		listing_begin(f, &listing, (struct rtrie_range){ .flags = i & RTRIE_LIST_REVERSE });
		KUNIT_ASSERT_NOT_NULL(test, listing_step(f, &listing));
		KUNIT_ASSERT_NOT_NULL(test, listing_step(f, &listing));
		if (i < 2)
			fixture_delete_prefix(f, str(""));
		else
			fixture_destroy(f);
		fixture_fill(f, 30 * random_below(f, 2));
		while (listing_step(f, &listing))
			;
	}
}

static void names_stand_with_those_below_them(struct kunit *test)
{
	static const char *const order[] = {
		"com", "x.com", "a.x.com", "b.x.com", "a-x.com", "ax.com", "a.y.com", "xcom", NULL
	};
	struct fixture *f = fixture_of(test, RTRIE_KIND_DOMAIN, order);
	const char *const *next = order;

	fixture_fill(f, 100);
	rtrie_for_each(&f->trie, f->cursor) {
		KUNIT_ASSERT_NOT_NULL(test, *next);
		KUNIT_EXPECT_EQ(test, f->cursor->value, entry_of(f, *next++)->value);
	}
	KUNIT_EXPECT_NULL(test, *next);

	next = order + 1;
	rtrie_for_each_prefix(&f->trie, f->cursor, "X.Com.", 6)
		KUNIT_ASSERT_EQ(test, f->cursor->value, entry_of(f, *next++)->value);
	KUNIT_EXPECT_STREQ(test, *next, "a-x.com");
}

static void bad_range_visits_nothing(struct kunit *test)
{
	static const struct {
		struct rtrie_range range;
		int err;
	} bad[] = {
		{ { .flags = RTRIE_LIST_COUNT }, -EINVAL },
		{ { .flags = BIT(31) }, -EINVAL },
		{ { .after = "a", .after_len = 1 }, -EINVAL },
		{ { .before = "z", .before_len = 1, .flags = RTRIE_LIST_AFTER }, -EINVAL },
		{ { .prefix_len = RTRIE_KEY_MAX + 1 }, -E2BIG },
		{ { .after_len = RTRIE_KEY_MAX + 1, .flags = RTRIE_LIST_AFTER }, -E2BIG },
		{ { .before_len = SIZE_MAX / 2 + 1,
		    .flags = RTRIE_LIST_BEFORE | RTRIE_LIST_LITERAL }, -E2BIG },
	};
	struct fixture *f = FIXTURE_OF(test, "l", "m");
	unsigned int i;

	fixture_fill(f, 100);
	for (i = 0; i < ARRAY_SIZE(bad); i++) {
		KUNIT_ASSERT_EQ(test, rtrie_cursor_init(f->cursor, &f->trie, NULL), 0);
		KUNIT_ASSERT_TRUE(test, rtrie_cursor_next(f->cursor));
		KUNIT_EXPECT_EQ_MSG(test, rtrie_cursor_init(f->cursor, &f->trie, &bad[i].range),
				    bad[i].err, "range %u", i);
		KUNIT_EXPECT_FALSE_MSG(test, rtrie_cursor_next(f->cursor), "range %u", i);
	}
}

static struct kunit_case cursor_cases[] = {
	KUNIT_CASE_PARAM(ranges_agree_with_brute_force, flavour_gen_params),
	KUNIT_CASE(every_range_of_short_keys),
	KUNIT_CASE_PARAM(updates_between_steps, short_flavour_gen_params),
	KUNIT_CASE_PARAM(trie_emptied_between_steps, short_flavour_gen_params),
	KUNIT_CASE(deep_spine),
	KUNIT_CASE(long_list_of_siblings),
	KUNIT_CASE(names_stand_with_those_below_them),
	KUNIT_CASE(bad_range_visits_nothing),
	{}
};

static struct kunit_suite cursor_suite = {
	.name = "rtrie_cursor",
	.test_cases = cursor_cases,
};

kunit_test_suite(cursor_suite);
