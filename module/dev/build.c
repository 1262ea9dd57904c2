// SPDX-License-Identifier: GPL-2.0
/* The ioctl that fills an empty table from sorted keys. It holds no lock while it copies. */
#include <linux/err.h>
#include <linux/slab.h>

#include "dev/dev.h"
#include "trie/update.h"

#define CHUNK_SIZE	(4 * RTRIE_KEY_MAX)
#define RECORD_MAX	(sizeof(struct rtrie_entry) + RTRIE_KEY_MAX)

/* Records come in a chunk at a time. Its spare room is for reads after a mispredicted test. */
struct records {
	u64 address;		/* of the next one */
	u64 left;		/* bytes from there on */
	unsigned int at;	/* where it is in the chunk */
	unsigned int filled;
	u8 chunk[CHUNK_SIZE + RECORD_MAX] __aligned(8);
};

static int next_record(const void **key, size_t *len, u64 *value, void *arg)
{
	const struct rtrie_entry *entry;
	struct records *r = arg;

	if (!r->left)
		return 0;
	if (r->left < sizeof(*entry))
		return -EINVAL;
	if (r->filled - r->at < min_t(u64, r->left, RECORD_MAX)) {
		r->at = 0;
		r->filled = min_t(u64, r->left, CHUNK_SIZE);
		if (copy_from_user(r->chunk, rtrie_user_ptr(r->address), r->filled))
			return -EFAULT;
	}

	entry = (struct rtrie_entry *)(r->chunk + array_index_nospec(r->at, CHUNK_SIZE));
	if (entry->key_len > RTRIE_KEY_MAX)
		return -E2BIG;
	if (entry->size != rtrie_entry_size(entry->key_len) || entry->size > r->left)
		return -EINVAL;
	*key = entry->key;
	*len = entry->key_len;
	*value = entry->value;
	r->at += entry->size;
	r->address += entry->size;
	r->left -= entry->size;
	return 1;
}

static int build_from(const struct rtrie_file *file, struct rtrie *trie,
		      struct rtrie_build *request)
{
	struct records *r = kvzalloc(sizeof(*r), RTRIE_GFP);
	unsigned long failed;
	int err;

	if (!r)
		return -ENOMEM;
	r->address = request->entries;
	r->left = request->size;
	err = __rtrie_build(trie, next_record, NULL, r, &failed, &file->owner);
	request->failed = failed;
	kvfree(r);
	return err;
}

long rtrie_ioctl_build(struct rtrie_file *file, union rtrie_arg *arg)
{
	struct rtrie *trie;
	int err;

	arg->build.failed = 0;
	if (arg->build.flags || arg->build.reserved)
		return -EINVAL;
	trie = rtrie_dev_get(file, "", RTRIE_ACCESS_WRITE);
	if (IS_ERR(trie))
		return PTR_ERR(trie);
	err = build_from(file, trie, &arg->build);
	rtrie_table_put_sync(trie);
	return err;
}
