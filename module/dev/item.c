// SPDX-License-Identifier: GPL-2.0
/* The ioctls that change or find single keys, one at a time or in a batch. */
#include <linux/err.h>
#include <linux/slab.h>

#include "dev/dev.h"
#include "table/expiry.h"

#define ITEM_SIZE_MAX	4096
#define CHUNK_ITEMS	64

/* Called under the table's mutex, with the item's key copied in. */
typedef long (*write_fn)(struct rtrie_table *table, const struct rtrie_item *item, const void *key);

static long insert_key(struct rtrie_table *table, const struct rtrie_item *item, const void *key)
{
	u64 timeout = container_of(item, struct rtrie_timed_item, item)->timeout;
	struct rtrie_store store = { .value = item->value, .flags = item->flags };
	int ret;

	if (store.flags && store.flags != RTRIE_INSERT_NEW && store.flags != RTRIE_INSERT_EXISTING)
		return -EINVAL;
	if (timeout != RTRIE_FOREVER && timeout > RTRIE_TIMEOUT_MAX)
		return -EINVAL;
	ret = rtrie_expiry_store(table, key, item->key_len, &store, timeout);
	return min(ret, 0);
}

static long delete_key(struct rtrie_table *table, const struct rtrie_item *item, const void *key)
{
	return item->flags ? -EINVAL : rtrie_expiry_delete(table, key, item->key_len);
}

static long delete_prefix(struct rtrie_table *table, const struct rtrie_item *item, const void *key)
{
	long ret;

	if (item->flags)
		return -EINVAL;
	ret = rtrie_writer_delete_prefix(&table->writer, key, item->key_len, NULL, NULL);
	if (ret > 0)
		rtrie_expiry_forget(table, key, item->key_len, true);
	return min_t(long, ret, INT_MAX);
}

static long write_item(struct rtrie_file *file, struct rtrie *trie, const struct rtrie_item *item,
		       write_fn write)
{
	long ret = mutex_lock_killable(&file->key_lock);

	if (ret)
		return ret;
	ret = rtrie_copy_key(file->key, item->key, item->key_len) ?:
	      rtrie_lock_for(trie, &file->owner);
	if (!ret) {
		ret = write(rtrie_table_of(trie), item, file->key);
		mutex_unlock(&trie->lock);
	}
	mutex_unlock(&file->key_lock);
	return ret;
}

static long write_one(struct rtrie_file *file, const struct rtrie_item *item, write_fn write)
{
	struct rtrie *trie = rtrie_dev_get(file, "", RTRIE_ACCESS_WRITE);
	long ret;

	if (IS_ERR(trie))
		return PTR_ERR(trie);
	ret = write_item(file, trie, item, write);
	rtrie_table_put_sync(trie);
	return ret;
}

long rtrie_ioctl_insert(struct rtrie_file *file, union rtrie_arg *arg)
{
	return write_one(file, &arg->timed.item, insert_key);
}

struct cmpxchg_item {
	struct rtrie_item item;
	u64 *old;
};

static long cmpxchg_key(struct rtrie_table *table, const struct rtrie_item *item, const void *key)
{
	struct rtrie_store store = {
		.value = item->value,
		.flags = RTRIE_INSERT_EXISTING,
		.compare = true,
		.old = container_of(item, struct cmpxchg_item, item)->old,
	};
	int ret = rtrie_expiry_store(table, key, item->key_len, &store, 0);

	return min(ret, 0);
}

long rtrie_ioctl_cmpxchg(struct rtrie_file *file, union rtrie_arg *arg)
{
	struct rtrie_cmpxchg *x = &arg->cmpxchg;
	const struct cmpxchg_item request = {
		.item = { .key = x->key, .key_len = x->key_len, .value = x->value },
		.old = &x->old,
	};

	return x->flags ? -EINVAL : write_one(file, &request.item, cmpxchg_key);
}

long rtrie_ioctl_delete(struct rtrie_file *file, union rtrie_arg *arg)
{
	return write_one(file, &arg->item, delete_key);
}

long rtrie_ioctl_delete_prefix(struct rtrie_file *file, union rtrie_arg *arg)
{
	return write_one(file, &arg->item, delete_prefix);
}

long rtrie_ioctl_flush(struct rtrie_file *file, union rtrie_arg *arg)
{
	long ret = write_one(file, &(struct rtrie_item){}, delete_prefix);

	return min(ret, 0L);
}

