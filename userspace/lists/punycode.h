/* SPDX-License-Identifier: GPL-2.0 */
/* Encoding one label of an international name. */
#ifndef RTRIE_LISTS_PUNYCODE_H
#define RTRIE_LISTS_PUNYCODE_H

#include "dns.h"
#include "lists.h"

bool punycode(const __u32 *codes, size_t count, char out[LABEL_MAX + 1]);

#endif /* RTRIE_LISTS_PUNYCODE_H */
