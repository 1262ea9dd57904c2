// SPDX-License-Identifier: GPL-2.0
/* Storing a list of entries in a table: by one build where that will do, or else by inserts. */
#include <assert.h>
#include <errno.h>
#include <stdio.h>

#include "cli.h"

/*
 * Insert @entries in order, up to the first that fails. @done counts those that went in.
 * Each gets what is left until its deadline or, if @deadlines is NULL, its own or the @timeout.
 */
static int fill(int fd, const struct entries *entries, __u64 timeout,
		const struct deadlines *deadlines, size_t *done)
{
	struct rtrie_timed_item items[BATCH_SIZE];
	struct batch batch = {};

	*done = 0;
	while (next_batch(entries, &batch)) {
		for (size_t i = 0; i < batch.count; i++) {
			__u64 own = deadlines ? time_until(deadline_at(deadlines, *done + i)) :
						entry_timeout(batch.entries[i]);

			items[i] = (struct rtrie_timed_item){ batch.items[i], own ?: timeout };
		}
		for (size_t at = 0; at < batch.count;) {
			int handled = rtrie_batch_timed(fd, items + at, batch.count - at,
							RTRIE_BATCH_STOP);
			int err;

			if (handled < 0)
				return handled;
			at += handled;
			err = items[at - 1].item.result;
			*done += err ? handled - 1 : handled;
			if (err)
				return err;
		}
		progress("loading", *done);
	}
	end_progress();
	return 0;
}

static_assert(offsetof(struct entry, key) == offsetof(struct rtrie_entry, key),
	      "an entry and a record differ only in their heads");

/*
 * Rewrite the @entries in place as the records that rtrie_build() takes, which saves a copy
 * of all keys. Flags, ranks and tags are lost. Until entries_from_records(), the list may
 * only be freed.
 */
static const struct rtrie_entry *entries_to_records(struct entries *entries)
{
	struct rtrie_entry record;

	for (size_t at = 0; at < entries->size; at += record.size) {
		struct entry *entry = (struct entry *)(entries->data + at);

		record.value = entry->value;
		record.key_len = entry->len;
		record.size = rtrie_entry_size(entry->len);
		memcpy(entry, &record, sizeof(record));
	}
	return (const struct rtrie_entry *)entries->data;
}

static void entries_from_records(struct entries *entries)
{
	struct rtrie_entry record;

	for (size_t at = 0; at < entries->size; at += record.size) {
		struct entry *entry = (struct entry *)(entries->data + at);

		memcpy(&record, entry, sizeof(record));
		*entry = (struct entry){ .value = record.value, .len = record.key_len };
	}
}

/* Like fill() for an empty table, but all or nothing. After a success, only free @entries. */
static int build(int fd, struct entries *entries, size_t *done)
{
	int err;

	progress("loading", entries->count);
	err = rtrie_build(fd, entries_to_records(entries), entries->size, done);
	end_progress();
	if (err)
		entries_from_records(entries);
	return err;
}

/* Whether inserts can do what a build has refused. A save file may be in any order. */
static bool needs_inserts(int err)
{
	return err == -ENOTTY || err == -EOPNOTSUPP || err == -EILSEQ || err == -EEXIST;
}

/* Returns the end of a message, which names the entry at @position if there is one. */
static const char *name_key(const struct entries *entries, size_t position)
{
	const struct entry *entry = entries_next(entries, NULL);
	static char text[SHOWN_SIZE + 32];

	if (position >= entries->count)
		return "";
	while (position--)
		entry = entries_next(entries, entry);
	snprintf(text, sizeof(text), " (at the key %s)", show(entry->key, entry->len));
	return text;
}

static void __noreturn die_unchanged(const struct table *table, int err, const char *where)
{
	die("table '%s' is unchanged: %s%s", table->spec.name, explain(table, err), where);
}

void fill_table(const struct table *table, const struct entries *entries, __u64 timeout)
{
	size_t done;
	int err = fill(table->fd, entries, timeout, NULL, &done);

	if (err)
		die("table '%s': only the first %zu of %zu keys went in: %s%s", table->spec.name,
		    done, entries->count, explain(table, err), name_key(entries, done));
}

/*
 * Put @entries in a table that was empty and has no default timeout. Returns false, with
 * nothing changed, if it has keys by now. Afterwards @entries may only be counted and freed.
 */
bool build_table(const struct table *table, struct entries *entries)
{
	size_t done;
	int err = build(table->fd, entries, &done);

	if (err == -ENOTEMPTY)
		return false;
	if (needs_inserts(err))
		fill_table(table, entries, 0);
	else if (err)
		die_unchanged(table, err, name_key(entries, done));
	return true;
}

/*
 * Like build_table(), for a new private table with the kind and cap in @spec. Returns its
 * descriptor, ready for a swap with the table that @spec names. A private table goes
 * away with the process, however that ends.
 *
 * Keys get their @deadlines, unless that is NULL, or else the @timeout, unless that is 0.
 * A build gives neither, so such keys are inserted.
 */
int build_private(const struct rtrie_table_spec *spec, struct entries *entries, __u64 timeout,
		  const struct deadlines *deadlines)
{
	struct table private = { .fd = open_device(O_RDWR), .spec = *spec };
	bool timed = timeout || deadlines;
	size_t done;
	int err;

	err = rtrie_create(private.fd, NULL, spec->kind, 0, spec->max_bytes);
	if (err)
		die_unchanged(&private, err, "");

	if (!timed)
		err = build(private.fd, entries, &done);
	if (timed || needs_inserts(err))
		err = fill(private.fd, entries, timeout, deadlines, &done);
	if (err)
		die_unchanged(&private, err, name_key(entries, done));

	/* Lift the cap. The swap moves the old contents here, and they may exceed it. */
	err = rtrie_configure(private.fd, NULL, 0, NO_CAP);
	if (err)
		die_unchanged(&private, err, "");
	return private.fd;
}
