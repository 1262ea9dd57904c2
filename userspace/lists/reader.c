// SPDX-License-Identifier: GPL-2.0
/* Making a reader, and keeping count of its notes. */
#include <stdio.h>
#include <stdlib.h>

#include "reader.h"

/*
 * Returns NULL for lack of memory. The caller keeps @lines and @rules, and with a @mode that
 * is querying may empty @rules at any time.
 */
struct reader *reader_new(struct lines *lines, struct entries *rules, const struct read_mode *mode)
{
	struct reader *reader = calloc(1, sizeof(*reader));

	if (!reader)
		return NULL;
	reader->lines = lines;
	reader->entries = rules;
	reader->mode = *mode;
	return reader;
}

/* Count the current line for the note @id. */
void count_note(struct reader *reader, enum note_id id)
{
	const struct lines *lines = reader->lines;
	struct note *note = &reader->notes[id];

	if (note->count++)
		return;
	note->text = note_text(id);
	note->severity = note_severity(id);
	note->number = lines->number;
	snprintf(note->first, sizeof(note->first), "%s",
		 id == NOTE_BAD_LINE ? lines->error : show(lines->text, lines->len));
}

/* The lines that were skipped as bad, of which there may be none. */
const struct note *bad_lines(const struct reader *reader)
{
	return &reader->notes[NOTE_BAD_LINE];
}

/* Likewise the hosts lines that were skipped for their address. */
const struct note *redirections(const struct reader *reader)
{
	return &reader->notes[NOTE_REDIRECTION];
}

/* Of the notes raised so far, the one after @note, or the first if that is NULL; or NULL. */
const struct note *next_note(const struct reader *reader, const struct note *note)
{
	for (note = note ? note + 1 : reader->notes; note < reader->notes + NR_NOTES; note++) {
		if (note->count)
			return note;
	}
	return NULL;
}
