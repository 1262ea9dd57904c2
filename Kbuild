# SPDX-License-Identifier: GPL-2.0

ccflags-y := -I$(src) -I$(src)/include

obj-m := rtrie.o
rtrie-y := rtrie_core.o rtrie_dev.o
rtrie-y += trie/block.o trie/draft.o trie/branch.o trie/cache.o trie/repack.o
rtrie-y += trie/txn.o trie/free.o trie/reclaim.o trie/update.o trie/swap.o
rtrie-y += trie/window.o trie/build.o
rtrie-y += trie/search.o trie/next.o trie/cursor.o trie/inspect.o trie/verify.o
rtrie-y += table/table.o table/quota.o
rtrie-y += dev/module.o dev/item.o dev/covering.o dev/list.o dev/build.o dev/tables.o

ifeq ($(CONFIG_DEBUG_INFO_BTF_MODULES)$(CONFIG_BPF_JIT),yy)
rtrie-y += bpf/kfuncs.o
endif

ifneq ($(CONFIG_NETFILTER_XTABLES),)
obj-m += xt_rtrie.o
xt_rtrie-y := netfilter/module.o netfilter/match.o netfilter/payload.o netfilter/dns.o
xt_rtrie-y += netfilter/target.o netfilter/answer.o netfilter/send.o
endif

ifeq ($(RTRIE_GCOV),1)
GCOV_PROFILE := y
endif
