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

static __u64 size_option(const struct args *args, enum option_id id, __u64 fallback)
{
	static const char units[] = "KMG";
	const char *text = args->options[id], *unit;
	char digits[32];
	size_t len;
	int shift;
	__u64 size;

	if (!text)
		return fallback;
	len = strlen(text);
	unit = len ? strchr(units, toupper((__u8)text[len - 1])) : NULL;
	shift = unit ? 10 * (unit - units + 1) : 0;
	snprintf(digits, sizeof(digits), "%.*s", (int)len - !!unit, text);
	if (len >= sizeof(digits) || !parse_number(digits, &size) || size > ~0ULL >> shift)
		die_usage(args, "--%s needs a size such as 500000 or 64M, not %s",
			  id == OPT_MAX_BYTES ? "max-bytes" : "queue-bytes", show_string(text));
	return size << shift;
}

/* A table's default, for which "never" is 0. */
static __u64 default_timeout_option(const struct args *args)
{
	__u64 timeout = timeout_option(args);

	return timeout == RTRIE_FOREVER ? 0 : timeout;
}

/* Returns the option, of those fixed at creation, in which @now is not as asked; or NULL. */
const char *other_fixed_option(const struct rtrie_table_full *now, unsigned int flags,
			       __u32 queue_wanted)
{
	if ((now->ext.spec.flags ^ flags) & RTRIE_TABLE_LEARN)
		return "--learn";
	return queue_wanted && queue_wanted != now->queue_wanted ? "--queue-bytes" : NULL;
}

/* --exist lets a set-up script run twice. It does not undo later changes to the options. */
static void accept_existing(int fd, const struct rtrie_table_full *wanted)
{
	const struct rtrie_table_spec *spec = &wanted->ext.spec;
	const char *name = spec->name, *other;
	__u64 cap = spec->max_bytes;
	struct table now;

	check_name(name, rtrie_describe_full(fd, name, &now.full));
	if (now.spec.kind != spec->kind)
		die("table '%s' exists already, but as a %s table; give that --kind, or destroy it",
		    name, kind_name(now.spec.kind));
	other = other_fixed_option(&now.full, spec->flags, wanted->queue_wanted);
	if (other)
		die("table '%s' exists already, but differs in %s, which cannot be changed; "
		    "give what 'rtrie stat' shows, or destroy it", name, other);

	if (!cap && spec->flags & RTRIE_TABLE_LEARN)
		cap = RTRIE_LEARN_MAX_BYTES;
	if ((now.spec.flags ^ spec->flags) & RTRIE_TABLE_PUBLIC || now.spec.max_bytes != cap ||
	    now.ext.timeout != wanted->ext.timeout)
		say("note: table '%s' exists with other options; 'rtrie configure' changes them",
		    name);
}

static struct rtrie_table_full table_to_create(const struct args *args)
{
	const char *name = args->words[0], *kind_text = args->options[OPT_KIND];
	__u64 queue = size_option(args, OPT_QUEUE_BYTES, 0);
	enum rtrie_kind kind = RTRIE_KIND_BYTES;
	struct rtrie_table_full full = {
		.ext.spec.flags = (args->options[OPT_PUBLIC] ? RTRIE_TABLE_PUBLIC : 0) |
				  (args->options[OPT_LEARN] ? RTRIE_TABLE_LEARN : 0),
		.ext.spec.max_bytes = size_option(args, OPT_MAX_BYTES, 0),
		.ext.timeout = default_timeout_option(args),
		.queue_wanted = queue,
	};

	if (kind_text && !parse_kind(kind_text, &kind))
		die_usage(args, "unknown kind %s; choose bytes, path, domain or suffix",
			  show_string(kind_text));
	if (args->options[OPT_QUEUE_BYTES] && !args->options[OPT_LEARN])
		die_usage(args, "--queue-bytes goes with --learn");
	if (queue > RTRIE_QUEUE_MAX)
		die_usage(args, "--queue-bytes can be %dM at most", RTRIE_QUEUE_MAX >> 20);
	check_table_name(name);
	memcpy(full.ext.spec.name, name, strlen(name));
	full.ext.spec.kind = kind;
	return full;
}

enum status cmd_create(const struct args *args)
{
	const struct rtrie_table_full full = table_to_create(args);
	const char *name = full.ext.spec.name;
	int fd = open_device(O_RDWR), err;

