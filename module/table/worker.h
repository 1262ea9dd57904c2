/* SPDX-License-Identifier: GPL-2.0 */
/* A table's worker, which applies its queue and deletes its expired keys. */
#ifndef _RTRIE_WORKER_H
#define _RTRIE_WORKER_H

#include "table/table.h"

int rtrie_workers_init(void);
void rtrie_workers_exit(void);
void rtrie_worker_init(struct rtrie_table *table);
void rtrie_worker_stop(struct rtrie_table *table);

#endif /* _RTRIE_WORKER_H */
