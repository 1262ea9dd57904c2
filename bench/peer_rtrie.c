// SPDX-License-Identifier: GPL-2.0
/* The module that is built from this tree. */
#include <linux/rtrie.h>

#define TRIE(function)	rtrie_##function
#define TRIE_INIT	__rtrie_init
#include "peer_trie.h"

const struct peer peer_rtrie = TRIE_PEER("rtrie", trie_create, trie_destroy, trie_build);
