// SPDX-License-Identifier: GPL-2.0
/*
 * Getting new copies of the sources, and the rules of all of them.
 *
 * A source that fails keeps its last good copy, and holds up no other. Each is parsed once:
 * its new body if that is taken, and else its copy. A new copy replaces the old one only
 * after the table has taken its rules, so the copies on the disk can always be loaded.
 */
#include <errno.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "block.h"

#define CUT_OFF ": the fetcher ended before its answer did"

/**
 * struct step - how far one source has come
 * @source: The source.
 * @job: Its latest job.
 * @renewing: Whether it is fetched in this refresh.
 * @fresh: Whether that has brought a new body that is fit for use.
 * @failed: Whether anything has gone wrong with it in this refresh.
 * @astray: Whether the table has other rules for it than its copy has, or none.
 * @new_copy: The file that has that body, until it takes the place of the copy.
 */
struct step {
	struct source *source;
	struct job job;
	bool renewing;
	bool fresh;
	bool failed;
	bool astray;
	char *new_copy;
};

struct refresh {
	struct settings *settings;
	struct step *end;
	struct step steps[];
};

/* @why starts with a colon, or with a space if it completes a sentence about the source. */
static void fail(const struct refresh *refresh, struct step *step, const char *why)
{
	struct source *source = step->source;
	char *error = text_of("%s%s", source->shown, why);

	hide_url_secrets(error);
	say("%s", error);
	say("%s:%lu: cannot use %s%s", refresh->settings->path, source->line, source->shown,
	    source->stamp ? "; keeping its last good copy" : "");
	set_field(source, FIELD_ERROR, error);
	step->fresh = false;
	step->failed = true;
	save_record(source);
}

static void say_report_notes(const struct source *source, const struct report *report)
{
	char *notes = allocated(strdup(report->notes));

	for (const char *note; (note = strsep(&notes, "\n")) && *note;)
		say("%s%s", source->shown, note);
}

static void note_counts(struct source *source, const struct report *report)
{
	set_number(source, FIELD_NAMES, report->names);
	set_number(source, FIELD_BAD_LINES, report->bad_lines);
	set_number(source, FIELD_REDIRECTIONS, report->redirections);
	set_number(source, FIELD_SUFFIXES, report->suffixes);
}

/* The source has been found to be as the copy with @stamp is. */
static void note_current(struct source *source, const struct report *report, const char *stamp)
{
	set_field(source, FIELD_COPY, stamp);
	set_field(source, FIELD_ETAG, report->etag);
	set_field(source, FIELD_MODIFIED, report->modified);
	set_field(source, FIELD_ERROR, NULL);
	set_number(source, FIELD_CHECKED, time(NULL));
	source->inherited = false;
}

/* Wait for the job that parses the copy, and make the record describe that. */
static bool await_copy(struct step *step)
{
	const struct report *report = &step->job.report;
	struct source *source = step->source;
	bool parsed = await_job(&step->job, source) == JOB_PARSED;

	if (!parsed || !knows_copy(source)) {
		set_field(source, FIELD_COPY, parsed ? source->stamp : NULL);
		set_field(source, FIELD_ETAG, NULL);
		set_field(source, FIELD_MODIFIED, NULL);
		set_field(source, FIELD_CHECKED, NULL);
	}
	if (!parsed)
		return false;
	note_counts(source, report);

	/* What a list blocked before an upgrade, it may go on blocking. */
	if (source->inherited) {
		say_report_notes(source, report);
		set_field(source, FIELD_KEPT_SUFFIXES, strsep(&step->job.text, "\n"));
		set_field(source, FIELD_KEPT_SINK, report->needs_any_sink ? "yes" : NULL);
		source->inherited = false;
	}
	return true;
}

