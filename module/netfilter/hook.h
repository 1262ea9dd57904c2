/* SPDX-License-Identifier: GPL-2.0 */
/* The module's own netfilter hook. All of these are for process context. */
#ifndef _RTRIE_HOOK_H
#define _RTRIE_HOOK_H

#include <linux/bitmap.h>
#include <linux/if.h>
#include <linux/limits.h>

#include "netfilter/block.h"

#define HOOK_CHAINS (BIT(NF_INET_LOCAL_IN) | BIT(NF_INET_FORWARD) | BIT(NF_INET_LOCAL_OUT))

/**
 * struct interface - a name of devices
 * @name: The name, or how it starts.
 * @len: How many bytes of it to compare. For a whole name that includes the NUL.
 */
struct interface {
	char name[IFNAMSIZ];
	unsigned int len;
};

/**
 * struct settings - what a hook does; they never change once it has them
 * @policy: What it does with a query. Its tables are pinned.
 * @chains: Where it reads packets: some of HOOK_CHAINS.
 * @ports: A bit for each destination port that it reads.
 * @nr_interfaces: The length of @interfaces.
 * @interfaces: Unless there are none, packets that came in on other devices are not read.
 */
struct settings {
	struct policy policy;
	u32 chains;
	DECLARE_BITMAP(ports, U16_MAX + 1);
	unsigned int nr_interfaces;
	struct interface interfaces[];
};

/**
 * struct hook_status - how a hook is doing
 * @pause: The nanoseconds that are left of a pause.
 * @seen: The queries that it has read.
 * @blocked: Those of them that it has blocked.
 */
struct hook_status {
	u64 pause;
	u64 seen;
	u64 blocked;
};

void xt_rtrie_free_settings(struct settings *settings);
int xt_rtrie_hook_set(struct net *net, struct settings *settings);

/* These return -ENOENT if the hook of @net is off. */
int xt_rtrie_hook_del(struct net *net);
int xt_rtrie_hook_pause(struct net *net, u64 time);
int xt_rtrie_hook_status(struct net *net, struct hook_status *status);

int xt_rtrie_hook_init(void);
void xt_rtrie_hook_exit(void);

#endif /* _RTRIE_HOOK_H */
