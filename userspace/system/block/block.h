/* SPDX-License-Identifier: GPL-2.0 */
/* rtrie-block, the service that blocks lists of DNS names. It shares some parts of the client. */
#ifndef RTRIE_BLOCK_H
#define RTRIE_BLOCK_H

#include <stdio.h>

#include "../../cli/cli.h"
#include "io.h"
#include "job.h"

#define CONFIG		"/etc/rtrie/block.conf"
#define STATE_DIR	"/var/lib/rtrie-block"
#define RUN_DIR		"/run/rtrie-block"

#define LIST_TABLE	"blocklist"
#define PASS_TABLE	"blocklist-pass"
#define COUNT_TABLE	"blocklist-count"

/* log.c: the client's say() and die(), but without the secrets of any URL */
extern int die_status;

char *text_of(const char *format, ...) __printf(1, 2);
void *allocated(void *memory);

/* url.c */
char *url_host(const char *url);
void hide_url_secrets(char *text);
void hide_echoed_secrets(char *text, const char *url);

/* sha256.c */
#define DIGEST_SIZE	65

void sha256(const void *bytes, size_t size, char hex[DIGEST_SIZE]);

/* record.c: what is known of a source, and the files that it is kept in */
enum field {
	FIELD_COPY,		/* the size and time of the copy that the next six describe */
	FIELD_ETAG,
	FIELD_MODIFIED,
	FIELD_NAMES,
	FIELD_BAD_LINES,
	FIELD_REDIRECTIONS,
	FIELD_SUFFIXES,
	FIELD_CHECKED,		/* when the copy was last found to be current */
	FIELD_HOSTS,		/* as in struct report */
	FIELD_KEPT_SUFFIXES,	/* those that a copy from 1.3 named, which stay allowed */
	FIELD_KEPT_SINK,	/* set if such a copy had a sink of its own */
	FIELD_ERROR,		/* of the last try */
	NR_FIELDS
};

/**
 * struct source - a line of the settings that names a URL or a file
 * @line: Its number.
 * @excepting: Whether its names are exceptions.
 * @location: The URL or path.
 * @shown: The same without its secrets.
 * @copy: The path of its last good copy.
 * @stamp: The size and time of that copy, or NULL if there is none.
 * @inherited: Whether the copy is from 1.3, which kept no record.
 * @record: The fields of its record. An empty one is NULL.
 */
struct source {
	unsigned long line;
	bool excepting;
	char *location;
	char *shown;
	char *copy;
	char *stamp;
	bool inherited;
	char *record[NR_FIELDS];
};

static inline bool is_url(const struct source *source)
{
	return *source->location != '/';
}

char *stamp_of(const char *path);
void load_record(struct source *source);
bool save_record(const struct source *source);
bool knows_copy(const struct source *source);
void set_field(struct source *source, enum field field, const char *text);
void set_number(struct source *source, enum field field, __u64 number);
__u64 number_in(const struct source *source, enum field field);

/* files.c */
bool put_file(const char *path, const char *text);
char *get_file(const char *path);
bool remember(const char *name, const char *text);
char *remembered_path(const char *name);
void remove_files(const char *directory, const char *pattern,
		  bool (*keeps)(const char *name, const void *arg), const void *arg);
char *beside_us(const char *name);

/* settings.c */

/**
 * struct settings - the file block.conf
 * @path: Where it was read from.
 * @text: All of it, in UTF-8.
 * @sources: Its lists and files of exceptions.
 * @nr_sources: How many those are.
 * @exceptions: The rules for the names that it excepts itself.
 * @exception_lines: The number of the line of each.
 * @chains: The chains, as the hook takes them.
 * @interfaces: Their names, with spaces between.
 * @ports: Likewise.
 * @suffixes: Likewise, or "all".
 * @answer: An enum xt_rtrie_answer.
 * @ttl: In seconds.
 * @count: Whether blocked names are counted.
 * @any_sink: Whether a hosts line blocks whatever its address is.
 */
struct settings {
	const char *path;
	char *text;
	struct source *sources;
	size_t nr_sources;
	struct entries exceptions;
	unsigned long *exception_lines;
	__u32 chains;
	char *interfaces;
	char *ports;
	char *suffixes;
	__u8 answer;
	__u32 ttl;
	bool count;
	bool any_sink;
};

bool read_settings(struct settings *settings, const char *path);
char *next_word(char **words);

/* jobs.c: asking the fetcher */

/**
 * struct job - one that has been started
 * @fd: The pipe of its reply.
 * @report: Its report, once await_job() has read that.
 * @text: Its text, likewise.
 */
struct job {
	int fd;
	struct report report;
	char *text;
};

void start_fetching(struct job *job, const struct settings *settings, const struct source *source);
void start_parsing(struct job *job, const struct settings *settings, const struct source *source,
		   const char *name);
enum outcome await_job(struct job *job, const struct source *source);
bool receive_body(struct job *job, int file, int *error);
bool receive_rules(struct job *job, struct entries *rules);
void end_job(struct job *job);

/* refresh.c: new copies of the sources, and the rules of all */
enum renewal { RENEW_MISSING, RENEW_FAILED, RENEW_ALL };

struct refresh *renew_sources(struct settings *settings, enum renewal renewal);
bool has_news(const struct refresh *refresh);
void gather_rules(struct refresh *refresh, struct entries *rules, bool all_or_none);
bool keep_copies(struct refresh *refresh);
void add_own_hosts(const struct source *source, struct entries *rules);

/* hook.c: the kernel's hook. Each returns 0 or a negative errno: -ENOENT if it is off */

/* The same, if the module has no hook. */
#define NO_HOOK	(-EPROTONOSUPPORT)

/**
 * struct hook_status - as the kernel tells it
 * @pause: The nanoseconds that are left of a pause.
 * @seen: The queries that it has read.
 * @blocked: Those that it has blocked.
 */
struct hook_status {
	__u64 pause;
	__u64 seen;
	__u64 blocked;
};

int hook_set(const struct settings *settings);
int hook_del(void);
int hook_pause(__u64 time);
int hook_get(struct hook_status *status);

/* upgrade.c */
bool has_old_rules(void);
void take_out_old_rules(void);
bool put_back_old_rules(void);
void forget_old_rules(void);

/* update.c */

/* BY_OLD_RULES lasts from an upgrade of a running 1.3 until its module is unloaded. */
enum blocking { NOT_BLOCKING, BY_HOOK, BY_OLD_RULES };

bool update(struct settings *settings, enum renewal renewal, enum blocking blocking);
void drop_table(const char *name);

/* service.c: the commands return an exit status */
enum blocking find_blocking(struct hook_status *status);
bool read_settings_in_force(struct settings *settings, enum blocking blocking);
int cmd_start(const char *argument);
int cmd_reload(const char *argument);
int cmd_retry(const char *argument);
int cmd_mend(const char *argument);
int cmd_stop(const char *argument);
int cmd_pause(const char *argument);
int cmd_resume(const char *argument);

/* retry.c: when failed sources are tried again */
void plan_retry(void);
void cancel_retry(void);
long retry_in(void);

/* status.c, why.c */
const char *show_time(__u64 seconds);
int cmd_status(const char *argument);
int cmd_why(const char *argument);

#endif /* RTRIE_BLOCK_H */
