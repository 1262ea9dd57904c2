// SPDX-License-Identifier: GPL-2.0
/* From a file named on the command line to batches for the kernel. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"

/* "-" is standard input. */
struct lines *open_lines(const char *path)
{
	struct lines *lines = calloc(1, sizeof(*lines));

	if (!lines)
		die("%s", explain(NULL, -ENOMEM));
	lines->file = strcmp(path, "-") ? fopen(path, "r") : stdin;
	if (!lines->file)
		die("cannot open %s: %s", show_string(path), strerror(errno));
	return lines;
}

/* Die if @result, that of the reader, is a failure. */
void close_lines(struct lines *lines, const char *path, int result)
{
	/* Bare where that is safe: editors know FILE:LINE. */
	if (lines->file == stdin)
		path = "standard input";
	else if (!is_printable(path, strlen(path)))
		path = show_string(path);

	if (result < 0)
		die("%s:%lu: %s", path, lines->number, lines->error);
	if (lines->doubt)
		say("%s:%lu: note: %s", path, lines->doubt_number, lines->doubt);
	if (lines->file != stdin)
		fclose(lines->file);
	free(lines);
}

/* Read all of a file, so that a bad line is met before anything is done. */
void read_entries(const char *path, enum rtrie_kind kind, struct entries *entries)
{
	struct lines *lines = open_lines(path);
	int ret;

	while ((ret = lines_next(lines)) > 0) {
		ret = parse_entries(lines, kind, entries);
		if (ret)
			break;
		progress("reading", entries->count);
	}
	end_progress();
	close_lines(lines, path, ret);
}

/*
 * Make items of the entries from *@entry on, and move *@entry past them. Returns
 * how many there are.
 */
size_t next_batch(const struct entries *entries, const struct entry **entry,
		  struct rtrie_item items[BATCH_SIZE])
{
	size_t count = 0;

	for (; *entry && count < BATCH_SIZE; *entry = entries_next(entries, *entry))
		items[count++] = rtrie_make_item((*entry)->key, (*entry)->len, (*entry)->value);
	return count;
}
