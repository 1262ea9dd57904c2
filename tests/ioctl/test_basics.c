// SPDX-License-Identifier: GPL-2.0
/* Known answers, written out, so that the model is not the only judge. */
#include <stdio.h>

#include "groups.h"
#include "twin.h"

static struct str text_key(const char *text)
{
	return (struct str){ (const __u8 *)text, strlen(text) };
}

/* A table of the space-separated @keys, whose values count from 1. */
static int table_of(enum rtrie_kind kind, const char *keys)
{
	int fd = new_table("", kind);

	for (__u64 value = 1; *keys; value++) {
		struct str key = { (const __u8 *)keys, strcspn(keys, " ") };

		CHECK_OK(dev_insert(fd, key, value));
		keys += key.len + (keys[key.len] == ' ');
	}
	return fd;
}

/* @want has a space after each key. */
static void expect_range(int fd, struct range range, const char *want)
{
	static __u64 buf[KIB];
	struct rtrie_list list = list_of(&range, buf, sizeof(buf));
	const struct rtrie_entry *record;
	char got[200] = "";

	CHECK_OK(dev_call(fd, RTRIE_IOC_LIST, &list));
	for (__u32 at = 0; at < list.used; at += record->size) {
		record = (void *)buf + at;
		snprintf(got + strlen(got), sizeof(got) - strlen(got), "%.*s ",
			 (int)record->key_len, record->key);
	}
	doing("expecting \"%s\", got \"%s\"", want, got);
	CHECK(!strcmp(got, want));
}

static void expect_list(int fd, const char *prefix, const char *want)
{
	expect_range(fd, (struct range){ .prefix = text_key(prefix) }, want);
}

/* The length of the rule that covers @key, or a negative errno. */
static int match_len(int fd, const char *key)
{
	struct rtrie_item item = item_of(text_key(key), 0);

	return dev_call(fd, RTRIE_IOC_LONGEST, &item) ?: (int)item.match_len;
}

static void open_and_one_ioctl_is_a_whole_program(void)
{
	struct rtrie_table_spec spec;

	CHECK_OK(dev_insert(dev_open(O_RDWR), KEY("key"), ~0ULL));
	CHECK_EQ(value_of(dev_open(O_RDONLY), KEY("key")), ~0ULL);

	spec = describe(dev_open(O_RDONLY), "");
	CHECK(!strcmp(spec.name, RTRIE_DEFAULT_TABLE));
	CHECK_EQ(spec.kind, RTRIE_KIND_BYTES);
	CHECK_EQ(spec.flags, 0);
	CHECK_EQ(spec.keys, 1);
}

static void info_gives_version_limits_and_use(void)
{
	int fd = table_of(RTRIE_KIND_BYTES, "a b"), other = table_of(RTRIE_KIND_PATH, "/c");
	struct rtrie_info info = info_of(fd);

	CHECK_EQ(info.version, RTRIE_ABI_VERSION);
	CHECK_EQ(info.key_max, RTRIE_KEY_MAX);
	CHECK_EQ(info.features & ~RTRIE_FEATURE_KFUNCS, 0);
	CHECK_EQ(info.max_bytes, read_number(PARAMETER("max_bytes"), ""));
	CHECK_EQ(info.table_max_bytes, read_number(PARAMETER("table_max_bytes"), ""));
	CHECK_EQ(info.bytes, stat_of(fd).bytes + stat_of(other).bytes);
}

static void a_key_and_its_extension_in_both_orders(void)
{
	int up = table_of(RTRIE_KIND_BYTES, "go got"), down = table_of(RTRIE_KIND_BYTES, "got go");

	CHECK_EQ(value_of(up, KEY("go")), 1);
	CHECK_EQ(value_of(up, KEY("got")), 2);
	CHECK_EQ(value_of(down, KEY("got")), 1);
	CHECK_EQ(value_of(down, KEY("go")), 2);
}

static void deleting_a_near_miss_removes_nothing(void)
{
	int fd = table_of(RTRIE_KIND_BYTES, "ab");

	CHECK_EQ(dev_on_key(fd, RTRIE_IOC_DELETE, KEY("ax")), -ENOENT);
	CHECK_EQ(dev_on_key(fd, RTRIE_IOC_DELETE, KEY("a")), -ENOENT);
	CHECK_EQ(value_of(fd, KEY("ab")), 1);
}

