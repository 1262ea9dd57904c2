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
 * The lowest format that holds the tables is written. Format 2 has "learn=yes|no timeout_ns=N"
 * before "keys=", and a key that expires has another tab and its deadline, in milliseconds since
 * 1970. Format 3 has "queue_bytes=N saved_at_ms=N" after those two, and the kind suffix.
 * The first is 0 for the default queue, and the second if there are no deadlines.
 *
 * The checksum covers every line before its own, as it was written, so a file
 * survives a change of encoding, line ends or trailing blanks. Keys of every kind are
 * written as in a bytes table, which has no rules that a release might extend.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "names.h"
#include "savefile.h"

#define MAGIC		"rtrie-save "
#define NSEC_PER_MSEC	1000000ULL
#define LAST_FORMAT	3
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
	for (size_t i = 0; i < saved->count; i++) {
		entries_free(&saved->tables[i].entries);
		deadlines_free(&saved->tables[i].deadlines);
	}
	free(saved->tables);
	*saved = (struct saved){};
}

bool learns_or_expires(const struct saved_table *table)
{
	return table->spec.flags & RTRIE_TABLE_LEARN || table->timeout || table->deadlines.count;
}

static int format_for(const struct saved_table *table)
{
	if (table->deadlines.saved_at || table->queue_wanted ||
	    table->spec.kind == RTRIE_KIND_SUFFIX)
		return 3;
	return learns_or_expires(table) ? 2 : 1;
}

static bool put_line(FILE *file, const char *line, size_t len, __u32 *crc)
{
	*crc = crc32(*crc, line, len);
	return fwrite(line, 1, len, file) == len;
}

static size_t format_heading(const struct saved_table *table, int version, char *line)
{
	const struct rtrie_table_spec *spec = &table->spec;
	size_t len;

	len = sprintf(line, "table %s kind=%s public=%s max_bytes=%llu", spec->name,
		      kind_name(spec->kind), spec->flags & RTRIE_TABLE_PUBLIC ? "yes" : "no",
		      spec->max_bytes);
	if (version >= 2)
		len += sprintf(line + len, " learn=%s timeout_ns=%llu",
			       spec->flags & RTRIE_TABLE_LEARN ? "yes" : "no", table->timeout);
	if (version >= 3)
		len += sprintf(line + len, " queue_bytes=%u saved_at_ms=%llu", table->queue_wanted,
			       table->deadlines.saved_at / NSEC_PER_MSEC);
	return len + sprintf(line + len, " keys=%zu\n", table->entries.count);
}

/* The deadline is rounded up, so that a restored key never goes early. */
static size_t format_saved_entry(const struct entry *entry, __u64 deadline, char *line)
{
	size_t len = format_entry(entry->key, entry->len, entry->value, RTRIE_KIND_BYTES, line);

	if (deadline == RTRIE_FOREVER)
		return len;
	line[len - 1] = '\t';
	return len + sprintf(line + len, "%llu\n", divide_up(deadline, NSEC_PER_MSEC));
}

static bool put_table(FILE *file, const struct saved_table *table, int version, __u32 *crc)
{
	char line[ENTRY_TEXT_SIZE + 32];
	size_t len = format_heading(table, version, line);
	const struct entry *entry = NULL;

	for (size_t i = 0; put_line(file, line, len, crc); i++) {
		entry = entries_next(&table->entries, entry);
		if (!entry)
			return true;
		len = format_saved_entry(entry, deadline_at(&table->deadlines, i), line);
	}
	return false;
}

/* Returns 0 or a negative errno. */
int write_saved(FILE *file, const struct saved *saved)
{
	int version = 1;
	char line[32];
	__u32 crc = 0;
	bool ok;

	for (size_t i = 0; i < saved->count; i++) {
		if (format_for(&saved->tables[i]) > version)
			version = format_for(&saved->tables[i]);
	}
	ok = put_line(file, line, sprintf(line, MAGIC "%d\n", version), &crc);
	for (size_t i = 0; ok && i < saved->count; i++)
		ok = put_table(file, &saved->tables[i], version, &crc);
	return ok && fprintf(file, TRAILER "\n", crc) > 0 && !fflush(file) ? 0 : -errno;
}

/* Read the next line that is not blank. Returns 1, or 0 at the end of the file. */
static int next_text(struct lines *lines)
{
	char *text = lines_text(lines);
	int ret;

	do {
		ret = lines_next(lines);
	} while (ret > 0 && !trim_end(text, strlen(text)));
	return ret;
}

static int take_summed_line(struct lines *lines, __u32 *crc)
{
	int ret = next_text(lines);
	const char *text = lines_text(lines);

	if (ret < 0)
		return ret;
	if (!ret)
		return lines_fail(lines, "the file is cut off" USE_A_COPY);
	*crc = crc32(crc32(*crc, text, strlen(text)), "\n", 1);
	return 0;
}

/* Take the next word. Returns what follows @label in it, or "" if it lacks the label. */
static const char *field(char **text, const char *label)
{
	const char *word = strsep(text, " ");

	return word && !strncmp(word, label, strlen(label)) ? word + strlen(label) : "";
}

static bool parse_flag(const char *word, __u32 flag, __u32 *flags)
{
	if (strcmp(word, "yes"))
		return !strcmp(word, "no");
	*flags |= flag;
	return true;
}

