// SPDX-License-Identifier: MIT
/* Listings that take more than one call. */
#include <stdlib.h>
#include <string.h>

#include "internal.h"

/* The pager starts at the table's first key. Release it with free(). */
struct pager *rtrie__pager_new(int fd)
{
	struct pager *pager = calloc(1, sizeof(*pager));

	if (pager)
		pager->fd = fd;
	return pager;
}

/* Fetch one page and visit its entries. */
int rtrie__pager_read(struct pager *pager, rtrie_visit_t visit, void *arg)
{
	struct rtrie_list *list = &pager->list;
	int ret;

	list->buf = (unsigned long)pager->buf;
	list->buf_size = sizeof(pager->buf);
	ret = call(pager->fd, RTRIE_IOC_LIST, list);
	if (ret)
		return ret;
	if (pager->fetched && list->epoch != pager->epoch)
		return -EAGAIN;
	pager->epoch = list->epoch;
	pager->fetched += list->count;

	for (__u32 at = 0; at < list->used && !ret; at += pager->last->size) {
		pager->last = (void *)pager->buf + at;
		ret = visit(pager->last, arg);
	}
	return ret;
}

/* Make the last key fetched the bound that the next page starts from. */
void rtrie__pager_resume(struct pager *pager)
{
	struct rtrie_list *list = &pager->list;

	memcpy(pager->bound, pager->last->key, pager->last->key_len);
	list->flags &= ~RTRIE_LIST_INCLUSIVE;
	if (list->flags & RTRIE_LIST_REVERSE) {
		list->flags |= RTRIE_LIST_BEFORE;
		list->before = (unsigned long)pager->bound;
		list->before_len = pager->last->key_len;
	} else {
		list->flags |= RTRIE_LIST_AFTER;
		list->after = (unsigned long)pager->bound;
		list->after_len = pager->last->key_len;
	}
}

static int set_range(struct rtrie_list *list, const struct rtrie_range *range)
{
	if (!range)
		return 0;
	if (range->flags & ~(RTRIE_LIST_REVERSE | RTRIE_LIST_TIMEOUTS))
		return -EINVAL;
	if (range->prefix_len > RTRIE_KEY_MAX || range->after_len > RTRIE_KEY_MAX ||
	    range->before_len > RTRIE_KEY_MAX)
		return -E2BIG;

	list->prefix = (unsigned long)range->prefix;
	list->prefix_len = range->prefix_len;
	list->after = (unsigned long)range->after;
	list->after_len = range->after_len;
	list->before = (unsigned long)range->before;
	list->before_len = range->before_len;
	list->limit = range->limit;
	list->flags = range->flags | (range->after ? RTRIE_LIST_AFTER : 0) |
		      (range->before ? RTRIE_LIST_BEFORE : 0);
	return 0;
}

int rtrie_list(int fd, const struct rtrie_range *range, rtrie_visit_t visit, void *arg)
{
	struct pager *pager = rtrie__pager_new(fd);
	__u64 limit = range ? range->limit : 0;
	int ret;

	if (!pager)
		return -ENOMEM;

	ret = set_range(&pager->list, range);
	while (!ret) {
		ret = rtrie__pager_read(pager, visit, arg);
		if (ret || !pager->list.more || (limit && pager->fetched == limit))
			break;
		rtrie__pager_resume(pager);
		if (limit)
			pager->list.limit = limit - pager->fetched;
	}
	free(pager);
	return ret;
}

int rtrie_count(int fd, const struct rtrie_range *range, __u64 *count)
{
	struct rtrie_list list = {};
	int err = set_range(&list, range);

	if (err)
		return err;
	list.flags |= RTRIE_LIST_COUNT;
	err = call(fd, RTRIE_IOC_LIST, &list);
	if (!err)
		*count = list.count;
	return err;
}
