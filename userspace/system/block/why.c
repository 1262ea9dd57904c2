// SPDX-License-Identifier: GPL-2.0
/*
 * The why command. The verdict comes from the kernel's tables. They do not know where their
 * keys came from, so the fetcher goes through the copies for the rules.
 */
#include <errno.h>
#include <stdlib.h>

#include "block.h"

/**
 * struct findings - the rules for one name
 * @name: The name.
 * @rules: The rules, in the order of a load.
 * @places: For each, where it stands and what it says.
 */
struct findings {
	const struct entry *name;
	struct entries rules;
	const char **places;
};

/* People paste what their browser shows, which may be a URL or an international name. */
static char *name_of(const char *argument)
{
	char *name = allocated(malloc(RTRIE_KEY_MAX + 1)), *host = url_host(argument);
	const char *why = name_to_ascii(host, name);
	int len = why ? -1 : normalize_domain(name, strlen(name));

	if (len <= 0 || !is_printable(name, len) || strchr(name, ' '))
		die("%s is not a name%s%s", show_string(argument), why ? ": " : "", why ?: "");
	name[len] = '\0';
	return name;
}

static void add_finding(struct findings *findings, const struct entry *rule, const char *place)
{
	size_t count = findings->rules.count;

	if (!is_rule_for(rule, findings->name))
		return;
	findings->places = allocated(reallocarray(findings->places, count + 1, sizeof(place)));
	findings->places[count] = place;
	allocated(entries_copy(&findings->rules, rule) ? findings : NULL);
}

static void search_copy(struct findings *findings, const struct source *source, struct job *job)
{
	const struct entry *rule = NULL;
	struct entries rules = {};

	if (await_job(job, source) != JOB_PARSED || !receive_rules(job, &rules))
		say("cannot read the copy of %s%s", source->shown, job->report.error);
	for (int i = 0; i < SHOWN_RULES_MAX && (rule = entries_next(&rules, rule)); i++)
		add_finding(findings, rule,
			    text_of("%s:%s", source->shown, strsep(&job->text, "\n") ?: ""));
}

static void search_hosts(struct findings *findings, const struct settings *settings,
			 const struct source *source)
{
	const struct entry *rule = NULL;
	struct entries rules = {};

	add_own_hosts(source, &rules);
	while ((rule = entries_next(&rules, rule)))
		add_finding(findings, rule,
			    text_of("%s:%lu: the service fetches %s from there", settings->path,
				    source->line, source->shown));
}

static void search(struct findings *findings, const struct settings *settings, const char *name)
{
	struct job *jobs = allocated(calloc(settings->nr_sources, sizeof(*jobs)));
	const unsigned long *line = settings->exception_lines;
	const struct entry *rule = NULL;

	for (size_t i = 0; i < settings->nr_sources; i++) {
		if (settings->sources[i].stamp)
			start_parsing(&jobs[i], settings, &settings->sources[i], name);
	}
	for (size_t i = 0; i < settings->nr_sources; i++) {
		if (settings->sources[i].stamp)
			search_copy(findings, &settings->sources[i], &jobs[i]);
		search_hosts(findings, settings, &settings->sources[i]);
	}
	while ((rule = entries_next(&settings->exceptions, rule)))
		add_finding(findings, rule, text_of("%s:%lu: except %s", settings->path, *line++,
						    show(rule->key, rule->len)));
}

/* Returns a line about the longest match of @name in @table, or NULL. Sets @listed. */
static const char *ask_table(const char *table, const char *name, bool *listed)
{
	int fd = rtrie_open(table, O_RDONLY), len = fd;
	__u64 value;

	if (fd >= 0)
		len = rtrie_longest(fd, name, strlen(name), &value);
	*listed = len >= 0 && value != RTRIE_NOMATCH;
	if (len == -ENOENT || len == -ENODEV)
		return NULL;
	check_name(table, len);
	return text_of("the table %s has the key %s", table, show(name + strlen(name) - len, len));
}

static void print_verdict(const char *name, enum blocking blocking, __u64 pause, bool listed)
{
	if (!blocking)
		printf("%s is not blocked: the service is not started\n", name);
	else if (listed && pause)
		printf("%s is not blocked for another %s: the service is paused\n", name,
		       show_time(divide_up(pause, NSEC_PER_SEC)));
	else
		printf("%s is %s\n", name, listed ? "blocked" : "not blocked");
}

/* The rule that decides comes first. Without one, that may be a @key that was put in by hand. */
static void print_findings(const struct findings *findings, const struct entry *decider,
			   const char *key)
{
	const struct entry *rule = NULL;
	size_t i;

	for (i = 0; (rule = entries_next(&findings->rules, rule)); i++) {
		if (rule == decider)
			key = findings->places[i];
	}
	if (key)
		printf("decides  %s\n", key);
	else if (!i)
		printf("no list or exception has a rule for it\n");

	for (i = 0; (rule = entries_next(&findings->rules, rule)); i++) {
		if (rule != decider)
			printf("%s   %s\n", frees(rule) ? "allows" : "blocks", findings->places[i]);
	}
}

int cmd_why(const char *argument)
{
	const char *name = name_of(argument), *key, *pass;
	struct findings findings = {};
	struct hook_status status;
	struct settings settings;
	struct entries asked = {};
	enum blocking blocking = find_blocking(&status);
	bool listed, passed;

	if (!read_settings_in_force(&settings, blocking))
		return die_status;
	findings.name = allocated(entries_add(&asked, name, strlen(name), 0));
	search(&findings, &settings, name);
	key = ask_table(LIST_TABLE, name, &listed);
	pass = ask_table(PASS_TABLE, name, &passed);

	print_verdict(name, blocking, status.pause, listed && !passed);
	if (!blocking || passed)
		print_findings(&findings, NULL, passed ? pass : NULL);
	else
		print_findings(&findings, deciding_rule(&findings.rules, listed), key);
	return !(blocking && !status.pause && listed && !passed);
}
