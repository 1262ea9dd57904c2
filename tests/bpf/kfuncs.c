// SPDX-License-Identifier: GPL-2.0
/*
 * The kfuncs, called from each type of program.
 *
 * Usage: kfuncs OLD_ID, the id that a table had before the module was reloaded.
 */
#include <librtrie.h>
#include <unistd.h>

#include "callers.h"

#define ROUNDS 20

static struct question *question;
static int fd;

static void ask(enum caller caller, __u64 id, enum name name, const void *key, size_t len)
{
	const struct answer none = { POISON, -EINPROGRESS };

	*question = (struct question){
		.pid = getpid(), .table_id = id, .name = name, .len = len,
		.lookup = none, .longest = none, .lookup_by_name = none, .longest_by_name = none,
	};
	memcpy(question->key, key, len);
	__atomic_store_n(&question->caller, caller, __ATOMIC_SEQ_CST);
	provoke(caller, fd);
}

/* Make a table with one key, and leave @fd attached to it. Returns its id. */
static __u64 make_table(const char *name, enum rtrie_kind kind, const char *key, __u64 value)
{
	__u64 id;

	must(rtrie_create(fd, name, kind, 0, 0));
	must(rtrie_table_id(fd, NULL, &id));
	must(rtrie_insert(fd, key, strlen(key), value ?: id, 0));
	return id;
}

static bool differs(const struct answer *got, int ret, __u64 value)
{
	if (got->ret == ret && got->value == value)
		return false;
	printf("# for %u bytes \"%.20s\": wanted %d and %#llx, got %d and %#llx\n", question->len,
	       question->key, ret, value, got->ret, got->value);
	return true;
}

static void test_callers(void)
{
	static char big[RTRIE_KEY_MAX + 1] = { [0 ... RTRIE_KEY_MAX] = 'x' };
	const __u64 full = make_table(names[FULL_LENGTH], RTRIE_KIND_BYTES, "ab", 5);
	const __u64 path = make_table(names[PATH], RTRIE_KIND_PATH, "/etc/pass", 1);
	const __u64 domain = make_table(names[DOMAIN], RTRIE_KIND_DOMAIN, "x.com", 2);
	const __u64 bytes = make_table(names[BYTES], RTRIE_KIND_BYTES, "ab", ~0ULL);
	/* A name that no table has goes with an id that none has. */
	const __u64 ids[NAMES] = {
		[BYTES] = bytes, [PATH] = path, [DOMAIN] = domain, [FULL_LENGTH] = full,
		[TOO_LONG] = ~0ULL, [PREFIX] = bytes + (1ULL << 32), [EMPTY] = 0,
	};
	const struct {
		enum name table;
		const char *key;
		size_t len;
		int lookup, longest;
		__u64 value;
	} cases[] = {
		{ BYTES, "ab", 2, 0, 2, ~0ULL },
		{ BYTES, "abc", 3, -ENOENT, 2, ~0ULL },
		{ BYTES, "ab\0", 3, 0, 3, 3 },
		{ BYTES, "a", 1, -ENOENT, -ENOENT, 0 },
		{ BYTES, "", 0, -ENOENT, -ENOENT, 0 },
		{ BYTES, big, RTRIE_KEY_MAX, 0, RTRIE_KEY_MAX, 4 },
		{ BYTES, big, RTRIE_KEY_MAX - 1, -ENOENT, -ENOENT, 0 },
		{ BYTES, big, RTRIE_KEY_MAX + 1, -E2BIG, -E2BIG, 0 },
		{ PATH, "/etc/pass/", 10, 0, 9, 1 },
		{ PATH, "/etc/pass/wd", 12, -ENOENT, 9, 1 },
		{ PATH, "/etc/passwd", 11, -ENOENT, -ENOENT, 0 },
		{ DOMAIN, "X.Com.", 6, 0, 5, 2 },
		{ DOMAIN, "a.x.com", 7, -ENOENT, 5, 2 },
		{ DOMAIN, "ax.com", 6, -ENOENT, -ENOENT, 0 },
		{ DOMAIN, "w.x.com", 7, -ENOENT, 5, 2 },
		{ DOMAIN, "a.W.x.com", 9, -ENOENT, 8, 6 },
		{ DOMAIN, ".w.x.com", 8, 0, 8, 6 },
		{ FULL_LENGTH, "ab", 2, 0, 2, 5 },
		{ TOO_LONG, "ab", 2, -ENODEV, -ENODEV, 0 },
		{ PREFIX, "ab", 2, -ENODEV, -ENODEV, 0 },
		{ EMPTY, "ab", 2, -ENODEV, -ENODEV, 0 },
	}, *c;

	must(rtrie_insert(fd, "ab\0", 3, 3, 0));
	must(rtrie_insert(fd, big, RTRIE_KEY_MAX, 4, 0));
	must(rtrie_attach(fd, names[DOMAIN]));
	must(rtrie_insert(fd, ".w.x.com", 8, 6, 0));

	for (enum caller caller = NOBODY + 1; caller < CALLERS; caller++) {
		bool short_keys = caller >= FROM_XDP_PACKET && caller <= FROM_STACK;
		int wrong = 0;

		for (c = cases; c < cases + ARRAY_SIZE(cases); c++) {
			__u64 exact_value = c->lookup ? 0 : c->value;

			if (short_keys && c->len > SHORT_KEY_MAX)
				continue;
			ask(caller, ids[c->table], c->table, c->key, c->len);
			wrong += differs(&question->lookup, c->lookup, exact_value);
			wrong += differs(&question->longest, c->longest, c->value);
			wrong += differs(&question->lookup_by_name, c->lookup, exact_value);
			wrong += differs(&question->longest_by_name, c->longest, c->value);
		}
		equal(0, wrong, "%s gets the right answers by id and by name", callers[caller]);
	}
}

