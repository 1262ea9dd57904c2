# SPDX-License-Identifier: GPL-2.0
#
# The programs of the firewall suites. PARSER is where netfilter/ is found.

top := $(abspath ../..)
O ?= $(top)/build/firewall
PARSER ?= $(top)/module
FUZZ_CC ?= clang

flags := -std=gnu11 -O2 -g -D_GNU_SOURCE -Wall -Wextra -Werror -I$(top)/include/uapi -I../bpf
headers := $(wildcard *.h ../bpf/check.h $(top)/include/uapi/linux/netfilter/*.h)
parser := $(addprefix $(PARSER)/netfilter/,payload.c dns.c payload.h dns.h)

.PHONY: guest
.DELETE_ON_ERROR:

guest: $(addprefix $(O)/,packets answers malformed flood raw_rules raw_rules32 hook crash.so)
guest: $(O)/lookup-glibc $(O)/lookup-musl

$(O)/lookup-glibc: LIBC_CC = $(CC)
$(O)/lookup-musl: LIBC_CC = musl-gcc -static
$(O)/lookup-%: lookup.c
	@mkdir -p $(O)
	$(LIBC_CC) $(flags) -o $@ $<

$(O)/%.so: %.c
	@mkdir -p $(O)
	$(CC) $(flags) -shared -fPIC -o $@ $<

$(O)/%: %.c $(headers)
	@mkdir -p $(O)
	$(CC) $(flags) -o $@ $<

$(O)/%32: %.c $(headers)
	@mkdir -p $(O)
	i686-linux-gnu-gcc $(flags) -static -o $@ $<

$(O)/parse: parse.c
$(O)/parse: parser_cc = $(CC)
$(O)/fuzz-dns: fuzz_dns.c
$(O)/fuzz-dns: parser_cc = $(FUZZ_CC) -fsanitize=fuzzer
$(O)/parse $(O)/fuzz-dns: $(parser) $(wildcard shim/linux/*.h)
	@mkdir -p $(O)
	$(parser_cc) $(flags) -Wno-sign-compare -fsanitize=address,undefined \
		-fno-sanitize-recover=all -Ishim -I$(PARSER) -o $@ $(filter %.c,$^)
