# SPDX-License-Identifier: GPL-2.0
#
# Programs for the client's suites. Included by userspace/Makefile.

FUZZ_CC ?= clang
fuzz_flags := -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all
fuzz_objects := $(patsubst %.c,$(O)/fuzz/%.o,$(lists_sources))

headers := $(wildcard *.h lib/*.h lists/*.h cli/*.h ../tests/client/*.h \
	../tests/client/fuzz/*.h) ../include/uapi/linux/rtrie.h
link_test = $(CC) $(flags) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $(filter-out %.h,$^)

.PHONY: tests fuzzers

tests: all $(O)/library-test $(O)/search-test $(O)/meddle.so $(O)/on-terminal $(O)/read-keys \
	$(O)/own
fuzzers: $(O)/fuzz-keyfile $(O)/fuzz-list $(O)/fuzz-savefile $(O)/fuzz-search

$(O)/library-test: ../tests/client/library_test.c $(O)/$(SONAME) $(headers)
	$(link_test)

$(O)/search-test: ../tests/client/search_test.c ../tests/client/model.c $(O)/$(SONAME) $(headers)
	$(link_test)

$(O)/own: ../tests/client/own.c $(O)/$(SONAME) $(headers)
	$(link_test)

$(O)/read-keys: ../tests/client/read_keys.c $(filter-out %/main.o,$(cli_objects)) \
		$(O)/liblists.a $(O)/librtrie.a $(headers)
	$(link_test) -Icli $(lists_libs)

$(O)/on-terminal: ../tests/client/on_terminal.c
	@mkdir -p $(@D)
	$(link_test) -lutil

$(O)/meddle.so: ../tests/client/meddle.c $(headers)
	@mkdir -p $(@D)
	$(link_test) -shared -fPIC

$(O)/fuzz-keyfile $(O)/fuzz-list $(O)/fuzz-savefile: $(fuzz_objects)
$(O)/fuzz-savefile: cli/savefile.c cli/deadlines.c cli/names.c
$(O)/fuzz-search: $(lib_sources) ../tests/client/model.c
$(O)/fuzz-search: fuzz_flags += -Wl,--wrap=ioctl

$(O)/fuzz/%.o: %.c $(headers)
	@mkdir -p $(@D)
	$(FUZZ_CC) $(flags) $(fuzz_flags) -c -o $@ $<

$(O)/fuzz-%: ../tests/client/fuzz/%.c $(headers)
	@mkdir -p $(@D)
	$(FUZZ_CC) $(flags) $(fuzz_flags) -I. -I../tests/client -o $@ \
		$(filter %.c %.o,$^) $(lists_libs)
