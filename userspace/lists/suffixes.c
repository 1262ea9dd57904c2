// SPDX-License-Identifier: GPL-2.0
/*
 * The public suffix list, which has the names below which anybody can get one, such as
 * "co.uk". It is asked about every name of a block list, so its rules are in a hash table.
 *
 * A wildcard counts only in the registries' part of the list. In the companies' part it
 * would make a suffix of each rented machine, and blocking one of those is ordinary.
 */
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "text.h"

/* Over six times the number of rules, which keeps most searches to one empty slot. */
#define SLOTS		65536
#define PRIVATE_PART	"===BEGIN PRIVATE DOMAINS==="

/* What a name is, as bits in the value of its entry. */
#define SUFFIX		1
#define WILDCARD	2	/* the names directly below it are suffixes */
#define EXCEPTION	4	/* it is none, although it is below a wildcard */

/**
 * struct suffixes - the rules
 * @names: An entry for each name that has one.
 * @slots: For each, its place in @names plus one, at or after the slot of its hash.
 */
struct suffixes {
	struct entries names;
	__u32 slots[SLOTS];
};

static struct entry *entry_in(const struct suffixes *suffixes, size_t slot)
{
	__u32 place = suffixes->slots[slot];

	return place ? (struct entry *)(suffixes->names.data + place - 1) : NULL;
}

/* The slot that has @name, or else the empty one where it belongs. */
static size_t slot_of(const struct suffixes *suffixes, const char *name, size_t len)
{
	for (size_t slot = hash_text(name, len) % SLOTS;; slot = (slot + 1) % SLOTS) {
		const struct entry *entry = entry_in(suffixes, slot);

		if (!entry || (entry->len == len && !memcmp(entry->key, name, len)))
			return slot;
	}
}

static __u64 rules_for(const struct suffixes *suffixes, const char *name, size_t len)
{
	const struct entry *entry = entry_in(suffixes, slot_of(suffixes, name, len));

	return entry ? entry->value : 0;
}

static void add_suffix(struct suffixes *suffixes, const char *name, __u64 what)
{
	size_t place = suffixes->names.size, slot;
	char ascii[RTRIE_KEY_MAX + 1];

	if (!is_ascii(name)) {
		if (name_to_ascii(name, ascii))
			return;
		name = ascii;
	}
	slot = slot_of(suffixes, name, strlen(name));
	if (suffixes->slots[slot])
		entry_in(suffixes, slot)->value |= what;
	else if (entries_add(&suffixes->names, name, strlen(name), what))
		suffixes->slots[slot] = place + 1;
}

static void read_suffixes(struct suffixes *suffixes, struct lines *lines)
{
	bool private = false;

	while (lines_next(lines) > 0 && suffixes->names.count < SLOTS / 2) {
		char *text = lines_text(lines);
		const char *rule;

		if (*text == '/') {
			private |= !!strstr(text, PRIVATE_PART);
			continue;
		}
		rule = take_word(&text);
		if (*rule == '!')
			add_suffix(suffixes, rule + 1, EXCEPTION);
		else if (starts_with(rule, "*."))
			add_suffix(suffixes, rule + 2, private ? SUFFIX : SUFFIX | WILDCARD);
		else if (*rule)
			add_suffix(suffixes, rule, SUFFIX);
	}
}

/* Without the file at @path, only top-level domains are known. Returns NULL for lack of memory. */
struct suffixes *suffixes_new(const char *path)
{
	struct suffixes *suffixes = calloc(1, sizeof(*suffixes));
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	struct lines *lines = fd < 0 ? NULL : lines_new(fd);

	if (suffixes && lines)
		read_suffixes(suffixes, lines);
	if (lines)
		lines_free(lines);
	if (fd >= 0)
		close(fd);
	return suffixes;
}

void suffixes_free(struct suffixes *suffixes)
{
	entries_free(&suffixes->names);
	free(suffixes);
}

/* @name is normalized. The root and every top-level domain are public suffixes too. */
bool is_public_suffix(const struct suffixes *suffixes, const char *name, size_t len)
{
	const char *dot = memchr(name, '.', len);
	__u64 own;

	if (!dot)
		return true;
	own = rules_for(suffixes, name, len);
	if (own)
		return own & SUFFIX;
	return rules_for(suffixes, dot + 1, name + len - dot - 1) & WILDCARD;
}

/* The length of the shortest end of @name that is no public suffix, or else of all of it. */
size_t site_length(const struct suffixes *suffixes, const char *name, size_t len)
{
	for (size_t site = 1; site < len; site++) {
		if (name[len - site - 1] == '.' &&
		    !is_public_suffix(suffixes, name + len - site, site))
			return site;
	}
	return len;
}
