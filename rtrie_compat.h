/* SPDX-License-Identifier: GPL-2.0 */
/* Every test of the kernel's version stands here. */
#ifndef _RTRIE_COMPAT_H
#define _RTRIE_COMPAT_H

#endif /* _RTRIE_COMPAT_H */