/* Returns NULL if the new body is fit for use, and else why not. */
static const char *find_fault(const struct source *source, const struct report *report)
{
	__u64 before = knows_copy(source) ? number_in(source, FIELD_NAMES) : 0;

	if (report->bad_lines > report->names)
		return text_of(" is mostly bad: %llu such line%s, and %llu name%s",
			       report->bad_lines, plural(report->bad_lines), report->names,
			       plural(report->names));

	/* Whoever empties a file of their own means it. A download may be an error page. */
	if (!is_url(source))
		return NULL;
	if (!report->names && (!source->excepting || *report->notes))
		return " lists no names";
	if (2 * report->names < before)
		return text_of(" has shrunk from %llu names to %llu; to accept that, delete %s",
			       before, report->names, source->copy);
	return NULL;
}

static void await_body(const struct refresh *refresh, struct step *step)
{
	const struct report *report = &step->job.report;
	struct source *source = step->source;
	enum outcome outcome = await_job(&step->job, source);
	const char *fault = outcome == JOB_FAILED ? report->error : NULL;

	if (outcome == JOB_PARSED) {
		say_report_notes(source, report);
		fault = find_fault(source, report);
	}
	set_field(source, FIELD_HOSTS, outcome == JOB_PARSED && fault ? NULL : report->hosts);

	if (fault) {
		fail(refresh, step, fault);
	} else if (outcome == JOB_PARSED) {
		/* This stands if the update dies, and so brings another try. */
		set_field(source, FIELD_ERROR, "its new version has not been loaded yet");
		save_record(source);
		step->fresh = true;
	} else if (!source->inherited) {
		note_current(source, report, source->stamp);
	}
	if (!step->fresh)
		end_job(&step->job);
}

static bool is_due(const struct source *source, enum renewal renewal)
{
	if (renewal == RENEW_FAILED)
		return source->record[FIELD_ERROR] || !source->stamp;
	return renewal == RENEW_ALL || !source->stamp || !is_url(source);
}

/* Fetch the sources that are due, side by side, and judge what they bring. */
struct refresh *renew_sources(struct settings *settings, enum renewal renewal)
{
	size_t size = sizeof(struct refresh) + settings->nr_sources * sizeof(struct step);
	struct refresh *refresh = allocated(calloc(1, size));
	struct step *step;

	refresh->settings = settings;
	refresh->end = refresh->steps + settings->nr_sources;
	for (step = refresh->steps; step < refresh->end; step++) {
		struct source *source = &settings->sources[step - refresh->steps];

		step->source = source;
		step->renewing = is_due(source, renewal);
		if (!step->renewing)
			continue;
		/* What is new is held against the copy, so we must know what that has. */
		if (source->stamp && !knows_copy(source)) {
			start_parsing(&step->job, settings, source, NULL);
			await_copy(step);
			end_job(&step->job);
		}
		start_fetching(&step->job, settings, source);
	}

	for (step = refresh->steps; step < refresh->end; step++) {
		if (step->renewing)
			await_body(refresh, step);
		/* A file that has never been usable is a mistake in the settings. */
		if (step->failed && !is_url(step->source) && !step->source->stamp)
			exit(die_status);
	}
	return refresh;
}

bool has_news(const struct refresh *refresh)
{
	for (const struct step *step = refresh->steps; step < refresh->end; step++) {
		if (step->fresh)
			return true;
	}
	return false;
}

static void say_not_stored(struct step *step, int error)
{
	struct source *source = step->source;

	set_field(source, FIELD_ERROR,
		  text_of("cannot store a copy of %s: %s", source->shown, strerror(error)));
	say("%s", source->record[FIELD_ERROR]);
	step->failed = true;
	step->astray = true;
}

/* With the disk full, the rules are used all the same. */
static bool receive_new(struct step *step, struct entries *rules)
{
	char *path = text_of("%s.%lu.new", step->source->copy, step->source->line);
	int file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
	int error = file < 0 ? errno : 0;
	bool whole = receive_body(&step->job, file, &error) && receive_rules(&step->job, rules);

	if (whole && !error && fsync(file))
		error = errno;
	close(file);
	if (whole && !error)
		step->new_copy = path;
	else
		unlink(path);
	if (whole && error)
		say_not_stored(step, error);
	return whole;
}

