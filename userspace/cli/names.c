// SPDX-License-Identifier: GPL-2.0
/* The names of tables and of their kinds. */
#include "../lists/lists.h"
#include "names.h"

#define NAME_BYTES	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-"

static const char *const kinds[] = {
	[RTRIE_KIND_BYTES] = "bytes",
	[RTRIE_KIND_PATH] = "path",
	[RTRIE_KIND_DOMAIN] = "domain",
	[RTRIE_KIND_SUFFIX] = "suffix",
};

bool parse_kind(const char *text, enum rtrie_kind *kind)
{
	for (*kind = 0; *kind < ARRAY_SIZE(kinds); (*kind)++) {
		if (!strcmp(text, kinds[*kind]))
			return true;
	}
	return false;
}

const char *kind_name(enum rtrie_kind kind)
{
	return kind < ARRAY_SIZE(kinds) ? kinds[kind] : "unknown";
}

bool is_table_name(const char *name)
{
	size_t len = strspn(name, NAME_BYTES);

	return len && len < RTRIE_NAME_SIZE && !name[len] && *name != '-';
}
