/* SPDX-License-Identifier: GPL-2.0 */
#ifndef RTRIE_CLI_H
#define RTRIE_CLI_H

#include "format/format.h"

#define __noreturn	__attribute__((__noreturn__))

enum status { DONE, NOT_FOUND, FAILURE };

enum option_id {
	OPT_TABLE,
	OPT_NEW,
	OPT_EXISTING,
	OPT_FILE,
	OPT_PREFIX,
	OPT_AFTER,
	OPT_BEFORE,
	OPT_REVERSE,
	OPT_LIMIT,
	OPT_COUNT,
	OPT_DISTANCE,
	OPT_HAMMING,
	OPT_STATS,
	OPT_REPLACE,
	OPT_KIND,
	OPT_PUBLIC,
	OPT_NO_PUBLIC,
	OPT_MAX_BYTES,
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
 */
struct args {
	const char *command;
	char **words;
	const char *options[NR_OPTIONS];
};

/* The commands. Each returns its exit status, or dies. */
enum status cmd_insert(const struct args *args);
enum status cmd_lookup(const struct args *args);
enum status cmd_longest(const struct args *args);
enum status cmd_delete(const struct args *args);
enum status cmd_flush(const struct args *args);
enum status cmd_prefix(const struct args *args);
enum status cmd_dump(const struct args *args);
enum status cmd_match(const struct args *args);
enum status cmd_near(const struct args *args);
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

/* main.c */
void __noreturn misuse(const struct args *args, const char *format, ...) __printf(2, 3);
__u64 number_option(const struct args *args, enum option_id id, __u64 fallback);
void refuse_both(const struct args *args, enum option_id a, enum option_id b);

/* messages.c: all that goes to standard error */
void say(const char *format, ...) __printf(1, 2);
void __noreturn die(const char *format, ...) __printf(1, 2);
void progress(const char *doing, size_t keys);
void end_progress(void);

/* device.c: tables, and what their errors mean */
struct table {
	int fd;
	struct rtrie_table_spec spec;
};

int open_device(int access);
struct table open_table(const char *name, int access);
void check_table_name(const char *name);
const char *explain(const struct table *table, int err);
int check(const struct table *table, int ret);
int check_name(const char *name, int ret);

/* input.c */
struct lines *open_lines(const char *path);
void close_lines(struct lines *lines, const char *path, int result);
void read_entries(const char *path, enum rtrie_kind kind, struct entries *entries);

#define BATCH_SIZE	1024

size_t next_batch(const struct entries *entries, const struct entry **entry,
		  struct rtrie_item items[BATCH_SIZE]);

/* keys.c */
size_t check_key(const struct table *table, const char *key);

/* listing.c */
void list_all(const struct table *table, struct entries *entries);

/* load.c */
#define NO_CAP	(~0ULL)

int build_aside(const struct rtrie_table_spec *spec, const struct entries *entries);

/* tables.c */
bool next_table(int fd, struct rtrie_table_spec *spec);
void print_table_options(const struct rtrie_table_spec *spec);

/* output.c: all that goes to standard output */

/* JSON, or else one field a line, or one record a line. */
enum layout { LAYOUT_JSON, LAYOUT_LINES, LAYOUT_ROW };

void print(const char *format, ...) __printf(1, 2);
void close_output(void);
void set_layout(const struct args *args, enum layout plain);
void begin_list(void);
void end_list(void);
void begin_record(void);
void end_record(void);
void print_number(const char *name, __u64 number);
void print_ratio(const char *name, __u64 sum, __u64 count);
void print_flag(const char *name, bool flag);
void print_word(const char *name, const char *word);
void print_entry(const char *key, size_t len, __u64 value, enum rtrie_kind kind);
void print_miss(void);

#endif /* RTRIE_CLI_H */
