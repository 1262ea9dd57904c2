/* SPDX-License-Identifier: GPL-2.0 */
/* A "note" is a warning about input that is valid but likely a mistake. */
#ifndef RTRIE_FORMAT_NOTES_H
#define RTRIE_FORMAT_NOTES_H

#include <librtrie.h>

enum note_id {
	NO_NOTE,

	/* About a file's format */
	NOTE_HTML,
	NOTE_JSON,
	NOTE_SAVE_FILE,
	NOTE_SUFFIX_LIST,
	NOTE_CSV,
	NOTE_HOSTS_FILE,
	NOTE_ADBLOCK_LIST,
	NOTE_DNSMASQ_FILE,
	NOTE_UNBOUND_FILE,
	NOTE_ZONE_FILE,

	/* About a line */
	NOTE_BAD_LINE,
	NOTE_CANNOT_HOLD,
	NOTE_OUT_OF_ZONE,
	NOTE_OPEN_END,
	NOTE_NEGATION,
	NOTE_NOT_UTF8,
	NOTE_CONTROL,
	NOTE_EDGE_SPACE,
	NOTE_COMMA_VALUE,
	NOTE_SPACE_VALUE,
	NOTE_COMMENT,
	NOTE_NO_DOT,

	/* About a key */
	NOTE_EVERYTHING,
	NOTE_LEADING_STAR,
	NOTE_WILDCARD,
	NOTE_ODD_CHARACTER,
	NOTE_LABEL_LENGTH,
	NOTE_ADDRESS,
	NOTE_RELATIVE,
	NOTE_UNRESOLVED,
	NR_NOTES
};

/* A set of notes is a __u64 with these bits. */
#define NOTE_BIT(id)	(1ULL << (id))

const char *note_text(enum note_id id);
__u64 key_notes(enum rtrie_kind kind, const char *key, size_t len);

#endif /* RTRIE_FORMAT_NOTES_H */
