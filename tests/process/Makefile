# SPDX-License-Identifier: GPL-2.0
#
# The trie in a user process. Its objects are built in three ways, each in its own directory:
# checked by the sanitizers, fuzzed with coverage too, and plain for counting and timing.

top := $(abspath ../..)
O ?= $(top)/build/process
CLANG ?= clang

trie := rtrie_core.c $(patsubst $(top)/%,%,$(sort $(wildcard $(top)/module/trie/*.c)))
fixture := $(patsubst %,kunit/%.c,fixture keys boundaries paper check_search check_tree) \
	shim/kunit.c shim/slab.c
suites := $(patsubst %,kunit/%_test.c,paper pitfall api cursor block build memory verify locked \
	worst)
torture := $(patsubst %,kunit/torture_%.c,test actor reader writer)

# The second line has the kernel's dialect of C.
flags := -g1 -Wall -Werror -D_GNU_SOURCE -pthread -MMD -MP \
	-std=gnu11 -Wno-pointer-sign -funsigned-char -fno-strict-aliasing -fno-strict-overflow \
	-include shim/kernel.h -Ishim -I$(O)/empty -I$(top) -I$(top)/module -I$(top)/include

# Compiling takes longer than running. So this is clang, with ASan's checks as calls, and
# without those of UBSan's that ASan makes too.
sanitizing_cc := $(CLANG) -O1 -fsanitize=address,undefined -fno-sanitize=null,object-size \
	-fno-sanitize-recover=all -fsanitize-address-outline-instrumentation

# Each of the kernel's headers that a source file names is empty, but for these.
real := linux/rtrie.h linux/errno.h linux/types.h
empty := $(addprefix $(O)/empty/,$(filter-out $(real),$(sort $(shell cd $(top) && \
	sed -n 's/^.include <\(linux.*\)>/\1/p' rtrie_core.c module/trie/*.[ch] kunit/*.[ch] \
	module/*.h include/linux/*.h))))

objects = $(patsubst %.c,$(O)/$(1)/%.o,$(2))

vpath %.c $(top)

.PHONY: tests
.DELETE_ON_ERROR:

tests: $(O)/model $(O)/torture

$(O)/model $(O)/torture: $(call objects,checked,$(trie) $(fixture) runner.c failslab.c)
$(O)/model: $(call objects,checked,$(suites) shim/alone.c)
$(O)/torture: $(call objects,checked,$(torture) shim/threads.c)
$(O)/fuzz-trie: $(call objects,fuzzed,$(trie))
$(O)/fuzz-trie: $(call objects,checked,$(fixture) shim/alone.c fuzz.c)
$(O)/count: $(call objects,plain,$(trie) shim/slab.c shim/alone.c count.c)
$(O)/process: $(call objects,plain,$(trie) shim/slab.c shim/alone.c bench/process.c \
	bench/tools/common.c)

$(O)/model $(O)/torture $(O)/checked/%: compiler = $(sanitizing_cc)
$(O)/checked/kunit/%_test.o: compiler = $(sanitizing_cc) -O0
$(O)/fuzz-trie: compiler = $(sanitizing_cc) -fsanitize=fuzzer
$(O)/count $(O)/process $(O)/plain/%: compiler = $(CC) -O2
$(O)/torture: libs := -lurcu-memb
$(O)/process: libs := -l:libJudy.a

# The input only steers choices, so libFuzzer would learn nothing from what the trie compares.
$(O)/fuzzed/%: compiler = $(sanitizing_cc) -fsanitize=fuzzer-no-link \
	-fno-sanitize-coverage=trace-cmp

$(O)/model $(O)/torture $(O)/fuzz-trie $(O)/count $(O)/process:
	$(compiler) -pthread -o $@ $^ $(libs)

define compile
$(O)/$(1)/%.o: %.c Makefile | $(empty)
	@mkdir -p $$(@D)
	$$(compiler) $$(flags) -c -o $$@ $$<
endef
$(foreach way,checked fuzzed plain,$(eval $(call compile,$(way))))

$(empty):
	@mkdir -p $(@D)
	@touch $@

-include $(wildcard $(O)/*/*.d $(O)/*/*/*.d $(O)/*/*/*/*.d)
