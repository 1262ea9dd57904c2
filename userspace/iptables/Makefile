# SPDX-License-Identifier: GPL-2.0
#
# make [O=DIR] [all | install | uninstall]

O ?= $(abspath ../../build/iptables)

PREFIX ?= /usr/local
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man

PKG_CONFIG ?= pkg-config
CFLAGS ?= -O2 -g

# iptables looks for extensions in one place, whatever our PREFIX.
XTLIBDIR ?= $(shell $(PKG_CONFIG) --variable=xtlibdir xtables)

flags := -std=gnu11 -D_GNU_SOURCE -D__SANE_USERSPACE_TYPES__ -fPIC -fvisibility=hidden \
	-I../../include/uapi \
	-Wall -Wextra -Wshadow -Wmissing-prototypes -Wstrict-prototypes -Wno-unused-parameter

uapi := ../../include/uapi/linux
extensions := libxt_rtrie.so libxt_RTRIE.so
header := $(DESTDIR)$(INCLUDEDIR)/linux/netfilter/xt_rtrie.h
manual := $(DESTDIR)$(MANDIR)/man8/iptables-rtrie.8

.PHONY: all install uninstall
.DELETE_ON_ERROR:

all: $(addprefix $(O)/,$(extensions))

$(O)/libxt_rtrie.so: match.c dns_types.c dns_types.h
$(O)/libxt_RTRIE.so: target.c

$(addprefix $(O)/,$(extensions)): table.c table.h
$(addprefix $(O)/,$(extensions)): $(uapi)/rtrie.h $(uapi)/netfilter/xt_rtrie.h Makefile
	@mkdir -p $(@D)
	$(CC) $(flags) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -shared -o $@ $(filter %.c,$^) \
		$(shell $(PKG_CONFIG) --cflags --libs xtables)

install: all
	install -D -m 644 -t '$(DESTDIR)$(XTLIBDIR)' $(addprefix $(O)/,$(extensions))
	install -D -m 644 $(uapi)/netfilter/xt_rtrie.h '$(header)'
	install -D -m 644 iptables-rtrie.8 '$(manual)'

uninstall:
	$(RM) $(extensions:%='$(DESTDIR)$(XTLIBDIR)/%') '$(header)' '$(manual)'
