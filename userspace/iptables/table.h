/* SPDX-License-Identifier: GPL-2.0 */
/* The table that a rule names. Both functions end the program with a message if it is wrong. */
#ifndef TABLE_H
#define TABLE_H

#include <stdbool.h>
#include <linux/rtrie.h>

void parse_table(char table[RTRIE_NAME_SIZE], const char *name);
void check_table(const char table[RTRIE_NAME_SIZE], bool must_learn);

#endif
