/* SPDX-License-Identifier: GPL-2.0 */
/* Every note that there is. */
#ifndef RTRIE_LISTS_NOTES_H
#define RTRIE_LISTS_NOTES_H

#include "lists.h"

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
	NOTE_LOST_EXCEPTION,
	NOTE_OTHER_PROGRAM,
	NOTE_FORWARDED,
	NOTE_REDIRECTION,
	NOTE_EXPIRED,
	NOTE_PLAIN_ZONE,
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
	NOTE_TOTAL,
	NOTE_JOINED,
	NOTE_LOST_SPACE,
	NOTE_TYPESET,
	NOTE_CUT_OFF,

	/* About a key */
	NOTE_EVERYTHING,
	NOTE_LEADING_STAR,
	NOTE_WILDCARD,
	NOTE_ODD_CHARACTER,
	NOTE_LABEL_LENGTH,
	NOTE_ADDRESS,
	NOTE_RELATIVE,
	NOTE_UNRESOLVED,
	NOTE_SYMLINK,
	NR_NOTES
};

/* A set of notes is a __u64 with these bits. */
#define NOTE_BIT(id)	(1ULL << (id))

/* These say that nothing is likely to be asked that the key covers. */
#define NOTES_DOUBTFUL \
	(NOTE_BIT(NOTE_LEADING_STAR) | NOTE_BIT(NOTE_WILDCARD) | NOTE_BIT(NOTE_ODD_CHARACTER) | \
	 NOTE_BIT(NOTE_LABEL_LENGTH) | NOTE_BIT(NOTE_ADDRESS) | NOTE_BIT(NOTE_JOINED) | \
	 NOTE_BIT(NOTE_UNRESOLVED))

const char *note_text(enum note_id id);
enum severity note_severity(enum note_id id);
__u64 key_notes(enum rtrie_kind kind, const char *key, size_t len);

#endif /* RTRIE_LISTS_NOTES_H */
