// SPDX-License-Identifier: GPL-2.0
/* What librtrie promises beyond the ioctls, through the shared library. Prints TAP. */
#include <errno.h>
#include <librtrie.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Enough for a listing to take several calls. */
#define KEYS	6000

static void equal(const char *name, long long wanted, long long got)
{
	printf("%s - %slibrary: %s\n", wanted == got ? "ok" : "not ok", getenv("tap_prefix") ?: "",
	       name);
	if (wanted != got)
		printf("#   wanted %lld, got %lld\n", wanted, got);
}

/*
 * Make a table of the keys 00000, 00001..., each with its number as its value. It is
 * private if @name is NULL.
 */
static int numbers(const char *name)
{
	static struct rtrie_item items[KEYS];
	static char keys[KEYS][8];
	int fd = rtrie_open(NULL, O_RDWR);

	for (int i = 0; i < KEYS; i++)
		items[i] = rtrie_make_item(keys[i], sprintf(keys[i], "%05d", i), i);
	if (rtrie_create(fd, name, RTRIE_KIND_BYTES, 0, 0) ||
	    rtrie_batch(fd, RTRIE_BATCH_INSERT, items, KEYS, RTRIE_BATCH_STOP) != KEYS)
		exit(1);
	return fd;
}

struct run {
	long next;
	long step;
	long seen;
};

static int follow_run(const struct rtrie_entry *entry, void *arg)
{
	struct run *run = arg;

	if (entry->value != (__u64)run->next)
		return -EILSEQ;
	run->next += run->step;
	run->seen++;
	return 0;
}

/* Returns the length of the listing, or an error unless its values count from @first. */
static long run_length(int fd, struct rtrie_range range, long first)
{
	struct run run = { first, range.flags & RTRIE_LIST_REVERSE ? -1 : 1, 0 };

	return rtrie_list(fd, &range, follow_run, &run) ?: run.seen;
}

static int stop(const struct rtrie_entry *entry, void *arg)
{
	++*(int *)arg;
	return entry->value == 2 ? 42 : 0;
}

static void test_listing(void)
{
	struct rtrie_range range = {};
	int fd = numbers(NULL), calls = 0;
	__u64 count = 0;

	equal("a listing spans calls", KEYS, run_length(fd, range, 0));
	range.flags = RTRIE_LIST_REVERSE;
	equal("so does one in reverse", KEYS, run_length(fd, range, KEYS - 1));
	range.limit = 5000;
	equal("a limit spans calls", 5000, run_length(fd, range, KEYS - 1));

	range = (struct rtrie_range){ .after = "00009", .after_len = 5, .before = "059" };
	range.before_len = 3;
	equal("both bounds hold across calls", 5890, run_length(fd, range, 10));
	range.flags = RTRIE_LIST_REVERSE;
	equal("and in reverse", 5890, run_length(fd, range, 5899));
	equal("a count agrees", 5890, rtrie_count(fd, &range, &count) ?: (long long)count);
	range.flags = RTRIE_LIST_COUNT;
	equal("an unknown range flag is refused", -EINVAL, run_length(fd, range, 0));

	equal("a visitor's result ends a listing", 42, rtrie_list(fd, NULL, stop, &calls));
	equal("and a search", 42, rtrie_match(fd, "*", 1, stop, &calls, NULL));
	equal("at once", 6, calls);
	close(fd);
}

static int swap_on_first(const struct rtrie_entry *entry, void *other)
{
	return entry->value ? 0 : rtrie_swap(*(int *)other, NULL, "numbers");
}

static void test_swap(void)
{
	int fd = numbers("numbers"), other = numbers(NULL);

	equal("a listing that meets a swap fails", -EAGAIN,
	      rtrie_list(fd, NULL, swap_on_first, &other));
	equal("so does match", -EAGAIN, rtrie_match(fd, "0*", 2, swap_on_first, &other, NULL));
	equal("so does near", -EAGAIN,
	      rtrie_near(fd, "00000", 5, 1, 0, swap_on_first, &other, NULL));
	rtrie_destroy(fd, "numbers");
	close(other);
	close(fd);
}

static void test_keys(void)
{
	int fd = rtrie_open(NULL, O_RDWR);
	char name[] = "A.Example.";
	__u64 value = 0;

	equal("create a private table", 0, rtrie_create(fd, NULL, RTRIE_KIND_DOMAIN, 0, 0));
	equal("insert", 0, rtrie_insert(fd, "example", 7, ~0ULL, 0));
	equal("create-only", -EEXIST, rtrie_insert(fd, "example", 7, 1, RTRIE_INSERT_NEW));
	equal("lookup with no place for the value", 0, rtrie_lookup(fd, "EXAMPLE", 7, NULL));
	equal("longest gives the length", 7, rtrie_longest(fd, name, 10, &value));
	equal("and all 64 bits", -1, value);
	equal("a miss", -ENOENT, rtrie_longest(fd, "anexample", 9, &value));
	equal("normalize gives the length", 9, rtrie_normalize(RTRIE_KIND_DOMAIN, name, 10));
	equal("and folds", 0, memcmp(name, "a.example", 9));

	/* Cut to 32 bits, this length would be 7. */
	equal("a huge length does not wrap", -E2BIG,
	      rtrie_lookup(fd, "example", ~(size_t)0 << 16 << 16 | 7, NULL));
	equal("an unknown near flag is refused", -EINVAL,
	      rtrie_near(fd, "a", 1, 1, 2, stop, NULL, NULL));
	close(fd);
}

