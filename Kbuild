# SPDX-License-Identifier: GPL-2.0

ccflags-y := -I$(src)/module

trie := init alloc block branch draft repack txn walk reclaim update swap compact window build
trie += search iter next cursor inspect verify
library := rtrie_core.o $(trie:%=module/trie/%.o)

table := registry options owner swap caps ops worker learn expiry heap spans
dev := item covering list build tables swap
device := rtrie_dev.o $(table:%=module/table/%.o) $(dev:%=module/dev/%.o)

netfilter := module rules match target netlink hook payload dns block guards answer send deliver
xt_rtrie-y := $(netfilter:%=module/netfilter/%.o)

ifndef KBUILD_EXTMOD
# In a kernel's tree, where scripts/graft puts this, Kconfig chooses each layer.

obj-$(CONFIG_RTRIE) += rtrie_lib.o
rtrie_lib-y := $(library)

obj-$(CONFIG_RTRIE_DEV) += rtrie.o
rtrie-y := $(device)

obj-$(CONFIG_RTRIE_BPF) += rtrie_bpf.o
rtrie_bpf-y := module/bpf/kfuncs.o

obj-$(CONFIG_NETFILTER_XT_RTRIE) += xt_rtrie.o
obj-$(CONFIG_RTRIE_KUNIT_TEST) += kunit/
obj-$(CONFIG_SAMPLE_RTRIE_LSM) += samples/lsm/

else
# Out of tree there is all that the kernel allows, in two modules.

ccflags-y += -I$(src)/include -DRTRIE_ONE_MODULE

obj-m := rtrie.o
rtrie-y := module/main.o $(library) $(device)

ifeq ($(CONFIG_DEBUG_INFO_BTF_MODULES)$(CONFIG_BPF_JIT),yy)
ccflags-y += -DCONFIG_RTRIE_BPF
rtrie-y += module/bpf/kfuncs.o
endif

ifneq ($(CONFIG_NETFILTER_XTABLES),)
obj-m += xt_rtrie.o
endif

ifeq ($(RTRIE_GCOV),1)
GCOV_PROFILE := y
endif

endif
