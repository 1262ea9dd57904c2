/* SPDX-License-Identifier: GPL-2.0 */
/* The caps on the memory of each table, and of all together. */
#ifndef _RTRIE_CAPS_H
#define _RTRIE_CAPS_H

#include "table/table.h"

void rtrie_caps_init(void);
void rtrie_caps_info(struct rtrie_info *info);
bool rtrie_caps_allow(const struct rtrie_table *table, unsigned long bytes);
int rtrie_caps_charge_module(const struct rtrie_table *table, long more);
int rtrie_caps_charge(const struct rtrie_table *table, unsigned long held, long more);

#endif /* _RTRIE_CAPS_H */