static void test_odd_pointers(void)
{
	const __u64 id = make_table("odd", RTRIE_KIND_BYTES, "abcd", 7);

	must(rtrie_insert(fd, "", 0, 8, 0));
	ask(FROM_XDP, id, EMPTY, "zzzzzzzz", 8);
	equal(0, differs(&question->longest, 0, 8), "the empty key matches with length 0");

	memcpy(question->key, "abcd", 4);
	test_run(bpf->progs.odd_pointers, 1);
	equal(0, differs(&bpf->bss->null_key, -EINVAL, 0), "a NULL key with a length is refused");
	equal(0, differs(&bpf->bss->null_empty_key, 0, 8), "the empty key may be NULL");
	equal(4, bpf->bss->null_value.ret, "the value may be NULL");
	equal(4, bpf->bss->untested_value.ret, "the value may be a map lookup that failed");
	equal(0, differs(&bpf->bss->key_as_value, 4, 7), "the value may overwrite the key");
	equal(0, differs(&bpf->bss->null_key_by_name, -EINVAL, 0),
	      "by name too, a NULL key with a length is refused");
	equal(0, bpf->bss->nulls_by_name.ret, "by name too, the empty key and value may be NULL");
}

/* Whether both covering kfuncs give @ret for @key in @size bytes, and write @wanted there. */
static bool covers_are(const char *key, size_t size, int ret, const struct rtrie_cover *wanted)
{
	typeof(bpf->bss) bss = bpf->bss;
	char bytes[sizeof(bss->covers)];

	memcpy(memset(bytes, 0x5a, sizeof(bytes)), wanted, size);
	memset(bss->covers, 0x5a, sizeof(bytes));
	memset(bss->covers_by_name, 0x5a, sizeof(bytes));
	question->len = strlen(key);
	memcpy(question->key, key, question->len);
	bss->covers_size = size;
	test_run(bpf->progs.ask_for_covers, 1);
	return bss->covered == ret && !memcmp(bss->covers, bytes, sizeof(bytes)) &&
	       bss->covered_by_name == ret && !memcmp(bss->covers_by_name, bytes, sizeof(bytes));
}

