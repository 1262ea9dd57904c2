// SPDX-License-Identifier: GPL-2.0
/* Handing each line of a file to its parser, and going on past a bad one. */
#include <string.h>

#include "../normalize.h"
#include "detect.h"
#include "domain.h"
#include "formats.h"
#include "template.h"

/* Parsers work on a copy, so that a note can show the line as it was. */
static int parse_line(struct reader *reader)
{
	struct entries *entries = reader->entries;
	size_t size = entries->size, count = entries->count;
	char text[sizeof(reader->lines->text)];

	memcpy(text, reader->lines->text, reader->lines->len + 1);
	reader->timeout = 0;
	if (reader->mode.kind != RTRIE_KIND_DOMAIN)
		return parse_key_line(reader, text, reader->lines->len);

	reader->template.known = false;
	reader->name = NULL;
	if (parse_domain_line(reader, text))
		return -1;
	if (entries->count == count + 1)
		learn_template(reader, text, (const struct entry *)(entries->data + size));
	return 0;
}

/*
 * A malformed name in a log may still lie below a rule, so look it up byte for byte. A
 * line that cannot be a key gets a placeholder, so that it still has an answer.
 */
static int add_raw_query(struct reader *reader)
{
	struct lines *lines = reader->lines;
	enum rtrie_kind kind = reader->mode.kind;
	int len = lines->unfinished ? -1 : normalize_key(kind, lines->text, lines->len);

	reader->timeout = 0;
	if (len < 0)
		return add_key(reader, lines->text, 0, 0, ENTRY_PLACEHOLDER);
	return add_key(reader, lines->text, len, 0, 0);
}

/* Deal with a line that failed. Returns 0 if reading can go on. */
static int skip_bad_line(struct reader *reader)
{
	struct lines *lines = reader->lines;
	enum note_id wrong_format;

	if (lines->fatal)
		return -1;
	wrong_format = reader->wrong_format ?: detect_by_line(lines->text, reader->mode.kind, true);
	if (wrong_format)
		lines_fail(lines, "%s", note_text(wrong_format));

	/* Never skip in a file of the wrong format: the lines that parse would be junk. */
	if (!reader->mode.skip_bad || reader->wrong_format)
		return -1;
	count_note(reader, NOTE_BAD_LINE);
	lines->error[0] = '\0';
	return reader->mode.querying ? add_raw_query(reader) : 0;
}

/* In a file of the wrong format every line would raise notes, so give only that one. */
static void count_raised_notes(struct reader *reader)
{
	enum note_id wrong_format = reader->wrong_format;

	if (!wrong_format && reader->mode.kind != RTRIE_KIND_DOMAIN &&
	    line_has(reader, FORMAT_MARKS))
		wrong_format = detect_by_line(reader->lines->text, reader->mode.kind, false);
	if (wrong_format) {
		count_note(reader, wrong_format);
		return;
	}
	for (enum note_id id = NO_NOTE; reader->raised >> id; id++) {
		if (reader->raised & NOTE_BIT(id))
			count_note(reader, id);
	}
}

static int finish(struct reader *reader)
{
	const struct note *bad = &reader->notes[NOTE_BAD_LINE];

	if (end_rpz(reader))
		return -1;

	/* If every line was skipped, loading the file could empty a table. */
	if (bad->count && !reader->keys) {
		reader->lines->number = bad->number;
		return lines_fail(reader->lines, "no line gave a key: %s", bad->first);
	}
	return 0;
}

/* Add the keys of the next line. Returns 1, or 0 at the end of the file. */
int read_line(struct reader *reader)
{
	int ret = lines_next(reader->lines);
	const char *text = reader->lines->text;
	struct entries *entries = reader->entries;
	size_t size = entries->size, count = entries->count;

	if (!ret)
		return finish(reader);
	if (ret > 0 && !*skip_blanks(text))
		return 1;
	if (!reader->started && !reader->mode.querying)
		reader->wrong_format = detect_by_first_line(text);
	reader->started = true;

	reader->raised = 0;
	if (ret > 0 && (fill_template(reader) || !parse_line(reader))) {
		if (reader->lines->open_ended && !reader->mode.querying && entries->count > count)
			raise_note(reader, NOTE_CUT_OFF);
		count_raised_notes(reader);
	} else {
		/* Take back any keys that the bad line has added. */
		entries->size = size;
		entries->count = count;
		if (skip_bad_line(reader))
			return -1;
	}
	reader->keys += entries->count - count;
	return 1;
}
