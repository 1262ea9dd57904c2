// SPDX-License-Identifier: GPL-2.0
/* Making blocks, and changed copies of them. Callers see to it that the result fits. */
#include <linux/string.h>

#include "trie/alloc.h"
#include "trie/draft.h"

/* A record and the place after it as one word, so as to work on all fields at once. */
union record_word {
	struct {
		struct rtrie_record record;
		u16 next_place;
	};
	u64 word;
};

/*
 * Copy the records from @from up to @end, and the place of that one. Add @growth to
 * each place, and @shift to each link that is @least or more.
 */
static __always_inline void renumber(struct rtrie_record *to, const struct rtrie_record *from,
				     const struct rtrie_record *end, unsigned int least, int shift,
				     int growth)
{
	const u64 links = ((union record_word){ .record.link = { 1, 1, 1 } }).word;
	const u64 places = ((union record_word){ .record.place = 1, .next_place = 1 }).word;
	long at = (void *)from - (void *)end;
	void *to_end = (void *)to - at;

	for (; at; at += sizeof(*from)) {
		u64 word, sums;

		__builtin_memcpy(&word, (void *)end + at, sizeof(word));
		/* The sum for a link carries into its top bit once @least is reached. */
		sums = (word & (RTRIE_BLOCK_NODES - 1) * links) +
		       (RTRIE_BLOCK_NODES - least) * links;
		word += (sums / RTRIE_BLOCK_NODES & links) * shift + places * growth;
		__builtin_memcpy(to_end + at, &word, sizeof(word));
	}
}

/* A block of @nodes with @place as its end mark, and all else left to fill in. */
struct rtrie_block *rtrie_block_new(const struct rtrie_writer *writer, unsigned int nodes,
				    unsigned int place)
{
	unsigned int keys = place / RTRIE_PLACE_KEY;
	struct rtrie_size size = rtrie_size_of(nodes, place % RTRIE_PLACE_KEY, keys);
	/* A retired block's link takes the place of the priorities, even of just one. */
	size_t bytes = ALIGN(rtrie_size_bytes(size), sizeof(u64));
	struct rtrie_block *block = rtrie_alloc_block(writer, bytes);

	if (!block)
		return NULL;
	block->nodes = nodes;
	block->values_at = rtrie_size_values_at(size) / sizeof(u64);
	block->record[nodes].place = place;
	return block;
}

/*
 * Copy node @x and all below it, which @end follows, to the record @at and the
 * @place in another block. The copy of @x has no siblings.
 */
void rtrie_block_copy(struct rtrie_block *to, unsigned int at, unsigned int place,
		      const struct rtrie_block *from, unsigned int x, unsigned int end)
{
	const struct rtrie_record *first = &from->record[x];
	unsigned int size = from->record[end].place - first->place;
	unsigned int keys = size / RTRIE_PLACE_KEY;

	to->record[at] = (struct rtrie_record){
		.place = place,
		.byte = first->byte,
		.link[RTRIE_LINK_MID] = rtrie_record_moved_mid(first, at - x),
	};
	renumber(&to->record[at + 1], first + 1, &from->record[end], 1, at - x,
		 place - first->place);
	rtrie_memcpy(rtrie_block_run(to, at), rtrie_block_run(from, x), size % RTRIE_PLACE_KEY);
	rtrie_memcpy(rtrie_block_prios(to) + place / RTRIE_PLACE_KEY,
		     rtrie_block_prios(from) + rtrie_keys_before(first), keys * sizeof(u32));
	rtrie_memcpy(rtrie_block_value(to, at), rtrie_block_value(from, x), keys * sizeof(u64));
}

/*
 * Copy all behind the records, where run bytes and keys come or go at @place. Between the
 * two changes to the keys, the last values and the first priorities lie together.
 */
static __always_inline void copy_contents(struct rtrie_block *to, struct rtrie_size size,
					  const struct rtrie_block *from, unsigned int place)
{
	struct rtrie_size old = rtrie_block_size(from);
	size_t bytes_before = place % RTRIE_PLACE_KEY, keys_before = place / RTRIE_PLACE_KEY;
	size_t bytes_after = min(size.run_bytes, old.run_bytes) - bytes_before;
	size_t keys_after = min(size.keys, old.keys) - keys_before;
	const atomic64_t *old_values = rtrie_block_values(from);
	atomic64_t *values = rtrie_block_values(to);
	const u8 *old_runs = rtrie_block_runs(from);
	u8 *runs = rtrie_block_runs(to);

	rtrie_memcpy(runs, old_runs, bytes_before);
	rtrie_memcpy(runs + size.run_bytes - bytes_after, old_runs + old.run_bytes - bytes_after,
		     bytes_after);
	rtrie_memcpy(values, old_values, keys_before * sizeof(u64));
	values += size.keys;
	old_values += old.keys;
	rtrie_memcpy(values - keys_after, old_values - keys_after,
		     keys_after * sizeof(u64) + keys_before * sizeof(u32));
	rtrie_memcpy((u32 *)values + size.keys - keys_after,
		     (u32 *)old_values + old.keys - keys_after, keys_after * sizeof(u32));
}

/* The block that @draft makes of @old, or NULL. */
struct rtrie_block *rtrie_block_redraft(const struct rtrie_writer *writer,
					const struct rtrie_block *old,
					const struct rtrie_draft *draft)
{
	const struct rtrie_splice run = draft->run, subtree = draft->subtree;
	const struct rtrie_record *from = draft->records;
	int shift = run.records + subtree.records;
	unsigned int between = run.at - min(run.records, 0);
	unsigned int after = subtree.at - min(subtree.records, 0);
	unsigned int nodes = old->nodes + shift, end = from[old->nodes].place + draft->growth;
	struct rtrie_block *block = rtrie_block_new(writer, nodes, end);
	struct rtrie_record *to;

	if (!block)
		return NULL;
	to = block->record;
	renumber(to, from, from + run.at, subtree.at, shift, 0);
	renumber(to + between + run.records, from + between, from + subtree.at, 1, run.records, 0);
	renumber(to + after + shift, from + after, from + old->nodes, subtree.at, shift,
		 draft->growth);
	to[nodes].place = end;
	copy_contents(block, rtrie_block_size(block), old, draft->place);
	return block;
}
