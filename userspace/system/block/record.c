// SPDX-License-Identifier: GPL-2.0
/*
 * What is known of a source. Its copy is the file list-ID, just as it was fetched, where ID is
 * the start of the hash of its URL or path. Its record is record-ID, with lines of "FIELD VALUE".
 *
 * A record is written before the copy that it describes. So a copy with no record is from 1.3,
 * and after a crash between the two, the record's stamp shows that it is of another copy.
 */
#include <stdlib.h>
#include <sys/stat.h>

#include "block.h"

#define ID_DIGITS 16

static const char *const names[NR_FIELDS] = {
	[FIELD_COPY] = "copy",
	[FIELD_ETAG] = "etag",
	[FIELD_MODIFIED] = "modified",
	[FIELD_NAMES] = "names",
	[FIELD_BAD_LINES] = "bad-lines",
	[FIELD_REDIRECTIONS] = "redirections",
	[FIELD_SUFFIXES] = "suffixes",
	[FIELD_CHECKED] = "checked",
	[FIELD_HOSTS] = "hosts",
	[FIELD_KEPT_SUFFIXES] = "kept-suffixes",
	[FIELD_KEPT_SINK] = "kept-sink",
	[FIELD_ERROR] = "error",
};

/* @text is one line, or NULL. */
void set_field(struct source *source, enum field field, const char *text)
{
	source->record[field] = text && *text ? allocated(strdup(text)) : NULL;
}

void set_number(struct source *source, enum field field, __u64 number)
{
	source->record[field] = text_of("%llu", number);
}

__u64 number_in(const struct source *source, enum field field)
{
	return strtoull(source->record[field] ?: "0", NULL, 10);
}

/* What tells the file at @path from an earlier one, or NULL if there is none. */
char *stamp_of(const char *path)
{
	struct stat file;

	if (stat(path, &file))
		return NULL;
	return text_of("%lld %lld.%09ld", (long long)file.st_size, (long long)file.st_mtim.tv_sec,
		       file.st_mtim.tv_nsec);
}

/* Whether there is a copy, and the record describes it. */
bool knows_copy(const struct source *source)
{
	return source->stamp && !strcmp(source->stamp, source->record[FIELD_COPY] ?: "");
}

static char *record_name(const struct source *source)
{
	return text_of("record-%s", strrchr(source->copy, '-') + 1);
}

/* Fill in all of @source that follows from its location. */
void load_record(struct source *source)
{
	char id[DIGEST_SIZE], *path, *rest, *value;

	source->shown = allocated(strdup(source->location));
	if (is_url(source))
		hide_url_secrets(source->shown);
	sha256(source->location, strlen(source->location), id);
	source->copy = text_of(STATE_DIR "/list-%.*s", ID_DIGITS, id);
	source->stamp = stamp_of(source->copy);

	path = remembered_path(record_name(source));
	source->inherited = source->stamp && !path;
	rest = path ? get_file(path) : NULL;
	while ((value = strsep(&rest, "\n"))) {
		const char *name = strsep(&value, " ");

		for (enum field field = 0; field < NR_FIELDS; field++) {
			if (!strcmp(name, names[field]))
				set_field(source, field, value);
		}
	}
}

/* Returns false, with errno set, if it could not be put on the disk. */
bool save_record(const struct source *source)
{
	char *text;
	size_t size;
	FILE *lines;

	/* A copy from 1.3 gets its first record only once it has been read. */
	if (source->inherited)
		return true;

	lines = allocated(open_memstream(&text, &size));
	fputs("rtrie-block-record 1\n", lines);
	for (enum field field = 0; field < NR_FIELDS; field++) {
		if (source->record[field])
			fprintf(lines, "%s %s\n", names[field], source->record[field]);
	}
	return remember(record_name(source), allocated(fclose(lines) ? NULL : text));
}
