// SPDX-License-Identifier: GPL-2.0
/* The ioctls that exchange the contents of tables. */
#include <linux/err.h>
#include <linux/file.h>
#include <linux/slab.h>

#include "dev/dev.h"
#include "table/swap.h"

long rtrie_ioctl_swap(struct rtrie_file *file, union rtrie_arg *arg)
{
	const struct rtrie_swap *request = &arg->swap;
	struct rtrie_party parties[2];
	struct rtrie *a, *b;
	int err;

	if (request->flags || request->reserved || !rtrie_name_is_valid(request->a) ||
	    !rtrie_name_is_valid(request->b))
		return -EINVAL;
	a = rtrie_dev_get(file, request->a, RTRIE_ACCESS_WRITE);
	if (IS_ERR(a))
		return PTR_ERR(a);
	b = rtrie_dev_get(file, request->b, RTRIE_ACCESS_WRITE);
	err = PTR_ERR_OR_ZERO(b);
	if (!err) {
		rtrie_pair_up(parties, a, b);
		err = a == b ? 0 : __rtrie_swap(parties, ARRAY_SIZE(parties), &file->owner);
		rtrie_table_put_sync(b);
	}
	rtrie_table_put_sync(a);
	return err;
}

static bool pair_is_valid(const struct rtrie_swap_pair *pair)
{
	if (!rtrie_name_is_valid(pair->a) || !rtrie_name_is_valid(pair->b) || !pair->b[0] ||
	    (pair->a[0] && pair->fd))
		return false;
	if (!pair->flags)
		return !pair->table_flags && !pair->queue_wanted && !pair->max_bytes &&
		       !pair->timeout;
	return pair->flags == RTRIE_SWAP_OPTIONS && pair->timeout <= RTRIE_TIMEOUT_MAX &&
	       !(pair->table_flags & ~(RTRIE_TABLE_PUBLIC | RTRIE_TABLE_LEARN)) &&
	       pair->queue_wanted <= (pair->table_flags & RTRIE_TABLE_LEARN ? RTRIE_QUEUE_MAX : 0);
}

/* A reference to the private table of @fd. Whoever has the descriptor may change that. */
static struct rtrie *get_private(int fd)
{
	struct file *filp = fget(fd);
	struct rtrie_file *file = filp ? rtrie_file_of(filp) : NULL;
	struct rtrie *trie = file ? rtrie_dev_get(file, "", RTRIE_ACCESS_READ) : ERR_PTR(-EBADF);

	if (filp)
		fput(filp);
	if (!IS_ERR(trie) && rtrie_table_of(trie)->id) {
		rtrie_table_put_sync(trie);
		return ERR_PTR(-EINVAL);
	}
	return trie;
}

static int swap_pairs(struct rtrie_file *file, const struct rtrie_swap_pair *pairs, u32 count)
{
	struct rtrie_party *parties = kvcalloc(2 * count, sizeof(*parties), RTRIE_GFP);
	int err = 0;
	u32 i;

	if (!parties)
		return -ENOMEM;
	for (i = 0; !err && i < count; i++) {
		const struct rtrie_swap_pair *pair = &pairs[array_index_nospec(i, count)];
		struct rtrie *a;

		if (!pair_is_valid(pair))
			a = ERR_PTR(-EINVAL);
		else if (pair->a[0])
			a = rtrie_dev_get(file, pair->a, RTRIE_ACCESS_WRITE);
		else
			a = get_private(pair->fd);
		err = PTR_ERR_OR_ZERO(a);
		parties[2 * i].trie = err ? NULL : a;
	}
	if (!err)
		err = rtrie_tables_swap(parties, pairs, count, &file->owner);
	for (i = 0; i < 2 * count; i++)
		if (parties[i].trie)
			rtrie_table_put_sync(parties[i].trie);
	kvfree(parties);
	return err;
}

long rtrie_ioctl_swap_many(struct rtrie_file *file, union rtrie_arg *arg)
{
	const struct rtrie_swap_many *request = &arg->swap_many;
	struct rtrie_swap_pair *pairs;
	size_t size;
	int err;

	if (request->flags || request->count > RTRIE_SWAP_MAX)
		return -EINVAL;
	if (!rtrie_may_change_names(file))
		return -EPERM;
	if (!request->count)
		return 0;
	size = request->count * sizeof(*pairs);
	pairs = kvmalloc(size, RTRIE_GFP);
	if (!pairs)
		return -ENOMEM;
	if (copy_from_user(pairs, rtrie_user_ptr(request->pairs), size))
		err = -EFAULT;
	else
		err = swap_pairs(file, pairs, request->count);
	kvfree(pairs);
	return err;
}
