/* SPDX-License-Identifier: GPL-2.0 */
/* Listing in steps of bounded length. */
#ifndef _RTRIE_CURSOR_H
#define _RTRIE_CURSOR_H

#include <linux/rtrie.h>

bool rtrie_cursor_step(struct rtrie_cursor *cur);

#endif /* _RTRIE_CURSOR_H */
