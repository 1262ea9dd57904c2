/* SPDX-License-Identifier: GPL-2.0 */
/* The packets that must get no reply, although their queries are blocked. */
#ifndef _RTRIE_GUARDS_H
#define _RTRIE_GUARDS_H

#include "netfilter/query.h"

/* A task that is sending a reply. It keeps this on its stack meanwhile. */
struct replier {
	struct hlist_node node;
	const struct task_struct *task;
};

bool xt_rtrie_may_answer(const struct query *query);
bool xt_rtrie_begin_reply(struct replier *self);
void xt_rtrie_end_reply(struct replier *self);

#endif /* _RTRIE_GUARDS_H */
