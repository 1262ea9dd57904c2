# SPDX-License-Identifier: GPL-2.0
#
# A security module cannot be loaded, so this is built only in a tree that scripts/graft has made.

ccflags-y := -I$(src)/../../module

obj-y += rtrie_guard.o
