// SPDX-License-Identifier: GPL-2.0
/* Making blocks, and changed copies of them. Callers see to it that the result fits. */
#include <linux/string.h>

#include "trie/alloc.h"
#include "trie/draft.h"

/* Copy the byte and links of @from, adding @delta to each link that is @least or more. */
static __always_inline void renumber(struct rtrie_record *to, const struct rtrie_record *from,
				     unsigned int least, int delta)
{
	/* A 1 for each link, so as to work on all three at once. */
	const u32 ones = (__force u32)cpu_to_le32(0x01010100);
	u32 word, carries;

	__builtin_memcpy(&word, (const u8 *)from + offsetof(struct rtrie_record, byte), 4);
	carries = (word & (RTRIE_BLOCK_NODES - 1) * ones) + (RTRIE_BLOCK_NODES - least) * ones;
	word += (carries / RTRIE_BLOCK_NODES & ones) * delta;
	__builtin_memcpy((u8 *)to + offsetof(struct rtrie_record, byte), &word, 4);
}

/* A block of @nodes with @place as its end mark, and all else left to fill in. */
struct rtrie_block *rtrie_block_new(const struct rtrie_writer *writer, unsigned int nodes,
				    unsigned int place)
{
	unsigned int keys = place / RTRIE_PLACE_KEY;
	struct rtrie_size size = rtrie_size_of(nodes, place % RTRIE_PLACE_KEY, keys);
	/* A retired block's link takes the place of the priorities, even of just one. */
	size_t bytes = ALIGN(rtrie_size_bytes(size), sizeof(u64));
	struct rtrie_block *block = rtrie_alloc(writer, bytes);
	size_t line;

	if (!block)
		return NULL;
	/* New memory is cold, and the writer is about to read what it writes there. */
	for (line = 64; line < bytes; line += 64)
		prefetchw((void *)block + line);
	block->nodes = nodes;
	block->values_at = rtrie_size_values_at(size) / sizeof(u64);
	block->record[nodes].place = place;
	return block;
}

/* Fill in the key of node @x in a private block. */
void rtrie_block_set_key(struct rtrie_block *block, unsigned int x, u64 value, u32 prio)
{
	block->record[x].link[RTRIE_LINK_MID] |= RTRIE_RECORD_LIVE;
	rtrie_block_prios(block)[rtrie_keys_before(&block->record[x])] = prio;
	atomic64_set(rtrie_block_value(block, x), value);
}

/*
 * Copy node @x and all below it, which @end follows, to the record @at and the
 * @place in another block. The copy of @x has no siblings.
 */
void rtrie_block_copy(struct rtrie_block *to, unsigned int at, unsigned int place,
		      const struct rtrie_block *from, unsigned int x, unsigned int end)
{
	const struct rtrie_record *first = &from->record[x];
	const struct rtrie_record top = {
		.byte = first->byte,
		.link[RTRIE_LINK_MID] = first->link[RTRIE_LINK_MID],
	};
	unsigned int size = from->record[end].place - first->place, i;
	unsigned int keys = size / RTRIE_PLACE_KEY;

	for (i = 0; i < end - x; i++) {
		to->record[at + i].place = first[i].place - first->place + place;
		renumber(&to->record[at + i], i ? &first[i] : &top, 1, at - x);
	}
	memcpy(rtrie_block_run(to, at), rtrie_block_run(from, x), size % RTRIE_PLACE_KEY);
	memcpy(rtrie_block_prios(to) + place / RTRIE_PLACE_KEY,
	       rtrie_block_prios(from) + rtrie_keys_before(first), keys * sizeof(u32));
	memcpy(rtrie_block_value(to, at), rtrie_block_value(from, x), keys * sizeof(u64));
}

void rtrie_draft_open(struct rtrie_draft *draft, const struct rtrie_block *old)
{
	draft->old = old;
	draft->nodes = old->nodes;
	draft->run_edit = 0;
	draft->key_edit = 0;
	memcpy(draft->record, old->record, old->nodes * sizeof(*old->record));
	draft->record[old->nodes] = (struct rtrie_record){ .place = old->record[old->nodes].place };
}

/* Add @delta to the place of record @from and of all after it. */
static void move_places(struct rtrie_draft *draft, unsigned int from, int delta)
{
	for (; from <= draft->nodes; from++)
		draft->record[from].place += delta;
}

/* Move record @x and all after it on by one, and their places by @delta. */
static void make_room(struct rtrie_draft *draft, unsigned int x, unsigned int delta)
{
	struct rtrie_record *record = draft->record;
	unsigned int i;

	for (i = ++draft->nodes; i > x; i--) {
		record[i].place = record[i - 1].place + delta;
		renumber(&record[i], &record[i - 1], x, 1);
	}
	while (i--)
		renumber(&record[i], &record[i], x, 1);
}

