/* SPDX-License-Identifier: GPL-2.0 */
/* Recognising a file that is in the wrong format. */
#ifndef RTRIE_LISTS_DETECT_H
#define RTRIE_LISTS_DETECT_H

#include <stdbool.h>

#include "chars.h"
#include "notes.h"

/* A line that a parser has accepted shows no format unless it has one of these. */
#define FORMAT_MARKS \
	(CH_BLANK | CH_COMMA | CH_SEMICOLON | CH_COLON | CH_EQUALS | CH_BAR | CH_OTHER)

enum note_id detect_by_first_line(const char *first_line);
const char *detect_unread_format(const char *text);
enum note_id detect_by_line(const char *line, enum rtrie_kind kind, bool failed);

#endif /* RTRIE_LISTS_DETECT_H */
