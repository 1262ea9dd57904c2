# SPDX-License-Identifier: GPL-2.0
#
# The commands that people type. The rules for the module are in Kbuild.

VERSION := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' dkms.conf)

KVER ?= $(shell uname -r)
KDIR ?= /lib/modules/$(KVER)/build
PREFIX ?= /usr/local
UNITDIR ?= $(PREFIX)/lib/systemd/system

USERSPACE = $(MAKE) -C userspace O=$(CURDIR)/build/userspace VERSION=$(VERSION) PREFIX=$(PREFIX)
EXTENSION = $(MAKE) -C userspace/iptables O=$(CURDIR)/build/iptables PREFIX=$(PREFIX)

# As for the kernel, LLVM is 1, a suffix such as -14, or a directory that ends in a slash.
ifneq ($(LLVM),)
ifeq ($(origin CC),default)
export CC := $(filter %/,$(LLVM))clang$(filter -%,$(LLVM))
endif
endif

# Everything but the iptables extension can be had without libxtables.
ifneq ($(shell $(or $(PKG_CONFIG),pkg-config) --exists xtables 2>/dev/null || echo missing),)
EXTENSION = @echo "Without libxtables (on Debian, libxtables-dev), skipping the iptables extension:"
endif

.PHONY: all module userspace clean
.PHONY: install install-module install-source install-userspace uninstall deb
.PHONY: kernels demo check test test-deep test-tools test-next test-ports test-large
.PHONY: test-install test-fresh soak fuzz litmus mutants kcsan coverage lint bench count

all: module userspace

module:
	@test -e "$(KDIR)/include/generated/autoconf.h" || { \
		echo "There are no kernel headers in $(KDIR)."; \
		echo "Install them (on Debian, linux-headers-$(KVER)) or set KDIR."; \
		echo "'make demo' and 'make test' need none: they bring their own kernels."; \
		exit 1; } >&2
	@scripts/kbuild "$(abspath $(KDIR))" >/dev/null

userspace:
	+$(USERSPACE) all
	+$(EXTENSION) all

clean:
	rm -rf build

