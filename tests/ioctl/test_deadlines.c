// SPDX-License-Identifier: GPL-2.0
/*
 * Keys that fall due, above all against a model, under every kind of update. The model
 * knows between which two times each deadline lies. See lateness() for how soon a key goes.
 */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "groups.h"
#include "keys.h"
#include "timed.h"

#define KEYS	40
#define SHORT	(300 * MSEC)
#define SPREAD	(100 * MSEC)	/* by which the module may put a deadline later */

struct fate {
	bool stored;
	__u64 value;
	__u64 earliest;		/* RTRIE_FOREVER if it stays */
	__u64 latest;
};

static struct table {
	const char *name;
	__u64 timeout;
	int fd;
	struct fate fates[KEYS];
} tables[] = { { .name = "plain" }, { .name = "timed", .timeout = SHORT } };

/* When the present step began. */
static __u64 start;
static unsigned int expired;

/* In the table's order, five under each of eight prefixes. */
static struct str key_of(unsigned int i)
{
	return format_key("/%u/%u", i / 5, i % 5);
}

/* The call has shown whether the key was there. */
static void learn(struct fate *fate, bool stored)
{
	CHECK(!stored || fate->stored);
	if (stored || !fate->stored)
		return;
	CHECK(fate->earliest <= boot_time());
	fate->stored = false;
	expired++;
}

static void note_store(struct table *t, unsigned int i, __u64 value, __u64 timeout)
{
	t->fates[i] = (struct fate){ true, value, RTRIE_FOREVER, RTRIE_FOREVER };
	timeout = timeout ?: t->timeout;
	if (timeout && timeout != RTRIE_FOREVER) {
		t->fates[i].earliest = start + timeout;
		t->fates[i].latest = boot_time() + timeout + SPREAD;
	}
}

static __u64 random_timeout(void)
{
	const __u64 timeouts[] = { 0, 0, RTRIE_FOREVER, HOUR, 1, 1 + random_below(SHORT) };

	return timeouts[random_below(ARRAY_SIZE(timeouts))];
}

static void store(struct table *t)
{
	unsigned int i = random_below(KEYS), flags = one_in(3) ? 1 + random_below(2) : 0;
	__u64 value = random_below(1000), timeout = random_timeout();
	int ret = insert_timed(t->fd, key_of(i), value, flags, timeout);

	CHECK(!ret || ret == (flags == RTRIE_INSERT_NEW ? -EEXIST : -ENOENT));
	if (flags)
		learn(&t->fates[i], (flags == RTRIE_INSERT_NEW) == !!ret);
	if (!ret)
		note_store(t, i, value, timeout);
}

static void exchange(struct table *t)
{
	unsigned int i = random_below(KEYS), wrong = random_below(2);
	struct rtrie_cmpxchg request = cmpxchg_of(key_of(i), t->fates[i].value + wrong, 7);
	int ret = dev_call(t->fd, RTRIE_IOC_CMPXCHG, &request);

	learn(&t->fates[i], ret != -ENOENT);
	CHECK(ret == -ENOENT || ret == (wrong ? -EAGAIN : 0));
	if (!ret && t->timeout)
		note_store(t, i, 7, 0);
	else if (!ret)
		t->fates[i].value = 7;
}

static void store_batch(struct table *t)
{
	struct rtrie_timed_item items[10];
	struct rtrie_batch batch = { ADDRESS(items), 10, sizeof(*items), RTRIE_BATCH_INSERT, 0 };
	unsigned int first = random_below(KEYS - 10);

	for (unsigned int i = 0; i < 10; i++) {
		items[i].item = item_of(key_of(first + i), i);
		items[i].timeout = random_timeout();
	}
	CHECK_EQ(dev_call(t->fd, RTRIE_IOC_BATCH, &batch), 10);
	for (unsigned int i = 0; i < 10; i++)
		note_store(t, first + i, i, items[i].timeout);
}

static void forget(struct table *t, unsigned int first, unsigned int count)
{
	memset(&t->fates[first], 0, count * sizeof(*t->fates));
}

