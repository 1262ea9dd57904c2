# SPDX-License-Identifier: GPL-2.0
#
# make [O=DIR] [all | install | uninstall | tests | fuzzers]

O ?= $(abspath ../build/userspace)

VERSION := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' ../dkms.conf)
SONAME := librtrie.so.1

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
SBINDIR ?= $(PREFIX)/sbin
LIBEXECDIR ?= $(PREFIX)/libexec
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man

PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g
IDN2_CFLAGS ?= $(shell $(PKG_CONFIG) --cflags libidn2 2>/dev/null)
IDN2_LIBS ?= $(shell $(PKG_CONFIG) --libs libidn2 2>/dev/null || echo -lidn2)

# With UNPACK_CFLAGS=-DNO_UNPACK and no UNPACK_LIBS, the client refuses packed lists.
UNPACK_CFLAGS ?=
UNPACK_LIBS ?= -lz -llzma
CURL_LIBS ?= -lcurl
lists_libs = $(IDN2_LIBS) $(UNPACK_LIBS)

# What the code needs stays apart from CFLAGS, which belongs to whoever builds it.
# The macro makes __u64 an unsigned long long on every architecture.
flags := -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -D__SANE_USERSPACE_TYPES__ \
	-DVERSION='"$(VERSION)"' -Ilib -I../include/uapi $(IDN2_CFLAGS) $(UNPACK_CFLAGS) \
	-Wall -Wextra -Wshadow -Wmissing-prototypes -Wstrict-prototypes

lib_sources := $(sort $(wildcard lib/*.c))
lists_sources := $(sort $(wildcard lists/*.c))
cli_sources := $(sort $(wildcard cli/*.c))
lib_objects := $(lib_sources:%.c=$(O)/%.o)
lists_objects := $(lists_sources:%.c=$(O)/%.o)
cli_objects := $(cli_sources:%.c=$(O)/%.o)

# The service has its own messages, and takes the client's ways with tables.
block := system/block
block_objects := $(patsubst %.c,$(O)/%.o,$(sort $(wildcard $(block)/*.c)))
block_objects += $(patsubst %,$(O)/cli/%.o,batch deadlines device fill names ranking)
fetch_objects := $(patsubst %.c,$(O)/%.o,$(sort $(wildcard $(block)/fetch/*.c)) $(block)/io.c)

.PHONY: all install uninstall
.DELETE_ON_ERROR:

all: $(O)/rtrie $(O)/$(SONAME) $(O)/librtrie.so $(O)/librtrie.a
all: $(O)/rtrie-block $(O)/rtrie-block-fetch

$(lib_objects): flags += -fPIC
$(lists_objects): flags := $(filter-out -Ilib,$(flags))

$(O)/%.o: %.c Makefile ../dkms.conf
	@mkdir -p $(@D)
	$(CC) $(flags) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

$(O)/librtrie.a: $(lib_objects)
$(O)/liblists.a: $(lists_objects)
$(O)/librtrie.a $(O)/liblists.a:
	$(RM) $@
	$(AR) rcs $@ $^

$(O)/$(SONAME): $(lib_objects) lib/librtrie.map
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,-soname,$(SONAME) \
		-Wl,--version-script=lib/librtrie.map -o $@ $(lib_objects)

$(O)/librtrie.so: $(O)/$(SONAME)
	ln -sf $(SONAME) $@

$(O)/rtrie: $(cli_objects) $(O)/liblists.a $(O)/librtrie.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(lists_libs)

$(O)/rtrie-block: $(block_objects) $(O)/liblists.a $(O)/librtrie.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(lists_libs)

$(O)/rtrie-block-fetch: $(fetch_objects) $(O)/liblists.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(lists_libs) $(CURL_LIBS)

# Each is MODE:SOURCE:DESTINATION.
installed := \
	755:$(O)/rtrie:$(BINDIR)/rtrie \
	755:$(O)/rtrie-block:$(LIBEXECDIR)/rtrie/rtrie-block \
	755:$(O)/rtrie-block-fetch:$(LIBEXECDIR)/rtrie/rtrie-block-fetch \
	755:$(block)/old-rules:$(LIBEXECDIR)/rtrie/old-rules \
	755:$(block)/after-upgrade:$(LIBEXECDIR)/rtrie/after-upgrade \
	644:$(O)/$(SONAME):$(LIBDIR)/$(SONAME) \
	644:$(O)/librtrie.a:$(LIBDIR)/librtrie.a \
	644:lib/librtrie.h:$(INCLUDEDIR)/librtrie.h \
	644:../include/uapi/linux/rtrie.h:$(INCLUDEDIR)/linux/rtrie.h \
	644:../include/uapi/linux/netfilter/rtrie_hook.h:$(INCLUDEDIR)/linux/netfilter/rtrie_hook.h \
	644:../include/rtrie.bpf.h:$(INCLUDEDIR)/rtrie.bpf.h \
	644:man/rtrie.8:$(MANDIR)/man8/rtrie.8 \
	644:man/rtrie-block.8:$(MANDIR)/man8/rtrie-block.8 \
	644:man/librtrie.3:$(MANDIR)/man3/librtrie.3 \
	644:$(block)/completion.bash:$(DATADIR)/bash-completion/completions/rtrie-block \
	644:cli/completion.bash:$(DATADIR)/bash-completion/completions/rtrie
link := $(LIBDIR)/librtrie.so
command := $(SBINDIR)/rtrie-block
pc := $(LIBDIR)/pkgconfig/librtrie.pc

part = $(word $(1),$(subst :, ,$(2)))

define install_file
	install -D -m $(call part,1,$(1)) $(call part,2,$(1)) '$(DESTDIR)$(call part,3,$(1))'

endef

install: all
	$(foreach file,$(installed),$(call install_file,$(file)))
	ln -sf $(SONAME) '$(DESTDIR)$(link)'
	install -d '$(DESTDIR)$(SBINDIR)'
	ln -sfr '$(DESTDIR)$(LIBEXECDIR)/rtrie/rtrie-block' '$(DESTDIR)$(command)'
	sed -e '/^#/d' -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' \
		-e 's|@VERSION@|$(VERSION)|' lib/librtrie.pc.in | \
		install -D -m 644 /dev/stdin '$(DESTDIR)$(pc)'

uninstall:
	$(RM) $(foreach file,$(installed),'$(DESTDIR)$(call part,3,$(file))') \
		'$(DESTDIR)$(link)' '$(DESTDIR)$(pc)' '$(DESTDIR)$(command)'

include ../tests/client/tests.mk

-include $(lib_objects:.o=.d) $(lists_objects:.o=.d) $(cli_objects:.o=.d)
-include $(block_objects:.o=.d) $(fetch_objects:.o=.d)
