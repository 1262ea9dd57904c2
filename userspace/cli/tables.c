// SPDX-License-Identifier: GPL-2.0
/* Commands that manage named tables. */
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"

#define DESTROY_TRIES		100
#define DESTROY_PAUSE_US	20000

static __u64 cap_option(const struct args *args, __u64 fallback)
{
	static const char units[] = "KMG";
	const char *text = args->options[OPT_MAX_BYTES], *unit;
	char digits[32];
	size_t len;
	int shift;
	__u64 cap;

	if (!text)
		return fallback;
	len = strlen(text);
	unit = len ? strchr(units, toupper((__u8)text[len - 1])) : NULL;
	shift = unit ? 10 * (unit - units + 1) : 0;
	snprintf(digits, sizeof(digits), "%.*s", (int)len - !!unit, text);
	if (len >= sizeof(digits) || !parse_number(digits, &cap) || cap > ~0ULL >> shift)
		die_usage(args, "--max-bytes needs a size such as 500000 or 64M, not %s",
			  show_string(text));
	return cap << shift;
}

/* Returns the option, of those fixed at creation, in which @now is not as asked; or NULL. */
const char *other_fixed_option(const struct rtrie_table_ext *now, unsigned int flags,
			       __u64 timeout)
{
	if ((now->spec.flags ^ flags) & RTRIE_TABLE_LEARN)
		return "--learn";
	return now->timeout != timeout ? "--timeout" : NULL;
}

/* --exist lets a set-up script run twice. It does not undo later changes to the options. */
static void accept_existing(int fd, const char *name, enum rtrie_kind kind, unsigned int flags,
			    __u64 cap, __u64 timeout)
{
	struct rtrie_table_ext now;
	const char *other;

	check_name(name, rtrie_describe_ext(fd, name, &now));
	if (now.spec.kind != kind)
		die("table '%s' exists already, but as a %s table; give that --kind, or destroy it",
		    name, kind_name(now.spec.kind));
	other = other_fixed_option(&now, flags, timeout);
	if (other)
		die("table '%s' exists already, but differs in %s, which cannot be changed; "
		    "give what 'rtrie tables' shows, or destroy it", name, other);

	if (!cap && flags & RTRIE_TABLE_LEARN)
		cap = RTRIE_LEARN_MAX_BYTES;
	if ((now.spec.flags ^ flags) & RTRIE_TABLE_PUBLIC || now.spec.max_bytes != cap)
		say("note: table '%s' exists with other options; 'rtrie configure' changes them",
		    name);
}

enum status cmd_create(const struct args *args)
{
	const char *name = args->words[0], *kind_text = args->options[OPT_KIND];
	unsigned int flags = (args->options[OPT_PUBLIC] ? RTRIE_TABLE_PUBLIC : 0) |
			     (args->options[OPT_LEARN] ? RTRIE_TABLE_LEARN : 0);
	__u64 cap = cap_option(args, 0), timeout = timeout_option(args);
	enum rtrie_kind kind = RTRIE_KIND_BYTES;
	int fd, err;

	if (kind_text && !parse_kind(kind_text, &kind))
		die_usage(args, "unknown kind %s; choose bytes, path, domain or suffix",
			  show_string(kind_text));
	check_table_name(name);

	fd = open_device(O_RDWR);
	if (kind == RTRIE_KIND_SUFFIX)
		need_abi(fd, ABI_POLICIES, "--kind suffix");
	if (flags & RTRIE_TABLE_LEARN)
		need_abi(fd, ABI_DEADLINES, "--learn");
	if (timeout)
		need_abi(fd, ABI_DEADLINES, "--timeout");
	if (timeout == RTRIE_FOREVER)
		timeout = 0;

	err = rtrie_create_ext(fd, name, kind, flags, cap, timeout);
	if (err != -EEXIST)
		check_name(name, err);
	else if (args->options[OPT_EXIST])
		accept_existing(fd, name, kind, flags, cap, timeout);
	else
		die("table '%s' exists already; "
		    "choose another name, destroy it first, or give --exist",
		    name);
	return DONE;
}

enum status cmd_configure(const struct args *args)
{
	struct table table;
	unsigned int flags;
	__u64 cap;

