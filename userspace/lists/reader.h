/* SPDX-License-Identifier: GPL-2.0 */
/* What the parsers know of the file that is being read. */
#ifndef RTRIE_LISTS_READER_H
#define RTRIE_LISTS_READER_H

#include "dns.h"
#include "lines.h"
#include "notes.h"

/**
 * struct zone - the state that carries over from one line of a zone file to the next
 * @seen: Whether there has been a line of a zone file.
 * @has_soa: Whether there has been an SOA record.
 * @has_origin: Whether there has been an $ORIGIN.
 * @depth: Parentheses that are open.
 * @number: The line on which the current record starts.
 * @apex: The zone's own name, which is no part of a rule; empty if not known.
 * @origin: What a name with no final dot is relative to.
 * @owner: The name of the last record, which the next may leave out.
 * @record: The current record so far, as one line.
 */
struct zone {
	bool seen;
	bool has_soa;
	bool has_origin;
	int depth;
	unsigned long number;
	char apex[DNS_NAME_MAX + 1];
	char origin[DNS_NAME_MAX + 1];
	char owner[RTRIE_KEY_MAX + 1];
	char record[RTRIE_KEY_MAX + 1];
};

/**
 * struct conditions - the "!#if" lines of an Adblock list that have not been closed
 * @open: How many there are.
 * @failed: Which of them, from 1, is the first to exclude the current line; or 0.
 */
struct conditions {
	unsigned long open;
	unsigned long failed;
};

/**
 * struct template - a line that gave one rule, with a gap in place of its name
 * @known: Whether the other fields are set.
 * @dotted: Whether the rule's key is the name with a dot before it.
 * @value: The rule's value.
 * @flags: Its flags.
 * @rank: Its rank.
 * @tagged: Whether its tag is the hash of the line. Otherwise it is 0.
 * @before: Bytes before the gap.
 * @after: Bytes after it.
 * @text: Those bytes.
 */
struct template {
	bool known;
	bool dotted;
	__u64 value;
	unsigned int flags;
	unsigned int rank;
	bool tagged;
	size_t before;
	size_t after;
	char text[96];
};

/**
 * struct reader - turns lines into entries
 * @lines: The file.
 * @entries: Receives the rules, as plan.h has them.
 * @mode: How to read them.
 * @notes: For each note, the lines that raised it.
 * @keys: How many entries have been added.
 * @classes: The classes of the bytes of the current line, as it was before parsing.
 * @name: The last name that a parser has reported for that line, or NULL.
 * @timeout: The seconds that the line gives its key, or ENTRY_STAYS, or 0.
 * @raised: The set of notes that the current line has raised.
 * @started: Whether there has been a line that is not blank.
 * @wrong_format: The note for the format that the first such line revealed, or NO_NOTE.
 * @in_list: Whether a line that is not in rtrie's own form has given a rule.
 * @in_adblock: Whether a line has shown the file to be an Adblock list.
 * @in_dnsmasq: Likewise for dnsmasq.
 * @in_unbound: Likewise for Unbound.
 * @in_clash: Likewise for Clash.
 * @template: The shape of the last line.
 * @conditions: The state of an Adblock list.
 * @zone: The state of a response policy zone.
 */
struct reader {
	struct lines *lines;
	struct entries *entries;
	struct read_mode mode;

	struct note notes[NR_NOTES];
	size_t keys;

	__u32 classes;
	const char *name;
	__u32 timeout;
	__u64 raised;
	bool started;
	enum note_id wrong_format;
	bool in_list;
	bool in_adblock;
	bool in_dnsmasq;
	bool in_unbound;
	bool in_clash;
	struct template template;
	struct conditions conditions;
	struct zone zone;
};

void count_note(struct reader *reader, enum note_id id);

/* Parsers ask this before they search a line for a byte that few lines have. */
static inline bool line_has(const struct reader *reader, __u32 classes)
{
	return reader->classes & classes;
}

/* Give the current line a note. Returns 0, so that a parser can return it: a note is no error. */
static inline int raise_note(struct reader *reader, enum note_id id)
{
	reader->raised |= NOTE_BIT(id);
	return 0;
}

#endif /* RTRIE_LISTS_READER_H */
