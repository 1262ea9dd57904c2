# SPDX-License-Identifier: GPL-2.0
#
# A security module cannot be loaded, so this is built only in a tree that scripts/graft has made.

obj-y += rtrie_guard.o
