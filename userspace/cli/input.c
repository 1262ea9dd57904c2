// SPDX-License-Identifier: GPL-2.0
/* Reading the files named on the command line, and reporting their errors and notes. */
#include <errno.h>
#include <limits.h>
#include <linux/openat2.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "cli.h"
#include "format/quote.h"

/* "-" is standard input. */
struct lines *open_lines(const char *path)
{
	struct lines *lines = calloc(1, sizeof(*lines));

	if (!lines)
		die("%s", explain(NULL, -ENOMEM));
	lines->fd = strcmp(path, "-") ? open(path, O_RDONLY) : STDIN_FILENO;
	if (lines->fd < 0)
		die("cannot open %s: %s", show_string(path), strerror(errno));
	return lines;
}

/* Leave the quotes off where that is safe, because editors recognise FILE:LINE. */
static const char *show_path(const char *path)
{
	if (!strcmp(path, "-"))
		return "standard input";
	return is_printable(path, strlen(path)) ? path : show_string(path);
}

/* Close the file, or die with its error if @result, the result of reading it, is negative. */
void close_lines(struct lines *lines, const char *path, int result)
{
	if (result < 0)
		die("%s:%lu: %s", show_path(path), lines->number, lines->error);
	if (strcmp(path, "-"))
		close(lines->fd);
	free(lines);
}

struct reader *open_reader(const struct args *args, const char *path, enum rtrie_kind kind,
			   struct entries *entries)
{
	struct reader *reader = calloc(1, sizeof(*reader));

	if (!reader)
		die("%s", explain(NULL, -ENOMEM));
	reader->value = value_argument(args, args->options[OPT_VALUE]);
	reader->skip_bad = args->options[OPT_SKIP_BAD];
	reader->lines = open_lines(path);
	reader->entries = entries;
	reader->kind = kind;
	return reader;
}

void close_reader(struct reader *reader, const char *path, int result)
{
	close_lines(reader->lines, path, result);
	free(reader);
}

/*
 * Print the file's notes, and return them as a set. A stream may never end, so
 * its reader passes @only_new after each line to print the notes that the line was
 * first to raise. Its last call then repeats only those that more lines have raised.
 */
__u64 say_notes(const struct reader *reader, const char *path, bool only_new)
{
	unsigned long reported = reader->lines->before_read ? 1 : 0;
	__u64 said = 0;

	for (enum note_id id = NO_NOTE; id < NR_NOTES; id++) {
		const struct note *note = &reader->notes[id];

		if (only_new ? note->number != reader->lines->number : note->count <= reported)
			continue;
		say("%s:%lu: note: %s (%lu %s: %s)", show_path(path), note->number,
		    note_text(id), note->count, note->count == 1 ? "line" : "lines; the first",
		    note->first);
		said |= NOTE_BIT(id);
	}
	return said;
}

/*
 * Read all of a file, so that a bad line is met before anything is done, and close
 * @reader. @limit may be NULL for a regular file. Returns the set of notes.
 */
__u64 read_to_end(struct reader *reader, const char *path, struct limit *limit)
{
	__u64 notes;
	int ret;

	while ((ret = read_line(reader)) > 0) {
		ret = limit ? count_line(limit, reader->lines) : 0;
		if (ret)
			break;
		if (reader->lines->number % 1024 == 0)
			progress("reading", reader->entries->count);
	}
	end_progress();
	notes = ret ? 0 : say_notes(reader, path, false);
	close_reader(reader, path, ret);
	return notes;
}

/* Add the rules of the files in the NULL-terminated @paths. Returns the set of notes. */
__u64 read_files(struct input *input, char *const *paths, bool excepting)
{
	__u64 notes = 0;

	for (; *paths; paths++) {
		struct reader *reader;

		reader = open_reader(input->args, *paths, input->kind, &input->rules);
		reader->has_link = input->has_link;
		reader->excepting = excepting;
		notes |= read_to_end(reader, *paths, &input->limit);
	}
	return notes;
}

void enforce_strict(const struct args *args, bool noted)
{
	if (noted && args->options[OPT_STRICT])
		die("with --strict a note is an error; nothing was changed");
}

/* Returns 0 if @path can be reached without a symbolic link, or else an errno. */
static int resolve(const char *path)
{
	struct open_how how = { .flags = O_PATH | O_CLOEXEC, .resolve = RESOLVE_NO_SYMLINKS };
	int fd = syscall(SYS_openat2, AT_FDCWD, path, &how, sizeof(how));

	if (fd < 0)
		return errno;
	close(fd);
	return 0;
}

/* Copy to @out the first directory of @path that is missing, and return its length; or 0. */
static size_t find_missing(const char *path, char out[PATH_MAX])
{
	for (size_t len = 1; len < PATH_MAX && path[len - 1]; len++) {
		if (path[len - 1] != '/')
			continue;
		*(char *)mempcpy(out, path, len) = '\0';
		if (resolve(out) == ENOENT)
			return len;
	}
	return 0;
}

/*
 * Whether the part of the full @path that exists on this machine has a symbolic link. Paths
 * from another machine tend to lie in one directory that is missing here, and then need no
 * system call each. Finding that directory takes several, so it is sought only now and then.
 */
bool has_link(const char *path)
{
	static size_t missing_len, misses;
	static char missing[PATH_MAX];
	int err;

	if (*path != '/' || (missing_len && !strncmp(path, missing, missing_len)))
		return false;
	err = resolve(path);
	if (err == ENOENT && misses++ % 64 == 0)
		missing_len = find_missing(path, missing);
	return err == ELOOP;
}
