# SPDX-License-Identifier: GPL-2.0

ccflags-y := -I$(src)/include

obj-m := rtrie.o
rtrie-y := rtrie_main.o
rtrie-y += rtrie_node.o rtrie_stack.o rtrie_txn.o rtrie_reclaim.o rtrie_quota.o
rtrie-y += rtrie_core.o rtrie_update.o rtrie_swap.o
rtrie-y += rtrie_search.o rtrie_cursor.o rtrie_inspect.o
rtrie-y += rtrie_table.o
rtrie-y += rtrie_dev.o rtrie_dev_item.o rtrie_dev_list.o rtrie_dev_table.o

ifeq ($(CONFIG_DEBUG_INFO_BTF_MODULES)$(CONFIG_BPF_JIT),yy)
rtrie-y += rtrie_bpf.o
endif

ifeq ($(RTRIE_GCOV),1)
GCOV_PROFILE := y
endif
