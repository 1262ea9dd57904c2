/* SPDX-License-Identifier: GPL-2.0 */
/* The limits of DNS, in bytes, for one label and for a whole name. */
#ifndef RTRIE_LISTS_DNS_H
#define RTRIE_LISTS_DNS_H

#define LABEL_MAX	63
#define DNS_NAME_MAX	253

#endif /* RTRIE_LISTS_DNS_H */