static void a_prefix_may_end_inside_a_run(void)
{
	int fd = table_of(RTRIE_KIND_BYTES, "abcdx abcdy");

	expect_list(fd, "ab", "abcdx abcdy ");
	expect_list(fd, "abx", "");
}

static void runs_merge_on_delete(void)
{
	int fd = table_of(RTRIE_KIND_BYTES, "ab abcd");

	CHECK_EQ(stat_of(fd).nodes, 2);
	CHECK_OK(dev_on_key(fd, RTRIE_IOC_DELETE, KEY("ab")));
	CHECK_EQ(stat_of(fd).nodes, 1);
	CHECK_OK(dev_on_key(fd, RTRIE_IOC_DELETE, KEY("abcd")));
	CHECK_EQ(stat_of(fd).nodes, 0);
	CHECK_EQ(stat_of(fd).bytes, 0);
}

static void the_empty_key_is_like_any_other(void)
{
	for (int kind = 0; kind < KINDS; kind++) {
		struct str no_address = { (const __u8 *)1, 0 };
		int fd = table_of(kind, "a");

		CHECK_EQ(dev_on_key(fd, RTRIE_IOC_LOOKUP, KEY("")), -ENOENT);
		CHECK_OK(dev_insert(fd, KEY(""), 7));
		CHECK_EQ(value_of(fd, KEY("")), 7);
		CHECK_EQ(match_len(fd, "other"), 0);
		expect_list(fd, "", " a ");
		CHECK_OK(dev_on_key(fd, RTRIE_IOC_DELETE, KEY("")));
		expect_list(fd, "", "a ");
		CHECK_OK(dev_insert(fd, no_address, 8));
		CHECK_EQ(value_of(fd, KEY("")), 8);
	}
}

static void bytes_are_unsigned_and_nul_is_a_byte(void)
{
	int fd = table_of(RTRIE_KIND_BYTES, "\x80 \x7f");

	expect_list(fd, "", "\x7f \x80 ");
	CHECK_OK(dev_insert(fd, KEY("\x7f\0"), 3));
	CHECK_EQ(value_of(fd, KEY("\x7f")), 2);
	CHECK_EQ(value_of(fd, KEY("\x7f\0")), 3);
}

static void create_only_and_replace_only(void)
{
	struct twin twin = twin_new(RTRIE_KIND_BYTES);

	CHECK_OK(twin_insert(&twin, KEY("a"), RTRIE_INSERT_NEW));
	CHECK_EQ(twin_insert(&twin, KEY("a"), RTRIE_INSERT_NEW), -EEXIST);
	CHECK_EQ(twin_insert(&twin, KEY("b"), RTRIE_INSERT_EXISTING), -ENOENT);
	twin_check(&twin);
	CHECK_OK(twin_insert(&twin, KEY("a"), RTRIE_INSERT_EXISTING));
	twin_check(&twin);
}

static void a_listing_resumes_from_a_deleted_key(void)
{
	struct range first = { .prefix = KEY("d/"), .limit = 1 }, next = first;
	int fd = table_of(RTRIE_KIND_BYTES, "d/0 d/1");

	expect_range(fd, first, "d/0 ");
	CHECK_OK(dev_on_key(fd, RTRIE_IOC_DELETE, KEY("d/0")));
	next.flags = RTRIE_LIST_AFTER;
	next.after = KEY("d/0");
	expect_range(fd, next, "d/1 ");
	CHECK_OK(dev_on_key(fd, RTRIE_IOC_DELETE, KEY("d/1")));
	next.after = KEY("d/1");
	expect_range(fd, next, "");
}

static void a_deleted_prefix_leaves_nothing(void)
{
	int fd = table_of(RTRIE_KIND_BYTES, "p1");

	CHECK_EQ(dev_on_key(fd, RTRIE_IOC_DELETE_PREFIX, KEY("p")), 1);
	expect_list(fd, "p", "");
	CHECK_EQ(count_of(fd, KEY("p")), 0);
	CHECK_EQ(stat_of(fd).keys, 0);
	CHECK_EQ(dev_on_key(fd, RTRIE_IOC_DELETE_PREFIX, KEY("p")), 0);
}

