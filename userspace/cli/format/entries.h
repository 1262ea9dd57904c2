/* SPDX-License-Identifier: GPL-2.0 */
/* A list of keys and values, packed into one block of memory. */
#ifndef RTRIE_FORMAT_ENTRIES_H
#define RTRIE_FORMAT_ENTRIES_H

#include <stdbool.h>
#include <librtrie.h>

/* What a list says of a key besides its value. Only exceptions.c acts on these. */
#define ENTRY_EXCEPTION		0x01	/* it wins over the keys that it covers */
#define ENTRY_EXCEPT_FILE	0x02	/* it comes from --except, so no list can cancel it */
#define ENTRY_ADBLOCK		0x04	/* it comes from an Adblock rule */
#define ENTRY_IMPORTANT		0x08	/* that rule had $important */
#define ENTRY_CANCEL		0x10	/* it removes the entries that differ only in this flag */

/* The entry stands in for a query that no table can be asked, and is answered as a miss. */
#define ENTRY_PLACEHOLDER	0x20

struct entry {
	__u64 value;
	__u16 len;
	__u8 flags;
	char key[];
};

struct entries {
	char *data;
	size_t size;
	size_t capacity;
	size_t count;
};

struct entry *entries_add(struct entries *entries, const void *key, size_t len, __u64 value);
void entries_keep(struct entries *entries, bool (*keep)(const struct entry *entry, void *arg),
		  void *arg);
const struct entry *entries_next(const struct entries *entries, const struct entry *entry);
void entries_free(struct entries *entries);

#endif /* RTRIE_FORMAT_ENTRIES_H */
