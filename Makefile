# SPDX-License-Identifier: GPL-2.0
#
# The commands that people type. The rules for the module are in Kbuild.

KERNELRELEASE ?= $(shell uname -r)
KDIR ?= /lib/modules/$(KERNELRELEASE)/build
MINUTES ?= 20

USERSPACE = $(MAKE) -C userspace O=$(CURDIR)/build/userspace

.PHONY: all module userspace kernels demo test soak coverage lint bench clean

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

demo:
	@scripts/deps demo
	@scripts/vm --put /usr/share/dict/american-english-insane \
		--put scripts/guest/demo ./demo

test: kernels
	@scripts/test

soak: kernels
	@scripts/test --soak $(MINUTES)

coverage: kernels
	@scripts/coverage

lint:
	@scripts/lint

bench:
	@bench/run

clean:
	rm -rf build
