/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RTRIE_CLI_H
#define RTRIE_CLI_H

#include <librtrie.h>

#include "../lists/lists.h"
#include "../normalize.h"
#include "deadlines.h"
#include "names.h"

#define __noreturn	__attribute__((__noreturn__))

enum status { DONE, NOT_FOUND, FAILURE };

enum option_id {
	OPT_TABLE,
	OPT_NEW,
	OPT_EXISTING,
	OPT_FILE,
	OPT_ALL,
	OPT_PREFIX,
	OPT_AFTER,
	OPT_BEFORE,
	OPT_REVERSE,
	OPT_LIMIT,
	OPT_COUNT,
	OPT_DEADLINES,
	OPT_DEPTH,
	OPT_DISTANCE,
	OPT_HAMMING,
	OPT_STATS,
	OPT_REPLACE,
	OPT_VALUE,
	OPT_EXCEPT,
	OPT_MIN_KEYS,
	OPT_SKIP_BAD,
	OPT_ANY_SINK,
	OPT_STRICT,
	OPT_EXIST,
	OPT_KIND,
	OPT_PUBLIC,
	OPT_NO_PUBLIC,
	OPT_MAX_BYTES,
	OPT_LEARN,
	OPT_QUEUE_BYTES,
	OPT_TIMEOUT,
	OPT_JSON,
	OPT_HELP,
	OPT_VERSION,
	NR_OPTIONS
};

/**
 * struct args - the command line
 * @command: The command's name.
 * @words: The arguments that are not options, ended by NULL.
 * @options: The argument of each option: "" if it takes none, NULL if not given.
 * @exceptions: The argument of every --except, ended by NULL.
 */
struct args {
	const char *command;
	char **words;
	const char *options[NR_OPTIONS];
	char **exceptions;
};

/* The commands. Each returns its exit status, or dies. */
enum status cmd_insert(const struct args *args);
enum status cmd_lookup(const struct args *args);
enum status cmd_longest(const struct args *args);
enum status cmd_test(const struct args *args);
enum status cmd_delete(const struct args *args);
enum status cmd_flush(const struct args *args);
enum status cmd_sync(const struct args *args);
enum status cmd_prefix(const struct args *args);
enum status cmd_dump(const struct args *args);
enum status cmd_match(const struct args *args);
enum status cmd_near(const struct args *args);
enum status cmd_top(const struct args *args);
enum status cmd_load(const struct args *args);
enum status cmd_create(const struct args *args);
enum status cmd_configure(const struct args *args);
enum status cmd_destroy(const struct args *args);
enum status cmd_swap(const struct args *args);
enum status cmd_tables(const struct args *args);
enum status cmd_save(const struct args *args);
enum status cmd_restore(const struct args *args);
enum status cmd_stat(const struct args *args);
enum status cmd_info(const struct args *args);
enum status cmd_verify(const struct args *args);
enum status cmd_dot(const struct args *args);

/* options.c: the command line */
int parse_options(int argc, char **argv, struct args *args);
void __noreturn die_usage(const struct args *args, const char *format, ...) __printf(2, 3);
__u64 number_option(const struct args *args, enum option_id id, __u64 fallback);
__u64 timeout_option(const struct args *args);
__u64 value_argument(const struct args *args, const char *text);
void refuse_other_options(const struct args *args, __u64 mask);
void refuse_both(const struct args *args, enum option_id a, enum option_id b);
void print_help_line(const char *lead, const char *name, const char *rest, const char *help);
void print_options(__u64 mask);

/* spelling.c: suggestions for a mistyped command */
#define TOO_FAR	(~0U)

unsigned int typing_distance(const char *typed, const char *word);

/* messages.c: all that goes to standard error */
void say(const char *format, ...) __printf(1, 2);
void __noreturn die(const char *format, ...) __printf(1, 2);
const char *plural(size_t count);
void progress(const char *doing, size_t keys);
void end_progress(void);

/* device.c: tables, and what their errors mean */
struct table {
	int fd;
	union {
		struct rtrie_table_full full;
		struct rtrie_table_ext ext;	/* short for full.ext */
		struct rtrie_table_spec spec;	/* short for full.ext.spec */
	};
};

#define OLD_MODULE \
	"the loaded module cannot hold a rule for a name alone, or only for the names below it; " \
	"install and load a newer one"

/* The versions of the module's ABI, by what they brought. */
enum abi {
	ABI_DOTTED_KEYS = 3,
	ABI_DEADLINES = 4,	/* and tables that learn */
	ABI_POLICIES = 5,	/* suffixes, generations, swaps of many tables, owners */
};

int open_device(int access);
struct table open_table(const char *name, int access);
bool holds_dotted_keys(const struct table *table);
bool has_abi(int fd, enum abi version);
void need_abi(int fd, enum abi version, const char *what);
void check_table_name(const char *name);
const char *explain(const struct table *table, int err);
int check(const struct table *table, int ret);
int check_name(const char *name, int ret);
void refuse_owned(const struct table *table);
size_t check_key(const struct table *table, const char *key);
enum status status_of(const struct table *table, int ret);
void say_change(const struct table *table, const char *verb, size_t keys);

/* limit.c: how much one command may read */
#define BYTES_ALWAYS	(128ULL << 20)

