// SPDX-License-Identifier: GPL-2.0
/*
 * read-keys KIND [--skip-bad] [--value N] [--except FILE]... FILE...
 *
 * Read files with the client's own code, and print the entries that load would give
 * the kernel, in order. It needs no module, so formats can be tested on the host.
 */
#include "cli.h"
#include "format/exceptions.h"

int main(int argc, char **argv)
{
	struct exceptions exceptions = {};
	const struct entry *entry = NULL;
	struct entries entries = {};
	struct args args = {};
	enum rtrie_kind kind;

	if (!parse_options(argc, argv, &args) || !parse_kind(args.words[0], &kind))
		die("give a kind of table");
	read_files(&args, args.words + 1, kind, 0, &entries);
	read_files(&args, args.exceptions, kind, ENTRY_EXCEPTION | ENTRY_EXCEPT_FILE, &entries);
	if (apply_exceptions(&entries, kind, &exceptions))
		die("out of memory");

	set_layout(&args, LAYOUT_ROW);
	while ((entry = entries_next(&entries, entry))) {
		if (entry->value == RTRIE_NOMATCH)
			print_exception(entry->key, entry->len, kind);
		else
			print_entry(entry->key, entry->len, entry->value, kind);
	}
	close_output();
	return DONE;
}
