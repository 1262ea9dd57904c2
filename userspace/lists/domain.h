/* SPDX-License-Identifier: GPL-2.0 */
/* A line for a domain table, in any format. */
#ifndef RTRIE_LISTS_DOMAIN_H
#define RTRIE_LISTS_DOMAIN_H

#include "reader.h"

int parse_domain_line(struct reader *reader, char *text);

#endif /* RTRIE_LISTS_DOMAIN_H */