/* A time of day, which the file has in milliseconds. */
static bool parse_time(const char *text, __u64 *time)
{
	if (!parse_number(text, time) || *time > RTRIE_FOREVER / NSEC_PER_MSEC)
		return false;
	*time *= NSEC_PER_MSEC;
	return true;
}

static bool parse_format_3(char **text, struct saved_table *table)
{
	__u64 queue;

	if (!parse_number(field(text, "queue_bytes="), &queue) ||
	    queue > (table->spec.flags & RTRIE_TABLE_LEARN ? RTRIE_QUEUE_MAX : 0))
		return false;
	table->queue_wanted = queue;
	return parse_time(field(text, "saved_at_ms="), &table->deadlines.saved_at);
}

static bool parse_heading(char *text, __u64 version, struct saved_table *table)
{
	const char *word = field(&text, ""), *name = field(&text, "");
	struct rtrie_table_spec *spec = &table->spec;
	enum rtrie_kind kind;

	if (strcmp(word, "table") || !is_table_name(name) ||
	    !parse_kind(field(&text, "kind="), &kind))
		return false;
	memcpy(spec->name, name, strlen(name));
	spec->kind = kind;

	if (!parse_flag(field(&text, "public="), RTRIE_TABLE_PUBLIC, &spec->flags) ||
	    !parse_number(field(&text, "max_bytes="), &spec->max_bytes))
		return false;
	if (version >= 2 && (!parse_flag(field(&text, "learn="), RTRIE_TABLE_LEARN, &spec->flags) ||
			     !parse_number(field(&text, "timeout_ns="), &table->timeout) ||
			     table->timeout > RTRIE_TIMEOUT_MAX))
		return false;
	if (version >= 3 && !parse_format_3(&text, table))
		return false;
	return parse_number(field(&text, "keys="), &spec->keys) && !text;
}

/* If the line has a deadline, cut that off and keep it for the next entry of @table. */
static int take_deadline(struct lines *lines, struct saved_table *table)
{
	char *text = lines_text(lines), *tab = strchr(text + strspn(text, " \t"), '\t');
	__u64 deadline;

	if (tab)
		tab = strchr(tab + 1, '\t');
	if (!tab)
		return 0;
	if (!parse_time(tab + 1, &deadline))
		return lines_fail(lines, "the file is damaged: a bad deadline" USE_A_COPY);
	if (!deadlines_set(&table->deadlines, table->entries.count, deadline))
		return lines_fail(lines, "out of memory");
	*tab = '\0';
	return 0;
}

static int parse_keys(struct lines *lines, __u64 version, struct saved_table *table, __u32 *crc)
{
	static const struct read_mode mode = { .kind = RTRIE_KIND_BYTES };
	struct reader *reader = reader_new(lines, &table->entries, &mode);
	char *text = lines_text(lines);
	int ret = 0;

	if (!reader)
		return lines_fail(lines, "out of memory");
	while (!ret && table->entries.count < table->spec.keys) {
		ret = take_summed_line(lines, crc);
		if (!ret && version >= 2)
			ret = take_deadline(lines, table);
		if (!ret)
			ret = parse_key_line(reader, text, strlen(text));
	}
	free(reader);
	return ret;
}

static int parse_table(struct lines *lines, __u64 version, struct saved *saved, __u32 *crc)
{
	struct saved_table *table = saved_add(saved);

	if (!table)
		return lines_fail(lines, "out of memory");
	if (!parse_heading(lines_text(lines), version, table))
		return lines_fail(lines, "the file is damaged: no table starts here" USE_A_COPY);
	if (saved->count > 1 && strcmp(table[-1].spec.name, table->spec.name) >= 0)
		return lines_fail(lines, "the file is damaged: a table is out of order" USE_A_COPY);
	return parse_keys(lines, version, table, crc);
}

static int parse_magic(struct lines *lines, __u64 *version, __u32 *crc)
{
	if (take_summed_line(lines, crc))
		return -1;
	if (strncmp(lines_text(lines), MAGIC, strlen(MAGIC)) ||
	    !parse_number(lines_text(lines) + strlen(MAGIC), version))
		return lines_fail(lines, "not written by 'rtrie save'; for keys, use 'rtrie load'");
	if (!*version || *version > LAST_FORMAT)
		return lines_fail(lines, "format %llu is unknown to this client; use a newer one",
				  *version);
	return 0;
}

/* @saved starts zeroed, and needs saved_free() whatever the result. */
int parse_saved(struct lines *lines, struct saved *saved)
{
	char trailer[32];
	__u64 version = 0;
	__u32 crc = 0;
	int ret;

	if (parse_magic(lines, &version, &crc))
		return -1;

	for (;;) {
		snprintf(trailer, sizeof(trailer), TRAILER, crc);
		if (take_summed_line(lines, &crc))
			return -1;
		if (!strncmp(lines_text(lines), "end", 3))
			break;
		if (parse_table(lines, version, saved, &crc))
			return -1;
	}
	if (strcmp(lines_text(lines), trailer))
		return lines_fail(lines, "wrong checksum: it is damaged or edited" USE_A_COPY);

	ret = next_text(lines);
	return ret <= 0 ? ret : lines_fail(lines, "text follows the end line; remove it");
}