static void paths_match_by_whole_components(void)
{
	int fd = table_of(RTRIE_KIND_PATH, "/etc// /etc/pass /etc-old /etc/a/../b");

	CHECK_EQ(value_of(fd, KEY("/etc/")), 1);
	CHECK_EQ(dev_on_key(fd, RTRIE_IOC_LOOKUP, KEY("/etc/b")), -ENOENT);
	CHECK_EQ(match_len(fd, "/etc/passwd"), 4);
	CHECK_EQ(match_len(fd, "/etc/pass/word"), 9);
	CHECK_EQ(match_len(fd, "/etcetera"), -ENOENT);
	CHECK_OK(dev_insert(fd, KEY("///"), 5));
	CHECK_EQ(match_len(fd, "/etcetera"), 1);
	CHECK_EQ(match_len(fd, "etc"), -ENOENT);

	expect_list(fd, "/etc/", "/etc /etc/a/../b /etc/pass ");
	CHECK_EQ(dev_on_key(fd, RTRIE_IOC_DELETE_PREFIX, KEY("/etc")), 3);
	expect_list(fd, "/", "/ /etc-old ");
}

static void domains_match_by_whole_labels(void)
{
	int fd = table_of(RTRIE_KIND_DOMAIN, "X.Com. a-x.com b.x.com x.net");

	CHECK_EQ(value_of(fd, KEY("x.COM")), 1);
	CHECK_EQ(match_len(fd, "A.x.com."), 5);
	CHECK_EQ(match_len(fd, "ab.x.com"), 5);
	CHECK_EQ(match_len(fd, "ax.com"), -ENOENT);
	CHECK_EQ(dev_insert(fd, KEY("x.org.."), 0), -EINVAL);

	expect_list(fd, "", "x.com b.x.com a-x.com x.net ");
	expect_list(fd, "X.com.", "x.com b.x.com ");
	CHECK_EQ(dev_on_key(fd, RTRIE_IOC_DELETE_PREFIX, KEY("x.com")), 2);
	expect_list(fd, "", "a-x.com x.net ");
}

static void bounds_need_not_be_stored(void)
{
	struct range range = { .after = KEY("b"), .before = KEY("e") };
	int fd = table_of(RTRIE_KIND_BYTES, "a b c d f");

	range.flags = RTRIE_LIST_AFTER | RTRIE_LIST_BEFORE;
	expect_range(fd, range, "c d ");
	range.flags |= RTRIE_LIST_INCLUSIVE | RTRIE_LIST_REVERSE;
	expect_range(fd, range, "d c b ");
}

static void the_longest_key_fits_and_no_longer_one(void)
{
	for (int kind = 0; kind < KINDS; kind++) {
		struct twin twin = twin_new(kind);
		struct range all = {};

		CHECK_OK(twin_insert(&twin, repeat_key('a', RTRIE_KEY_MAX), 0));
		CHECK_OK(twin_lookup(&twin, repeat_key('a', RTRIE_KEY_MAX)));
		CHECK_EQ(twin_insert(&twin, repeat_key('/', RTRIE_KEY_MAX + 1), 0), -E2BIG);
		CHECK_EQ(twin_list(&twin, all, RTRIE_KEY_MAX + 15, 1), -ENOBUFS);
		CHECK_EQ(twin_list(&twin, all, RTRIE_KEY_MAX + 16, 1), 1);
	}
}

static void a_batch_reports_each_item_and_may_stop(void)
{
	static const int results[] = { 0, -EEXIST, -E2BIG, -EFAULT, -EINVAL, 0 };
	struct rtrie_item items[ARRAY_SIZE(results)];
	int fd = new_table("", RTRIE_KIND_BYTES);

	for (size_t i = 0; i < ARRAY_SIZE(items); i++)
		items[i] = item_of(i < 2 ? KEY("a") : KEY("b"), i);
	items[1].flags = RTRIE_INSERT_NEW;
	items[2].key_len = RTRIE_KEY_MAX + 1;
	items[3].key = 0;
	items[4].flags = 1U << 31;

	CHECK_EQ(dev_batch(fd, RTRIE_BATCH_INSERT, RTRIE_BATCH_STOP, items, ARRAY_SIZE(items)), 2);
	expect_list(fd, "", "a ");
	CHECK_EQ(dev_batch(fd, RTRIE_BATCH_INSERT, 0, items, ARRAY_SIZE(items)), ARRAY_SIZE(items));
	for (size_t i = 0; i < ARRAY_SIZE(items); i++)
		CHECK_EQ(items[i].result, results[i]);
	CHECK_EQ(value_of(fd, KEY("b")), 5);

	/* Insert flags mean nothing to the other operations. */
	for (__u32 op = RTRIE_BATCH_LONGEST; op >= RTRIE_BATCH_DELETE; op--) {
		CHECK_EQ(dev_batch(fd, op, 0, items, ARRAY_SIZE(items)), ARRAY_SIZE(items));
		for (size_t i = 0; i < ARRAY_SIZE(items); i++)
			CHECK_EQ(items[i].result, i == 1 ? -EINVAL : results[i]);
	}
	expect_list(fd, "", "");
}

