// SPDX-License-Identifier: GPL-2.0
/* The module that is built from this tree. */
#include <linux/jiffies.h>
#include <linux/rtrie.h>
#include <linux/sched.h>

#define TRIE(function)	rtrie_##function
#define TRIE_INIT	__rtrie_init
#include "peer_trie.h"

static int trie_add(struct bench_record *rec, bool is_new)
{
	return rtrie_queue_add(the_trie, rec->key, bench_len(rec), rec->answer);
}

/* Any write would do the worker's job, so queue a mark and watch for it. No tape has its key. */
static int trie_drain(void)
{
	unsigned long end = jiffies + BENCH_PATIENCE_S * HZ;
	static u64 mark;
	u64 seen;
	int err;

	err = rtrie_queue_store(the_trie, "", 0, ++mark);
	if (err)
		return err;
	while (rtrie_lookup(the_trie, "", 0, &seen) || seen != mark) {
		if (time_after(jiffies, end))
			return -ETIMEDOUT;
		schedule_timeout_uninterruptible(1);
	}
	return 0;
}

const struct peer peer_rtrie = TRIE_PEER("rtrie", trie_create, trie_destroy, .add = trie_add,
					 .drain = trie_drain);
