/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The lists turn files into sorted keys. They never call the device, print or exit, so all
 * of this can be fuzzed. Users include this header and no other.
 *
 * A file passes through these steps:
 *
 *	lines.c		unpacks it, and decodes it into lines of UTF-8
 *	parse.c		hands each line to a parser, and goes on past a bad one
 *	template.c	spares the parsers a line that is like the last but for its name
 *	keyfile.c	parses "KEY<TAB>VALUE", rtrie's own form
 *	domain.c	picks the parser of a block list, such as adblock.c
 *	rules.c		makes an entry of each key or rule that a parser reports
 *	plan.c		turns the rules of all files into keys
 *
 * A function that fails on its input returns -1, and lines_error() has the reason.
 */
#ifndef RTRIE_LISTS_H
#define RTRIE_LISTS_H

#include <stdbool.h>
#include <string.h>
#include <linux/rtrie.h>

#define NSEC_PER_SEC	1000000000ULL

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#define __printf(string, first)	__attribute__((__format__(__printf__, string, first)))

/* entries.c, order.c: keys and values, packed into one block of memory that starts zeroed */

/* Only rules have a rank, and flags or a tag other than those below: see plan.h. */
struct entry {
	__u64 value;
	__u32 tag;
	__u16 len;
	__u16 flags:12;
	__u16 rank:4;
	char key[];
};

/* The entry stands in for a query that no table can be asked, and is answered as a miss. */
#define ENTRY_PLACEHOLDER	0x001

/* Its line has given it a timeout. Its tag is that in seconds, or ENTRY_STAYS. */
#define ENTRY_TIMED		0x800
#define ENTRY_STAYS		(~0U)

struct entries {
	char *data;
	size_t size;
	size_t capacity;
	size_t count;
};

static inline size_t entry_size(size_t len)
{
	return (sizeof(struct entry) + len + 7) & ~(size_t)7;
}

/* Returns nanoseconds, RTRIE_FOREVER, or 0 if @entry has no timeout of its own. */
static inline __u64 entry_timeout(const struct entry *entry)
{
	if (!(entry->flags & ENTRY_TIMED))
		return 0;
	return entry->tag == ENTRY_STAYS ? RTRIE_FOREVER : entry->tag * NSEC_PER_SEC;
}

/* The entry after @entry, or the first if that is NULL; NULL after the last. */
static inline const struct entry *entries_next(const struct entries *entries,
					       const struct entry *entry)
{
	size_t at = entry ? (const char *)entry - entries->data + entry_size(entry->len) : 0;

	return at < entries->size ? (const struct entry *)(entries->data + at) : NULL;
}

bool entries_grow(struct entries *entries, size_t size);

/* Make sure of room for @size more bytes, which the caller may then fill with entries. */
static inline bool entries_reserve(struct entries *entries, size_t size)
{
	return entries->capacity - entries->size >= size || entries_grow(entries, size);
}

/* Returns the entry, whose other fields are 0, or NULL for lack of memory. */
static inline struct entry *entries_add(struct entries *entries, const void *key, size_t len,
					__u64 value)
{
	size_t size = entry_size(len);
	struct entry *entry;

	if (!entries_reserve(entries, size))
		return NULL;
	entry = (struct entry *)(entries->data + entries->size);
	entries->size += size;
	entries->count++;
	*entry = (struct entry){ .value = value, .len = len };
	memcpy(entry->key, key, len);
	return entry;
}

bool entries_copy(struct entries *entries, const struct entry *entry);
void entries_clear(struct entries *entries);
void entries_free(struct entries *entries);
int compare_keys(enum rtrie_kind kind, const struct entry *a, const struct entry *b);

/* lines.c, unpack.c: a file, packed or not and in any of the usual encodings, as lines of UTF-8 */
bool is_packed(const void *start, size_t len);
struct lines *lines_new(int fd);
void lines_free(struct lines *lines);
void lines_limit(struct lines *lines, __u64 bytes);
void lines_stream(struct lines *lines, void (*before_read)(void *arg), void *arg);
int lines_next(struct lines *lines);
char *lines_text(struct lines *lines);
__u32 lines_hash(const struct lines *lines, size_t *len);
unsigned long lines_number(const struct lines *lines);
int lines_fail(struct lines *lines, const char *format, ...) __printf(2, 3);
const char *lines_error(const struct lines *lines);

/* reader.c, parse.c, keyfile.c: lines as rules; release a reader with free() */

/**
 * struct read_mode - how to read a file
 * @kind: The kind of table that it is for.
 * @value: The value of a line that gives none.
 * @has_symlink: Unless NULL, tells whether a path leads through a symbolic link.
 * @excepting: Whether all that the file names are exceptions, which win over every rule.
 * @querying: Whether the keys will be looked up and not stored. Each then needs
 *	an answer, so none is dropped for being a poor rule.
 * @skip_bad: Whether a bad line is a note instead of an error.
 * @timeouts: Whether a line in rtrie's own form may end in a timeout.
 * @any_sink: Whether a hosts line blocks whatever its address is.
 */
