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
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man

PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g
IDN2_CFLAGS ?= $(shell $(PKG_CONFIG) --cflags libidn2 2>/dev/null)
IDN2_LIBS ?= $(shell $(PKG_CONFIG) --libs libidn2 2>/dev/null || echo -lidn2)

# What the code needs stays apart from CFLAGS, which belongs to whoever builds it.
# The macro makes __u64 an unsigned long long on every architecture.
flags := -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -D__SANE_USERSPACE_TYPES__ \
	-DVERSION='"$(VERSION)"' -Ilib -I../include/uapi $(IDN2_CFLAGS) \
	-Wall -Wextra -Wshadow -Wmissing-prototypes -Wstrict-prototypes

lib_sources := $(sort $(wildcard lib/*.c))
lists_sources := $(sort $(wildcard lists/*.c))
cli_sources := $(sort $(wildcard cli/*.c))
lib_objects := $(lib_sources:%.c=$(O)/%.o)
lists_objects := $(lists_sources:%.c=$(O)/%.o)
cli_objects := $(cli_sources:%.c=$(O)/%.o)

.PHONY: all install uninstall
.DELETE_ON_ERROR:

all: $(O)/rtrie $(O)/$(SONAME) $(O)/librtrie.so $(O)/librtrie.a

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
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(IDN2_LIBS)

# Each is MODE:SOURCE:DESTINATION.
installed := \
	755:$(O)/rtrie:$(BINDIR)/rtrie \
	644:$(O)/$(SONAME):$(LIBDIR)/$(SONAME) \
	644:$(O)/librtrie.a:$(LIBDIR)/librtrie.a \
	644:lib/librtrie.h:$(INCLUDEDIR)/librtrie.h \
	644:../include/uapi/linux/rtrie.h:$(INCLUDEDIR)/linux/rtrie.h \
	644:../include/rtrie.bpf.h:$(INCLUDEDIR)/rtrie.bpf.h \
	644:man/rtrie.8:$(MANDIR)/man8/rtrie.8 \
	644:man/librtrie.3:$(MANDIR)/man3/librtrie.3 \
	644:cli/completion.bash:$(DATADIR)/bash-completion/completions/rtrie
link := $(LIBDIR)/librtrie.so
pc := $(LIBDIR)/pkgconfig/librtrie.pc

part = $(word $(1),$(subst :, ,$(2)))

define install_file
	install -D -m $(call part,1,$(1)) $(call part,2,$(1)) '$(DESTDIR)$(call part,3,$(1))'

endef

install: all
	$(foreach file,$(installed),$(call install_file,$(file)))
	ln -sf $(SONAME) '$(DESTDIR)$(link)'
	sed -e '/^#/d' -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' \
		-e 's|@VERSION@|$(VERSION)|' lib/librtrie.pc.in | \
		install -D -m 644 /dev/stdin '$(DESTDIR)$(pc)'

uninstall:
	$(RM) $(foreach file,$(installed),'$(DESTDIR)$(call part,3,$(file))') \
		'$(DESTDIR)$(link)' '$(DESTDIR)$(pc)'

include ../tests/client/tests.mk

-include $(lib_objects:.o=.d) $(lists_objects:.o=.d) $(cli_objects:.o=.d)