# The module goes to the kernel that it was built for, which need not be running.
release = $(or $(shell cut -sd'"' -f2 "$(KDIR)/include/generated/utsrelease.h" 2>/dev/null),$(KVER))
module_dir = $(DESTDIR)/lib/modules/$(release)/updates
source_dir = $(DESTDIR)$(PREFIX)/src/rtrie-$(VERSION)
doc_dir = $(DESTDIR)$(PREFIX)/share/doc/rtrie
block_dir = $(DESTDIR)$(PREFIX)/libexec/rtrie
block_conf = $(DESTDIR)/etc/rtrie/block.conf
units = $(wildcard userspace/system/*.in userspace/system/block/*.in)
# Those of release 1.3 that are no more.
old_files = "$(block_dir)/rules.sh" "$(block_dir)/settings.sh" \
	"$(DESTDIR)$(UNITDIR)/rtrie-block-mend.service" "$(DESTDIR)$(UNITDIR)/rtrie-block-mend.timer"
sources = Kbuild dkms.conf $(shell find rtrie_*.c module include -name '*.[ch]')

install: install-module install-source install-userspace
	$(if $(DESTDIR),,-ldconfig)

install-module: module
	install -D -m 644 build/host/rtrie.ko "$(module_dir)/rtrie.ko"
	test ! -e build/host/xt_rtrie.ko || install -m 644 build/host/xt_rtrie.ko "$(module_dir)"
	install -m 644 build/host/Module.symvers "$(module_dir)/rtrie.symvers"
	$(if $(DESTDIR),,depmod $(release))

# For DKMS, and for the headers that other modules include.
install-source:
	@for file in $(sources); do install -vD -m 644 $$file "$(source_dir)/$$file" || exit; done
	install -D userspace/system/keep-symvers "$(source_dir)/userspace/system/keep-symvers"

install-userspace: userspace
	+$(USERSPACE) install
	+$(EXTENSION) install
	for unit in $(units); do sed 's|@PREFIX@|$(PREFIX)|' $$unit | install -D -m 644 \
		/dev/stdin "$(DESTDIR)$(UNITDIR)/$$(basename $$unit .in)" || exit; done
	rm -f $(old_files)
	$(if $(DESTDIR),,"$(block_dir)/after-upgrade")
	test -e "$(block_conf)" || install -D -m 644 userspace/system/block/block.conf "$(block_conf)"
	install -D -m 644 -t "$(doc_dir)/examples" userspace/system/60-rtrie.rules

uninstall:
	+$(USERSPACE) uninstall
	+$(EXTENSION) uninstall
	rm -f "$(module_dir)/rtrie.ko" "$(module_dir)/xt_rtrie.ko" "$(module_dir)/rtrie.symvers"
	rm -f $(patsubst %.in,"$(DESTDIR)$(UNITDIR)/%",$(notdir $(units)))
	! cmp -s userspace/system/block/block.conf "$(block_conf)" || rm "$(block_conf)"
	rm -rf "$(source_dir)" "$(doc_dir)" "$(block_dir)" "$(DESTDIR)/var/lib/rtrie-block"
	$(if $(DESTDIR),,-depmod $(release); ldconfig)

# From a copy, because the packaging tools write in and above the source tree.
deb:
	@scripts/deps deb
	@test "$$(dpkg-parsechangelog -S Version)" = $(VERSION) || \
		{ echo "debian/changelog lacks version $(VERSION) of dkms.conf." >&2; exit 1; }
	rm -rf build/deb
	mkdir -p build/deb/rtrie
	tar -c --exclude=./build --exclude=./.git . | tar -xC build/deb/rtrie
	cd build/deb/rtrie && env -u MAKEFLAGS DEB_BUILD_OPTIONS=noautodbgsym \
		dpkg-buildpackage --build=binary --no-sign
	@ls build/deb/*.deb

# Ahead of the suites, whose output is hidden, so that the progress shows. What this host
# cannot get has the status 3, and the suites that need it then report a skip.
prepare = for name in $(1); do scripts/kernel $$name >/dev/null || [ $$? = 3 ] || exit; done
quick_kernels := 6.12 busybox nft named unbound kunit

kernels:
	@scripts/deps test-deep
	@$(call prepare,$(quick_kernels) 6.1 debug i386 arm64 clang)

demo:
	@scripts/demo

check:
	@scripts/test process.test kunit.test ioctl.test deadlines.test abi.test client.test \
		readme.test

test:
	@scripts/deps test
	@$(call prepare,$(quick_kernels))
	@scripts/test

test-deep: kernels
	@scripts/test --deep

test-tools:
	@scripts/deps test-tools
	@$(call prepare,6.12 busybox kunit debug)
	@scripts/test --tools

# Debian unstable changes from day to day, so this is not part of test.
test-next:
	@scripts/deps test
	@scripts/kernel next --latest >/dev/null
	@RTRIE_STOCK=next scripts/vm 'echo "Testing on Linux $$(uname -r), $$(uname -v)"'
	@RTRIE_STOCK=next scripts/test 20-ioctl.test 22-ioctl 24-abi-kfuncs 40-client.test \
		41-client 42-client 43-client 55-block 56-firewall 58-block 60-bpf \
		62-firewall.test 64-bpf-docs 66-readme

test-ports:
	@scripts/deps test ports
	@for name in port-arm64 port-powerpc; do \
		scripts/vm --kernel $$name 'echo "Testing on Linux $$(uname -rm)"' || exit; done
	@scripts/test --ports

test-install: deb
	@scripts/test -v --install

# Both commands of the README, in a new root of Debian 13, or of the release with that name.
test-fresh:
	@tests/install/fresh-root $(or $(RELEASE),trixie)

test-large:
	@RTRIE_KEYS=10000000 scripts/test -v ioctl-limits

soak: kernels
	@scripts/test --soak $(or $(MINUTES),20)

fuzz:
	@scripts/fuzz $(MINUTES)

litmus:
	@scripts/test -v litmus

mutants kcsan:
	@scripts/deps test-deep
	@scripts/$@

coverage: kernels
	@scripts/coverage

lint:
	@scripts/lint

bench:
	@bench/run

count:
	@scripts/count
