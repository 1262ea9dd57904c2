/* SPDX-License-Identifier: GPL-2.0 */
/* The formats that a line for a domain table may be in. */
#ifndef RTRIE_LISTS_FORMATS_H
#define RTRIE_LISTS_FORMATS_H

#include "rules.h"

/*
 * The block list formats have a file each. is_*_line() says whether a line is in that
 * format, and parse_*_line() reports its rules. The text has no blanks at either end, and
 * the parser may modify it.
 */

bool is_adblock_line(const struct reader *reader, const char *text);
int parse_adblock_line(struct reader *reader, char *text);
void follow_condition(struct conditions *conditions, const char *text);
int add_rule_with_holes(struct reader *reader, const char *name, const struct rule *rule,
			char *holes);
bool is_dnsmasq_line(const struct reader *reader, const char *text);
int parse_dnsmasq_line(struct reader *reader, char *text);
bool is_unbound_line(const struct reader *reader, const char *text);
int parse_unbound_line(struct reader *reader, char *text);
bool is_rpz_line(const struct reader *reader, const char *text);
int parse_rpz_line(struct reader *reader, char *text);
int end_rpz(struct reader *reader);
bool is_proxy_line(const struct reader *reader, const char *text);
int parse_proxy_line(struct reader *reader, char *text);
bool is_attribute(const char *word);
bool has_only_attributes(const char *text);
size_t lost_space_at(const char *name);
bool is_local_host(const char *name);
bool is_sinkhole(const char *address);
int parse_hosts_line(struct reader *reader, char *text);

#endif /* RTRIE_LISTS_FORMATS_H */
