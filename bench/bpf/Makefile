# SPDX-License-Identifier: GPL-2.0
#
# The program of the benchmark's part 'policies'.

programs := policies

include ../../samples/bpf.mk

$(O)/policies: $(O)/policies.skel.h
