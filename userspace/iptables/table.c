// SPDX-License-Identifier: GPL-2.0
/* The table that a rule names. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <xtables.h>

#include "table.h"

#define NAME_CHARS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-"

#define refuse(...) xtables_error(PARAMETER_PROBLEM, "rtrie: " __VA_ARGS__)

void parse_table(char table[RTRIE_NAME_SIZE], const char *name)
{
	size_t len = strspn(name, NAME_CHARS);

	if (!len || name[len] || name[0] == '-' || len >= RTRIE_NAME_SIZE)
		refuse("'%s' is no table name: that is 1 to %d of A-Z a-z 0-9 _ . -, not led by -",
		       name, RTRIE_NAME_SIZE - 1);
	memcpy(table, name, len);
}

/*
 * The kernel checks the table, but can explain a refusal only in its log. For a better
 * message, ask the device first. That is often impossible in a container, and then the
 * check is left to the kernel.
 */
void check_table(const char table[RTRIE_NAME_SIZE], bool must_learn)
{
	const char *options = must_learn ? "--kind domain --learn" : "--kind domain";
	const char *user = must_learn ? "--count" : "--dns";
	int err, fd = open(RTRIE_DEVICE, O_RDONLY | O_CLOEXEC);
	struct rtrie_table_spec spec = {};

	if (fd < 0)
		return;
	memcpy(spec.name, table, sizeof(spec.name));
	err = ioctl(fd, RTRIE_IOC_DESCRIBE, &spec) ? errno : 0;
	close(fd);

	if (err == ENOENT)
		refuse("there is no table '%s'; make it with 'rtrie create %s %s'", table, table,
		       options);
	if (!err && spec.kind != RTRIE_KIND_DOMAIN)
		refuse("'%s' is not a domain table; %s needs one made with '%s'", table, user,
		       options);
	if (!err && must_learn && !(spec.flags & RTRIE_TABLE_LEARN))
		refuse("'%s' does not learn; %s needs one made with '%s'", table, user, options);
}
