# SPDX-License-Identifier: GPL-2.0
#
# Tests of the kfuncs and of the BPF samples; the suites here run them.

programs := kfuncs learns reloads loads guarded_opens dns_frames
VPATH := ../../samples/dns-block ../../samples/file-guard

include ../../samples/bpf.mk

$(O)/kfuncs: $(O)/kfuncs.skel.h
$(O)/learns: $(O)/learns.skel.h
$(O)/reloads: $(O)/reloads.skel.h $(O)/file_guard.skel.h
$(O)/dns_frames: $(O)/dns_block.skel.h
all: $(patsubst %,$(O)/%.bpf.o,refused no_call optional by_id types)
