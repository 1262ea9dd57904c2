/* SPDX-License-Identifier: GPL-2.0 */
/* Which open file alone may change a table. */
#ifndef _RTRIE_OWNER_H
#define _RTRIE_OWNER_H

#include "table/table.h"

/* Each open file has one. The registry's lock guards the list. */
struct rtrie_table_owner {
	struct list_head tables;
};

/* A module's call has no @caller. */
static inline bool rtrie_table_admits(const struct rtrie_table *table,
				      const struct rtrie_table_owner *caller)
{
	const struct rtrie_table_owner *owner = READ_ONCE(table->owner);

	return !owner || owner == caller;
}

void rtrie_table_set_owner(struct rtrie_table *table, struct rtrie_table_owner *owner);
pid_t rtrie_table_owner_pid(const struct rtrie_table *table);

#endif /* _RTRIE_OWNER_H */