static bool receive_copy(const struct refresh *refresh, struct step *step, struct entries *rules)
{
	bool parsed = await_copy(step);
	struct source *source = step->source;

	if (parsed && receive_rules(&step->job, rules))
		return true;
	set_field(source, FIELD_ERROR, text_of("cannot read its copy %s%s", source->copy,
					       parsed ? CUT_OFF : step->job.report.error));
	say("%s:%lu: %s", refresh->settings->path, source->line, source->record[FIELD_ERROR]);
	step->failed = true;
	step->astray = true;
	save_record(source);
	return false;
}

/* Returns whether the source has given its rules. */
static bool receive(const struct refresh *refresh, struct step *step, struct entries *rules)
{
	if (step->fresh) {
		bool whole = receive_new(step, rules);

		end_job(&step->job);
		if (whole)
			return true;
		fail(refresh, step, CUT_OFF);
		if (step->source->stamp)
			start_parsing(&step->job, refresh->settings, step->source, NULL);
	}
	return step->source->stamp && receive_copy(refresh, step, rules);
}

/* The service's own sources must resolve, whatever the lists say of their hosts. */
void add_own_hosts(const struct source *source, struct entries *rules)
{
	char *hosts;

	if (!is_url(source))
		return;
	hosts = text_of("%s %s", url_host(source->location), source->record[FIELD_HOSTS] ?: "");
	for (const char *host; (host = next_word(&hosts));)
		free_name_alone(rules, host);
}

/*
 * Put all rules in @rules, in the order of the settings, or die if no list has any to give.
 * With @all_or_none, also die the first time that a copy cannot be read, so that a passing fault
 * does not make us block less than before.
 */
void gather_rules(struct refresh *refresh, struct entries *rules, bool all_or_none)
{
	const struct entry *exception = NULL;
	bool has_list = false;
	struct step *step;

	for (step = refresh->steps; step < refresh->end; step++) {
		if (!step->fresh && step->source->stamp)
			start_parsing(&step->job, refresh->settings, step->source, NULL);
	}
	for (step = refresh->steps; step < refresh->end; step++) {
		bool was_sound = knows_copy(step->source);

		if (receive(refresh, step, rules))
			has_list |= !step->source->excepting;
		else if (all_or_none && was_sound)
			die("the table stays as it was");
		add_own_hosts(step->source, rules);
	}
	if (!has_list)
		die("none of the lists in %s can be had", refresh->settings->path);
	while ((exception = entries_next(&refresh->settings->exceptions, exception)))
		allocated(entries_copy(rules, exception) ? rules : NULL);
}

static void keep_copy(struct step *step)
{
	struct source *source = step->source, new = *source;

	note_counts(&new, &step->job.report);
	note_current(&new, &step->job.report, stamp_of(step->new_copy));
	new.stamp = new.record[FIELD_COPY];
	if (save_record(&new) && !rename(step->new_copy, source->copy))
		*source = new;
	else
		say_not_stored(step, errno);
}

static bool is_in_use(const char *name, const void *arg)
{
	const struct refresh *refresh = arg;

	for (const struct step *step = refresh->steps; step < refresh->end; step++) {
		if (!strcmp(strchr(name, '-'), strrchr(step->source->copy, '-')))
			return true;
	}
	return false;
}

/*
 * Store the new copies and all records, and then the settings; remove what those do not name.
 * Returns whether every source is well.
 */
bool keep_copies(struct refresh *refresh)
{
	bool well = true;

	for (struct step *step = refresh->steps; step < refresh->end; step++) {
		if (step->new_copy)
			keep_copy(step);
		/* So that the next update finds the table out of date. */
		if (step->astray)
			step->source->stamp = "astray";
		save_record(step->source);
		well &= !step->failed && !step->source->record[FIELD_ERROR];
	}
	if (!remember("block.conf", refresh->settings->text)) {
		say("cannot store a copy of the settings: %s", strerror(errno));
		return false;
	}
	remove_files(STATE_DIR, "list-*", is_in_use, refresh);
	remove_files(STATE_DIR, "record-*", is_in_use, refresh);
	remove_files(RUN_DIR, "record-*", is_in_use, refresh);
	return well;
}