static void test_covering_and_generation(void)
{
	const struct rtrie_cover two[COVERS_MAX] = { { 1, 4, 0 }, { 2, 8, 0 } };
	const struct rtrie_cover none[COVERS_MAX] = {};
	const size_t size = sizeof(*two);
	__u64 generation;

	question->table_id = make_table("rights", RTRIE_KIND_PATH, "/srv", 1);
	must(rtrie_insert(fd, "/srv/www", 8, 2, 0));
	must(rtrie_insert(fd, "/srv/w", 6, 4, 0));
	equal(true, covers_are("/srv/www/a", 4 * size, 2, two),
	      "every covering rule comes, shortest first, and the rest of the room is zeroed");
	equal(true, covers_are("/srv/www/a", 2 * size, 2, two), "they may just fit");
	equal(true, covers_are("/srv/www/a", 2 * size - 1, -ENOBUFS, none), "or give ENOBUFS");
	equal(true, covers_are("/usr", size, 0, none), "there may be none");
	equal(-EINVAL, bpf->bss->covered_in_null, "NULL for their room is refused");

	must(rtrie_generation(fd, &generation));
	equal(generation, bpf->bss->generation, "a program reads the device's generation by id");
	equal(generation, bpf->bss->generation_by_name, "and by name");
	must(rtrie_destroy(fd, "rights"));
	equal(true, covers_are("/srv", size, -ENODEV, none), "without the table nothing covers");
	equal(0, bpf->bss->generation | bpf->bss->generation_by_name, "and the generation is 0");
}

static int lookup(__u64 id)
{
	ask(FROM_XDP, id, EMPTY, "k", 1);
	return question->lookup.ret;
}

static void test_ids(__u64 old_id)
{
	__u64 again, id = make_table("reloaded", RTRIE_KIND_BYTES, "k", 0);
	int holder = must(rtrie_open("reloaded", O_RDONLY));

	equal(0, lookup(id), "a table answers to its id");
	equal(-ENODEV, lookup(old_id), "an id from before the module was reloaded gives ENODEV");

	must(rtrie_destroy(fd, "reloaded"));
	must(rtrie_lookup(holder, "k", 1, NULL));
	equal(-ENODEV, lookup(id), "a destroyed table gives ENODEV, though a descriptor holds it");
	close(holder);

	again = make_table("reloaded", RTRIE_KIND_BYTES, "k", 0);
	equal(-ENODEV, lookup(id), "an id does not pass to a new table of the same name");
	equal(0, lookup(again), "that table answers to its own id");

	equal(0, make_table(NULL, RTRIE_KIND_BYTES, "k", 1), "a private table's id is 0");
	equal(-ENODEV, lookup(0), "0 names no table");
	equal(-ENODEV, lookup(again + 1), "nor does the id after the last one given");
}

/* Whether a lookup of "k" in the table called "brief" gives anything else. */
static bool brief_differs(int ret, __u64 value)
{
	ask(FROM_XDP, 0, BRIEF, "k", 1);
	return differs(&question->lookup_by_name, ret, value);
}

static void test_names(void)
{
	int holder;

	equal(0, brief_differs(-ENODEV, 0), "a program may be loaded before its table is made");
	make_table("brief", RTRIE_KIND_BYTES, "k", 1);
	equal(0, brief_differs(0, 1), "it then finds the table by name");

	holder = must(rtrie_open("brief", O_RDONLY));
	must(rtrie_destroy(fd, "brief"));
	equal(0, brief_differs(-ENODEV, 0), "a name is gone while a descriptor holds its table");
	make_table("brief", RTRIE_KIND_DOMAIN, "K", 2);
	equal(0, brief_differs(0, 2), "a name passes to a new table, of any kind");
	close(holder);
	must(rtrie_destroy(fd, "brief"));
}