/**
 * struct limit - what has been read, and how much may be; zeroed at first
 * @cap: The most bytes that the table can take.
 * @lines: The lines so far.
 * @repeats: Those of them that were the same as a recent one.
 * @recent: The hashes of recent lines.
 */
struct limit {
	__u64 cap;
	__u64 lines;
	__u64 repeats;
	__u32 recent[16381];
};

void set_limit(struct limit *limit, const struct table *table);
__u64 byte_limit(const struct limit *limit);
int count_line(struct limit *limit, struct lines *lines);

/* input.c: files named on the command line */

/**
 * struct input - the files of rules that one command reads
 * @args: Its command line.
 * @kind: The kind of its table.
 * @has_symlink: As in struct read_mode.
 * @limit: Bounds all the files together.
 * @rules: Receives their rules.
 */
struct input {
	const struct args *args;
	enum rtrie_kind kind;
	bool (*has_symlink)(const char *path);
	struct limit limit;
	struct entries rules;
};

/**
 * struct file - one of them, while it is open
 * @path: Its name, or "-" for standard input.
 * @fd: Its descriptor.
 * @lines: Its lines.
 * @reader: Its reader, if it is a file of keys; or NULL.
 * @entries: What that fills.
 */
struct file {
	const char *path;
	int fd;
	struct lines *lines;
	struct reader *reader;
	const struct entries *entries;
};

struct file open_file(const char *path);
void close_file(struct file *file, int result);
struct read_mode read_mode_of(const struct args *args, enum rtrie_kind kind);
void start_reader(struct file *file, struct entries *entries, const struct read_mode *mode);
bool say_new_notes(const struct file *file);
unsigned int say_notes(const struct file *file, unsigned long said);
unsigned int read_to_end(struct file *file, struct limit *limit);
unsigned int read_files(struct input *input, char *const *paths, bool excepting);
void enforce_strict(const struct args *args, bool noted);

/* symlinks.c */
bool has_symlink(const char *path);

/* stored.c */
void add_stored_keys(const struct table *table, struct entries *rules);

/* listing.c */
#define LIST_ATTEMPTS	20

void list_all(const struct table *table, struct entries *entries, struct deadlines *deadlines);

/* ranking.c: the entries with the highest values */

/**
 * struct ranking - the best of the entries offered so far
 * @kind: The kind whose order settles ties. The caller sets this and @limit.
 * @limit: The most entries to keep; not 0.
 * @entries: Those that are kept.
 * @count: How many they are.
 * @capacity: How many @entries has room for.
 */
struct ranking {
	enum rtrie_kind kind;
	__u64 limit;
	struct entry **entries;
	size_t count;
	size_t capacity;
};

int ranking_offer(struct ranking *ranking, const char *key, size_t len, __u64 value);
void ranking_sort(struct ranking *ranking);
void ranking_clear(struct ranking *ranking);

/* batch.c: many keys to an ioctl */
#define BATCH_SIZE	1024

/**
 * struct batch - a part of a list of entries, in the form that the kernel takes
 * @count: How many entries the part has.
 * @entries: Those entries.
 * @items: An item for each of them.
 */
struct batch {
	size_t count;
	const struct entry *entries[BATCH_SIZE];
	struct rtrie_item items[BATCH_SIZE];
};

bool next_batch(const struct entries *entries, struct batch *batch);
void run_batch(const struct table *table, enum rtrie_batch_op op, struct rtrie_item *items,
	       size_t count);
size_t delete_entries(const struct table *table, const struct entries *entries);

/* fill.c: storing a list of entries */
#define NO_CAP	(~0ULL)

void fill_table(const struct table *table, const struct entries *entries, __u64 timeout);
bool build_table(const struct table *table, struct entries *entries);
int build_private(const struct rtrie_table_spec *spec, struct entries *entries, __u64 timeout,
		  const struct deadlines *deadlines);

/* save.c */
void block_signals(void);

/* tables.c */
bool next_table(int fd, struct rtrie_table_spec *spec);
void print_table_options(const struct rtrie_table_spec *spec);
void print_later_options(const struct rtrie_table_ext *ext);
const char *other_fixed_option(const struct rtrie_table_full *now, unsigned int flags,
			       __u32 queue_wanted);

/* Its owner fills it, or will once it has claimed it. */
static inline bool belongs_to_a_program(const struct rtrie_table_spec *spec)
{
	return spec->flags & (RTRIE_TABLE_OWNED | RTRIE_TABLE_PERSIST);
}

/* output.c: all that goes to standard output */

/* Output is JSON, or text with a line for each field, or text with a row for each record. */
enum layout { LAYOUT_JSON, LAYOUT_LINES, LAYOUT_ROW };

void print(const char *format, ...) __printf(1, 2);
void flush_output(void);
void close_output(void);
void set_layout(const struct args *args, enum layout plain);
void begin_list(void);
void end_list(void);
void begin_record(void);
void end_record(void);
void print_number(const char *name, __u64 number);
void print_ratio(const char *name, __u64 sum, __u64 count);
void print_seconds(const char *name, __u64 nanoseconds);
void print_flag(const char *name, bool flag);
void print_word(const char *name, const char *word);
void print_entry(const char *key, size_t len, __u64 value, enum rtrie_kind kind);
void print_timed_entry(const struct entry *entry, __u64 timeout, enum rtrie_kind kind);
void print_exception(const char *key, size_t len, enum rtrie_kind kind);
void print_miss(void);

#endif /* RTRIE_CLI_H */
