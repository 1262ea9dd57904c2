// SPDX-License-Identifier: GPL-2.0
/* Parsing a list into rules, less those that would block a whole public suffix unasked. */
#include <stdlib.h>
#include <unistd.h>

#include "fetch.h"

/**
 * struct compiler - one pass over a list
 * @reply: That of its job.
 * @lines: The list.
 * @suffixes: The public suffix list, or NULL if the job need not look for such rules.
 * @allowed: The value of JOB_SUFFIXES, or NULL with JOB_INHERITED.
 * @name: Holds the name of JOB_NAME, if there is one.
 * @suffix_line: The number of the first line that was skipped for a public suffix.
 * @suffix: That suffix, quoted for a message.
 * @last_name: The hash of the last name that was counted.
 */
struct compiler {
	struct reply *reply;
	struct lines *lines;
	struct suffixes *suffixes;
	const char *allowed;
	struct entries name;
	unsigned long suffix_line;
	char suffix[SHOWN_SIZE];
	__u32 last_name;
};

static bool is_unwanted_suffix(struct compiler *compiler, const struct entry *rule)
{
	struct reply *reply = compiler->reply;
	size_t dot = rule->len && *rule->key == '.', len = rule->len - dot;
	const char *name = rule->key + dot;

	if (!compiler->suffixes || !is_bare(rule) ||
	    !is_public_suffix(compiler->suffixes, name, len))
		return false;

	/* In a list of suffixes, the root is a dot. */
	if (!len) {
		name = ".";
		len = 1;
	}
	if (!compiler->allowed) {
		if (!is_doubtful(rule) && ftell(reply->text) + len < TEXT_MAX)
			fprintf(reply->text, "%.*s ", (int)len, name);
		return false;
	}
	if (is_among(name, len, compiler->allowed))
		return false;
	if (!reply->report.suffixes++) {
		compiler->suffix_line = lines_number(compiler->lines);
		stpcpy(compiler->suffix, show(name, len));
	}
	return true;
}

/* Lists often give a name two rules in a row: for IPv4 and IPv6, or for itself and below. */
static void count_name(struct compiler *compiler, const struct entry *rule)
{
	size_t dot = rule->len && *rule->key == '.';
	__u32 hash = hash_text(rule->key + dot, rule->len - dot);

	compiler->reply->report.names += !is_doubtful(rule) && hash != compiler->last_name;
	compiler->last_name = hash;
}

static bool is_wanted(struct compiler *compiler, const struct entry *rule, size_t kept)
{
	const struct entry *name = entries_next(&compiler->name, NULL);

	if (name && (!is_rule_for(rule, name) || kept >= SHOWN_RULES_MAX))
		return false;
	if (!is_sound(rule) || is_unwanted_suffix(compiler, rule))
		return false;
	if (name)
		fprintf(compiler->reply->text, "%lu: %s\n", lines_number(compiler->lines),
			show_string(lines_text(compiler->lines)));
	count_name(compiler, rule);
	return true;
}

/* Of the rules that the last line has added after @before, keep only those that are wanted. */
static void sift(struct compiler *compiler, struct entries before)
{
	struct entries *rules = &compiler->reply->rules;

	for (size_t at = before.size, size; at < rules->size; at += size) {
		const struct entry *rule = (const struct entry *)(rules->data + at);

		size = entry_size(rule->len);
		if (!is_wanted(compiler, rule, before.count))
			continue;
		if (before.size != at)
			memmove(rules->data + before.size, rule, size);
		before.size += size;
		before.count++;
	}
	rules->size = before.size;
	rules->count = before.count;
	if (rules->size > RULES_MAX)
		fail(compiler->reply, ": its rules take more than %llu MiB", RULES_MAX >> 20);
}

static void add_note(struct report *report, unsigned long number, const char *text,
		     unsigned long count, const char *first)
{
	size_t used = strlen(report->notes);

	snprintf(report->notes + used, sizeof(report->notes) - used,
		 ":%lu: note: %s (%lu %s: %s)\n", number, text, count,
		 count == 1 ? "line" : "lines; the first", first);
}

static void add_notes(const struct compiler *compiler, const struct reader *reader)
{
	struct report *report = &compiler->reply->report;
	const struct note *note = NULL;

	report->bad_lines = bad_lines(reader)->count;
	report->redirections = redirections(reader)->count;
	if (report->suffixes)
		add_note(report, compiler->suffix_line,
			 "skipped a rule for a whole top-level domain or public suffix; "
			 "if you want it, name it in the setting 'suffixes'",
			 report->suffixes, compiler->suffix);
	while ((note = next_note(reader, note))) {
		const char *text = note->text;

		if (note == redirections(reader))
			text = "skipped a hosts line with a real address; "
			       "if that is the list's own sink, set 'any-sink = yes'";
		add_note(report, note->number, text, note->count, note->first);
	}
}

static void read_list(struct compiler *compiler, int list, bool any_sink)
{
	const struct read_mode mode = {
		.kind = RTRIE_KIND_DOMAIN,
		.excepting = getenv(JOB_EXCEPTING),
		.skip_bad = true,
		.any_sink = any_sink,
	};
	struct reply *reply = compiler->reply;
	struct reader *reader = NULL;
	int ret;

	lseek(list, 0, SEEK_SET);
	compiler->lines = lines_new(list);
	if (compiler->lines)
		reader = reader_new(compiler->lines, &reply->rules, &mode);
	if (!reader)
		fail(reply, ": out of memory");
	lines_limit(compiler->lines, BODY_MAX);
	do {
		struct entries before = reply->rules;

		ret = read_line(reader);
		if (ret < 0)
			fail(reply, ":%lu: %s", lines_number(compiler->lines),
			     lines_error(compiler->lines));
		sift(compiler, before);
	} while (ret);
	add_notes(compiler, reader);
}

/* Even where every top-level domain may be blocked, that is an error page. */
static bool is_one_word(const struct entries *rules)
{
	const struct entry *rule = entries_next(rules, NULL);

	return rules->count == 1 && is_bare(rule) && !memchr(rule->key, '.', rule->len);
}

/* Fill @reply from the file @list. What this allocates goes with the process. */
void compile(struct reply *reply, int list)
{
	struct compiler compiler = { .reply = reply, .allowed = getenv(JOB_SUFFIXES) };
	const char *name = getenv(JOB_NAME);
	struct report *report = &reply->report;

	if (compiler.allowed || getenv(JOB_INHERITED)) {
		compiler.suffixes = suffixes_new(SUFFIX_LIST);
		if (!compiler.suffixes)
			fail(reply, ": out of memory");
	}
	if (name && !entries_add(&compiler.name, name, strlen(name), 0))
		fail(reply, ": out of memory");
	read_list(&compiler, list, getenv(JOB_ANY_SINK));
	if (getenv(JOB_URL) && is_one_word(&reply->rules))
		fail(reply, ": it is a single word, and no list");

	if (getenv(JOB_INHERITED) && report->redirections > report->names) {
		*report = (struct report){ .needs_any_sink = true };
		entries_clear(&reply->rules);
		rewind(reply->text);
		read_list(&compiler, list, true);
	}
}
