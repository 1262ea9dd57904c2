// SPDX-License-Identifier: GPL-2.0
/* The types of DNS question, as IANA names those that are in use. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dns_types.h"

static const char * const names[] = {
	[1] = "A", [2] = "NS", [5] = "CNAME", [6] = "SOA", [10] = "NULL", [12] = "PTR",
	[13] = "HINFO", [15] = "MX", [16] = "TXT", [17] = "RP", [18] = "AFSDB", [24] = "SIG",
	[25] = "KEY", [28] = "AAAA", [29] = "LOC", [33] = "SRV", [35] = "NAPTR", [36] = "KX",
	[37] = "CERT", [39] = "DNAME", [42] = "APL", [43] = "DS", [44] = "SSHFP",
	[45] = "IPSECKEY", [46] = "RRSIG", [47] = "NSEC", [48] = "DNSKEY", [49] = "DHCID",
	[50] = "NSEC3", [51] = "NSEC3PARAM", [52] = "TLSA", [53] = "SMIMEA", [55] = "HIP",
	[59] = "CDS", [60] = "CDNSKEY", [61] = "OPENPGPKEY", [62] = "CSYNC", [63] = "ZONEMD",
	[64] = "SVCB", [65] = "HTTPS", [99] = "SPF", [249] = "TKEY", [250] = "TSIG",
	[251] = "IXFR", [252] = "AXFR", [255] = "ANY", [256] = "URI", [257] = "CAA",
};

#define NAMED ((int)(sizeof(names) / sizeof(*names)))

int dns_type_number(const char *text, int len)
{
	int prefix = strncasecmp(text, "TYPE", strlen("TYPE")) ? 0 : strlen("TYPE");
	int digits = strspn(text + prefix, "0123456789");

	if (digits && prefix + digits == len) {
		unsigned long number = strtoul(text + prefix, NULL, 10);

		return number <= UINT16_MAX ? (int)number : -1;
	}
	for (int number = 0; number < NAMED; number++)
		if (names[number] && !strncasecmp(names[number], text, len) && !names[number][len])
			return number;
	return -1;
}

void dns_type_print(int number)
{
	if (number < NAMED && names[number])
		fputs(names[number], stdout);
	else
		printf("%d", number);
}