static void remove_key(struct table *t)
{
	unsigned int i = random_below(KEYS);

	learn(&t->fates[i], !dev_on_key(t->fd, RTRIE_IOC_DELETE, key_of(i)));
	forget(t, i, 1);
}

static void remove_prefix(struct table *t)
{
	unsigned int prefix = random_below(KEYS / 5);

	CHECK(dev_on_key(t->fd, RTRIE_IOC_DELETE_PREFIX, format_key("/%u/", prefix)) >= 0);
	forget(t, prefix * 5, 5);
}

static void swap_tables(struct table *t)
{
	struct table first = tables[0];

	CHECK_OK(dev_swap(t->fd, tables[0].name, tables[1].name));
	memcpy(tables[0].fates, tables[1].fates, sizeof(first.fates));
	memcpy(tables[1].fates, first.fates, sizeof(first.fates));
}

static void flush(struct table *t)
{
	CHECK_OK(dev_call(t->fd, RTRIE_IOC_FLUSH, NULL));
	CHECK_EQ(describe(t->fd, "").bytes, 0);
	forget(t, 0, KEYS);
}

/* The client builds a table or inserts, as the timeouts allow. */
static void load_list(struct table *t)
{
	bool replace = one_in(2), timed = one_in(2);
	FILE *file = fopen("/tmp/keys", "w");
	char command[100];

	CHECK(file);
	for (unsigned int i = 0; i < KEYS; i += 2)
		fprintf(file, "%.*s\t9\n", (int)key_of(i).len, key_of(i).bytes);
	CHECK_OK(fclose(file));
	sprintf(command, "rtrie -t %s load %s %s /tmp/keys 2>/dev/null", t->name,
		replace ? "--replace" : "", timed ? "--timeout 1h" : "");
	CHECK_OK(system(command));
	if (replace)
		forget(t, 0, KEYS);
	for (unsigned int i = 0; i < KEYS; i += 2)
		note_store(t, i, 9, timed ? HOUR : 0);
}

/* A saved deadline is a time of day, rounded up. */
static void save_and_restore(struct table *t)
{
	char command[100];

	sprintf(command, "rtrie -t %s save >/tmp/saved", t->name);
	CHECK_OK(system(command));
	CHECK_OK(insert_timed(t->fd, key_of(random_below(KEYS)), 1, 0, RTRIE_FOREVER));
	CHECK_OK(system("rtrie restore /tmp/saved 2>/dev/null"));
	for (struct fate *fate = t->fates; fate < t->fates + KEYS; fate++)
		if (fate->earliest != RTRIE_FOREVER)
			fate->latest += boot_time() - start + 1000 * MSEC + SPREAD;
}

static void pause_a_while(struct table *t)
{
	usleep(random_below(SHORT / 1000));
}

static void check_table(struct table *t)
{
	static __u64 buf[KEYS * 4];
	struct rtrie_list list = list_of(&(struct range){ .flags = RTRIE_LIST_TIMEOUTS }, buf,
					 sizeof(buf));
	__u64 before = boot_time(), after;
	__u32 at = 0;

	CHECK_OK(dev_call(t->fd, RTRIE_IOC_LIST, &list));
	after = boot_time();
	for (unsigned int i = 0; i < KEYS; i++) {
		const struct rtrie_entry *record = (void *)buf + at;
		struct fate *fate = &t->fates[i];
		__u64 left;

		using_key(key_of(i).bytes, key_of(i).len);
		learn(fate, at < list.used &&
		      str_equal(key_of(i), (struct str){ record->key, record->key_len }));
		if (!fate->stored)
			continue;
		at += record->size;
		left = timeout_in(record);
		CHECK_EQ(record->value, fate->value);
		CHECK_EQ(left == RTRIE_FOREVER, fate->earliest == RTRIE_FOREVER);
		if (left == RTRIE_FOREVER)
			continue;
		CHECK(after + left >= fate->earliest);
		CHECK(left == 1 || before + left <= fate->latest);
		CHECK(before < fate->latest - SPREAD + lateness());
	}
	CHECK_EQ(at, list.used);
}

