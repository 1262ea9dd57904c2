/* SPDX-License-Identifier: GPL-2.0 */
/* Lines of KEY<TAB>VALUE, rtrie's own form. */
#ifndef RTRIE_LISTS_KEYFILE_H
#define RTRIE_LISTS_KEYFILE_H

#include "reader.h"

bool parse_columns(struct reader *reader, char *text, __u64 *value);
int parse_quoted(struct reader *reader, char *text);

#endif /* RTRIE_LISTS_KEYFILE_H */
