// SPDX-License-Identifier: GPL-2.0
/*
 * The input is a byte of options, a pattern and keys, one to a line. librtrie's
 * answer must be that of brute force. A sorted array stands in for the kernel.
 */
#include <sys/ioctl.h>

#include "fuzz.h"
#include "model.h"

static struct model model;

static void list_keys(struct rtrie_list *list)
{
	struct key after = { (__u8 *)(unsigned long)list->after, list->after_len };
	size_t i = 0;

	assert(list->flags & RTRIE_LIST_LITERAL && after.len <= RTRIE_KEY_MAX);
	while (list->flags & RTRIE_LIST_AFTER && i < model.count &&
	       model_order(model.kind, &model.keys[i], &after) <
	       !(list->flags & RTRIE_LIST_INCLUSIVE))
		i++;

	/* The kernel may stop early. With one key a call, every key has a jump to test. */
	list->count = i < model.count;
	list->more = i + 1 < model.count;
	list->used = 0;
	if (list->count) {
		struct rtrie_entry *entry = (void *)(unsigned long)list->buf;

		entry->value = i;
		entry->key_len = model.keys[i].len;
		entry->size = (sizeof(*entry) + entry->key_len + 7) & ~7;
		memcpy(entry->key, model.keys[i].bytes, entry->key_len);
		list->used = entry->size;
	}
}

/* The linker sends the library's calls of ioctl() here. */
int __wrap_ioctl(int fd, unsigned long request, void *arg);

int __wrap_ioctl(int fd, unsigned long request, void *arg)
{
	assert(fd == -1 && (request == RTRIE_IOC_DESCRIBE || request == RTRIE_IOC_LIST));
	if (request == RTRIE_IOC_DESCRIBE)
		((struct rtrie_table_spec *)arg)->kind = model.kind;
	else
		list_keys(arg);
	return 0;
}

static struct key take_line(const __u8 **data, const __u8 *end)
{
	const __u8 *stop = memchr(*data, '\n', end - *data) ?: end;
	struct key line = { (__u8 *)*data, stop - *data };

	*data = stop + (stop < end);
	if (line.len > RTRIE_KEY_MAX)
		line.len = RTRIE_KEY_MAX;
	return line;
}

int fuzz_one(const __u8 *data, size_t size)
{
	const __u8 *end = data + size;
	struct question question;
	unsigned int options;

	if (!size)
		return 0;
	options = *data++;
	model.kind = options % 4;
	question.how = options / 4 % 3;
	question.distance = options < 240 ? options / 12 % 4 : ~0U;
	question.key = take_line(&data, end);
	while (data < end) {
		struct key key = take_line(&data, end);

		model_add(&model, key.bytes, key.len);
	}
	model_sort(&model);

	assert(model_check(&model, -1, &question) >= 0);
	model_free(&model);
	return 0;
}
