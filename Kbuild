# SPDX-License-Identifier: GPL-2.0

ccflags-y := -I$(src)/module -I$(src)/include

obj-m := rtrie.o
rtrie-y := rtrie_core.o rtrie_dev.o
rtrie-y += module/trie/block.o module/trie/draft.o module/trie/branch.o module/trie/cache.o module/trie/repack.o
rtrie-y += module/trie/txn.o module/trie/free.o module/trie/reclaim.o module/trie/update.o module/trie/swap.o
rtrie-y += module/trie/window.o module/trie/build.o
rtrie-y += module/trie/search.o module/trie/next.o module/trie/cursor.o module/trie/inspect.o module/trie/verify.o
rtrie-y += module/table/table.o module/table/quota.o module/table/hooks.o module/table/learn.o module/table/expiry.o
rtrie-y += module/main.o module/dev/item.o module/dev/covering.o module/dev/list.o module/dev/build.o module/dev/tables.o

ifeq ($(CONFIG_DEBUG_INFO_BTF_MODULES)$(CONFIG_BPF_JIT),yy)
rtrie-y += module/bpf/kfuncs.o
endif

ifneq ($(CONFIG_NETFILTER_XTABLES),)
obj-m += xt_rtrie.o
xt_rtrie-y := module/netfilter/module.o module/netfilter/rules.o module/netfilter/payload.o module/netfilter/dns.o
xt_rtrie-y += module/netfilter/match.o module/netfilter/target.o module/netfilter/answer.o module/netfilter/send.o
endif

ifeq ($(RTRIE_GCOV),1)
GCOV_PROFILE := y
endif