static void the_head_holds_the_empty_key_and_is_no_node(void)
{
	struct twin twin = twin_new(RTRIE_KIND_BYTES);

	twin_check_shape(&twin);
	CHECK_OK(twin_insert(&twin, KEY(""), 0));
	CHECK_EQ(stat_of(twin.fd).nodes, 0);
	twin_check_shape(&twin);
}

static void covering_leaves_out_a_part_of_a_component(void)
{
	struct twin twin = twin_new(RTRIE_KIND_PATH);

	CHECK_OK(twin_insert(&twin, KEY("/home"), 0));
	CHECK_OK(twin_insert(&twin, KEY("/home/an"), 0));
	CHECK_OK(twin_insert(&twin, KEY("/home/ann"), 0));
	CHECK_EQ(twin_covering(&twin, KEY("/home/ann/notes"), 2), 2);
	CHECK_EQ(twin_covering(&twin, KEY("/home/ann/notes"), 1), -ENOBUFS);
	CHECK_EQ(twin_covering(&twin, KEY("/hom"), 0), 0);
}

#define COUNTERS	3
#define COUNT_TO	6000
#define CLASHES		100

/* In memory that the counters share. They go on until they have often met. */
static struct {
	atomic_uint counted;
	atomic_uint clashes;
} *tally;

static void count_up(void *fd)
{
	struct rtrie_cmpxchg request = cmpxchg_of(KEY("n"), 0, 0);

	while (tally->counted < COUNT_TO || tally->clashes < CLASHES) {
		int ret;

		request.value = request.old + 1;
		ret = dev_call(*(int *)fd, RTRIE_IOC_CMPXCHG, &request);
		if (ret == -EAGAIN) {
			tally->clashes++;
			continue;
		}
		CHECK_OK(ret);
		request.old = request.value;
		tally->counted++;
	}
}

static void counting_by_cmpxchg_loses_nothing(void)
{
	int fd = new_table("", RTRIE_KIND_BYTES);
	pid_t children[COUNTERS];

	tally = shared_memory(sizeof(*tally));
	CHECK_OK(dev_insert(fd, KEY("n"), 0));
	for (int i = 0; i < COUNTERS; i++)
		children[i] = spawn(count_up, &fd);
	for (int i = 0; i < COUNTERS; i++)
		join(children[i]);
	CHECK_EQ(value_of(fd, KEY("n")), tally->counted);
}

const struct test basics_tests[] = {
	TEST(open_and_one_ioctl_is_a_whole_program),
	TEST(info_gives_version_limits_and_use),
	TEST(a_key_and_its_extension_in_both_orders),
	TEST(deleting_a_near_miss_removes_nothing),
	TEST(a_prefix_may_end_inside_a_run),
	TEST(runs_merge_on_delete),
	TEST(the_empty_key_is_like_any_other),
	TEST(bytes_are_unsigned_and_nul_is_a_byte),
	TEST(create_only_and_replace_only),
	TEST(a_listing_resumes_from_a_deleted_key),
	TEST(a_deleted_prefix_leaves_nothing),
	TEST(paths_match_by_whole_components),
	TEST(domains_match_by_whole_labels),
	TEST(bounds_need_not_be_stored),
	TEST(the_longest_key_fits_and_no_longer_one),
	TEST(a_batch_reports_each_item_and_may_stop),
	TEST(the_head_holds_the_empty_key_and_is_no_node),
	TEST(covering_leaves_out_a_part_of_a_component),
	TEST(counting_by_cmpxchg_loses_nothing),
	{}
};