/* Start a process that runs @counter, which looks up "k", over and over. */
static pid_t start_reader(const struct bpf_program *counter, __u64 id)
{
	pid_t pid;

	question->table_id = id;
	bpf->bss->tally = (struct tally){};
	pid = must(fork());
	while (!pid)
		test_run(counter, 1000);
	return pid;
}

/* Wait for the reader to add to @counter, unless it goes wrong first. */
static void await(const __u64 *counter, const __u64 *wrong)
{
	__u64 start = __atomic_load_n(counter, __ATOMIC_RELAXED);

	while (__atomic_load_n(counter, __ATOMIC_RELAXED) == start && !*wrong)
		usleep(200);
}

static void test_swap_race(const struct bpf_program *counter, const char *how)
{
	const struct tally *tally = &bpf->bss->tally;
	pid_t reader = start_reader(counter, make_table("brief", RTRIE_KIND_BYTES, "k", 0));

	make_table("other", RTRIE_KIND_BYTES, "k", 0);
	for (int i = 0; i < 2 * ROUNDS; i++) {
		must(rtrie_swap(fd, "brief", "other"));
		await(i % 2 ? &tally->own : &tally->foreign, &tally->missed);
	}
	end_process(reader);
	equal(0, tally->missed + tally->gone, "%s, a program sees each swap, and no gap", how);
	must(rtrie_destroy(fd, "brief"));
	must(rtrie_destroy(fd, "other"));
}

static void test_destroy_race(void)
{
	const struct tally *tally = &bpf->bss->tally;
	__u64 id = make_table("brief", RTRIE_KIND_BYTES, "k", 0);
	pid_t reader = start_reader(bpf->progs.count_by_id, id);

	for (int i = 0; i < ROUNDS; i++) {
		await(&tally->own, &tally->foreign);
		must(rtrie_destroy(fd, "brief"));
		id = make_table("brief", RTRIE_KIND_BYTES, "k", 0);
		await(&tally->gone, &tally->foreign);
		question->table_id = id;
	}
	end_process(reader);
	equal(0, tally->foreign + tally->missed,
	      "while tables come and go, a program gets its own table's data or ENODEV");
	must(rtrie_destroy(fd, "brief"));
}

/* Every table that is called "brief" here gives "k" the same value, once it has the key. */
static void test_name_race(void)
{
	const struct tally *tally = &bpf->bss->tally;
	const __u64 value = 77;
	pid_t reader = start_reader(bpf->progs.count_by_name, value);

	for (int i = 0; i < ROUNDS; i++) {
		await(&tally->gone, &tally->foreign);
		must(rtrie_create(fd, "brief", RTRIE_KIND_BYTES, 0, 0));
		await(&tally->missed, &tally->foreign);
		must(rtrie_insert(fd, "k", 1, value, 0));
		await(&tally->own, &tally->foreign);
		must(rtrie_destroy(fd, "brief"));
		make_table(NULL, RTRIE_KIND_BYTES, "k", value + 1);
	}
	end_process(reader);
	equal(0, tally->foreign, "a program follows a name while its tables come and go");
}

int main(int argc, char **argv)
{
	if (argc != 2)
		errx(2, "usage: kfuncs OLD_ID");
	load_callers();
	question = &bpf->bss->question;
	fd = must(rtrie_open(NULL, O_RDWR));

	test_ids(strtoull(argv[1], NULL, 10));
	test_names();
	test_odd_pointers();
	test_covering_and_generation();
	test_swap_race(bpf->progs.count_by_id, "by id");
	test_swap_race(bpf->progs.count_by_name, "by name");
	test_destroy_race();
	test_name_race();
	attach_callers();
	test_callers();
	unload_callers();
	return 0;
}
