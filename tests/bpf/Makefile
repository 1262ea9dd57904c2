# SPDX-License-Identifier: GPL-2.0
#
# Tests of the kfuncs and of the BPF samples; the suites here run them.

programs := kfuncs learns loads guarded_opens dns_frames
VPATH := ../../samples/dns-block

include ../../samples/bpf.mk

$(O)/kfuncs: $(O)/kfuncs.skel.h
$(O)/learns: $(O)/learns.skel.h
$(O)/dns_frames: $(O)/dns_block.skel.h
all: $(O)/refused.bpf.o $(O)/no_call.bpf.o $(O)/by_id.bpf.o
