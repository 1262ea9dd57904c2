// SPDX-License-Identifier: GPL-2.0
/* The ioctl that finds every key that covers a key. */
#include <linux/slab.h>

#include "dev/dev.h"

/* The answers gather here, since nothing can be copied to user space during a search. */
struct answers {
	void *key;
	unsigned int len;
	unsigned int capacity;
	unsigned int count;
	struct rtrie_cover cover[];	/* the key lies behind them */
};

static int add_answer(size_t len, u64 value, void *arg)
{
	struct answers *answers = arg;

	if (answers->count < answers->capacity) {
		unsigned int i = array_index_nospec(answers->count, answers->capacity);

		answers->cover[i] = (struct rtrie_cover){ .value = value, .match_len = len };
	}
	answers->count++;
	return 0;
}

static int find_answers(const struct rtrie *trie, void *arg)
{
	struct answers *answers = arg;

	return rtrie_covering(trie, answers->key, answers->len, add_answer, answers);
}

static int send_answers(const struct answers *answers, struct rtrie_covering *request)
{
	size_t size = flex_array_size(answers, cover, answers->count);

	request->count = answers->count;
	if (answers->count > answers->capacity)
		return -ENOBUFS;
	if (size && copy_to_user(rtrie_user_ptr(request->covers), answers->cover, size))
		return -EFAULT;
	return 0;
}

long rtrie_ioctl_covering(struct rtrie_file *file, union rtrie_arg *arg)
{
	struct rtrie_covering *request = &arg->covering;
	struct answers *answers;
	unsigned int capacity;
	int err;

	if (request->flags)
		return -EINVAL;
	if (request->key_len > RTRIE_KEY_MAX)
		return -E2BIG;
	capacity = min(request->capacity, request->key_len + 1);
	/* Even with no capacity, the masked index in add_answer() is that of the first. */
	answers = kvmalloc(struct_size(answers, cover, capacity + 1) + request->key_len, RTRIE_GFP);
	if (!answers)
		return -ENOMEM;
	answers->capacity = capacity;
	answers->count = 0;
	answers->key = &answers->cover[capacity + 1];
	answers->len = request->key_len;

	err = rtrie_copy_key(answers->key, request->key, request->key_len);
	if (!err)
		err = rtrie_dev_search(file, find_answers, answers);
	if (!err)
		err = send_answers(answers, request);
	kvfree(answers);
	return err;
}
