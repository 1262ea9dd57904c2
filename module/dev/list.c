// SPDX-License-Identifier: GPL-2.0
/*
 * The ioctls that walk a table: list, stat, verify and shape. None holds a lock
 * while it copies to user space, so a slow buffer holds up no writer.
 */
#include <linux/err.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "dev/dev.h"
#include "table/expiry.h"
#include "trie/inspect.h"

/* Steps of the cursor between two checks of the caller's right, and two yields. */
#define STEPS	256

/* Entries gather in a chunk, which goes out only if no swap has come between. */
struct listing {
	const struct rtrie_file *file;
	struct rtrie_list *list;
	struct rtrie_cursor cur;
	struct rtrie_range range;
	unsigned int fill;	/* bytes in the chunk */
	u64 pending;		/* entries counted since the last chunk went out */
	u8 chunk[3 * RTRIE_KEY_MAX] __aligned(8);
	u8 keys[];		/* the prefix and the bounds */
};

static unsigned int entry_size(const struct listing *l)
{
	return rtrie_entry_size(l->cur.len) +
	       (l->list->flags & RTRIE_LIST_TIMEOUTS ? sizeof(u64) : 0);
}

/* Take the cursor's entry, or set list->more if it is one too many. */
static int add_entry(struct listing *l, struct rtrie_list *list)
{
	struct rtrie_entry *entry = (struct rtrie_entry *)(l->chunk + l->fill);
	bool counting = list->flags & RTRIE_LIST_COUNT, timed = list->flags & RTRIE_LIST_TIMEOUTS;
	unsigned int size = entry_size(l);
	u64 timeout;

	if (timed) {
		int err = rtrie_expiry_read(rtrie_table_of(l->cur.trie), l->cur.key, l->cur.len,
					    &l->cur.value, &timeout);

		if (err)
			return err == -ENOENT ? 0 : err;
	}
	if ((list->limit && list->count + l->pending == list->limit) ||
	    (!counting && size > list->buf_size - list->used - l->fill)) {
		list->more = 1;
		return 0;
	}
	l->pending++;
	if (counting)
		return 0;
	l->fill += size;
	memset((void *)entry + rtrie_entry_size(l->cur.len) - 8, 0, 8);
	if (timed)
		memcpy(l->chunk + l->fill - sizeof(timeout), &timeout, sizeof(timeout));
	entry->value = l->cur.value;
	entry->key_len = l->cur.len;
	entry->size = size;
	memcpy(entry->key, l->cur.key, l->cur.len);
	return 0;
}

/* Fill the chunk while the longest entry would fit. Returns 1 if the listing goes on. */
static int gather(const struct rtrie *trie, void *arg)
{
	struct listing *l = arg;
	unsigned int steps;

	l->fill = 0;
	l->pending = 0;
	for (steps = 0; steps < STEPS && l->fill <= RTRIE_KEY_MAX; steps++) {
		int err;

		if (!rtrie_cursor_step(&l->cur))
			return 0;
		err = l->cur.live ? add_entry(l, l->list) : 0;
		if (err || l->list->more)
			return err;
	}
	return 1;
}

/* List from the start. Returns -EAGAIN on meeting a swap. */
static int list_once(struct listing *l, const struct rtrie *trie, struct rtrie_list *list)
{
	int ret;

	list->used = 0;
	list->count = 0;
	list->more = 0;
	list->epoch = rtrie_epoch_begin(rtrie_table_of(trie));
	ret = rtrie_cursor_init(&l->cur, trie, &l->range);
	if (ret)
		return ret;
	do {
		if (rtrie_resched_killable())
			return -EINTR;
		ret = rtrie_dev_read(l->file, trie, gather, l);
		if (ret < 0)
			return ret;
		if (rtrie_epoch_changed(rtrie_table_of(trie), list->epoch))
			return -EAGAIN;
		if (l->fill &&
		    copy_to_user(rtrie_user_ptr(list->buf + list->used), l->chunk, l->fill))
			return -EFAULT;
		list->used += l->fill;
		list->count += l->pending;
	} while (ret);
	return 0;
}

static int list_entries(struct listing *l, const struct rtrie *trie, struct rtrie_list *list)
{
	int err;

	while ((err = list_once(l, trie, list)) == -EAGAIN && !(list->flags & RTRIE_LIST_COUNT)) {
		if (list->count) {
			list->more = 1;
			return 0;
		}
	}
	if (!err && list->more && !list->count) {
		list->used = entry_size(l);
		return -ENOBUFS;
	}
	return err;
}

