/* SPDX-License-Identifier: GPL-2.0 */
/* The names of tables and of their kinds, on the command line and in a save file. */
#ifndef RTRIE_CLI_NAMES_H
#define RTRIE_CLI_NAMES_H

#include <stdbool.h>
#include <librtrie.h>

bool parse_kind(const char *text, enum rtrie_kind *kind);
const char *kind_name(enum rtrie_kind kind);
bool is_table_name(const char *name);

#endif /* RTRIE_CLI_NAMES_H */
