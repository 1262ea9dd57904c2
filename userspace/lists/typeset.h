/* SPDX-License-Identifier: GPL-2.0 */
/* Names that have been pasted from a word processor or a web page. */
#ifndef RTRIE_LISTS_TYPESET_H
#define RTRIE_LISTS_TYPESET_H

const char *undo_typesetting(const char *name, char *out);
char *skip_bullet(char *text);

#endif /* RTRIE_LISTS_TYPESET_H */
