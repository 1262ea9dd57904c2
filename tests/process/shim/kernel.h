/* SPDX-License-Identifier: GPL-2.0 */
/*
 * As much of the kernel as the trie and its KUnit tests need, to run them in a process.
 * The Makefile puts this before each source file, and makes the headers that they name empty.
 */
#ifndef SHIM_KERNEL_H
#define SHIM_KERNEL_H

#include "basics.h"
#include "ordering.h"
#include "random.h"
#include "slab.h"
#include "tasks.h"

#endif /* SHIM_KERNEL_H */
