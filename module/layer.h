/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How the layers start, end and call one another. In a kernel's tree each is a module
 * of its own, or built in. Out of tree the first three make one module, and main.c
 * starts them.
 */
#ifndef _RTRIE_LAYER_H
#define _RTRIE_LAYER_H

#include <linux/module.h>

#include "compat.h"

int rtrie_lib_init(void);
void rtrie_lib_exit(void);
int rtrie_dev_init(void);
void rtrie_dev_exit(void);
int rtrie_bpf_init(void);
void rtrie_bpf_exit(void);

/* For the next layer and for the tests. Such a symbol can change in any release. */
#if defined(RTRIE_ONE_MODULE) && !IS_ENABLED(CONFIG_KUNIT)
#define EXPORT_SYMBOL_FOR_RTRIE(...)
#else
#define EXPORT_SYMBOL_FOR_RTRIE(symbol) RTRIE_EXPORT_NS(symbol)
#endif

#endif /* _RTRIE_LAYER_H */