	refuse_both(args, OPT_PUBLIC, OPT_NO_PUBLIC);
	if (!args->options[OPT_PUBLIC] && !args->options[OPT_NO_PUBLIC] &&
	    !args->options[OPT_MAX_BYTES])
		die_usage(args, "configure needs an option to change");

	table = open_table(args->words[0], O_RDWR);
	flags = args->options[OPT_PUBLIC] ? RTRIE_TABLE_PUBLIC : 0;
	if (!args->options[OPT_NO_PUBLIC])
		flags |= table.spec.flags & RTRIE_TABLE_PUBLIC;
	cap = cap_option(args, table.spec.max_bytes);
	check(&table, rtrie_configure(table.fd, NULL, flags, cap));
	return DONE;
}

/* The kernel frees a firewall rule, and so its table, a little after the rule is deleted. */
static int destroy_with_retries(int fd, const char *name)
{
	int err, tries = DESTROY_TRIES;

	while ((err = rtrie_destroy(fd, name)) == -EBUSY && --tries)
		usleep(DESTROY_PAUSE_US);
	return err;
}

enum status cmd_destroy(const struct args *args)
{
	const char *name = args->words[0];
	bool permanent = !strcmp(name, RTRIE_DEFAULT_TABLE);
	int fd, err;

	check_table_name(name);
	fd = open_device(O_RDWR);
	err = permanent ? rtrie_destroy(fd, name) : destroy_with_retries(fd, name);
	if (err == -EBUSY && permanent)
		die("table '%s' always exists; 'rtrie flush' empties it", name);
	if (err == -EBUSY)
		die("table '%s' is in use by a firewall rule or a module; "
		    "delete the rules that iptables-save and ip6tables-save show for it",
		    name);
	check_name(name, err);
	return DONE;
}

enum status cmd_swap(const struct args *args)
{
	struct table a = open_table(args->words[0], O_RDWR);
	struct table b = open_table(args->words[1], O_RDWR);
	int err;

	if (a.spec.kind != b.spec.kind)
		die("'%s' is a %s table and '%s' a %s table; only tables of one kind can swap",
		    a.spec.name, kind_name(a.spec.kind), b.spec.name, kind_name(b.spec.kind));

	err = rtrie_swap(a.fd, a.spec.name, b.spec.name);
	if (err == -ENOSPC)
		die("'%s' holds %llu bytes and '%s' %llu, and one exceeds the other's cap; "
		    "raise that with 'rtrie configure NAME --max-bytes N'",
		    a.spec.name, a.spec.bytes, b.spec.name, b.spec.bytes);
	check(&a, err);
	return DONE;
}

/* Print the fields, other than the counts, that the tables and stat commands share. */
void print_table_options(const struct rtrie_table_spec *spec)
{
	print_word("name", spec->name);
	print_number("id", spec->id);
	print_word("kind", kind_name(spec->kind));
	print_flag("public", spec->flags & RTRIE_TABLE_PUBLIC);
	print_number("max_bytes", spec->max_bytes);
}

/* These come after the counts, since scripts may read fields by their position. */
void print_fixed_options(const struct rtrie_table_ext *ext)
{
	print_flag("learn", ext->spec.flags & RTRIE_TABLE_LEARN);
	print_seconds("timeout", ext->timeout);
}

/* Step @spec, which starts zeroed, to the next table. Returns false after the last. */
bool next_table(int fd, struct rtrie_table_spec *spec)
{
	int err = rtrie_next_table(fd, spec);

	if (err && err != -ENOENT)
		die("cannot list the tables: %s", explain(NULL, err));
	return !err;
}

enum status cmd_tables(const struct args *args)
{
	struct rtrie_table_spec spec = {};
	int fd = open_device(O_RDONLY);

	set_layout(args, LAYOUT_ROW);
	begin_list();
	while (next_table(fd, &spec)) {
		struct rtrie_table_ext ext;
		int err = rtrie_describe_ext(fd, spec.name, &ext);

		/* It has just been destroyed, or has stopped being public. */
		if (err == -ENOENT || err == -EPERM)
			continue;
		check_name(spec.name, err);
		begin_record();
		print_table_options(&ext.spec);
		print_number("keys", ext.spec.keys);
		print_number("bytes", ext.spec.bytes);
		print_fixed_options(&ext);
		end_record();
	}
	end_list();
	return DONE;
}
