// SPDX-License-Identifier: GPL-2.0
/* Reading the files named on the command line, and reporting their errors and notes. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"

struct file open_file(const char *path)
{
	struct file file = { .path = path };

	file.fd = strcmp(path, "-") ? open(path, O_RDONLY) : STDIN_FILENO;
	if (file.fd < 0)
		die("cannot open %s: %s", show_string(path), strerror(errno));
	file.lines = lines_new(file.fd);
	if (!file.lines)
		die("%s", explain(NULL, -ENOMEM));
	return file;
}

/* Leave the quotes off where that is safe, because editors recognise FILE:LINE. */
static const char *show_path(const char *path)
{
	if (!strcmp(path, "-"))
		return "standard input";
	return is_printable(path, strlen(path)) ? path : show_string(path);
}

/* Close the file, or die with its error if @result, the result of reading it, is negative. */
void close_file(struct file *file, int result)
{
	if (result < 0)
		die("%s:%lu: %s", show_path(file->path), lines_number(file->lines),
		    lines_error(file->lines));
	if (strcmp(file->path, "-"))
		close(file->fd);
	free(file->reader);
	lines_free(file->lines);
}

/* How the command line asks for its files to be read. */
struct read_mode read_mode_of(const struct args *args, enum rtrie_kind kind)
{
	return (struct read_mode){
		.kind = kind,
		.value = value_argument(args, args->options[OPT_VALUE]),
		.skip_bad = args->options[OPT_SKIP_BAD],
		.timeouts = true,
		.any_sink = args->options[OPT_ANY_SINK],
	};
}

void start_reader(struct file *file, struct entries *entries, const struct read_mode *mode)
{
	file->entries = entries;
	file->reader = reader_new(file->lines, entries, mode);
	if (!file->reader)
		die("%s", explain(NULL, -ENOMEM));
}

static void say_note(const struct file *file, const struct note *note)
{
	say("%s:%lu: note: %s (%lu %s: %s)", show_path(file->path), note->number, note->text,
	    note->count, note->count == 1 ? "line" : "lines; the first", note->first);
}

/*
 * Print the notes that the current line was first to raise, and return whether there are
 * any. This is for a stream, which may never end.
 */
bool say_new_notes(const struct file *file)
{
	const struct note *note = NULL;
	bool any = false;

	while ((note = next_note(file->reader, note))) {
		if (note->number != lines_number(file->lines))
			continue;
		say_note(file, note);
		any = true;
	}
	return any;
}

/* Print the notes that more than @said lines have raised, and return their severities. */
unsigned int say_notes(const struct file *file, unsigned long said)
{
	const struct note *note = NULL;
	unsigned int severities = 0;

	while ((note = next_note(file->reader, note))) {
		if (note->count <= said)
			continue;
		say_note(file, note);
		severities |= note->severity;
	}
	return severities;
}

/*
 * Read all of @file, so that a bad line is met before anything is done, and close it.
 * @limit may be NULL for a regular file. Returns the severities of its notes.
 */
unsigned int read_to_end(struct file *file, struct limit *limit)
{
	unsigned int severities;
	int ret;

	lines_limit(file->lines, limit ? byte_limit(limit) : BYTES_ALWAYS);
	for (size_t line = 1; (ret = read_line(file->reader)) > 0; line++) {
		ret = limit ? count_line(limit, file->lines) : 0;
		if (ret)
			break;
		if (line % 1024 == 0)
			progress("reading", file->entries->count);
	}
	end_progress();
	severities = ret ? 0 : say_notes(file, 0);
	close_file(file, ret);
	return severities;
}

/* Add the rules of the files in the NULL-terminated @paths. Returns as read_to_end() does. */
unsigned int read_files(struct input *input, char *const *paths, bool excepting)
{
	struct read_mode mode = read_mode_of(input->args, input->kind);
	unsigned int severities = 0;

	mode.has_symlink = input->has_symlink;
	mode.excepting = excepting;
	for (; *paths; paths++) {
		struct file file = open_file(*paths);

		start_reader(&file, &input->rules, &mode);
		severities |= read_to_end(&file, &input->limit);
	}
	return severities;
}

void enforce_strict(const struct args *args, bool noted)
{
	if (noted && args->options[OPT_STRICT])
		die("with --strict a note is an error; nothing was changed");
}
