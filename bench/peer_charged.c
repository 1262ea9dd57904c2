// SPDX-License-Identifier: GPL-2.0
/* This tree's module again, with a trie that is charged to the writer's memory cgroup. */
#include <linux/rtrie.h>

#define TRIE(function)	rtrie_##function
#define TRIE_INIT	init_charged

static void init_charged(struct rtrie *trie, enum rtrie_kind kind, struct lock_class_key *class)
{
	__rtrie_init(trie, kind, class);
	rtrie_set_accounted(trie);
}

#include "peer_trie.h"

const struct peer peer_charged = TRIE_PEER("charged", trie_create, trie_destroy);
