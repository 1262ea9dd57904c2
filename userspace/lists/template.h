/* SPDX-License-Identifier: GPL-2.0 */
/* Reading a line of a block list by the example of the line before it. */
#ifndef RTRIE_LISTS_TEMPLATE_H
#define RTRIE_LISTS_TEMPLATE_H

#include "reader.h"

void learn_template(struct reader *reader, const char *text, const struct entry *rule);
bool fill_template(struct reader *reader);

#endif /* RTRIE_LISTS_TEMPLATE_H */