static int copy_range(struct listing *l, const struct rtrie_list *list)
{
	u8 *prefix = l->keys, *after = prefix + list->prefix_len, *before = after + list->after_len;

	l->range = (struct rtrie_range){
		.prefix = prefix,
		.after = after,
		.before = before,
		.prefix_len = list->prefix_len,
		.after_len = list->after_len,
		.before_len = list->before_len,
		.flags = list->flags & ~(RTRIE_LIST_COUNT | RTRIE_LIST_TIMEOUTS),
	};
	/* The caller has checked the lengths, so only a fault is left to fail. */
	if (rtrie_copy_key(prefix, list->prefix, list->prefix_len) ||
	    rtrie_copy_key(after, list->after, list->after_len) ||
	    rtrie_copy_key(before, list->before, list->before_len))
		return -EFAULT;
	return 0;
}

long rtrie_ioctl_list(struct rtrie_file *file, union rtrie_arg *arg)
{
	struct rtrie_list *list = &arg->list;
	struct listing *l;
	struct rtrie *trie;
	int err = -ENOMEM;

	if (list->reserved)
		return -EINVAL;
	if (max3(list->prefix_len, list->after_len, list->before_len) > RTRIE_KEY_MAX)
		return -E2BIG;
	trie = rtrie_dev_get(file, "", RTRIE_ACCESS_READ);
	if (IS_ERR(trie))
		return PTR_ERR(trie);

	l = kvmalloc(struct_size(l, keys, list->prefix_len + list->after_len + list->before_len),
		     RTRIE_GFP);
	if (l) {
		l->file = file;
		l->list = list;
		err = copy_range(l, list);
		if (!err)
			err = list_entries(l, trie, list);
		kvfree(l);
	}
	rtrie_table_put_sync(trie);
	return err;
}

static int measure(const struct rtrie *trie, void *arg)
{
	struct rtrie_stat *stat = arg;
	int err = rtrie_stat(trie, stat);

	if (!err)
		stat->bytes += READ_ONCE(rtrie_table_of(trie)->deadline_bytes);
	return err;
}

long rtrie_ioctl_stat(struct rtrie_file *file, union rtrie_arg *arg)
{
	struct rtrie *trie = rtrie_dev_get(file, "", RTRIE_ACCESS_READ);
	int err;

	if (IS_ERR(trie))
		return PTR_ERR(trie);
	err = rtrie_dev_read(file, trie, measure, &arg->stat);
	rtrie_table_put_sync(trie);
	return err;
}

long rtrie_ioctl_verify(struct rtrie_file *file, union rtrie_arg *arg)
{
	struct rtrie *trie = rtrie_dev_get(file, "", RTRIE_ACCESS_LOCK);
	int err;

	if (IS_ERR(trie))
		return PTR_ERR(trie);
	err = rtrie_verify(trie, &arg->verify);
	rtrie_table_put_sync(trie);
	return err;
}

/* Take the snapshot in memory that suits the table, not the caller's buffer. */
static int copy_shape(struct rtrie *trie, struct rtrie_shape *shape)
{
	size_t room = min_t(u32, shape->buf_size, RTRIE_SHAPE_MAX);
	int err = rtrie_shape(trie, NULL, 0, &shape->used);
	void *buf = NULL;

	while (err == -ENOBUFS && shape->used <= room) {
		/* Twice the size, so that a growing table does not outrun us. */
		size_t size = min_t(u64, 2 * shape->used, room);

		kvfree(buf);
		buf = kvmalloc(size, RTRIE_GFP);
		err = buf ? rtrie_shape(trie, buf, size, &shape->used) : -ENOMEM;
	}
	if (!err && shape->used && copy_to_user(rtrie_user_ptr(shape->buf), buf, shape->used))
		err = -EFAULT;
	kvfree(buf);
	return err;
}

long rtrie_ioctl_shape(struct rtrie_file *file, union rtrie_arg *arg)
{
	struct rtrie *trie;
	int err;

	if (arg->shape.flags)
		return -EINVAL;
	if (!file->admin)
		return -EPERM;
	trie = rtrie_dev_get(file, "", RTRIE_ACCESS_READ);
	if (IS_ERR(trie))
		return PTR_ERR(trie);
	err = copy_shape(trie, &arg->shape);
	rtrie_table_put_sync(trie);
	return err;
}
