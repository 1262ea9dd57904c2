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

#ifdef RTRIE_ONE_MODULE
#define RTRIE_LAYER(name, initcall, description)
#else
#define RTRIE_LAYER(name, initcall, description)	\
	initcall(rtrie_##name##_init);			\
	module_exit(rtrie_##name##_exit);		\
	MODULE_DESCRIPTION(description);		\
	MODULE_LICENSE("GPL");				\
	RTRIE_IMPORT_NS()
#endif

/* For the next layer and for the tests. Such a symbol can change in any release. */
#if defined(RTRIE_ONE_MODULE) && !IS_ENABLED(CONFIG_KUNIT)
#define RTRIE_EXPORT_INTERNAL(symbol)
#else
#define RTRIE_EXPORT_INTERNAL(symbol) RTRIE_EXPORT_NS(symbol)
#endif

#endif /* _RTRIE_LAYER_H */
