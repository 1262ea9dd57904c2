/* SPDX-License-Identifier: GPL-2.0 */
/* The generic netlink family through which the hook is set up. */
#ifndef _RTRIE_NETLINK_H
#define _RTRIE_NETLINK_H

#include <net/genetlink.h>

extern struct genl_family xt_rtrie_family;

#endif /* _RTRIE_NETLINK_H */