/* Drop the records from @x up to @end, to which no link leads, and @delta from later places. */
static void close_up(struct rtrie_draft *draft, unsigned int x, unsigned int end,
		     unsigned int delta)
{
	struct rtrie_record *record = draft->record;
	int count = end - x;
	unsigned int i;

	draft->nodes -= count;
	for (i = 0; i < x; i++)
		renumber(&record[i], &record[i], end, -count);
	for (; i <= draft->nodes; i++) {
		record[i].place = record[i + count].place - delta;
		renumber(&record[i], &record[i + count], end, -count);
	}
}

/* End the run of @x after @len bytes. The rest is its only child, with its key and children. */
void rtrie_draft_cut_run(struct rtrie_draft *draft, unsigned int x, unsigned int len)
{
	struct rtrie_record *upper = &draft->record[x];

	make_room(draft, x + 1, 0);
	upper[1] = (struct rtrie_record){
		.place = upper->place + len,
		.byte = rtrie_block_run(draft->old, x)[len],
		.link[RTRIE_LINK_MID] = upper->link[RTRIE_LINK_MID],
	};
	upper->link[RTRIE_LINK_MID] = x + 1;
}

/* The inverse of rtrie_draft_cut_run(). */
void rtrie_draft_join_runs(struct rtrie_draft *draft, unsigned int x)
{
	struct rtrie_record *upper = &draft->record[x];

	upper->link[RTRIE_LINK_MID] = upper[1].link[RTRIE_LINK_MID];
	close_up(draft, x + 1, x + 2, 0);
}

/* Make room for @len bytes, from @byte on, before the run of the top node. */
void rtrie_draft_lengthen_top(struct rtrie_draft *draft, u8 byte, unsigned int len)
{
	draft->record[0].byte = byte;
	move_places(draft, 1, len);
}

/* Make room for a key and a run of @len, from @byte on, as a record @x that is not yet linked. */
void rtrie_draft_add_leaf(struct rtrie_draft *draft, unsigned int x, u8 byte, unsigned int len)
{
	draft->run_edit = rtrie_runs_before(&draft->record[x]);
	draft->key_edit = rtrie_keys_before(&draft->record[x]);
	make_room(draft, x, len + RTRIE_PLACE_KEY);
	draft->record[x] = (struct rtrie_record){ .place = draft->record[x].place, .byte = byte };
}

/* Make room for a key at node @x. */
void rtrie_draft_add_key(struct rtrie_draft *draft, unsigned int x)
{
	draft->key_edit = rtrie_keys_before(&draft->record[x]);
	move_places(draft, x + 1, RTRIE_PLACE_KEY);
}

void rtrie_draft_remove_key(struct rtrie_draft *draft, unsigned int x)
{
	draft->key_edit = rtrie_keys_before(&draft->record[x]);
	rtrie_record_clear_live(&draft->record[x]);
	move_places(draft, x + 1, -RTRIE_PLACE_KEY);
}

/* Remove node @x, which is no longer linked, and all below it, which @end follows. */
void rtrie_draft_remove(struct rtrie_draft *draft, unsigned int x, unsigned int end)
{
	draft->run_edit = rtrie_runs_before(&draft->record[x]);
	draft->key_edit = rtrie_keys_before(&draft->record[x]);
	close_up(draft, x, end, draft->record[end].place - draft->record[x].place);
}

/* Copy an array that has grown or shrunk at byte @edit. */
static __always_inline void copy_around(void *to, size_t to_size, const void *from,
					size_t from_size, size_t edit)
{
	size_t after = min(to_size, from_size) - edit;

	memcpy(to, from, edit);
	memcpy(to + to_size - after, from + from_size - after, after);
}

/* The block that @draft describes, or NULL. The caller fills whatever room it made. */
struct rtrie_block *rtrie_draft_close(const struct rtrie_writer *writer,
				      const struct rtrie_draft *draft)
{
	const struct rtrie_block *old = draft->old;
	const struct rtrie_record *end = &draft->record[draft->nodes];
	const struct rtrie_record *old_end = &old->record[old->nodes];
	unsigned int keys = rtrie_keys_before(end), old_keys = rtrie_keys_before(old_end);
	struct rtrie_block *block = rtrie_block_new(writer, draft->nodes, end->place);

	if (!block)
		return NULL;
	memcpy(block->record, draft->record, draft->nodes * sizeof(*block->record));
	copy_around(rtrie_block_runs(block), rtrie_runs_before(end),
		    rtrie_block_runs(old), rtrie_runs_before(old_end), draft->run_edit);
	copy_around(rtrie_block_prios(block), keys * sizeof(u32),
		    rtrie_block_prios(old), old_keys * sizeof(u32), draft->key_edit * sizeof(u32));
	copy_around(rtrie_block_values(block), keys * sizeof(u64),
		    rtrie_block_values(old), old_keys * sizeof(u64), draft->key_edit * sizeof(u64));
	return block;
}
