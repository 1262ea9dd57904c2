# SPDX-License-Identifier: GPL-2.0
#
# The commands that people type. The rules for the module are in Kbuild.

KERNELRELEASE ?= $(shell uname -r)
KDIR ?= /lib/modules/$(KERNELRELEASE)/build

USERSPACE = $(MAKE) -C userspace O=$(CURDIR)/build/userspace

.PHONY: all module userspace kernels test bench clean

all: module userspace

module:
	@test -e "$(KDIR)/include/generated/autoconf.h" || { \
		echo "There are no kernel headers in $(KDIR)."; \
		echo "Install them (on Debian, linux-headers-$(KERNELRELEASE)) or set KDIR."; \
		echo "'make demo' and 'make test' need none: they bring their own kernels."; \
		exit 1; } >&2
	@scripts/kbuild "$(abspath $(KDIR))" >/dev/null

userspace:
	$(USERSPACE) all

# Ahead of the suites, whose output is hidden, so that the progress shows.
kernels:
	@scripts/deps test
	@for name in 6.1 6.12 debug; do scripts/kernel $$name >/dev/null || exit; done

test: kernels
	@scripts/test

bench:
	@bench/run

clean:
	rm -rf build