	if (full.ext.spec.kind == RTRIE_KIND_SUFFIX)
		need_abi(fd, ABI_POLICIES, "--kind suffix");
	if (args->options[OPT_LEARN])
		need_abi(fd, ABI_DEADLINES, "--learn");
	if (full.queue_wanted)
		need_abi(fd, ABI_POLICIES, "--queue-bytes");
	if (args->options[OPT_TIMEOUT])
		need_abi(fd, ABI_DEADLINES, "--timeout");

	err = rtrie_create_full(fd, &full);
	if (err != -EEXIST)
		check_name(name, err);
	else if (args->options[OPT_EXIST])
		accept_existing(fd, &full);
	else
		die("table '%s' exists already; "
		    "choose another name, destroy it first, or give --exist",
		    name);
	return DONE;
}

enum status cmd_configure(const struct args *args)
{
	__u64 timeout = default_timeout_option(args), cap;
	struct table table;
	unsigned int flags;

	refuse_both(args, OPT_PUBLIC, OPT_NO_PUBLIC);
	if (!args->options[OPT_PUBLIC] && !args->options[OPT_NO_PUBLIC] &&
	    !args->options[OPT_MAX_BYTES] && !args->options[OPT_TIMEOUT])
		die_usage(args, "configure needs an option to change");

	table = open_table(args->words[0], O_RDWR);
	flags = args->options[OPT_PUBLIC] ? RTRIE_TABLE_PUBLIC : 0;
	if (!args->options[OPT_NO_PUBLIC])
		flags |= table.spec.flags & RTRIE_TABLE_PUBLIC;
	cap = size_option(args, OPT_MAX_BYTES, table.spec.max_bytes);
	if (args->options[OPT_TIMEOUT]) {
		need_abi(table.fd, ABI_POLICIES, "changing --timeout");
		check(&table, rtrie_configure_ext(table.fd, NULL, flags, cap, timeout));
	} else {
		check(&table, rtrie_configure(table.fd, NULL, flags, cap));
	}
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

static bool fits(const struct table *contents, const struct table *table)
{
	struct rtrie_info info;

	check(table, rtrie_info(table->fd, &info));
	return contents->spec.bytes <= (table->spec.max_bytes ?: info.table_max_bytes);
}

/* Die if there is a reason why the tables with these two @names cannot swap. */
static void check_pair(char *const names[2])
{
	struct table a = open_table(names[0], O_RDWR), b = open_table(names[1], O_RDWR);

	refuse_owned(&a);
	refuse_owned(&b);
	if (a.spec.kind != b.spec.kind)
		die("'%s' is a %s table and '%s' a %s table; only tables of one kind can swap",
		    a.spec.name, kind_name(a.spec.kind), b.spec.name, kind_name(b.spec.kind));
	if (!fits(&a, &b) || !fits(&b, &a))
		die("'%s' holds %llu bytes and '%s' %llu, and one exceeds the other's cap; "
		    "raise that with 'rtrie configure NAME --max-bytes N'",
		    a.spec.name, a.spec.bytes, b.spec.name, b.spec.bytes);
	close(a.fd);
	close(b.fd);
}

static int swap_pairs(int fd, char *const *names, size_t count)
{
	static struct rtrie_swap_pair pairs[RTRIE_SWAP_MAX];

	need_abi(fd, ABI_POLICIES, "a swap of several pairs");
	for (size_t i = 0; i < count; i++) {
		for (size_t earlier = 0; earlier < i; earlier++) {
			if (!strcmp(names[earlier], names[i]))
				die("table '%s' is given twice; it can be in one pair only",
				    names[i]);
		}
		memcpy(i % 2 ? pairs[i / 2].b : pairs[i / 2].a, names[i], strlen(names[i]));
	}
	return rtrie_swap_many(fd, pairs, count / 2);
}

enum status cmd_swap(const struct args *args)
{
	char *const *names = args->words;
	size_t count;
	int fd, err;

	for (count = 0; names[count]; count++)
		check_table_name(names[count]);
	if (count % 2)
		die_usage(args, "swap needs pairs of tables, and '%s' has no partner",
			  names[count - 1]);

	fd = open_device(O_RDWR);
	err = count == 2 ? rtrie_swap(fd, names[0], names[1]) : swap_pairs(fd, names, count);
	/* The kernel does not say which table it was. */
	for (size_t i = 0; err && i < count; i += 2)
		check_pair(names + i);
	if (err)
		die("nothing was swapped: %s", explain(NULL, err));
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
void print_later_options(const struct rtrie_table_ext *ext)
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
		print_later_options(&ext);
		end_record();
	}
	end_list();
	return DONE;
}
