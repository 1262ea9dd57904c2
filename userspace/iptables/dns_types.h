/* SPDX-License-Identifier: GPL-2.0 */
/* The types of DNS question, by name. */
#ifndef DNS_TYPES_H
#define DNS_TYPES_H

/* The type that @len bytes of @text spell, as AAAA, 28 or TYPE28 in any case; or -1. */
int dns_type_number(const char *text, int len);

/* Print the type's name or, if it has none here, its number. */
void dns_type_print(int number);

#endif /* DNS_TYPES_H */