long rtrie_ioctl_sync(struct rtrie_file *file, union rtrie_arg *arg)
{
	struct rtrie *trie = rtrie_dev_get(file, "", RTRIE_ACCESS_LOCK);
	int err;

	if (IS_ERR(trie))
		return PTR_ERR(trie);
	err = rtrie_queue_sync(trie);
	rtrie_table_put_sync(trie);
	return err;
}

static int read_generation(const struct rtrie *trie, void *generation)
{
	*(u64 *)generation = rtrie_generation(trie);
	return 0;
}

long rtrie_ioctl_generation(struct rtrie_file *file, union rtrie_arg *arg)
{
	return rtrie_dev_search(file, read_generation, &arg->generation);
}

static void set_answer(struct rtrie_item *item, int ret, u64 value)
{
	item->value = ret < 0 ? 0 : value;
	item->match_len = max(ret, 0);
	item->result = min(ret, 0);
}

static int lookup_key(const struct rtrie *trie, void *arg)
{
	struct rtrie_query *query = arg;

	return rtrie_lookup(trie, query->key, query->len, &query->value);
}

static int match_key(const struct rtrie *trie, void *arg)
{
	struct rtrie_query *query = arg;

	return rtrie_longest(trie, query->key, query->len, &query->value);
}

static long search_one(struct rtrie_file *file, struct rtrie_item *item, bool longest)
{
	u8 short_key[256], *key = short_key;
	u32 room = sizeof(short_key), len;
	struct rtrie_query query;
	int ret;

	if (item->flags)
		return -EINVAL;
	if (item->key_len > room) {
		room = RTRIE_KEY_MAX;
		key = kmalloc(room, RTRIE_GFP);
		if (!key)
			return -ENOMEM;
	}
	/* If that test is mispredicted, the key must not run over the stack. */
	len = array_index_nospec(item->key_len, room + 1);
	ret = item->key_len > room ? -E2BIG : rtrie_copy_key(key, item->key, len);
	query = (struct rtrie_query){ .key = key, .len = len };
	if (!ret && longest)
		ret = rtrie_dev_search(file, match_key, &query);
	else if (!ret)
		ret = rtrie_dev_search(file, lookup_key, &query);
	if (key != short_key)
		kfree(key);
	set_answer(item, ret, query.value);
	return item->result;
}

long rtrie_ioctl_lookup(struct rtrie_file *file, union rtrie_arg *arg)
{
	return search_one(file, &arg->item, false);
}

long rtrie_ioctl_longest(struct rtrie_file *file, union rtrie_arg *arg)
{
	return search_one(file, &arg->item, true);
}

static struct rtrie_item __user *user_item(const struct rtrie_batch *batch, u32 i)
{
	return rtrie_user_ptr(batch->items + (u64)i * batch->item_size);
}

static int read_item(const struct rtrie_batch *batch, u32 i, void *item, size_t size)
{
	return rtrie_copy_struct(item, size, user_item(batch, i), batch->item_size);
}

/*
 * This and search_batch() count in @done the items that have got their result, which may
 * be an error. They return an error only if it kept them from going on, such as a fault.
 */
static int write_batch(struct rtrie_file *file, struct rtrie *trie,
		       const struct rtrie_batch *batch, u32 *done)
{
	bool inserts = batch->op == RTRIE_BATCH_INSERT;
	size_t size = inserts ? sizeof(struct rtrie_timed_item) : sizeof(struct rtrie_item);
	write_fn write = inserts ? insert_key : delete_key;

	while (*done < batch->count) {
		s32 __user *result = &user_item(batch, *done)->result;
		struct rtrie_timed_item timed;
		int ret;

		ret = read_item(batch, *done, &timed, size);
		if (ret == -EFAULT)
			return ret;
		/* Report success first, so that no change can go unreported. */
		if (put_user(0, result))
			return -EFAULT;
		if (!ret)
			ret = write_item(file, trie, &timed.item, write);
		if (ret == -EINTR)
			return ret;
		if (ret && put_user(ret, result))
			return -EFAULT;
		++*done;
		if (ret && batch->flags & RTRIE_BATCH_STOP)
			break;
		if (rtrie_resched_periodically(*done))
			return -EINTR;
	}
	return 0;
}

/* Searches are made a chunk at a time. A refused item gets no query. */
struct chunk {
	bool longest;
	unsigned int items;
	unsigned int queries;
	struct rtrie_item item[CHUNK_ITEMS];
	struct rtrie_query query[CHUNK_ITEMS];
	u8 keys[2 * RTRIE_KEY_MAX];	/* one more is taken while the longest would fit */
};

/*
 * Read items from @first on. On -EFAULT the chunk holds those before the fault.
 * A query holds a kernel pointer. The masks keep a mispredicted test from writing a
 * user's item or key over one.
 */
