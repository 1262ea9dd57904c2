/* SPDX-License-Identifier: GPL-2.0 */
/* From a key or name in a line to an entry. */
#ifndef RTRIE_FORMAT_RULES_H
#define RTRIE_FORMAT_RULES_H

#include "reader.h"

bool is_plain_name(const char *name, size_t len);
int add_key(struct reader *reader, char *key, size_t len, __u64 value, unsigned int flags);
int add_literal_name(struct reader *reader, const char *name, __u64 value);
int add_host(struct reader *reader, const char *name, __u64 value);
int add_rule(struct reader *reader, const char *name, __u64 value, unsigned int flags);
int refuse_nameless(struct reader *reader);

#endif /* RTRIE_FORMAT_RULES_H */
