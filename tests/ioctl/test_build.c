// SPDX-License-Identifier: GPL-2.0
/* RTRIE_IOC_BUILD: its records, its errors, and what readers see of it. */
#include "groups.h"
#include "inject.h"
#include "twin.h"

static void a_listing_builds_the_same_table(void)
{
	for (unsigned int i = 0; i < rounds(30); i++) {
		struct twin twin = twin_new(i % KINDS);
		struct rtrie_build request;
		__u64 bytes;

		twin_fill(&twin, i ? random_below(600) : 0);
		bytes = stat_of(twin.fd).bytes;
		request = build_of(twin.fd);
		CHECK_OK(dev_call(twin.fd, RTRIE_IOC_FLUSH, NULL));
		CHECK_OK(dev_call(twin.fd, RTRIE_IOC_BUILD, &request));
		CHECK_EQ(stat_of(twin.fd).bytes, bytes);
		CHECK_EQ(info_of(twin.fd).bytes, bytes);
		twin_check_shape(&twin);
		twin_check(&twin);
		twin_close(&twin);
	}
}

/* A request for @count numbered keys, whose records are all of one size. */
static struct rtrie_build numbered_build(unsigned int count)
{
	int fd = new_table("", RTRIE_KIND_BYTES);
	struct rtrie_build request;

	CHECK_OK(fill_table(fd, count));
	request = build_of(fd);
	close(fd);
	return request;
}

static struct rtrie_entry *record_at(const struct rtrie_build *request, unsigned int position)
{
	return (void *)(uintptr_t)request->entries +
	       position * record_size(sizeof(struct rtrie_entry), numbered_key(0).len);
}

static void expect_refusal(int fd, struct rtrie_build request, int error, __u64 position)
{
	__u64 bytes = info_of(fd).bytes;

	request.failed = ~0ULL;
	CHECK_EQ(dev_call(fd, RTRIE_IOC_BUILD, &request), -error);
	CHECK_EQ(request.failed, position);
	CHECK_EQ(info_of(fd).bytes, bytes);
	CHECK_EQ(verified_keys(fd), 0);
}

static void a_bad_record_is_named(void)
{
	static const unsigned int positions[] = { 1, 383, 384, 385, 512, 1999 };
	struct rtrie_build request = numbered_build(2000);
	int fd = new_table("", RTRIE_KIND_BYTES);

	for (size_t i = 0; i < ARRAY_SIZE(positions); i++) {
		struct rtrie_entry *record = record_at(&request, positions[i]);
		__u8 sound[32];

		memcpy(sound, record, sizeof(sound));
		memcpy(record, record_at(&request, positions[i] - 1), sizeof(sound));
		expect_refusal(fd, request, EEXIST, positions[i]);
		record->key[0]--;
		expect_refusal(fd, request, EILSEQ, positions[i]);
		for (record->size = 0; record->size <= 40; record->size += 4)
			if (record->size != sizeof(sound))
				expect_refusal(fd, request, EINVAL, positions[i]);
		record->key_len = i % 2 ? ~0U : RTRIE_KEY_MAX + 1;
		expect_refusal(fd, request, E2BIG, positions[i]);
		memcpy(record, sound, sizeof(sound));
	}
	for (int cut = 1; cut < 32; cut += 5) {
		struct rtrie_build short_one = request;

		short_one.size -= cut;
		expect_refusal(fd, short_one, EINVAL, 1999);
	}
}

static void records_at_the_edge(void)
{
	struct rtrie_build request = numbered_build(100);
	int fd = new_table("", RTRIE_KIND_BYTES);
	void *records = page_edge() - request.size;

	memcpy(records, record_at(&request, 0), request.size);
	request.entries = ADDRESS(records) + 1;
	expect_refusal(fd, request, EFAULT, 0);
	request.entries = 1ULL << 62 | ADDRESS(records);
	expect_refusal(fd, request, EFAULT, 0);
	request.entries = ADDRESS(records);
	expect_refusal(fd, (struct rtrie_build){ .entries = request.entries, .size = ~0ULL },
		       EFAULT, 0);
	CHECK_OK(dev_call(fd, RTRIE_IOC_BUILD, &request));
	CHECK_EQ(dev_call(fd, RTRIE_IOC_BUILD, &request), -ENOTEMPTY);
	CHECK_EQ(verified_keys(fd), 100);
}

static void both_caps_stop_it(void)
{
	struct rtrie_build request = numbered_build(2000);
	int fd = new_table("", RTRIE_KIND_BYTES);

	for (int cap = 0; cap < 2; cap++) {
		CHECK_OK(dev_configure(fd, "", 0, cap ? 0 : 32 * KIB));
		write_file(PARAMETER("max_bytes"), "%d", cap ? 32 * KIB : 0);
		CHECK_EQ(dev_call(fd, RTRIE_IOC_BUILD, &request), -ENOSPC);
		CHECK(request.failed > 100 && request.failed < 2000);
		CHECK_EQ(info_of(fd).bytes, 0);
	}
}

struct watch {
	int fd;
	atomic_uint counts[2];	/* of no keys, and of all */
};

static void count_keys(void *arg)
{
	struct watch *watch = arg;

	while (!watch->counts[1]) {
		__u64 count = count_of(watch->fd, KEY(""));

		CHECK(count == 0 || count == 5000);
		watch->counts[!!count]++;
	}
}

static void a_reader_sees_all_keys_or_none(void)
{
	struct rtrie_build request = numbered_build(5000);
	struct watch *watch = shared_memory(sizeof(*watch));

	for (unsigned int i = 0; i < rounds(10); i++) {
		pid_t reader;

		*watch = (struct watch){ .fd = new_table("", RTRIE_KIND_BYTES) };
		reader = spawn(count_keys, watch);
		while (!watch->counts[0] && running(reader))
			usleep(1000);
		CHECK_OK(dev_call(watch->fd, RTRIE_IOC_BUILD, &request));
		join(reader);
	}
}

const struct test build_tests[] = {
	TEST(a_listing_builds_the_same_table),
	TEST(a_bad_record_is_named),
	TEST(records_at_the_edge),
	TEST(both_caps_stop_it),
	TEST(a_reader_sees_all_keys_or_none),
	{}
};