struct read_mode {
	enum rtrie_kind kind;
	__u64 value;
	bool (*has_symlink)(const char *path);
	bool excepting;
	bool querying;
	bool skip_bad;
	bool timeouts;
	bool any_sink;
};

struct reader *reader_new(struct lines *lines, struct entries *rules, const struct read_mode *mode);
int read_line(struct reader *reader);
int parse_key_line(struct reader *reader, char *text, size_t len);

/* reader.c, notes.c: a "note" is a warning about input that is valid but likely a mistake */

/* These are bits, so that the notes of many files can be summed up as a set. */
enum severity {
	SEVERITY_MILD = 1,	/* sound files raise it too */
	SEVERITY_WARNING = 2,
	SEVERITY_SKIPPED = 4,	/* a rule gave no key */
};

/**
 * struct note - the lines of a file that raised one note
 * @text: What the note says.
 * @severity: How much it matters.
 * @count: How many lines there are.
 * @number: Number of the first.
 * @first: The first, quoted for a message. For a bad line, its error message.
 */
struct note {
	const char *text;
	enum severity severity;
	unsigned long count;
	unsigned long number;
	char first[1024];
};

const struct note *next_note(const struct reader *reader, const struct note *note);
const struct note *bad_lines(const struct reader *reader);
const struct note *redirections(const struct reader *reader);
void report_key_notes(enum rtrie_kind kind, const char *key, bool has_symlink,
		      void (*report)(const char *key, const char *text));

/* quote.c: any bytes, in a form that is safe in a message */

/* The most bytes that escape_char() writes, including the NUL. */
#define ESCAPE_SIZE	5

/* show() cuts a text off after SHOWN_MAX bytes, and its result fits in SHOWN_SIZE. */
#define SHOWN_MAX	200
#define SHOWN_SIZE	(4 * SHOWN_MAX + 8)

size_t escape_char(const char *text, size_t len, char out[ESCAPE_SIZE]);
const char *show(const char *text, size_t len);
const char *show_string(const char *text);

/* plan.c: rules as keys. An entry that the caller adds to the rules is a key of the table. */

/**
 * struct plan - what a load does to a table
 * @kind: The table's kind. The caller sets this and the next three, and zeroes the rest.
 * @no_dotted_keys: Whether a key that starts with a dot would cover nothing. A rule that
 *	needs one is then taken to be for its name and all below it.
 * @store: Receives the keys to store, each once and in the table's order.
 * @remove: Unless NULL, receives the keys that rules name but that must not be there.
 * @listed: How many distinct keys that can match the lists gave, overruled or not.
 * @overruled: How many listed keys lost to an exception.
 * @changed: How many stored keys get another value.
 * @timed: How many of the keys to store have a timeout of their own.
 * @unheld: How many keys @no_dotted_keys has affected.
 * @lost: How many keys are listed at or below a stored exception.
 * @first_lost: The first of those, quoted for a message.
 */
struct plan {
	enum rtrie_kind kind;
	bool no_dotted_keys;
	struct entries *store;
	struct entries *remove;

	size_t listed;
	size_t overruled;
	size_t changed;
	size_t timed;
	size_t unheld;
	size_t lost;
	char first_lost[SHOWN_SIZE];
};

int make_plan(struct plan *plan, const struct entries *rules);

/* traits.c, explain.c: what may be known of a rule */
bool is_literal(const struct entry *rule);
bool is_bare(const struct entry *rule);
bool is_doubtful(const struct entry *rule);
bool is_sound(const struct entry *rule);
bool is_rule_for(const struct entry *rule, const struct entry *name);
bool frees(const struct entry *rule);
const struct entry *deciding_rule(const struct entries *rules, bool listed);
bool overrules_below(const struct entries *rules);
bool free_name_alone(struct entries *rules, const char *name);

/* suffixes.c: the public suffix list; release it with suffixes_free() */
struct suffixes *suffixes_new(const char *path);
void suffixes_free(struct suffixes *suffixes);
bool is_public_suffix(const struct suffixes *suffixes, const char *name, size_t len);
size_t site_length(const struct suffixes *suffixes, const char *name, size_t len);

/* duration.c: lengths of time */
#define DURATION_TOO_LONG	(RTRIE_TIMEOUT_MAX + 1)

bool parse_duration(const char *text, __u64 *nanoseconds);

/* keyfile.c: entries as lines */

/* The most that format_entry() writes. */
#define ENTRY_TEXT_SIZE	(4 * RTRIE_KEY_MAX + 32)

size_t format_key(const char *key, size_t len, enum rtrie_kind kind, char *out);
size_t format_entry(const char *key, size_t len, __u64 value, enum rtrie_kind kind, char *out);

/* text.c, idn.c: numbers, words and names, read as they are in a file */
bool parse_number(const char *text, __u64 *number);
bool parse_value(const char *text, __u64 *value);
size_t trim_end(char *text, size_t len);
bool is_among(const char *word, size_t len, const char *words);
__u32 hash_text(const char *text, size_t len);
bool is_control(__u32 code);
bool is_utf8(const char *text, size_t len);
bool is_printable(const char *text, size_t len);
const char *name_to_ascii(const char *name, char out[RTRIE_KEY_MAX + 1]);

#endif /* RTRIE_LISTS_H */