static int fill_chunk(struct chunk *chunk, const struct rtrie_batch *batch, u32 first)
{
	unsigned int count = min_t(u32, batch->count - first, CHUNK_ITEMS);
	size_t used = 0;

	chunk->queries = 0;
	for (chunk->items = 0; chunk->items < count; chunk->items++) {
		unsigned int i = array_index_nospec(chunk->items, CHUNK_ITEMS);
		u8 *key = chunk->keys + array_index_nospec(used, RTRIE_KEY_MAX + 1);
		struct rtrie_item *item = &chunk->item[i];
		int err;

		if (used > RTRIE_KEY_MAX)
			break;
		/*
		 * An item with nonzero bytes beyond the fields that we know is refused, and not
		 * copied. Its answer goes back as a whole item, so copy those fields anyway.
		 */
		err = read_item(batch, first + chunk->items, item, sizeof(*item));
		if (err == -EFAULT ||
		    (err && copy_from_user(item, user_item(batch, first + chunk->items),
					   sizeof(*item))))
			return -EFAULT;

		if (err || item->flags)
			item->result = -EINVAL;
		else
			item->result = rtrie_copy_key(key, item->key, item->key_len);
		if (item->result)
			continue;
		i = array_index_nospec(chunk->queries++, CHUNK_ITEMS);
		chunk->query[i] = (struct rtrie_query){ .key = key, .len = item->key_len };
		used += item->key_len;
	}
	return 0;
}

/* Returns 1 if the batch is to stop here. */
static int answer_chunk(struct chunk *chunk, const struct rtrie_batch *batch, u32 *done)
{
	const struct rtrie_query *query = chunk->query;
	struct rtrie_item *item;

	for (item = chunk->item; item < chunk->item + chunk->items; item++) {
		if (item->result) {
			set_answer(item, item->result, 0);
		} else {
			set_answer(item, query->result, query->value);
			query++;
		}
		if (copy_to_user(user_item(batch, *done), item, sizeof(*item)))
			return -EFAULT;
		++*done;
		if (item->result && batch->flags & RTRIE_BATCH_STOP)
			return 1;
	}
	return 0;
}

static int search_chunk(const struct rtrie *trie, void *arg)
{
	struct chunk *chunk = arg;

	if (chunk->longest)
		rtrie_longest_many(trie, chunk->query, chunk->queries);
	else
		rtrie_lookup_many(trie, chunk->query, chunk->queries);
	return 0;
}

static int search_batch(const struct rtrie_file *file, const struct rtrie *trie,
			const struct rtrie_batch *batch, u32 *done)
{
	struct chunk *chunk = kvmalloc(sizeof(*chunk), RTRIE_GFP);
	int ret = 0;

	if (!chunk)
		return -ENOMEM;
	chunk->longest = batch->op == RTRIE_BATCH_LONGEST;
	/* A search of no queries can still run on the first, if it is mispredicted. */
	chunk->query[0] = (struct rtrie_query){};
	while (!ret && *done < batch->count) {
		int fault = fill_chunk(chunk, batch, *done);

		ret = rtrie_dev_read(file, trie, search_chunk, chunk);
		if (ret)
			break;
		ret = answer_chunk(chunk, batch, done);
		if (ret)
			break;
		ret = fault ? fault : rtrie_resched_killable();
	}
	kvfree(chunk);
	return min(ret, 0);
}

long rtrie_ioctl_batch(struct rtrie_file *file, union rtrie_arg *arg)
{
	const struct rtrie_batch *batch = &arg->batch;
	bool writes = batch->op == RTRIE_BATCH_INSERT || batch->op == RTRIE_BATCH_DELETE;
	struct rtrie *trie;
	u32 done = 0;
	int err;

	if (batch->op < RTRIE_BATCH_INSERT || batch->op > RTRIE_BATCH_LONGEST ||
	    batch->flags & ~RTRIE_BATCH_STOP || batch->count > INT_MAX ||
	    batch->item_size < sizeof(struct rtrie_item) || batch->item_size > ITEM_SIZE_MAX ||
	    batch->item_size % 8)
		return -EINVAL;

	trie = rtrie_dev_get(file, "", writes ? RTRIE_ACCESS_WRITE : RTRIE_ACCESS_READ);
	if (IS_ERR(trie))
		return PTR_ERR(trie);
	if (writes)
		err = write_batch(file, trie, batch, &done);
	else
		err = search_batch(file, trie, batch, &done);
	rtrie_table_put_sync(trie);
	return done ? (long)done : err;
}
