// SPDX-License-Identifier: GPL-2.0
/* Opening a table, and turning errors into messages that give a cause and a cure. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"

int open_device(int access)
{
	int fd = rtrie_open(NULL, access);

	if (fd == -ENODEV)
		die("no %s: the module is not loaded; run 'modprobe rtrie' as root", RTRIE_DEVICE);
	if (fd == -EACCES)
		die("no permission to open %s; run as root, or have a udev rule open it up",
		    RTRIE_DEVICE);
	if (fd == -EPROTONOSUPPORT)
		die("%s is not rtrie's device; remove it, then 'rmmod rtrie; modprobe rtrie'",
		    RTRIE_DEVICE);
	if (fd < 0)
		die("cannot open %s: %s", RTRIE_DEVICE, strerror(-fd));
	return fd;
}

void check_table_name(const char *name)
{
	if (strlen(name) >= RTRIE_NAME_SIZE)
		die("the table name %s has %zu bytes, and the limit is %d; "
		    "of a container's id, take the first 12 or 32 digits",
		    show_string(name), strlen(name), RTRIE_NAME_SIZE - 1);
	if (!is_table_name(name))
		die("bad table name %s; "
		    "use 1 to %d letters, digits, '_', '.' and '-', not starting with '-'",
		    show_string(name), RTRIE_NAME_SIZE - 1);
}

/* @name may be NULL for the default table. */
struct table open_table(const char *name, int access)
{
	struct table table;

	name = name ?: RTRIE_DEFAULT_TABLE;
	check_table_name(name);
	table.fd = open_device(access);
	check_name(name, rtrie_attach(table.fd, name));
	check_name(name, rtrie_describe_full(table.fd, NULL, &table.full));
	return table;
}

bool has_abi(int fd, enum abi version)
{
	struct rtrie_info info;
	int err = rtrie_info(fd, &info);

	if (err)
		die("cannot ask the module: %s", explain(NULL, err));
	return info.version >= version;
}

/* Die unless the module has @version. An older one would only say EINVAL. */
void need_abi(int fd, enum abi version, const char *what)
{
	if (!has_abi(fd, version))
		die("the loaded module is too old for %s; install and load a newer one", what);
}

/* Whether a name that starts with a dot covers those below it. */
bool holds_dotted_keys(const struct table *table)
{
	return has_abi(table->fd, ABI_DOTTED_KEYS);
}

static __u64 room(__u64 bytes, __u64 cap)
{
	return bytes < cap ? cap - bytes : 0;
}

/* The kernel does not say which cap it was: blame the one with less room left. */
static const char *explain_cap(const struct table *table)
{
	static char text[256];
	struct rtrie_table_spec now;
	struct rtrie_info info;
	__u64 cap;

	if (rtrie_describe(table->fd, NULL, &now) || rtrie_info(table->fd, &info))
		return strerror(ENOSPC);

	cap = now.max_bytes ?: info.table_max_bytes;
	if (room(info.bytes, info.max_bytes) < room(now.bytes, cap))
		snprintf(text, sizeof(text),
			 "all tables together have reached the module's cap of %llu bytes; delete keys, or raise /sys/module/rtrie/parameters/max_bytes",
			 info.max_bytes);
	else
		snprintf(text, sizeof(text),
			 "the table has reached its cap of %llu bytes; use fewer keys, or raise it with 'rtrie configure %s --max-bytes N'",
			 cap, table->spec.name);
	return text;
}

/* Returns " (NAME)" for a process, or "" if that cannot be read. */
static const char *process_name(int pid)
{
	static char text[SHOWN_SIZE + 8];
	char path[32], name[32];
	ssize_t len;
	int fd;

	snprintf(path, sizeof(path), "/proc/%d/comm", pid);
	fd = open(path, O_RDONLY);
	if (fd < 0)
		return "";
	len = read(fd, name, sizeof(name));
	close(fd);
	if (len < 2)
		return "";
	snprintf(text, sizeof(text), " (%s)", show(name, len - 1));
	return text;
}

/* Returns NULL unless the table @name has an owner. */
static const char *explain_owner(const char *name)
{
	static char text[SHOWN_SIZE + 128];
	int fd = rtrie_open(NULL, O_RDONLY), err = fd;
	struct rtrie_table_full full;

	if (fd >= 0) {
		err = rtrie_describe_full(fd, name, &full);
		close(fd);
	}
	if (err || !(full.ext.spec.flags & RTRIE_TABLE_OWNED))
		return NULL;
	if (!full.owner)
		return "only its owner may change it; 'fuser " RTRIE_DEVICE "' may show which";
	snprintf(text, sizeof(text), "only its owner may change it, which is process %d%s",
		 full.owner, process_name(full.owner));
	return text;
}

/* Returns the message for the negative errno @err. @table may be NULL if it is not open. */
const char *explain(const struct table *table, int err)
{
	switch (-err) {
	case ENOENT:
		return "no such table; 'rtrie tables' lists them, and 'rtrie create' makes one";
	case EPERM:
	case EBADF:
		return "no permission; run as root (others may only read --public tables)";
	case ENOSPC:
		return table ? explain_cap(table) : "the module is full; destroy a table";
	case ENOMEM:
		return "out of memory; free some, or raise the limit of this process's cgroup";
	case EAGAIN:
		return "its contents keep being replaced while they are read; try again";
	case ENOTTY:
		return "the loaded module is older than this client; install and load a newer one";
	default:
		return strerror(-err);
	}
}

static int die_on_error(const char *name, const struct table *table, int ret)
{
	const char *owner = ret == -EPERM ? explain_owner(name) : NULL;

	if (ret < 0)
		die("table '%s': %s", name, owner ?: explain(table, ret));
	return ret;
}

/* Die if @ret is an error on @table; else return it. */
int check(const struct table *table, int ret)
{
	return die_on_error(table->spec.name, table, ret);
}

/* Like check(), for a table that is known only by its @name. */
int check_name(const char *name, int ret)
{
	return die_on_error(name, NULL, ret);
}

/* Die if @table has an owner, which is never this process. */
void refuse_owned(const struct table *table)
{
	check(table, table->spec.flags & RTRIE_TABLE_OWNED ? -EPERM : 0);
}

/* Check a key given as an argument, and return its length. */
size_t check_key(const struct table *table, const char *key)
{
	char copy[RTRIE_KEY_MAX + 1];
	size_t len = strlen(key);

	if (len > RTRIE_KEY_MAX)
		die("the key is too long: %zu bytes, and the limit is %d", len, RTRIE_KEY_MAX);
	if (rtrie_normalize(table->spec.kind, memcpy(copy, key, len), len) == -EINVAL)
		die("%s ends in two dots; remove them", show(key, len));
	if (table->spec.kind == RTRIE_KIND_DOMAIN && !name_to_ascii(key, copy) && strcmp(key, copy))
		say("note: an argument is literal; in DNS and from a file, %s is %s",
		    show_string(key), show_string(copy));
	return len;
}

/* Turn the result of a call on one key into an exit status, or die if it is an error. */
enum status status_of(const struct table *table, int ret)
{
	if (ret == -ENOENT || ret == -EEXIST)
		return NOT_FOUND;
	check(table, ret);
	return DONE;
}

/* Report how many @keys a command has loaded or deleted, and how many the table now has. */
void say_change(const struct table *table, const char *verb, size_t keys)
{
	struct rtrie_table_spec now;

	check(table, rtrie_describe(table->fd, NULL, &now));
	say("%s %zu key%s; table '%s' now has %llu", verb, keys, plural(keys), table->spec.name,
	    now.keys);
}