static void test_cmpxchg(void)
{
	int fd = numbers(NULL);
	__u64 old = 7;

	equal("cmpxchg meets another value", -EAGAIN, rtrie_cmpxchg(fd, "00042", 5, &old, ~0ULL));
	equal("and hands it back", 42, old);
	equal("so that the next try succeeds", 0, rtrie_cmpxchg(fd, "00042", 5, &old, ~0ULL));
	equal("and stores", -1, rtrie_lookup(fd, "00042", 5, &old) ?: (long long)old);
	equal("cmpxchg adds no key", -ENOENT, rtrie_cmpxchg(fd, "0004", 4, &old, 1));
	equal("its length does not wrap", -E2BIG,
	      rtrie_cmpxchg(fd, "00042", ~(size_t)0 << 16 << 16 | 5, &old, 1));
	close(fd);
}

static void test_covering(void)
{
	struct rtrie_cover covers[2];
	int fd = numbers(NULL);

	rtrie_insert(fd, "000", 3, 9, 0);
	equal("covering counts", 2, rtrie_covering(fd, "000421", 6, covers, 2));
	equal("the shortest is first", 3, covers[0].match_len);
	equal("and the longest last", 42, covers[1].value);
	equal("none is no error", 0, rtrie_covering(fd, "00", 2, NULL, 0));
	equal("too little room is", -ENOBUFS, rtrie_covering(fd, "000421", 6, covers, 1));
	equal("a huge capacity does not wrap", 2,
	      rtrie_covering(fd, "000421", 6, covers, ~(size_t)0 << 16 << 16));
	close(fd);
}

/* Build from the keys in @list, each ended by a space and with its position as its value. */
static int build(int fd, const char *list, size_t *failed)
{
	__u64 records[64];
	size_t size = 0;

	for (__u64 value = 0; *list; value++) {
		struct rtrie_entry *entry = (struct rtrie_entry *)((char *)records + size);

		entry->value = value;
		entry->key_len = strcspn(list, " ");
		entry->size = rtrie_entry_size(entry->key_len);
		memcpy(entry->key, list, entry->key_len);
		list += entry->key_len + 1;
		size += entry->size;
	}
	return rtrie_build(fd, (struct rtrie_entry *)records, size, failed);
}

static void test_build(void)
{
	int fd = rtrie_open(NULL, O_RDWR);
	size_t failed = 0;
	__u64 value = 0;

	rtrie_create(fd, NULL, RTRIE_KIND_DOMAIN, 0, 0);
	equal("build refuses a key out of order", -EILSEQ, build(fd, "b.a a.b c.a d.c ", &failed));
	equal("and says which", 2, failed);
	equal("build refuses a repeated key", -EEXIST, build(fd, "a A. b ", &failed));
	equal("and says which, too", 1, failed);
	equal("a failed build stores nothing", -ENOENT, rtrie_lookup(fd, "a", 1, NULL));
	equal("a build of no keys", 0, rtrie_build(fd, NULL, 0, NULL));
	equal("a build of sorted keys", 0, build(fd, " eight.ab nine.a.bc d ", NULL));
	rtrie_lookup(fd, "nine.a.bc", 9, &value);
	equal("stores their values", 2, value);
	equal("build needs an empty table", -ENOTEMPTY, build(fd, "z ", NULL));
	close(fd);
}

#define HOUR	3600000000000ULL

/* Set the byte at the entry's value to the hours that it has left, rounded, or to '-'. */
static int note_hours(const struct rtrie_entry *entry, void *hours)
{
	__u64 left = rtrie_entry_timeout(entry);
	char *digit = (char *)hours + entry->value;

	*digit = left == RTRIE_FOREVER ? '-' : '0' + (left + HOUR / 2) / HOUR;
	return 0;
}