static const struct step {
	const char *name;
	void (*take)(struct table *t);
	unsigned int period;
} steps[] = {
	{ "save and restore", save_and_restore, 97 },
	{ "load", load_list, 61 },
	{ "flush", flush, 149 },
	{ "pause", pause_a_while, 43 },
	{ "swap", swap_tables, 23 },
	{ "prefix delete", remove_prefix, 19 },
	{ "batch", store_batch, 11 },
	{ "delete", remove_key, 7 },
	{ "cmpxchg", exchange, 5 },
	{ "store", store, 1 },
};

static void no_key_goes_early_or_late_and_none_that_stays_goes_at_all(void)
{
	for (struct table *t = tables; t < tables + 2; t++)
		t->fd = timed_table(t->name, RTRIE_KIND_PATH, t->timeout);

	for (unsigned int i = 1; i <= 200 + rounds(800); i++) {
		const struct step *step = steps;

		while (i % step->period)
			step++;
		doing("step %u, %s", i, step->name);
		start = boot_time();
		step->take(&tables[random_below(2)]);
		check_table(&tables[0]);
		check_table(&tables[1]);
	}

	doing("waiting for the last keys");
	for (struct table *t = tables; t < tables + 2; t++) {
		unsigned int distant = 0, staying = 0;
		__u64 due = start;

		for (struct fate *fate = t->fates; fate < t->fates + KEYS; fate++) {
			if (!fate->stored)
				continue;
			staying += fate->earliest == RTRIE_FOREVER;
			if (fate->earliest > start + HOUR / 2)
				distant++;
			else if (fate->latest - SPREAD > due)
				due = fate->latest - SPREAD;
		}
		await_deadlines(t->fd, distant - staying, due);
		check_table(t);
		CHECK_EQ(verified_keys(t->fd), distant);
		CHECK_EQ(describe_ext(t->fd).deadlines, distant - staying);
	}
	CHECK(expired > 10);
}

static void move_clock(int seconds)
{
	struct timespec now;

	CHECK_OK(clock_gettime(CLOCK_REALTIME, &now));
	now.tv_sec += seconds;
	CHECK_OK(clock_settime(CLOCK_REALTIME, &now));
}

static void setting_the_clock_moves_no_deadline(void)
{
	int fd = timed_table("", RTRIE_KIND_BYTES, 0);

	CHECK_OK(insert_timed(fd, KEY("long"), 0, 0, HOUR));
	/* Not all the way back: a machine with no clock has just booted in 1970. */
	for (int back = 0; back < 2; back++) {
		CHECK_OK(insert_timed(fd, KEY("short"), 0, 0, 100 * MSEC));
		move_clock(back ? -86399 : 86400);
		await_deadlines(fd, 1, boot_time() + 100 * MSEC);
		CHECK(timeout_of(fd, KEY("long")) > HOUR / 2 && timeout_of(fd, KEY("long")) < HOUR);
	}
}

static void many_keys_expire_at_once(void)
{
	int fd = timed_table("", RTRIE_KIND_BYTES, 1);

	CHECK_OK(insert_timed(fd, KEY("stays"), 0, 0, RTRIE_FOREVER));
	CHECK_OK(fill_table(fd, 1000));
	await_deadlines(fd, 0, boot_time());
	CHECK_EQ(verified_keys(fd), 1);
}

static void a_near_deadline_overtakes_a_far_one(void)
{
	int fd = timed_table("", RTRIE_KIND_BYTES, 0);

	CHECK_OK(insert_timed(fd, KEY("far"), 0, 0, HOUR));
	CHECK_OK(insert_timed(fd, KEY("renewed"), 0, 0, HOUR));
	CHECK_OK(insert_timed(fd, KEY("renewed"), 0, 0, SHORT));
	await_deadlines(fd, 1, boot_time() + SHORT);
	CHECK_EQ(timeout_of(fd, KEY("renewed")), 0);
}

const struct test deadlines_tests[] = {
	TEST(no_key_goes_early_or_late_and_none_that_stays_goes_at_all),
	TEST(setting_the_clock_moves_no_deadline),
	TEST(many_keys_expire_at_once),
	TEST(a_near_deadline_overtakes_a_far_one),
	{}
};
