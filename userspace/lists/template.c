// SPDX-License-Identifier: GPL-2.0
/*
 * Nearly every line of a block list differs from the one before it only in its name. So a
 * line that has given one rule and no note becomes a "template", and the lines that follow
 * get the same rule for their own names, without being parsed, for as long as they fit it.
 * That halves the time to read a long list.
 *
 * It is right only if the parsers treat all "ordinary" names alike, wherever they stand.
 * A parser that makes a difference among them must narrow is_ordinary(). The fuzzer of lists
 * reads its input with and without templates, and compares.
 */
#include <string.h>

#include "formats.h"
#include "template.h"
#include "word.h"

/*
 * An ordinary name is in small letters, and has two labels or more, of which none is empty and
 * the last starts with a letter. It starts and ends with a letter or a digit, and gets no note.
 */
static inline bool is_ordinary(const char *name, size_t len)
{
	__u32 classes = 0, doubled = 0, last = 0;
	const char *label = name + len;

	if (!len || !(class_of(*name) & (CH_SMALL | CH_DIGIT)))
		return false;
	for (size_t at = 0; at < len; at++) {
		__u32 class = class_of(name[at]);

		classes |= class;
		doubled |= class & last;
		last = class;
	}
	if (classes & (~CH_HOST | CH_CAPITAL) || !(classes & CH_DOT) || doubled & CH_DOT ||
	    !(last & (CH_SMALL | CH_DIGIT)))
		return false;

	if (len > LABEL_MAX && key_notes(RTRIE_KIND_DOMAIN, name, len))
		return false;
	while (label[-1] != '.')
		label--;
	return class_of(*label) & CH_SMALL && !starts_with(name, "localhost") &&
	       !(*name <= '1' && lost_space_at(name));
}

/* The current line, of which the parsers had the copy @text, has given only @rule. */
void learn_template(struct reader *reader, const char *text, const struct entry *rule)
{
	struct template *template = &reader->template;
	const struct lines *lines = reader->lines;
	size_t before = (unsigned long)reader->name - (unsigned long)text;
	bool dotted = rule->len && *rule->key == '.';
	size_t len = rule->len - dotted, after;

	/* A record of a zone also depends on the lines before it, and sets things for the next. */
	if (reader->raised || reader->timeout || reader->zone.seen || before >= lines->len)
		return;
	before += span(lines->text + before, CH_WILDCARD | CH_DOT);
	after = lines->len - before - len;
	if (len > lines->len - before || before + after > sizeof(template->text) ||
	    memcmp(lines->text + before, rule->key + dotted, len) ||
	    !is_ordinary(lines->text + before, len))
		return;
	if (before < dotted || (rule->tag && rule->tag != hash_text(lines->text, lines->len)))
		return;

	*template = (struct template){
		.known = true,
		.dotted = dotted,
		.value = rule->value,
		.flags = rule->flags,
		.rank = rule->rank,
		.tagged = rule->tag,
		.before = before,
		.after = after,
	};
	memcpy(mempcpy(template->text, lines->text, before), lines->text + before + len, after);
}

/* Add the rule of the current line if it fits the template. If not, it has to be parsed. */
bool fill_template(struct reader *reader)
{
	const struct template *template = &reader->template;
	const struct lines *lines = reader->lines;
	size_t before = template->before, after = template->after, len;
	const char *name = lines->text + before;
	struct entry *rule;

	if (!template->known || lines->len < before + after)
		return false;
	len = lines->len - before - after;
	if (!same_bytes(lines->text, template->text, before) ||
	    !same_bytes(name + len, template->text + before, after) || !is_ordinary(name, len))
		return false;

	/* The byte before the name makes room for the dot. */
	rule = entries_add(reader->entries, name - template->dotted, len + template->dotted,
			   template->value);
	if (!rule)
		return false;
	if (template->dotted)
		*rule->key = '.';
	rule->flags = template->flags;
	rule->rank = template->rank;
	rule->tag = template->tagged ? hash_text(lines->text, lines->len) : 0;
	return true;
}