static void test_timeouts(void)
{
	struct rtrie_timed_item items[] = {
		{ rtrie_make_item("", 0, 0), 0 },
		{ rtrie_make_item("12345678", 8, 1), RTRIE_FOREVER },
		{ rtrie_make_item("b", 1, 2), 5 * HOUR },
	};
	struct rtrie_range range = { .flags = RTRIE_LIST_TIMEOUTS };
	int fd = rtrie_open(NULL, O_RDWR);
	struct rtrie_table_ext ext = {};
	char hours[6] = "";

	equal("a private table cannot learn", -EINVAL,
	      rtrie_create_ext(fd, NULL, RTRIE_KIND_BYTES, RTRIE_TABLE_LEARN, 0, 0));
	equal("create with a timeout", 0,
	      rtrie_create_ext(fd, NULL, RTRIE_KIND_BYTES, 0, 0, 2 * HOUR));
	equal("such a table is not built", -EOPNOTSUPP, build(fd, "a ", NULL));
	equal("a timed batch", 3, rtrie_batch_timed(fd, items, 3, RTRIE_BATCH_STOP));
	equal("a timed insert", 0, rtrie_insert_timed(fd, "c", 1, 3, 0, 7 * HOUR));
	equal("takes flags", -EEXIST, rtrie_insert_timed(fd, "c", 1, 3, RTRIE_INSERT_NEW, HOUR));
	equal("and refuses a timeout that is too long", -EINVAL,
	      rtrie_insert_timed(fd, "c", 1, 3, 0, RTRIE_TIMEOUT_MAX + 1));
	equal("a plain insert", 0, rtrie_insert(fd, "d", 1, 4, 0));
	equal("a listing with timeouts", 0, rtrie_list(fd, &range, note_hours, hours));
	equal("has each key's own, or the default", 0, strcmp(hours, "2-572"));
	equal("describe", 0, rtrie_describe_ext(fd, NULL, &ext));
	equal("gives the default", 2 * HOUR, ext.timeout);
	equal("and counts the deadlines", 4, ext.deadlines);
	close(fd);
}

static void test_owner(void)
{
	const struct rtrie_table_full wanted = {
		.ext.spec.name = "owned",
		.ext.spec.flags = RTRIE_TABLE_OWNED | RTRIE_TABLE_PERSIST | RTRIE_TABLE_LEARN,
		.queue_wanted = 1 << 15,
	};
	int first = rtrie_open(NULL, O_RDWR), second = rtrie_open(NULL, O_RDWR);
	struct rtrie_swap_pair pair = { .b = "owned", .fd = rtrie_open(NULL, O_RDWR) };
	struct rtrie_table_full full = {};
	__u64 before = 0, after = 0;

	equal("create with all options", 0, rtrie_create_full(first, &wanted));
	equal("an owned table cannot be claimed", -EPERM, rtrie_claim(second, "owned"));
	close(first);
	equal("until its owner has gone", 0, rtrie_claim(second, "owned"));
	equal("configure with a timeout", 0, rtrie_configure_ext(second, NULL, 0, 0, HOUR));
	equal("describe in full", 0, rtrie_describe_full(second, NULL, &full));
	equal("gives the owner, the queue and the timeout", true,
	      full.owner == getpid() && full.queue_bytes == 1 << 15 && full.ext.timeout == HOUR);

	rtrie_create(pair.fd, NULL, RTRIE_KIND_BYTES, 0, 0);
	rtrie_insert(pair.fd, "k", 1, 0, 0);
	equal("sync, and the generation", 0,
	      rtrie_sync(second) ?: rtrie_generation(second, &before));
	equal("a count of pairs is not cut short", -EINVAL,
	      rtrie_swap_many(second, &pair, ~0UL / 2 + 2));
	equal("a swap with another descriptor's table", 0,
	      rtrie_swap_many(second, &pair, 1) ?: rtrie_lookup(second, "k", 1, NULL));
	equal("raises the generation", true, !rtrie_generation(second, &after) && after > before);
	rtrie_destroy(second, "owned");
	close(pair.fd);
	close(second);
}

static void test_names(void)
{
	char long_name[RTRIE_NAME_SIZE + 1] = "";
	int fd = rtrie_open(NULL, O_RDWR), reader;
	struct rtrie_table_spec spec = {};
	__u64 id = 0;

	equal("open of an unknown table", -ENOENT, rtrie_open("absent", O_RDONLY));
	equal("an empty name is not a private table", -EINVAL,
	      rtrie_create(fd, "", RTRIE_KIND_BYTES, 0, 0));
	equal("a long name is not cut short", -EINVAL,
	      rtrie_create(fd, memset(long_name, 'n', RTRIE_NAME_SIZE), RTRIE_KIND_BYTES, 0, 0));

	rtrie_create(fd, "0first", RTRIE_KIND_PATH, 0, 0);
	reader = rtrie_open("0first", O_RDONLY);
	equal("a descriptor is closed on exec", FD_CLOEXEC, fcntl(reader, F_GETFD));
	equal("O_RDONLY cannot write", -EPERM, rtrie_flush(reader));
	equal("the first table by name", 0,
	      rtrie_next_table(fd, &spec) ?: strcmp(spec.name, "0first"));
	equal("has the id that its name gives", spec.id ?: 1,
	      rtrie_table_id(fd, "0first", &id) ?: (long long)id);
	rtrie_destroy(fd, "0first");
	equal("a destroyed name has none", -ENOENT, rtrie_table_id(fd, "0first", &id));
	close(reader);
	close(fd);
}

int main(void)
{
	test_keys();
	test_cmpxchg();
	test_covering();
	test_build();
	test_timeouts();
	test_owner();
	test_names();
	test_listing();
	test_swap();
	return 0;
}
