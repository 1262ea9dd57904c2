/* SPDX-License-Identifier: GPL-2.0 */
/* International names: punycode.c encodes a label, and idn.c a name. */
#ifndef RTRIE_FORMAT_IDN_H
#define RTRIE_FORMAT_IDN_H

#include <stdbool.h>
#include <librtrie.h>

/* The limits of DNS, in bytes, for one label and for a whole name. */
#define LABEL_MAX	63
#define DNS_NAME_MAX	253

bool punycode(const __u32 *codes, size_t count, char out[LABEL_MAX + 1]);
const char *name_to_ascii(const char *name, char out[RTRIE_KEY_MAX + 1]);

#endif /* RTRIE_FORMAT_IDN_H */
