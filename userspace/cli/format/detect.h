/* SPDX-License-Identifier: GPL-2.0 */
/* Recognising a file that is in the wrong format. */
#ifndef RTRIE_FORMAT_DETECT_H
#define RTRIE_FORMAT_DETECT_H

#include <stdbool.h>

#include "notes.h"

enum note_id detect_by_first_line(const char *first_line);
const char *detect_unread_format(const char *text);
enum note_id detect_by_line(const char *line, enum rtrie_kind kind, bool failed);

#endif /* RTRIE_FORMAT_DETECT_H */
