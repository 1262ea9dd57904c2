// SPDX-License-Identifier: GPL-2.0
/*
 * The file of save and restore:
 *
 *	rtrie-save 1
 *	table NAME kind=KIND public=yes|no max_bytes=N keys=N
 *	KEY<TAB>VALUE			(as many as keys= says)
 *	...				(further tables, in order of name)
 *	end crc32=0xXXXXXXXX
 *
 * The checksum covers every line before its own, as it was written, so a file
 * survives a change of encoding, line ends or trailing blanks. Keys of every kind are
 * written as in a bytes table, which has no rules that a release might extend.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "keyfile.h"
#include "savefile.h"

#define MAGIC		"rtrie-save "
#define FORMAT_VERSION	1ULL
#define TRAILER		"end crc32=0x%08x"
#define USE_A_COPY	"; restore from an intact copy"

/* The CRC-32 of gzip. */
static __u32 crc32(__u32 crc, const char *text, size_t len)
{
	static __u32 table[256];

	for (__u32 byte = 0; !table[255] && byte < 256; byte++) {
		table[byte] = byte;
		for (int bit = 0; bit < 8; bit++)
			table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? 0xedb88320 : 0);
	}

	crc = ~crc;
	while (len--)
		crc = crc >> 8 ^ table[(crc ^ *text++) & 0xff];
	return ~crc;
}

/* Returns a zeroed table, or NULL for lack of memory. */
struct saved_table *saved_add(struct saved *saved)
{
	struct saved_table *tables = reallocarray(saved->tables, saved->count + 1, sizeof(*tables));

	if (!tables)
		return NULL;
	saved->tables = tables;
	tables[saved->count] = (struct saved_table){};
	return &tables[saved->count++];
}

void saved_free(struct saved *saved)
{
	for (size_t i = 0; i < saved->count; i++)
		entries_free(&saved->tables[i].entries);
	free(saved->tables);
	*saved = (struct saved){};
}

static bool put_line(FILE *file, const char *line, size_t len, __u32 *crc)
{
	*crc = crc32(*crc, line, len);
	return fwrite(line, 1, len, file) == len;
}

static bool put_table(FILE *file, const struct saved_table *table, __u32 *crc)
{
	const struct rtrie_table_spec *spec = &table->spec;
	const struct entry *entry = NULL;
	char line[ENTRY_TEXT_SIZE];
	size_t len;

	len = snprintf(line, sizeof(line), "table %s kind=%s public=%s max_bytes=%llu keys=%zu\n",
		       spec->name, kind_name(spec->kind),
		       spec->flags & RTRIE_TABLE_PUBLIC ? "yes" : "no", spec->max_bytes,
		       table->entries.count);
	while (put_line(file, line, len, crc)) {
		entry = entries_next(&table->entries, entry);
		if (!entry)
			return true;
		len = format_entry(entry->key, entry->len, entry->value, RTRIE_KIND_BYTES, line);
	}
	return false;
}

/* Returns 0 or a negative errno. */
int write_saved(FILE *file, const struct saved *saved)
{
	char line[32];
	__u32 crc = 0;
	bool ok = put_line(file, line, sprintf(line, MAGIC "%llu\n", FORMAT_VERSION), &crc);

	for (size_t i = 0; ok && i < saved->count; i++)
		ok = put_table(file, &saved->tables[i], &crc);
	return ok && fprintf(file, TRAILER "\n", crc) > 0 && !fflush(file) ? 0 : -errno;
}

/* Read the next line that is not blank. Returns 1, or 0 at the end of the file. */
static int next_text(struct lines *lines)
{
	int ret;

	do {
		ret = lines_next(lines);
		lines->len = ret > 0 ? trim_end(lines->text, lines->len) : 0;
	} while (ret > 0 && !lines->len);
	return ret;
}

static int take_summed_line(struct lines *lines, __u32 *crc)
{
	int ret = next_text(lines);

	if (ret < 0)
		return ret;
	if (!ret)
		return lines_fail(lines, "the file is cut off" USE_A_COPY);
	*crc = crc32(crc32(*crc, lines->text, lines->len), "\n", 1);
	return 0;
}

/* Take the next word. Returns what follows @label in it, or "" if it lacks the label. */
static const char *field(char **text, const char *label)
{
	const char *word = strsep(text, " ");

	return word && !strncmp(word, label, strlen(label)) ? word + strlen(label) : "";
}

static bool parse_heading(char *text, struct rtrie_table_spec *spec)
{
	const char *word = field(&text, ""), *name = field(&text, ""), *public;
	enum rtrie_kind kind;

	if (strcmp(word, "table") || !is_table_name(name) ||
	    !parse_kind(field(&text, "kind="), &kind))
		return false;
	memcpy(spec->name, name, strlen(name));
	spec->kind = kind;

	public = field(&text, "public=");
	if (!strcmp(public, "yes"))
		spec->flags = RTRIE_TABLE_PUBLIC;
	else if (strcmp(public, "no"))
		return false;

	return parse_number(field(&text, "max_bytes="), &spec->max_bytes) &&
	       parse_number(field(&text, "keys="), &spec->keys) && !text;
}

static int parse_table(struct lines *lines, struct saved *saved, __u32 *crc)
{
	struct reader reader = { .lines = lines, .kind = RTRIE_KIND_BYTES };
	struct saved_table *table = saved_add(saved);

	if (!table)
		return lines_fail(lines, "out of memory");
	if (!parse_heading(lines->text, &table->spec))
		return lines_fail(lines, "the file is damaged: no table starts here" USE_A_COPY);
	if (saved->count > 1 && strcmp(table[-1].spec.name, table->spec.name) >= 0)
		return lines_fail(lines, "the file is damaged: a table is out of order" USE_A_COPY);

	reader.entries = &table->entries;
	while (table->entries.count < table->spec.keys) {
		if (take_summed_line(lines, crc) || parse_key_line(&reader, lines->text))
			return -1;
	}
	return 0;
}

static int parse_magic(struct lines *lines, __u32 *crc)
{
	__u64 version;

	if (take_summed_line(lines, crc))
		return -1;
	if (strncmp(lines->text, MAGIC, strlen(MAGIC)) ||
	    !parse_number(lines->text + strlen(MAGIC), &version))
		return lines_fail(lines, "not written by 'rtrie save'; for keys, use 'rtrie load'");
	if (version != FORMAT_VERSION)
		return lines_fail(lines, "format %llu is unknown to this client; use a newer one",
				  version);
	return 0;
}

/* @saved starts zeroed, and needs saved_free() whatever the result. */
int parse_saved(struct lines *lines, struct saved *saved)
{
	char trailer[32];
	__u32 crc = 0;
	int ret;

	if (parse_magic(lines, &crc))
		return -1;

	for (;;) {
		snprintf(trailer, sizeof(trailer), TRAILER, crc);
		if (take_summed_line(lines, &crc))
			return -1;
		if (!strncmp(lines->text, "end", 3))
			break;
		if (parse_table(lines, saved, &crc))
			return -1;
	}
	if (strcmp(lines->text, trailer))
		return lines_fail(lines, "wrong checksum: it is damaged or edited" USE_A_COPY);

	ret = next_text(lines);
	return ret <= 0 ? ret : lines_fail(lines, "text follows the end line; remove it");
}
