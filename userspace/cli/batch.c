// SPDX-License-Identifier: GPL-2.0
/* Handing a list of entries to the kernel, many to an ioctl. */
#include "cli.h"

/* Move @batch, which starts zeroed, on to the next of the @entries. Returns false at their end. */
bool next_batch(const struct entries *entries, struct batch *batch)
{
	const struct entry *entry = batch->count ? batch->entries[batch->count - 1] : NULL;

	batch->count = 0;
	while (batch->count < BATCH_SIZE && (entry = entries_next(entries, entry))) {
		batch->items[batch->count] = rtrie_make_item(entry->key, entry->len, entry->value);
		batch->entries[batch->count++] = entry;
	}
	return batch->count;
}

/* Give every item its result. The kernel may stop early, so this can take several calls. */
void run_batch(const struct table *table, enum rtrie_batch_op op, struct rtrie_item *items,
	       size_t count)
{
	for (size_t done = 0; done < count;)
		done += check(table, rtrie_batch(table->fd, op, items + done, count - done, 0));
}

/* Returns how many of the keys were in the table. */
size_t delete_entries(const struct table *table, const struct entries *entries)
{
	struct batch batch = {};
	size_t deleted = 0;

	while (next_batch(entries, &batch)) {
		run_batch(table, RTRIE_BATCH_DELETE, batch.items, batch.count);
		for (size_t i = 0; i < batch.count; i++)
			deleted += status_of(table, batch.items[i].result) == DONE;
		progress("deleting", deleted);
	}
	return deleted;
}
