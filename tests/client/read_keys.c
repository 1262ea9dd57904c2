// SPDX-License-Identifier: GPL-2.0
/*
 * read-keys KIND [OPTION OF LOAD]... [--max-bytes N] FILE...
 *
 * Read files with the client's own code, and print the entries that load would give
 * the kernel, in order. It needs no module, so formats can be tested on the host.
 */
#include "cli.h"

int main(int argc, char **argv)
{
	const struct entry *entry = NULL;
	struct entries keys = {};
	struct args args = {};
	struct input input = { .args = &args };
	struct plan plan = { .store = &keys };

	if (!parse_options(argc, argv, &args) || !parse_kind(args.words[0], &input.kind))
		die("give a kind of table");
	input.limit.cap = number_option(&args, OPT_MAX_BYTES, 2ULL << 30);
	read_files(&input, args.words + 1, false);
	read_files(&input, args.exceptions, true);
	plan.kind = input.kind;
	if (make_plan(&plan, &input.rules))
		die("out of memory");

	set_layout(&args, LAYOUT_ROW);
	while ((entry = entries_next(&keys, entry))) {
		if (entry_timeout(entry))
			print_timed_entry(entry, entry_timeout(entry), plan.kind);
		else if (entry->value == RTRIE_NOMATCH)
			print_exception(entry->key, entry->len, plan.kind);
		else
			print_entry(entry->key, entry->len, entry->value, plan.kind);
	}
	close_output();
	return DONE;
}
