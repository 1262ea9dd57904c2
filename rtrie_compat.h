/* SPDX-License-Identifier: GPL-2.0 */
/* Every test of the kernel's version stands here. */
#ifndef _RTRIE_COMPAT_H
#define _RTRIE_COMPAT_H

#if __has_include(<linux/unaligned.h>)
#include <linux/unaligned.h>	/* since 6.12 */
#else
#include <asm/unaligned.h>
#endif

#endif /* _RTRIE_COMPAT_H */
