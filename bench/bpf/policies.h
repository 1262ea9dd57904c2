/* SPDX-License-Identifier: GPL-2.0 */
/* What policies.c gives to the programs of policies.bpf.c. */
#ifndef POLICIES_H
#define POLICIES_H

#define QUERIES		4096
#define QUERY_MAX	124

struct query {
	__u32 len;
	char key[QUERY_MAX];
};

#endif /* POLICIES_H */
