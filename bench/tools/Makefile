# SPDX-License-Identifier: GPL-2.0
# make -C bench/tools O=ABSOLUTE_DIR
#
# The programs are static because a guest of the benchmark has no libraries.

$(if $(O),,$(error set O to a directory for the programs))

vpath launch.c ../../scripts/guest

CFLAGS ?= -O2 -g
FLAGS := -std=gnu11 -D_GNU_SOURCE -I../../include/uapi -Wall -Wextra -Werror -static -pthread

all: $(addprefix $(O)/,workload launch guest steps syscalls queries loading passing)

$(O)/workload $(O)/steps: keys.c keys.h
$(O)/queries $(O)/loading: dns.c dns.h
$(O)/guest: named.c named.h
$(O)/steps: $(wildcard models/*.[ch])

$(O)/%: %.c common.c common.h ../protocol.h ../../include/uapi/linux/rtrie.h Makefile
	@mkdir -p $(O)
	$(CC) $(FLAGS) $(CFLAGS) -o $@ $(filter %.c,$^)

.PHONY: all
