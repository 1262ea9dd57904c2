// SPDX-License-Identifier: GPL-2.0
/* The status command. */
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>

#include "block.h"

#define NOT_RUNNING	3	/* as for an init script */
#define TOP_SITES	10

/**
 * struct state - all that is told
 * @blocking: By what the service blocks, pause or not.
 * @hook: What the hook tells.
 * @settings: The settings.
 * @retry: The seconds until failed lists are tried again, or -1.
 * @sites: Those that were blocked most, if they are counted.
 */
struct state {
	enum blocking blocking;
	struct hook_status hook;
	struct settings settings;
	long retry;
	struct ranking sites;
};

/**
 * struct tally - adds up the counts of a listing, in which the names of a site are adjacent
 * @sites: Receives each sum.
 * @suffixes: Tells where a site starts.
 * @site: The one that is being added up.
 * @len: Its length.
 * @sum: Its sum so far.
 */
struct tally {
	struct ranking *sites;
	struct suffixes *suffixes;
	char site[RTRIE_KEY_MAX];
	size_t len;
	__u64 sum;
};

static int end_site(const struct tally *tally)
{
	return tally->sum ? ranking_offer(tally->sites, tally->site, tally->len, tally->sum) : 0;
}

static int add_count(const struct rtrie_entry *entry, void *arg)
{
	const char *end = (const char *)entry->key + entry->key_len;
	struct tally *tally = arg;
	size_t len = site_length(tally->suffixes, end - entry->key_len, entry->key_len);
	int err = 0;

	if (len != tally->len || memcmp(end - len, tally->site, len)) {
		err = end_site(tally);
		memcpy(tally->site, end - len, len);
		tally->len = len;
		tally->sum = 0;
	}
	tally->sum += entry->value == RTRIE_NOMATCH ? 0 : entry->value;
	return err;
}

static void rank_sites(struct ranking *sites)
{
	struct tally tally = { .sites = sites, .suffixes = allocated(suffixes_new(SUFFIX_LIST)) };
	int fd = rtrie_open(COUNT_TABLE, O_RDWR);

	if (fd < 0)
		return;
	rtrie_sync(fd);
	check_name(COUNT_TABLE, rtrie_list(fd, NULL, add_count, &tally) ?: end_site(&tally));
	ranking_sort(sites);
}

/* The seconds since the copy was last found to be current, or -1 if there is none. */
static long long age_of(const struct source *source)
{
	long long checked = knows_copy(source) ? number_in(source, FIELD_CHECKED) : 0;
	struct stat copy;

	if (stat(source->copy, &copy))
		return -1;
	checked = checked ?: copy.st_mtime;
	return checked < time(NULL) ? time(NULL) - checked : 0;
}

/* A count of the record, which holds only if that describes the copy. */
static __u64 count_in(const struct source *source, enum field field)
{
	return knows_copy(source) ? number_in(source, field) : 0;
}

/* In its two largest units. */
const char *show_time(__u64 seconds)
{
	if (seconds >= 86400)
		return text_of("%llud%lluh", seconds / 86400, seconds / 3600 % 24);
	if (seconds >= 3600)
		return text_of("%lluh%llum", seconds / 3600, seconds / 60 % 60);
	if (seconds >= 60)
		return text_of("%llum%llus", seconds / 60, seconds % 60);
	return text_of("%llus", seconds);
}

/* As it stands, or in quotes with escapes if it could drive a terminal. */
static const char *as_text(const char *bytes, size_t len)
{
	char *text = allocated(calloc(1, 4 * len + 3));

	format_key(bytes, len, RTRIE_KIND_BYTES, text);
	return text;
}

static void print_skipped(const struct source *source, enum field field, const char *what,
			  const char *why)
{
	__u64 count = count_in(source, field);

	if (count)
		printf("  skipped %llu %s%s%s\n", count, what, plural(count), why);
}

static void print_source(const struct source *source)
{
	__u64 names = count_in(source, FIELD_NAMES);
	long long age = age_of(source);

	printf("%s %s: ", source->excepting ? "except" : "list",
	       as_text(source->shown, strlen(source->shown)));
	if (age < 0)
		printf("no copy\n");
	else if (!knows_copy(source))
		printf("a copy that is %s old\n", show_time(age));
	else
		printf("%llu name%s, in a copy that is %s old\n", names, plural(names),
		       show_time(age));
	print_skipped(source, FIELD_BAD_LINES, "bad line", "");
	print_skipped(source, FIELD_SUFFIXES, "rule", " for a whole public suffix");
	print_skipped(source, FIELD_REDIRECTIONS, "hosts line", " with a real address");
	if (source->record[FIELD_ERROR])
		printf("  last error: %s\n", source->record[FIELD_ERROR]);
}

