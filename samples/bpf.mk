# SPDX-License-Identifier: GPL-2.0
#
# Rules for programs that load BPF. NAME.bpf.c becomes the skeleton NAME.skel.h,
# which NAME.c includes. The including Makefile sets $(programs), and VPATH.

samples := $(abspath $(dir $(lastword $(MAKEFILE_LIST))))
top := $(abspath $(samples)/..)

O ?= $(top)/build/samples
LIBRTRIE ?= $(top)/build/userspace/librtrie.a
CLANG ?= clang
BPFTOOL ?= bpftool
CFLAGS ?= -O2 -g

# Where Debian keeps bpftool.
export PATH := $(PATH):/usr/sbin

warnings := -Wall -Wextra -Werror -Wno-unused-parameter
includes := -I$(top)/include/uapi -I$(samples) -I$(samples)/dns-block
flags := $(warnings) $(includes) -D_GNU_SOURCE -I$(top)/userspace/lib -I$(O)

# The BPF target has no <asm/types.h> of its own.
bpf_flags := -O2 -g -target bpf -mcpu=v3 $(warnings) $(includes) -I$(top)/include \
	-idirafter /usr/include/$(shell $(CC) -print-multiarch)

.PHONY: all
.SECONDARY:
.DELETE_ON_ERROR:

all: $(addprefix $(O)/,$(programs))

$(O)/%.bpf.o: %.bpf.c
	@mkdir -p $(O)
	$(CLANG) $(bpf_flags) -MMD -MP -c -o $@ $<

$(O)/%.skel.h: $(O)/%.bpf.o
	$(BPFTOOL) gen skeleton $< >$@

$(addprefix $(O)/,$(programs)): $(O)/%: %.c $(LIBRTRIE)
	@mkdir -p $(O)
	$(CC) $(flags) $(CFLAGS) $(LDFLAGS) -MMD -MP -o $@ $< $(LIBRTRIE) -lbpf

-include $(wildcard $(O)/*.d)