static void print_text(const struct state *state)
{
	if (state->hook.pause)
		printf("not blocking: paused for another %s\n",
		       show_time(divide_up(state->hook.pause, NSEC_PER_SEC)));
	else if (state->blocking == BY_OLD_RULES)
		printf("blocking, by the iptables rules from before the upgrade\n");
	else
		puts(state->blocking ? "blocking" : "not blocking: the service is not started");
	if (state->blocking == BY_HOOK)
		printf("queries: %llu seen, %llu blocked\n", state->hook.seen, state->hook.blocked);

	for (size_t i = 0; i < state->settings.nr_sources; i++)
		print_source(&state->settings.sources[i]);
	if (state->retry >= 0)
		printf("next try in %s\n", show_time(state->retry));

	for (size_t i = 0; i < state->sites.count; i++) {
		const struct entry *site = state->sites.entries[i];

		printf("%s%8llu  %s\n", i ? "" : "most blocked:\n", site->value,
		       as_text(site->key, site->len));
	}
}

/* Print a member that is @len bytes of @text, or null if that is NULL. */
static void print_string(const char *name, const char *text, size_t len)
{
	printf("\"%s\": %s", name, text ? "\"" : "null");
	if (!text)
		return;
	if (!is_printable(text, len)) {
		text = as_text(text, len);
		len = strlen(text);
	}
	for (; len; len--, text++)
		printf("%s%c", *text == '"' || *text == '\\' ? "\\" : "", *text);
	putchar('"');
}

/* A @number under 0 is null. */
static void print_member(const char *name, long long number)
{
	printf(", \"%s\": %s", name, number < 0 ? "null" : text_of("%lld", number));
}

static void print_json_source(const struct source *source)
{
	const char *error = source->record[FIELD_ERROR];

	print_string("source", source->shown, strlen(source->shown));
	printf(", \"role\": \"%s\"", source->excepting ? "except" : "list");
	print_member("names", count_in(source, FIELD_NAMES));
	print_member("age", age_of(source));
	print_member("bad_lines", count_in(source, FIELD_BAD_LINES));
	print_member("suffixes", count_in(source, FIELD_SUFFIXES));
	print_member("redirections", count_in(source, FIELD_REDIRECTIONS));
	printf(", ");
	print_string("error", error, error ? strlen(error) : 0);
}

static void print_json(const struct state *state)
{
	bool counts = state->blocking == BY_HOOK;

	printf("{\"blocking\": %s", state->blocking && !state->hook.pause ? "true" : "false");
	print_member("paused", divide_up(state->hook.pause, NSEC_PER_SEC));
	print_member("seen", counts ? (long long)state->hook.seen : -1);
	print_member("blocked", counts ? (long long)state->hook.blocked : -1);
	print_member("next_try", state->retry);

	printf(",\n \"lists\": [");
	for (size_t i = 0; i < state->settings.nr_sources; i++) {
		printf("%s\n  {", i ? "," : "");
		print_json_source(&state->settings.sources[i]);
		putchar('}');
	}
	printf("],\n \"most_blocked\": [");
	for (size_t i = 0; i < state->sites.count; i++) {
		const struct entry *site = state->sites.entries[i];

		printf("%s\n  {", i ? "," : "");
		print_string("site", site->key, site->len);
		printf(", \"count\": %llu}", site->value);
	}
	printf("]}\n");
}

int cmd_status(const char *argument)
{
	struct state state = { .sites = { .kind = RTRIE_KIND_DOMAIN, .limit = TOP_SITES } };

	state.blocking = find_blocking(&state.hook);
	state.retry = retry_in();
	read_settings_in_force(&state.settings, state.blocking);
	if (state.blocking && state.settings.count)
		rank_sites(&state.sites);
	(argument ? print_json : print_text)(&state);
	return state.blocking && !state.hook.pause ? 0 : NOT_RUNNING;
}
